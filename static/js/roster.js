// A chosen file is read by the server, and its people are added to the box to be checked.
import { clearError, csrfToken, problemIn, showError, toast } from "./feedback.js";

/** @param {HTMLInputElement} input */
async function addPeople(input) {
  const body = new FormData();
  body.append("file", input.files[0]);
  const headers = { "X-CSRF-Token": csrfToken(), "HX-Request": "true" };
  const reply = await fetch("/studies/new/roster", { method: "POST", body, headers }).catch(() => null);
  const text = (await reply?.text()) ?? "";
  input.value = "";
  clearError(input);
  if (!reply?.ok) return showError(input, problemIn(text));
  const { lines, done } = JSON.parse(text);
  const box = input.form.elements.roster;
  const typed = box.value.trimEnd();
  const known = new Set(typed.split("\n"));
  box.value = [typed, ...lines.filter((line) => !known.has(line))].filter(Boolean).join("\n");
  box.dispatchEvent(new Event("input", { bubbles: true }));
  toast(done);
}

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-roster-file]") && target.files.length) addPeople(target);
});
