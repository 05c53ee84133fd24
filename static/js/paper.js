// Typing a sheet in: Enter passes over the cells that a line has no use for.

/** @param {HTMLTableRowElement} line */
function markPassed(line) {
  const activity = line.querySelector("[name$='.activity']")?.value.trim();
  const nobody = line.querySelector("[name$='.nobody']")?.checked;
  for (const cell of line.querySelectorAll("[data-only-if]")) {
    const numbers = cell.dataset.onlyIf;
    const applies = activity && (!numbers || numbers.split(" ").includes(`${Number(activity)}`));
    cell.toggleAttribute("data-passed", !applies);
  }
  for (const cell of line.querySelectorAll("[data-people]")) {
    cell.toggleAttribute("data-passed", nobody);
  }
}

document.addEventListener(
  "keydown",
  ({ key, target }) => {
    const line = target.closest(".lines tr");
    if (key === "Enter" && line) markPassed(line);
  },
  true,
);

// Another sheet, day or version redraws the form. What was typed into it goes along.

/** @type {Map<string, string | boolean>} */
const typed = new Map();
const inputs = () => document.querySelectorAll("#answer form input:not([type=hidden])");
/** @param {HTMLInputElement} input ticks of rounds share a name */
const keyOf = (input) => (input.type === "checkbox" ? `${input.name}=${input.value}` : input.name);
/** @param {HTMLInputElement} input */
const property = (input) => (input.type === "checkbox" ? "checked" : "value");
let focused = null;

document.addEventListener("input", ({ target }) => {
  if (target.name === "printing") target.form.querySelector("button").click();
  else if (target.matches("#answer form input")) typed.set(keyOf(target), target[property(target)]);
});

document.addEventListener("focusin", ({ target }) => {
  focused = target.matches("#answer form input") ? keyOf(target) : null;
});

document.addEventListener("htmx:after:swap", () => {
  for (const input of inputs()) {
    if (typed.has(keyOf(input))) input[property(input)] = typed.get(keyOf(input));
    if (keyOf(input) === focused) input.focus();
  }
});
