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
