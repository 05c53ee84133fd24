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

/** @param {{name: string}[]} named @returns {number} */
const longestName = (named) => Math.max(...named.map(({ name }) => name.length));

/**
 * A button for each choice and activity. The shorter names go on the buttons, so that more fit a
 * row, and the others head the rows.
 * @type {import("../types.js").Extras["buttons"]}
 */
function buttons(state) {
  const [question, { activities }] = [logic.gridQuestion(state), state.briefing];
  if (!question) return activities;
  const applies = ({ id }) => !question.onlyIf.length || question.onlyIf.includes(id);
  const asked = activities.filter(applies);
  const rowPerChoice = longestName(asked) <= longestName(question.choices);
  const cell = (one, choice) => ({
    ...one,
    id: `${one.id}:${choice.id}`,
    label: say("got", { subject: choice.name, what: one.name }),
    ...(rowPerChoice ? { group: choice.name } : { group: one.name, name: choice.name }),
  });
  const others = activities.filter((one) => !applies(one)).map((one) => ({ ...one, group: "" }));
  return [...asked.flatMap((one) => question.choices.map((to) => cell(one, to))), ...others];
}

/** @param {State} state @param {Round} round */
function drawArea(state, round) {
  const step = round.steps[currentPlace(round)];
  const grid = logic.gridQuestion(state);
  const people = logic.peopleIn(step, grid?.id);
  for (const button of part("grid").children) {
    const [id, choice] = button.value.split(":").map(Number);
    if (people.has(button.value)) set(button.dataset, "count", String(people.get(button.value)));
    else delete button.dataset.count;
    // Quick taps count only where the same buttons stay under the finger, and mean the same.
    const asked = extras.questionsFor?.(state, id, undefined, choice);
    const leadsOn = isRated(state, id) || asked?.toAsk.length;
    button.toggleAttribute("data-counting", !leadsOn && !round.crowd);
  }
  part("as-grid").hidden = !logic.gridQuestions(state).length;
  part("as-grid").setAttribute("aria-pressed", Boolean(grid));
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
    return state.gridBy;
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
  Object.assign(extras, { tally, buttons, gridQuestion: logic.gridQuestion });
  document.body.classList.add("counting");
}
