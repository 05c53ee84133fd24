// Small behaviours that markup asks for with data attributes.
import { toast } from "./feedback.js";
import { sentence } from "./sentences.js";

let added = 0;

/** @param {HTMLElement} button names a template, whose rows go before or into `data-into` */
function addRow(button) {
  const row = document.getElementById(button.dataset.add).content.cloneNode(true);
  added += 1;
  for (const input of row.querySelectorAll("[name]")) {
    input.name = input.name.replace(".KEY.", `.new${added}.`);
  }
  const first = row.querySelector("input:not([type=hidden], [type=color])");
  document.getElementById(button.dataset.into).append(row);
  first.focus();
  first.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @param {HTMLElement} button */
function removeRow(button) {
  const form = button.closest("form");
  button.closest("[data-row]").remove();
  form.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @param {HTMLElement} button */
function copy(button) {
  button.previousElementSibling.select();
  // The clipboard API is missing on plain HTTP.
  toast(sentence(document.execCommand("copy") ? "copied" : "selected"));
}

const CLICKS = {
  "[data-add]": addRow,
  "[data-remove]": removeRow,
  "[data-copy]": copy,
  "[data-print]": () => print(),
};

document.addEventListener("click", ({ target }) => {
  for (const [selector, act] of Object.entries(CLICKS)) {
    const button = target.closest(selector);
    if (button) act(button);
  }
});

// A server that refuses a large file halfway looks, to the browser, like no server at all.
document.addEventListener("change", ({ target }) => {
  const most = Number(target.dataset.mostMegabytes);
  if (!most) return;
  const tooLarge = target.files[0]?.size > most * 1024 * 1024;
  target.setCustomValidity(tooLarge ? sentence("tooLarge", { most }) : "");
  if (tooLarge) target.reportValidity();
});

// These fields change nothing in a preview, and reading a large file again takes long.
document.addEventListener(
  "change",
  (event) => event.target.closest("[data-unwatched]") && event.stopPropagation(),
  true,
);

// On a typed paper form, Enter moves down the column.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("[data-next]")) return;
  event.preventDefault();
  const stops = [...event.target.form.querySelectorAll("[data-next], button.primary")];
  const later = stops.slice(stops.indexOf(event.target) + 1);
  later.find((stop) => !stop.matches("[data-passed]")).focus();
});

const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
for (const input of document.querySelectorAll("[data-own-zone]")) input.value = ownZone;
// On focus, since the field may have been redrawn.
document.addEventListener("focusin", ({ target: { list } }) => {
  if (list?.id !== "zones" || list.children.length) return;
  list.append(...(Intl.supportedValuesOf?.("timeZone") ?? []).map((zone) => new Option(zone)));
});

const current = document.querySelector(".menu [aria-current]");
if (current) current.parentElement.scrollLeft = current.offsetLeft - 80;
