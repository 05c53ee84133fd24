// Fills in the sentences of `app/web/observe/sentences.py`, which the page carries.
import { extras } from "./extras.js";
import { distinguished } from "./names.js";

export const WORDS = JSON.parse(document.getElementById("words").textContent);
export const LANGUAGE = document.documentElement.lang;
const plurals = new Intl.PluralRules(LANGUAGE);
const numbers = new Intl.NumberFormat(LANGUAGE);

/** @param {string} key @param {Record<string, string | number>} [blanks] @returns {string} */
export function say(key, blanks = {}) {
  const forms = WORDS[key];
  const sentence = forms.other ? (forms[plurals.select(blanks.count)] ?? forms.other) : forms;
  return sentence.replace(/\{(\w+)\}/g, (_, name) =>
    typeof blanks[name] === "number" ? numbers.format(blanks[name]) : blanks[name],
  );
}

/** @typedef {import("./types.js").State} State */

/** @param {State} state @param {"subjects" | "activities"} list @param {number | null} id */
export function nameOf(state, list, id) {
  const named = (among) => among?.[list].find((one) => one.id === id)?.name;
  return named(state.briefing) ?? named(state.retired) ?? "";
}

/** @param {State} state @param {number | null} id of a subject @returns {string} */
export function shortName(state, id) {
  const names = state.briefing.subjects.map((one) => one.name);
  return distinguished(nameOf(state, "subjects", id), names);
}

/** @param {State} state @param {import("./types.js").Step} step @returns {string} */
export function outcomeOf(state, step) {
  if (state.briefing.counts && !step.details?.skipped) return extras.tally(step);
  if (step.tapId) return nameOf(state, "activities", step.activityId);
  const sent = step.details?.skipped;
  const reason = WORDS.skipReasons[sent] ?? sent;
  return reason ? say("skippedBecause", { reason }) : say("skipped");
}
