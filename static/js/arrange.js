// Reorder a list by its buttons or by dragging. Its form then sends the ids in that order.

/** So that keep-typed.js knows the form is unsaved. @param {HTMLElement} part */
const announceChange = (part) => part.dispatchEvent(new Event("change", { bubbles: true }));

document.addEventListener("click", ({ target }) => {
  const row = target.closest(".orderable li");
  // The neighbour is the one that moves, so the button keeps the focus.
  if (target.matches("[data-move=up]") && row.previousElementSibling) row.after(row.previousElementSibling);
  else if (target.matches("[data-move=down]") && row.nextElementSibling) row.before(row.nextElementSibling);
  else if (target.matches("[data-sort]")) {
    const list = target.form.querySelector(".orderable");
    const { compare } = new Intl.Collator(document.documentElement.lang, { numeric: true });
    list.append(...[...list.children].sort((one, other) => compare(one.dataset.name, other.dataset.name)));
  }
  if (target.matches("[data-move]")) row.scrollIntoView({ block: "nearest" });
  if (target.matches("[data-move], [data-sort]")) announceChange(target);
});

/** @type {HTMLElement | null} */
let dragged = null;
document.addEventListener("dragstart", (event) => {
  dragged = event.target.closest?.(".orderable li");
  if (dragged) event.dataTransfer.setData("text/plain", "");
});
document.addEventListener("dragend", () => (dragged = null));
document.addEventListener("drop", (event) => dragged && event.preventDefault());
document.addEventListener("dragover", (event) => {
  const over = dragged && event.target.closest("li");
  if (!over || over.parentElement !== dragged.parentElement) return;
  event.preventDefault();
  if (over === dragged) return;
  if (dragged.compareDocumentPosition(over) & Node.DOCUMENT_POSITION_FOLLOWING) over.after(dragged);
  else over.before(dragged);
  announceChange(dragged);
});
