// Draws the question that is being asked, and the bar of kept answers.
import { element, part, set, write } from "../dom.js";
import { extras } from "../extras.js";
import { fill, fit, hintAtMore } from "../grid.js";
import { dueRounds } from "../rounds.js";
import { chips } from "../strip.js";
import { WORDS, nameOf, say, shortName } from "../words.js";

/**
 * @typedef {import("../types.js").State} State
 * @typedef {import("./questions.js").Asking} Asking
 * @typedef {import("./questions.js").Question} Question
 */

/** @type {import("./questions.js")} */
let logic;
/** Until then nothing sets `scrollTop`, which has the browser lay the page out at once. */
let scrolled = false;
/** What the choices and the bar were laid out for. Neither moves under a finger. */
const laidOut = { question: "", choices: "", kept: "", roundId: undefined, gridBy: undefined };

/** @param {Question} question @param {number[]} ids @returns {string} */
const inWords = ({ choices }, ids) =>
  ids.length
    ? choices.flatMap((one) => (ids.includes(one.id) ? [one.name] : [])).join(", ")
    : say("noneOfThese");

/**
 * A change to the bar moves the activities, so it waits for the round's end. But no answer is kept
 * out of sight: an added question gets its place when it is first asked.
 * @param {State} state @param {import("../types.js").Scene} scene @param {Asking} [asked]
 */
function drawKept(state, { round, stage }, asked) {
  // A grid's own buttons say its question's answer.
  const gridBy = extras.gridQuestion?.(state)?.id;
  const kept = logic.questionsOf(state).filter((one) => one.kept && one.id !== gridBy);
  const key = kept.map((one) => one.id).join();
  const inUse = (one) => one === asked?.question || logic.keptAnswer(state, one) !== undefined;
  const lacksChip = (one) => !laidOut.kept.split(",").includes(String(one.id));
  const roundId = (stage !== "start" && round?.id) || null;
  // Undefined if this file was loaded in the middle of the round.
  const sameGrid = laidOut.gridBy === gridBy;
  const inRound = roundId && sameGrid && [roundId, undefined].includes(laidOut.roundId);
  if (key !== laidOut.kept && (!inRound || kept.filter(inUse).some(lacksChip))) {
    laidOut.kept = key;
    const chip = ({ id }) =>
      element("button", { name: "question", value: id }, element("span", {}), element("b", {}));
    part("kept").replaceChildren(...kept.map(chip));
  }
  Object.assign(laidOut, { roundId, gridBy });
  part("kept-bar").hidden = !laidOut.kept || stage === "start";
  for (const button of part("kept").children) {
    const question = kept.find((one) => one.id === Number(button.value));
    button.disabled = !question;
    if (!question) continue;
    const ids = logic.keptAnswer(state, question);
    const texts = [question.name, ids ? inWords(question, ids) : say("notAnswered")];
    texts.forEach((text, at) => set(button.children[at], "textContent", text));
    button.classList.toggle("unanswered", !ids);
  }
}

/** @param {State} state @param {Asking} asked @returns {string} */
function about(state, { round, place, holder: step }) {
  if (!round) return "";
  const { anonymous } = state.briefing;
  const activity = anonymous && round.wasOver ? "" : nameOf(state, "activities", step.activityId);
  const what = step.size > 1 ? say("times", { count: step.size, what: activity }) : activity;
  const subject = anonymous ? "" : shortName(state, round.order[place]);
  const done = step.given?.length ?? 0;
  const count = done + logic.stillToAsk(state, step).length;
  const facts = [
    subject ? say("got", { subject, what }) : what,
    count > 1 && say("questionPlace", { place: done + 1, count }),
  ];
  return facts.filter(Boolean).join(" · ");
}

/** @param {State} state @param {Asking} asked @param {number} now @returns {import("../types.js").Line} */
function lineFor(state, { question, round }, now) {
  if (round && logic.isStale(state, round, now)) return ["lineAskStale", "warn"];
  if (dueRounds(state, now).length && round) return ["lineAskDue", "warn"];
  if (question.anyOf) return ["lineAnyOf"];
  return [question.kept ? "lineKept" : "lineOneOf"];
}

/** A question that is asked again keeps its buttons. @param {Asking} asked */
function layOutChoices({ question, round }) {
  const [grid, key] = [part("choices"), JSON.stringify([question, !round])];
  if (scrolled) grid.parentElement.scrollTop = 0;
  if (key === laidOut.choices) return;
  laidOut.choices = key;
  const plain = { group: "", definition: "", colour: "var(--accent)" };
  const choices = question.choices.map((one) => ({ ...one, ...plain }));
  fill(grid, choices);
  for (const button of grid.children) button.name = "choice";
  grid.classList.toggle("any-of", question.anyOf);
}

/** @param {State} state @param {Asking} asked @param {number} now */
function drawQuestion(state, asked, now) {
  const { question, holder, round } = asked;
  const [key, ticked] = [`${question.id} ${holder.tapId}`, logic.tickedIn(asked)];
  write("question-name", question.name);
  write("question-of", about(state, asked));
  part("none").hidden = part("done").hidden = !question.anyOf;
  part("done").disabled = !ticked.length;
  part("none").disabled = ticked.length > 0 && Boolean(round);
  part("pass").hidden = !logic.mayPass(state, asked, now);
  part("cancel").hidden = Boolean(round);
  for (const input of part("question").querySelectorAll("[name=question]"))
    set(input, "value", String(question.id));
  if (key !== laidOut.question) layOutChoices(asked);
  laidOut.question = key;
  for (const button of part("choices").children) {
    const id = Number(button.value);
    button.disabled = !question.choices.some((one) => one.id === id);
    if (question.anyOf || !round) button.setAttribute("aria-pressed", ticked.includes(id));
  }
}

/** @param {Asking} asked @param {import("../types.js").Round | null} open */
function markInStrip({ round, place }, open) {
  const chip = !open || open.id === round?.id ? chips[place] : undefined;
  const marked = part("strip").querySelector("[data-asked]");
  if (marked === chip) return;
  marked?.removeAttribute("data-asked");
  chip?.setAttribute("data-asked", "");
}

/** @type {import("../types.js").ExtraView} */
const view = {
  draw(state, scene, now) {
    const asked = logic.asking(state);
    drawKept(state, scene, asked);
    if (state.keptBefore || state.changing) part("undo").disabled = false;
    if (asked?.round && scene.stage === "start") scene.line = ["lineAskWaiting", "warn"];
    if (scene.stage === "question") {
      drawQuestion(state, asked, now);
      markInStrip(asked, scene.round);
      scene.line = lineFor(state, asked, now);
    } else laidOut.question = "";
    return [laidOut.question, laidOut.kept, scene.stage === "question" && part("pass").hidden];
  },

  tell(state, { answers = {} }, words) {
    const inBar = (one) => one.kept && one !== extras.gridQuestion?.(state);
    const told = logic.questionsOf(state).filter((one) => !inBar(one) && answers[one.id]);
    return [words, ...told.map((one) => inWords(one, answers[one.id]))].join(" · ");
  },
};

/** @param {typeof logic} questions @param {object} words */
export function install(questions, words) {
  logic = questions;
  Object.assign(WORDS, words);
  extras.views.push(view);
  const frame = part("choices").parentElement;
  new ResizeObserver(() => fit(part("choices"))).observe(frame);
  frame.addEventListener("scroll", () => {
    scrolled = true;
    hintAtMore(part("choices"));
  });
}
