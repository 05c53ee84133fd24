// What a person sees after a form is sent: its error beside it, or a short confirmation.
import { ask, forgetAnswers } from "./ask-first.js";
import { sentence } from "./sentences.js";

const DONE = "snapread-done";
const MS_A_LETTER = 80;
let toastTimer = 0;

/** @param {string} text @param {boolean} [bad] */
export function toast(text, bad = false) {
  const box = document.getElementById("toast");
  box.textContent = text;
  box.classList.toggle("bad", bad);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (box.textContent = ""), Math.max(bad ? 9000 : 3500, text.length * MS_A_LETTER));
}

/** Show `text` on the next page. @param {string} text */
export function toastNext(text) {
  sessionStorage.setItem(DONE, text);
}

/** Show what `toastNext` left. @param {string} [more] a sentence to follow it */
export function toastWaiting(more = "") {
  const text = `${sessionStorage.getItem(DONE) ?? ""} ${more}`.trim();
  sessionStorage.removeItem(DONE);
  if (text) toast(text);
}

/**
 * @param {Element} source the form, or the element that made the request
 * @param {{detail: string, field?: string | null}} problem
 * @param {boolean} [focus] false while the person is still typing
 */
export function showError(source, { detail, field }, focus = true) {
  const form = source.closest("form");
  const box = form?.querySelector(".form-error");
  if (!box) return toast(detail, true);
  box.textContent = detail;
  const input = field && form.elements.namedItem(field);
  if (input instanceof HTMLElement) input.setAttribute("aria-invalid", "true");
  if (!focus) return;
  if (input instanceof HTMLElement) {
    input.closest("details")?.setAttribute("open", "");
    input.focus();
  }
  box.scrollIntoView({ block: "nearest" });
}

/** @param {Element} source */
export function clearError(source) {
  const form = source.closest("form");
  form?.querySelector(".form-error")?.replaceChildren();
  form?.querySelectorAll("[aria-invalid]").forEach((one) => one.removeAttribute("aria-invalid"));
}

/** @param {string} text a reply's body @returns {{detail: string, field?: string | null, choices?: string[][]}} */
export function problemIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return { detail: sentence("noAnswer") };
  }
}

/** @returns {string} */
export const csrfToken = () => document.querySelector("meta[name=csrf-token]").content;

document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  ctx.request.headers["X-CSRF-Token"] = csrfToken();
});

document.addEventListener("htmx:after:request", ({ detail: { ctx } }) => {
  const source = ctx.sourceElement;
  if (source.matches("[data-quiet]")) return;
  clearError(source);
  const problem = ctx.response.status >= 400 ? problemIn(ctx.text) : null;
  const form = source.closest("form");
  if (problem?.choices && form) return ask(form, problem, ctx.sourceEvent?.submitter);
  if (form) forgetAnswers(form);
  if (problem) {
    showError(source, problem, ctx.sourceEvent?.type === "submit");
  } else if (ctx.response.headers.get("X-Done")) {
    toastNext(decodeURIComponent(ctx.response.headers.get("X-Done")));
  }
});

document.addEventListener("htmx:error", ({ detail: { ctx, error } }) => {
  const replaced = error?.name === "AbortError";
  if (ctx && !replaced && !ctx.sourceElement.matches("[data-quiet]")) {
    showError(ctx.sourceElement, { detail: sentence("noAnswer") }, false);
  }
});

toastWaiting();
