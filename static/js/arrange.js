// Reorder a list by its buttons or by dragging. Its form then sends the ids in that order.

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
});

for (const list of document.querySelectorAll(".orderable")) {
  /** @type {HTMLElement | null} */
  let dragged = null;
  list.addEventListener("dragstart", (event) => {
    dragged = event.target.closest("li");
    event.dataTransfer.setData("text/plain", "");
  });
  list.addEventListener("dragend", () => (dragged = null));
  list.addEventListener("drop", (event) => event.preventDefault());
  list.addEventListener("dragover", (event) => {
    const over = event.target.closest("li");
    if (!dragged || !over) return;
    event.preventDefault();
    if (over === dragged) return;
    if (dragged.compareDocumentPosition(over) & Node.DOCUMENT_POSITION_FOLLOWING) over.after(dragged);
    else over.before(dragged);
  });
}
