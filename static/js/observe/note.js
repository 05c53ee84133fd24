// A note that is half typed outlives its dialog and the page, and stays with the tap it was begun on.
import { latestStep } from "./actions.js";
import { part, write } from "./dom.js";
import { say } from "./words.js";

const form = part("note-form");
// Not in the store, whose writes a reload can overtake.
const KEY = `snapread-note-${part("observe").dataset.study}`;

/** @type {{text: string, target: string | null, about: string} | null} */
let draft = null;

/** @param {typeof draft} kept */
function keep(kept) {
  draft = kept;
  try {
    if (kept) localStorage.setItem(KEY, JSON.stringify(kept));
    else localStorage.removeItem(KEY);
  } catch {
    // It lasts as long as the page, then.
  }
}

/** @returns {boolean} whether an unfinished note has a tap to go with */
export const hasDraft = () => Boolean(draft?.target);

/** @param {import("./types.js").State} state @param {string} about its latest step, in words */
export function prepareNote(state, about) {
  form.elements.target.value = draft?.target ?? latestStep(state).tapId;
  form.elements.note.value = draft?.text ?? "";
  write("note-of", hasDraft() ? draft.about : say("noteOn", { step: about }));
}

/** The words for a tap that was taken back are offered for the next. @param {object[]} entries */
export function releaseDraft(entries) {
  if (entries.some(({ kind, target }) => kind === "undo" && target === draft?.target))
    keep({ ...draft, target: null });
}

export function restoreDraft() {
  try {
    draft = JSON.parse(localStorage.getItem(KEY));
  } catch {
    // The browser keeps nothing for this site, which the screen says already.
  }
  form.addEventListener("reset", () => keep(null));
  form.addEventListener("input", () => {
    const [text, target] = [form.elements.note.value, form.elements.target.value];
    keep(text ? { text, target, about: part("note-of").textContent } : null);
  });
}
