// For a page of several forms. Saving one reloads the page, which would discard what was typed in
// the others. Here the page is redrawn around those forms instead.
import { toastWaiting } from "./feedback.js";
import { sentence } from "./sentences.js";

const main = document.getElementById("main");
/** @type {WeakSet<HTMLFormElement>} */
const edited = new WeakSet();
let latestRedraw = 0;

/** Forms with the same action need an id each. @param {HTMLFormElement} form @returns {string} */
const keyOf = (form) => `${form.getAttribute("action")} ${form.getAttribute("id")}`;

/** @returns {HTMLFormElement[]} */
const unsavedForms = () => [...main.querySelectorAll("form[method=post]")].filter((form) => edited.has(form));

/** @param {ParentNode} page @param {HTMLFormElement} form @returns {HTMLFormElement | undefined} */
const twinIn = (page, form) => [...page.querySelectorAll("form")].find((one) => keyOf(one) === keyOf(form));

/** @param {HTMLFormElement} form @returns {HTMLElement | null} */
const saveButton = (form) => form.querySelector("button.primary") ?? form.querySelector("button:not([type=button])");

/** @param {HTMLFormElement} form */
function markUnsaved(form) {
  for (let box = form.closest("details"); box; box = box.parentElement.closest("details")) box.open = true;
  if (form.querySelector("[data-unsaved]")) return;
  const badge = Object.assign(document.createElement("span"), { className: "badge warn" });
  badge.textContent = sentence("unsaved");
  badge.dataset.unsaved = "";
  saveButton(form)?.parentElement.append(badge);
}

/** @returns {Promise<HTMLElement | null>} the page's content as the server now draws it */
async function fetchContent() {
  try {
    const reply = await fetch(location.href);
    if (!reply.ok || reply.redirected) return null;
    return new DOMParser().parseFromString(await reply.text(), "text/html").getElementById("main");
  } catch {
    return null;
  }
}

/** @param {HTMLFormElement} saved */
async function redraw(saved) {
  const turn = ++latestRedraw;
  // Sent again, it would add its new rows twice.
  saved.inert = true;
  const content = await fetchContent();
  if (turn !== latestRedraw) return;
  if (!content) {
    main.querySelectorAll("form[inert]").forEach((form) => (form.inert = false));
    return toastWaiting();
  }
  const focused = document.activeElement;
  const { scrollX, scrollY } = window;
  const fresh = document.adoptNode(content);
  const savedTwin = twinIn(fresh, saved);
  for (const form of unsavedForms()) {
    twinIn(fresh, form)?.replaceWith(form);
    markUnsaved(form);
  }
  main.replaceChildren(...fresh.childNodes);
  htmx.process(main);
  scrollTo(scrollX, scrollY);
  (main.contains(focused) ? focused : savedTwin && saveButton(savedTwin))?.focus({ preventScroll: true });
  toastWaiting(sentence("othersUnsaved"));
}

for (const type of ["input", "change"]) {
  main.addEventListener(type, ({ target }) => target.closest("form") && edited.add(target.closest("form")));
}

document.addEventListener("htmx:after:request", (event) => {
  const { response, sourceElement } = event.detail.ctx;
  const [next, saved] = [response.headers.get("HX-Redirect"), sourceElement.closest("form")];
  if (!next || !saved || new URL(next, location.href).pathname !== location.pathname) return;
  edited.delete(saved);
  if (!unsavedForms().length) return;
  event.preventDefault();
  redraw(saved);
});
