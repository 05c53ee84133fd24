// Saves the outbox as a file that a manager imports. The entries stay on the device as well.
import { scrambled } from "./random.js";
import { read } from "./store.js";

/**
 * The file of an anonymous study names no subject, and gives each round one time.
 * @param {import("./types.js").Waiting[]} outbox @returns {object[]}
 */
function impersonal(outbox) {
  const starts = {};
  for (const { entry } of outbox) starts[entry.round_id] ??= entry.observed_at;
  const blind = (tap) => ({
    ...tap,
    subject_id: null,
    observer: "",
    observed_at: starts[tap.round_id],
  });
  return scrambled(outbox).map(({ entry }) => ("observed_at" in entry ? blind(entry) : entry));
}

/** @param {number} study */
export async function saveAsFile(study) {
  const { state, outbox } = await read(study);
  const entries = state.briefing?.anonymous ? impersonal(outbox) : outbox.map((one) => one.entry);
  const text = JSON.stringify({ snapread_taps: 1, study_id: study, entries });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  link.download = `snapread-taps-${study}-${new Date().toISOString().slice(0, 16).replace(/\D/g, "")}.json`;
  link.click();
}
