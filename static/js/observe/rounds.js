// Which round is open, due, next or missed. All of it follows from the state and the time, so a
// tablet that slept needs no catching up.
import { mixed, newId } from "./random.js";

// A slip is noticed within minutes. After that, taking a tap back is the manager's job.
const MENDING_MS = 5 * 60_000;
// Long enough to rate the last subject of one round when the next is already due.
const RATING_GRACE_MS = 10_000;
const CLOSING_NOTICE_MS = 60_000;

/**
 * @typedef {import("./types.js").State} State
 * @typedef {import("./types.js").Round} Round
 */

/** @param {State} state @returns {number} the server's time */
export const serverNow = (state) => Math.round(Date.now() + (state.offset ?? 0));

/** @param {State} state @returns {boolean} */
export const isStopped = (state) => (state.briefing?.status ?? "collecting") !== "collecting";

/** @param {State} state @returns {[string, number][]} */
const unsettled = (state) =>
  isStopped(state) ? [] : (state.briefing?.rounds ?? []).filter(([id]) => !state.settled?.[id]);

/** @param {object} briefing @param {number} time @returns {number[]} the subjects of that shift */
function crewAt({ subjects, crews }, time) {
  const change = crews?.changes.filter(([since]) => since <= time).at(-1);
  const crew = change ? crews.lists[change[1]] : [];
  return crew.length ? crew : subjects.map((one) => one.id);
}

/**
 * The first subject is random, and the same on every device and on paper. In an anonymous
 * study it is secret, or a round that ended early or was mended would tell whose its taps are.
 * @param {State} state @param {string} id @param {number | null} dueAt @param {number} now
 * @returns {Round}
 */
export function newRound(state, id, dueAt, now) {
  const subjects = crewAt(state.briefing, dueAt ?? now);
  const draw = state.briefing.anonymous ? mixed(state.secret + id) : parseInt(id.slice(0, 8), 16);
  const first = draw % Math.max(1, subjects.length);
  const [start = null, ...rest] = [...subjects.slice(first), ...subjects.slice(0, first)];
  return {
    id,
    dueAt,
    order: [start, ...(state.backwards ? rest.reverse() : rest)],
    steps: [],
    touchedAt: now,
  };
}

/** @param {State} state @returns {number} how long a round stays open with no touch */
export const patienceOf = ({ briefing }) => briefing.patienceMs ?? briefing.windowMs;

/**
 * A round that someone is in the middle of outlasts its window. One that was left does not.
 * @param {State} state @param {number} now @returns {Round | null}
 */
export function openRound(state, now) {
  const { round, briefing } = state;
  if (!briefing || isStopped(state)) return null;
  const underWay = round && now - round.touchedAt <= patienceOf(state) ? round : null;
  if (underWay && (underWay.steps.length || underWay.dueAt !== null)) return underWay;
  const [due] = dueRounds(state, now);
  return due ? newRound(state, ...due, now) : underWay;
}

/** @param {State} state @param {number} now @returns {boolean} whether a begun round is about to lapse */
export function closesSoon(state, now) {
  if (!state.round?.steps.length || openRound(state, now) !== state.round) return false;
  const patience = patienceOf(state);
  return state.round.touchedAt + patience - now <= Math.min(CLOSING_NOTICE_MS, patience / 4);
}

/** @param {State} state @param {number} now @returns {Round | null} begun, then left until it closed */
export function lapsedRound(state, now) {
  const { round } = state;
  if (!round?.steps.length || isStopped(state) || now - round.touchedAt <= patienceOf(state))
    return null;
  // A finished round that was only looked back into lacks nothing.
  const lacking = !round.ended && round.steps.length < round.order.length;
  return lacking || round.steps.some((step) => step.open) ? round : null;
}

/**
 * Not once a later round has come due. Nor an anonymous one: its first part has been sent.
 * @param {State} state @param {number} now @returns {boolean}
 */
export function mayResume(state, now) {
  const round = lapsedRound(state, now);
  if (!round || state.briefing.anonymous || now - round.touchedAt > 3 * patienceOf(state))
    return false;
  const since = round.dueAt ?? round.touchedAt;
  return !state.briefing.rounds.some(([, at]) => since < at && at <= now);
}

/** @param {State} state @param {Round} round @returns {boolean} */
export function begunInTime({ briefing }, { steps, dueAt }) {
  const looks = steps.flatMap((step) => [...(step.before ?? []), step]);
  return looks.some(({ at }) => at <= dueAt + briefing.windowMs);
}

/** @param {State} state @param {number} now @returns {[string, number] | undefined} */
export const nextRound = (state, now) => unsettled(state).find(([, at]) => at > now);

/** @param {State} state @param {number} now @returns {[string, number][]} */
export function dueRounds(state, now) {
  return unsettled(state).filter(([, at]) => at <= now && now <= at + state.briefing.windowMs);
}

/** @param {State} state @param {number} now @returns {[string, number][]} */
export function missedRounds(state, now) {
  const open = openRound(state, now)?.id;
  return unsettled(state).filter(
    ([id, at]) => at >= state.since && at + state.briefing.windowMs < now && id !== open,
  );
}

/**
 * Only the latest round can be made up for. More would be one moment counted several times.
 * @param {State} state @param {number} now @returns {[string, number] | null}
 */
export function lateRound(state, now) {
  const missed = missedRounds(state, now).at(-1);
  const overtaken = missed && state.briefing.rounds.some(([, at]) => missed[1] < at && at <= now);
  return missed && !overtaken ? missed : null;
}

/** @param {Round} round @returns {number} the place in `order` that the next tap is for */
export const currentPlace = (round) => round.revising ?? round.steps.length;

/** @param {Round} round @returns {boolean} whether its latest step replaced an earlier one */
export const endsInChange = (round) => round.changes?.at(-1)?.after === round.steps.length;

/** @param {Round} round @returns {number} the place of the step that was made last */
export const latestPlace = (round) =>
  round.latest ?? (endsInChange(round) ? round.changes.at(-1).place : round.steps.length - 1);

/** @param {State} state @returns {Round | null} the round that holds the latest step */
export const lastStepped = (state) =>
  state.round?.steps.length ? state.round : (state.previous ?? null);

/** @param {State} state @param {number} now @returns {Round | null} the one that undo may change */
export function mendableRound(state, now) {
  const round = lastStepped(state);
  if (!round || isStopped(state)) return null;
  const recent = now - round.touchedAt <= Math.min(MENDING_MS, state.briefing.windowMs);
  return recent || round === openRound(state, now) ? round : null;
}

/** @param {State} state @param {number} now @returns {boolean} whether undo would change a round that is not on screen */
export function undoLeavesRound(state, now) {
  const [open, mended] = [openRound(state, now), mendableRound(state, now)];
  if (!open || !mended || open.id === mended.id) return false;
  return !(open.crowd || state.keptBefore || state.changing || asksPace(state, now));
}

/**
 * An unanswered pace prompt gives way to a round that is due, and lapses with its own round.
 * @param {State} state @param {number} now @returns {boolean}
 */
export function asksPace(state, now) {
  const round = lastStepped(state);
  if (!state.toRate || !round) return false;
  const patience = dueRounds(state, now).length ? RATING_GRACE_MS : state.briefing.windowMs;
  return now - round.touchedAt <= patience;
}

/** Ends the round under way. @param {State} state */
export function leave(state) {
  if (state.round?.steps.length)
    state.previous = Object.assign(state.round, { revising: null, wasOver: true });
  state.round = null;
}

/**
 * A subject who was retired leaves the rest of the round. One who was added joins the next.
 * @param {State} state @param {object} briefing @param {number} now
 */
export function takeBriefing(state, briefing, now) {
  state.secret ??= newId();
  const gone = (list) => {
    const kept = new Set(briefing[list].map((one) => one.id));
    const known = [...(state.retired?.[list] ?? []), ...(state.briefing?.[list] ?? [])];
    return known.filter((one) => !kept.has(one.id));
  };
  state.retired = { subjects: gone("subjects"), activities: gone("activities") };
  state.briefing = briefing;
  state.since ??= now - briefing.windowMs;
  const scheduled = new Set(briefing.rounds.map(([id]) => id));
  state.settled = Object.fromEntries(
    Object.entries(state.settled ?? {}).filter(([id]) => scheduled.has(id)),
  );
  const active = new Set(briefing.subjects.map((one) => one.id));
  for (const round of [state.round, state.previous].filter(Boolean))
    round.order = round.order.filter(
      (id, place) => place < round.steps.length || id === null || active.has(id),
    );
  if (state.round && currentPlace(state.round) >= state.round.order.length) leave(state);
}
