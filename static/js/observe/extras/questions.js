// The questions that follow a tap, and the answers that are kept until changed.
// An extra's files import only what every tablet has loaded, so that each can be fetched again.
import { ACTIONS, entriesOf, put, sending } from "../actions.js";
import { extras } from "../extras.js";
import { asksPace, isStopped, lastStepped, latestPlace, mendableRound, patienceOf } from "../rounds.js";

/**
 * @typedef {import("../types.js").State} State
 * @typedef {import("../types.js").Round} Round
 * @typedef {import("../types.js").Step} Step
 * @typedef {import("../types.js").Sending} Sending
 * @typedef {object} Question
 * @property {number} id
 * @property {string} name
 * @property {boolean} anyOf
 * @property {boolean} required
 * @property {boolean} kept
 * @property {number[]} onlyIf activities; none for all
 * @property {{id: number, name: string}[]} choices
 *
 * @typedef {object} Asking without a round, a kept answer is being changed
 * @property {Question} question
 * @property {{ticked?: number[]}} holder the step, or `state.changing`
 * @property {Round} [round]
 * @property {number} [place]
 */

/** @param {State} state @returns {Question[]} */
export const questionsOf = (state) => state.briefing?.questions ?? [];

/** @param {import("../types.js").Answers} answers @returns {object[]} as the server takes them */
const listed = (answers) =>
  Object.entries(answers).map(([id, ids]) => ({ question_id: Number(id), choice_ids: ids }));

/**
 * @param {State} state @param {Question} question
 * @returns {number[] | null | undefined} null if it was passed over, undefined if it is to be asked
 */
export function keptAnswer(state, question) {
  const ids = question.kept ? state.kept?.[question.id] : undefined;
  if (!ids) return question.required ? undefined : ids;
  const offered = ids.every((id) => question.choices.some((one) => one.id === id));
  return offered && (question.anyOf || ids.length === 1) ? ids : undefined;
}

/**
 * A mended activity is still the same look, with the kept answers that it had. The same activity
 * again mends the answers, so it takes those in sight.
 * @type {import("../types.js").Extras["questionsFor"]}
 */
function questionsFor(state, activityId, was, choice) {
  const applying = questionsOf(state).filter(
    ({ onlyIf }) => activityId !== null && (!onlyIf.length || onlyIf.includes(activityId)),
  );
  if (!applying.length) return undefined;
  const earlier = was?.activityId === activityId ? {} : (was?.answers ?? {});
  const [answers, toAsk] = [{}, []];
  for (const question of applying) {
    const chosen = question.choices.some((one) => one.id === choice) && [choice];
    const ids = chosen || (question.kept && earlier[question.id]) || keptAnswer(state, question);
    if (ids) answers[question.id] = ids;
    else if (ids === undefined) toAsk.push(question.id);
  }
  return { answers, toAsk };
}

/** One that was retired meanwhile is not asked. @param {State} state @param {Step} [step] */
export const stillToAsk = (state, step) =>
  questionsOf(state).filter((one) => step?.toAsk?.includes(one.id));

/** @param {State} state @returns {Asking | undefined} the question on the screen */
export function asking(state) {
  if (isStopped(state)) return undefined;
  const changed = questionsOf(state).find((one) => one.kept && one.id === state.changing?.question);
  if (changed) return { question: changed, holder: state.changing };
  const round = lastStepped(state);
  if (!round) return undefined;
  let places = [latestPlace(round), ...round.steps.keys()];
  if (Number.isInteger(round.revising)) places = state.briefing.counts ? [round.revising] : [];
  for (const place of places) {
    const [question] = stillToAsk(state, round.steps[place]);
    if (question) return { question, holder: round.steps[place], round, place };
  }
  return undefined;
}

/** The last subject's answers, sent after the rest of the round, would show whose they are. */
function roundAsked(state) {
  const round = lastStepped(state);
  const waits = round?.steps.some((step) => stillToAsk(state, step).length);
  return waits && !isStopped(state) ? round.id : undefined;
}

/** After so long, nobody should have to guess. @param {State} state @param {Round} round */
export const isStale = (state, round, now) => now - round.touchedAt > patienceOf(state);

/**
 * An anonymous round cannot wait for ever, and no answer may follow it. So its questions lapse.
 * @type {import("../types.js").Extras["lapse"]}
 */
function lapse(state, now) {
  const round = lastStepped(state);
  if (!roundAsked(state) || !state.briefing.anonymous || !isStale(state, round, now)) return false;
  for (const step of round.steps) Object.assign(step, { toAsk: [], ticked: [] });
  return true;
}

/** @param {Round} round @returns {string} */
const progressOf = (round) => `${round.steps.length} ${round.changes?.length ?? 0} ${!round.ended}`;

/**
 * A look is under way while it is being asked something. It takes the kept answers that changed.
 * @param {State} state @param {number} now @param {State["kept"]} kept the new ones
 * @returns {Sending[]}
 */
function changeKept(state, now, kept) {
  const changed = questionsOf(state).filter(({ id }) => `${kept[id]}` !== `${state.kept?.[id]}`);
  Object.assign(state, { kept, changing: null });
  const rated = asksPace(state, now) && lastStepped(state);
  const { round, place } = rated ? { round: rated, place: latestPlace(rated) } : (asking(state) ?? {});
  if (!round || isStale(state, round, now)) return [];
  const step = round.steps[place];
  const fresh = questionsFor(state, step.activityId);
  const own = changed.filter(({ onlyIf }) => !onlyIf.length || onlyIf.includes(step.activityId));
  if (!own.length) return [];
  // Also what undo would go back to, or taking back another answer would restore the old one.
  for (const holder of [step, ...(step.given ?? []).map((one) => one.was)])
    for (const { id } of own) {
      const { [id]: _, ...others } = holder.answers ?? {};
      holder.answers = id in fresh.answers ? { ...others, [id]: fresh.answers[id] } : others;
      const rest = (holder.toAsk ?? []).filter((one) => one !== id);
      holder.toAsk = fresh.toAsk.includes(id) ? [...rest, id] : rest;
    }
  const sent = put(state, round, place, step);
  if (state.toRate === step.tapId) state.toRate = round.steps[place].tapId;
  round.touchedAt = now;
  return sent;
}

/**
 * @param {State} state @param {number} now @param {Asking} asked
 * @param {number[] | null} ids null to pass over it @returns {Sending[]}
 */
function give(state, now, { question, holder: step, round }, ids) {
  if (!round) {
    state.keptBefore = state.kept ?? {};
    return changeKept(state, now, { ...state.kept, [question.id]: ids });
  }
  const stale = isStale(state, round, now);
  if (!stale) round.touchedAt = now;
  if (question.kept && (ids || !stale)) state.kept = { ...state.kept, [question.id]: ids };
  const { answers, toAsk, ticked } = step;
  round.answered = (round.answered ?? 0) + 1;
  const given = { question: question.id, after: progressOf(round), turn: round.answered };
  step.given = [...(step.given ?? []), { ...given, was: { answers, toAsk, ticked } }];
  step.toAsk = stale && !ids ? [] : toAsk.filter((id) => id !== question.id);
  step.ticked = [];
  if (!ids) return [];
  step.answers = { ...answers, [question.id]: ids };
  const detail = { kind: "detail", answers: listed({ [question.id]: ids }) };
  return entriesOf(step).map((target) => sending(state, round, { ...detail, target }));
}

/** A touch counts only for the question that the screen showed. */
const onQuestion = (act) => (state, now, form) => {
  const asked = asking(state);
  const shown = Number(form.get("question")) || asked?.question.id;
  return asked && asked.question.id === shown ? act(state, now, asked, form) : [];
};

/** @param {Asking} asked @returns {number[]} */
export const tickedIn = ({ question, holder }) =>
  (holder.ticked ?? []).filter((id) => question.choices.some((one) => one.id === id));

const ANSWERING = {
  /** `choice`: the answer to a one-of question, or a tick of an any-of one */
  choose: onQuestion((state, now, asked, form) => {
    const [id, ticked] = [Number(form.get("choice")), tickedIn(asked)];
    if (!asked.question.choices.some((one) => one.id === id)) return [];
    if (!asked.question.anyOf) return give(state, now, asked, [id]);
    asked.holder.ticked = ticked.includes(id) ? ticked.filter((it) => it !== id) : [...ticked, id];
    if (asked.round && !isStale(state, asked.round, now)) asked.round.touchedAt = now;
    return [];
  }),

  done: onQuestion((state, now, asked) =>
    asked.question.anyOf && tickedIn(asked).length ? give(state, now, asked, tickedIn(asked)) : [],
  ),

  none: onQuestion((state, now, asked) =>
    asked.question.anyOf ? give(state, now, asked, []) : [],
  ),

  pass: onQuestion((state, now, asked) =>
    mayPass(state, asked, now) ? give(state, now, asked, null) : [],
  ),

  /** `question`, a kept one. The one that is being changed is left as it is. */
  change(state, _, form) {
    const question = questionsOf(state).find((one) => one.id === Number(form.get("question")));
    const opens = question?.kept && state.changing?.question !== question.id;
    const ticked = (opens && keptAnswer(state, question)) || [];
    state.changing = opens ? { question: question.id, ticked } : null;
  },

  cancel(state) {
    state.changing = null;
  },
};

/** @param {State} state @param {Asking} asked @param {number} now @returns {boolean} */
export const mayPass = (state, { question, round }, now) =>
  !question.required || Boolean(round && isStale(state, round, now));

/** @param {State} state @param {Round} round @returns {number | undefined} */
function placeAnsweredLast(state, round) {
  const last = (place) => round.steps[place]?.given?.at(-1);
  if (state.briefing.counts) return last(round.revising) ? round.revising : undefined;
  if (Number.isInteger(round.revising)) return undefined;
  return [...round.steps.keys()]
    .filter((place) => last(place)?.after === progressOf(round))
    .sort((one, other) => last(one).turn - last(other).turn)
    .at(-1);
}

/**
 * The server only fills blanks, so that resends are harmless in any order. To take an answer back,
 * the tap is therefore replaced by one without it.
 * @param {State} state @param {number} now @returns {Sending[] | null} null if it is not ours to undo
 */
function undoAnswer(state, now) {
  const [asked, round] = [asking(state), mendableRound(state, now)];
  if (asked && !asked.round) state.changing = null;
  else if (state.keptBefore) return changeKept(state, now, state.keptBefore);
  else if (asked?.holder.ticked?.length) asked.holder.ticked.pop();
  else {
    const place = round ? placeAnsweredLast(state, round) : undefined;
    if (place === undefined) return null;
    const step = round.steps[place];
    const { was, question } = step.given.pop();
    const hadAnswer = question in step.answers;
    Object.assign(step, was);
    if (state.briefing.anonymous && round.wasOver) step.ticked = [];
    delete state.kept?.[question];
    round.touchedAt = now;
    state.toRate = null;
    return hadAnswer ? put(state, round, place, step) : [];
  }
  return [];
}

export function install() {
  const { undo, tap, skip } = ACTIONS;
  // A key can be quicker than the screen. It must not leave a question behind.
  const unlessAsking = (act) => (state, now, form) => (asking(state) ? [] : act(state, now, form));
  Object.assign(ACTIONS, { tap: unlessAsking(tap), skip: unlessAsking(skip) });
  ACTIONS.undo = (state, now, form) => undoAnswer(state, now) ?? undo(state, now, form);
  for (const [name, act] of Object.entries({ ...ACTIONS, ...ANSWERING }))
    ACTIONS[name] = (state, now, form) => {
      const { keptBefore } = state;
      const sent = act(state, now, form);
      if (keptBefore && state.keptBefore === keptBefore) state.keptBefore = null;
      if (state.changing && name === "back") state.changing = null;
      return sent;
    };
  Object.assign(extras, {
    questionsFor,
    roundAsked,
    lapse,
    stage: (state) => asking(state) && "question",
    answersOf: ({ answers = {} }) => Object.keys(answers).length && { answers: listed(answers) },
  });
}
