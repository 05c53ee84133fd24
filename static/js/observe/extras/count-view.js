// Draws a count: the running numbers on the buttons, and the bar that moves on.
import { isRated } from "../actions.js";
import { part, set, write } from "../dom.js";
import { extras } from "../extras.js";
import { currentPlace, dueRounds } from "../rounds.js";
import { WORDS, nameOf, say } from "../words.js";

/**
 * @typedef {import("../types.js").State} State
 * @typedef {import("../types.js").Round} Round
 */

/** @type {import("./count.js")} */
let logic;

/** @param {import("../types.js").Step} [step] @returns {number} */
const headCount = (step) => [...logic.peopleIn(step).values()].reduce((sum, n) => sum + n, 0);

/** @param {import("../types.js").Step} step @returns {string} */
function tally(step) {
  if (step.tapId) return say("people", { count: headCount(step) });
  return say(step.empty ? "nobody" : step.visitId ? "skipped" : "notCounted");
}

/** @param {State} state @param {Round} round @param {number} now @returns {import("../types.js").Line} */
function lineFor(state, round, now) {
  const place = currentPlace(round);
  const alsoDue = dueRounds(state, now).filter(([id]) => id !== round.id).length;
  if (round.crowd) return ["lineCrowd", "warn", round.crowd];
  if (round.nudged) return ["lineCountNothing", "warn"];
  if (alsoDue) return ["lineAlsoDue", "warn", alsoDue];
  const wentBack = place < round.steps.length - 1 || round.steps[place]?.open === false;
  return wentBack ? ["lineCountBack", "warn"] : ["lineCount"];
}

/** @param {State} state @param {Round} round */
function drawArea(state, round) {
  const step = round.steps[currentPlace(round)];
  const people = logic.peopleIn(step);
  for (const button of part("grid").children) {
    const id = Number(button.value);
    if (people.has(id)) set(button.dataset, "count", String(people.get(id)));
    else delete button.dataset.count;
    // Quick taps count only where the same buttons stay under the finger, and mean the same.
    const leadsOn = isRated(state, id) || extras.questionsFor?.(state, id)?.toAsk.length;
    button.toggleAttribute("data-counting", !leadsOn && !round.crowd);
  }
  part("nobody").disabled = part("skip").disabled = people.size > 0;
  part("next").classList.toggle("primary", people.size > 0);
  write("next-label", say(logic.isLastArea(round) ? "finishCount" : "nextArea"));
  write("head-count", say("people", { count: headCount(step) }));
  write("crowd-size", round.crowd ? `${round.crowd} ×` : "");
  if (round.crowd) part("undo").disabled = false;
}

/** @type {import("../types.js").ExtraView} */
const view = {
  draw(state, scene, now) {
    if (!state.briefing.counts || scene.stage !== "round") return;
    drawArea(state, scene.round);
    scene.line = lineFor(state, scene.round, now);
  },

  tell: (state, { tapId, activityId, size: count = 1 }, words) =>
    tapId && state.briefing.counts
      ? say("times", { count, what: nameOf(state, "activities", activityId) })
      : words,
};

/** @param {typeof logic} count @param {object} words */
export function install(count, words) {
  logic = count;
  Object.assign(WORDS, words);
  extras.views.push(view);
  extras.tally = tally;
  document.body.classList.add("counting");
}
