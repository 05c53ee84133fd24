// The server's question before a change goes through: see AskFirst in app/errors.py.
import { sentence } from "./sentences.js";

/** @param {string} tag @param {object} properties @returns {HTMLElement} */
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** Answers hold only for the values that were asked about. @param {HTMLFormElement} form */
export function forgetAnswers(form) {
  form.querySelectorAll(".ask-first, [data-answer]").forEach((one) => one.remove());
}

/**
 * Show the question with a button for each choice, which sends the form again with that answer.
 * @param {HTMLFormElement} form
 * @param {{detail: string, field: string, choices: string[][]}} question
 * @param {HTMLElement | null} [submitter] the button that sent the form
 */
export function ask(form, { detail, field, choices }, submitter) {
  form.querySelector(".ask-first")?.remove();
  const box = element("div", { className: "notice warn ask-first", tabIndex: -1 });
  box.setAttribute("role", "alert");
  const sender = submitter ?? form.querySelector("button:not([type=button])");
  const cancel = () => {
    forgetAnswers(form);
    sender.focus();
  };
  const answer = (value) => {
    const input = element("input", { type: "hidden", name: field, value });
    input.dataset.answer = "";
    form.append(input);
    box.remove();
    sender.click();
  };
  const button = (textContent, onclick) => element("button", { type: "button", textContent, onclick });
  const buttons = element("div", { className: "actions" });
  buttons.append(
    ...choices.map(([value, label]) => button(label, () => answer(value))),
    button(sentence("cancel"), cancel),
  );
  box.append(element("p", { textContent: detail }), buttons);
  const errors = form.querySelector(".form-error");
  if (errors) errors.after(box);
  else form.append(box);
  box.focus();
}

document.addEventListener("input", ({ target }) => target.form && forgetAnswers(target.form));
