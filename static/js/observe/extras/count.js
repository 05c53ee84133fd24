// Counting the people in each area. An area's step is the latest thing that it got, and holds the
// earlier ones. The round's `revising` keeps the observer there until they move on.
import {
  ACTIONS,
  enter,
  entryOf,
  isRated,
  leaveIfFinished,
  put,
  roundOnScreen,
  takeBack,
  undoRating,
} from "../actions.js";
import { extras } from "../extras.js";
import { currentPlace, mendableRound, openRound } from "../rounds.js";

/**
 * @typedef {import("../types.js").State} State
 * @typedef {import("../types.js").Round} Round
 * @typedef {import("../types.js").Step} Step
 * @typedef {import("../types.js").Sending} Sending
 */

// With more buttons than this, finding one takes longer than a second tap.
const MOST_CELLS = 120;

/** An area in the middle of a round, from which everything was taken back. */
const blank = () => ({ tapId: null, activityId: null, open: true });

/** @param {State} state @returns {import("./questions.js").Question[]} those that a grid can show */
export const gridQuestions = ({ briefing }) =>
  (briefing.questions ?? []).filter(({ anyOf, choices, onlyIf }) => {
    const cells = choices.length * (onlyIf.length || briefing.activities.length);
    return !anyOf && choices.length > 1 && cells <= MOST_CELLS;
  });

/** @param {State} state @returns {import("./questions.js").Question | undefined} */
export const gridQuestion = (state) => gridQuestions(state).find(({ id }) => id === state.gridBy);

/**
 * @param {Step} [step] @param {number} [question] of the grid
 * @returns {Map<string, number>} people by the value of their button: "activity" or "activity:choice"
 */
export function peopleIn(step, question) {
  const people = new Map();
  for (const one of step ? [...(step.before ?? []), step] : []) {
    const value = [one.activityId, ...(one.answers?.[question] ?? [])].join(":");
    if (one.tapId) people.set(value, (people.get(value) ?? 0) + (one.size ?? 1));
  }
  return people;
}

/** @param {Round} round @returns {boolean} whether moving on from here ends it */
export function isLastArea(round) {
  const place = currentPlace(round);
  if (round.steps.some((step, at) => step.open && at !== place)) return false;
  return Boolean(round.ended) || Math.max(round.steps.length, place + 1) >= round.order.length;
}

/** @param {State} state @param {Round} round @param {number} now @param {number} place */
function goTo(state, round, now, place) {
  enter(state, round, now);
  Object.assign(round, { crowd: null, nudged: false });
  if (place < round.steps.length) round.revising = round.latest = place;
}

/** On to an area that was left unfinished, or else to the next. @param {State} state @param {Round} round */
function moveOn(state, round, place) {
  round.steps[place].open = false;
  const unfinished = round.steps.findIndex((step) => step.open);
  round.revising = unfinished < 0 ? null : unfinished;
  if (unfinished < 0) leaveIfFinished(state);
}

/**
 * People add to people. An empty visit or a skip gives way to whatever follows it.
 * @param {State} state @param {Round} round @param {number} place @param {Partial<Step>} given
 * @returns {Sending[]}
 */
function add(state, round, place, given) {
  const { before = [], ...was } = round.steps[place] ?? {};
  if (was.tapId) round.steps[place] = blank();
  const earlier = entryOf(was) ? [...before, was] : before;
  const sent = put(state, round, place, { ...given, before: earlier, open: true });
  round.revising = round.latest = place;
  if (round.dueAt !== null) state.settled = { ...state.settled, [round.id]: true };
  return sent;
}

/** @param {State} state @param {Round} round @param {number} place @returns {Sending[]} */
function removeLatest(state, round, place) {
  const { before = [], ...latest } = round.steps[place];
  const earlier = before.length && { ...before.at(-1), before: before.slice(0, -1), open: true };
  if (earlier.visitId) return put(state, round, place, earlier);
  round.steps[place] = earlier || blank();
  if (!earlier && place === round.steps.length - 1) {
    round.steps.pop();
    Object.assign(round, { revising: null, latest: null, ended: null });
    if (!round.steps.length) delete state.settled?.[round.id];
  }
  return takeBack(state, round, latest);
}

/** An action on the area that the screen named. */
const inArea = (act) => (state, now, form) => {
  const round = roundOnScreen(state, now, form);
  if (!round) return [];
  const [place, { crowd }] = [currentPlace(round), round];
  if (form.get("subject") && Number(form.get("subject")) !== round.order[place]) return [];
  goTo(state, round, now, place);
  return act(state, { round, place, crowd, step: round.steps[place] }, now, form) ?? [];
};

/** Neither can wipe out people who were counted. @param {Partial<Step>} given */
const withoutPeople = (given) =>
  inArea((state, { round, place, step }, now) => {
    if (step?.tapId) return [];
    const same = step?.visitId && step.empty === given.empty;
    const sent = same ? [] : add(state, round, place, { ...given, activityId: null, at: now });
    moveOn(state, round, place);
    return sent;
  });

/** These stand in for the actions of the same name. @type {typeof ACTIONS} */
const COUNTING = {
  /** In a grid, `activity` is followed by a colon and the choice. */
  tap: inArea((state, { round, place, crowd }, now, form) => {
    const [activityId, choice] = form.get("activity").split(":").map(Number);
    const size = crowd ?? 1;
    const asked = extras.questionsFor?.(state, activityId, undefined, choice);
    const sent = add(state, round, place, { activityId, at: now, size, ...asked });
    if (size === 1 && isRated(state, activityId)) state.toRate = round.steps[place].tapId;
    return sent;
  }),

  skip: withoutPeople({}),

  nobody: withoutPeople({ empty: true }),

  next: inArea((state, { round, place, step, crowd }) => {
    // A number that was typed is not dropped without a word either.
    if (crowd) round.crowd = crowd;
    else if (step && entryOf(step)) moveOn(state, round, place);
    else round.nudged = true;
  }),

  /** Shows the next question's grid, and after the last the plain activities. */
  grid(state) {
    const ids = gridQuestions(state).map(({ id }) => id);
    state.gridBy = ids[ids.indexOf(state.gridBy) + 1] ?? null;
  },

  /** Begins the round, so that its window cannot close on someone who is counting a crowd. */
  stay: inArea(() => []),

  /** `size`: how many people the next tap stands for */
  crowd: inArea((state, { round }, _, form) => {
    const size = Number(form.get("size"));
    if (Number.isInteger(size) && size >= 1 && size <= state.briefing.largestCrowd)
      round.crowd = size;
  }),

  back(state, now, form) {
    const round = openRound(state, now) ?? mendableRound(state, now);
    const place = Number(form.get("place"));
    if (!round?.steps.length || !(place >= 0 && place <= round.steps.length)) return;
    if (place >= round.order.length) return;
    if (place === round.steps.length) round.ended = null;
    goTo(state, round, now, place);
  },

  /** Takes back a typed number, or the latest in this area, or else the move that led here. */
  undo(state, now) {
    if (state.round?.crowd) {
      state.round.crowd = null;
      return [];
    }
    const round = mendableRound(state, now);
    if (!round) return [];
    const [inside, { ended }] = [Number.isInteger(round.revising), round];
    const place = round.revising ?? round.latest ?? round.steps.length - 1;
    const step = round.steps[place];
    const unrated = inside && undoRating(state, round, now);
    if (unrated) return unrated;
    if (!inside) round.ended = null;
    goTo(state, round, now, ended && !inside && !step.open ? round.steps.length : place);
    if (!inside && (ended || step.tapId)) {
      if (!ended) step.open = true;
      return [];
    }
    round.nudged = !entryOf(step) && place < round.steps.length - 1;
    return removeLatest(state, round, place);
  },
};

export function install() {
  for (const [name, counting] of Object.entries(COUNTING)) {
    const usual = ACTIONS[name];
    ACTIONS[name] = (state, now, form) =>
      (state.briefing.counts ? counting : usual)?.(state, now, form);
  }
}
