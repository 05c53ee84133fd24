/** @type {Map<string, boolean>} the parts that a person has opened or closed, by id */
const unfolded = new Map();

document.addEventListener("click", ({ target }) => {
  const part = target.closest("summary")?.parentElement;
  if (part) unfolded.set(part.id, !part.open);
});

// A redrawn preview keeps its controls, and a browser keeps what was picked in them.
// They must show how the server read the file, since that is what would be imported.
document.addEventListener("htmx:after:swap", () => {
  for (const part of document.querySelectorAll("#mapping details")) {
    part.open = unfolded.get(part.id) ?? part.open;
  }
  for (const list of document.querySelectorAll("#mapping select")) {
    const shown = [...list.options].findIndex((option) => option.defaultSelected);
    if (!list.closest("[data-unwatched]")) list.selectedIndex = Math.max(shown, 0);
  }
  for (const box of document.querySelectorAll("#mapping :is([type=checkbox], [type=radio])")) {
    if (!box.closest("[data-unwatched]")) box.checked = box.defaultChecked;
  }
});
