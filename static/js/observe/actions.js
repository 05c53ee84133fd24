// What the observer can do. Each action edits the state and says which entries go to the outbox.
import { extras } from "./extras.js";
import { newId } from "./random.js";
import {
  currentPlace,
  endsInChange,
  isStopped,
  lapsedRound,
  lastStepped,
  lateRound,
  latestPlace,
  leave,
  mayResume,
  mendableRound,
  missedRounds,
  newRound,
  openRound,
} from "./rounds.js";

/**
 * @typedef {import("./types.js").State} State
 * @typedef {import("./types.js").Round} Round
 * @typedef {import("./types.js").Step} Step
 * @typedef {import("./types.js").Sending} Sending
 * @typedef {import("./types.js").Action} Action
 */

/**
 * In an anonymous study a round is sent whole, or a live dashboard would show each subject's tap.
 * @param {State} state @param {Round} round @param {object} fields @returns {Sending}
 */
export const sending = (state, round, fields) => ({
  entry: { id: newId(), ...fields },
  ...(state.briefing.anonymous && round && { holdFor: round.id }),
});

/** @param {Step} step @returns {string | undefined} the entry that stands for it */
export const entryOf = (step) => step.tapId ?? step.visitId;

/** Makes `round` the one under way. @param {State} state @param {Round} round @param {number} now */
export function enter(state, round, now) {
  if (state.round?.id !== round.id) leave(state);
  if (state.previous?.id === round.id) state.previous = null;
  state.round = Object.assign(round, { touchedAt: now, revising: null });
  state.toRate = null;
}

/** @param {State} state */
export function leaveIfFinished(state) {
  const { round } = state;
  if (round.ended || round.steps.length >= round.order.length) leave(state);
}

/** @param {Step} [step] @returns {string[]} */
export const entriesOf = (step = {}) => step.ids ?? [entryOf(step)].filter(Boolean);

/** @param {State} state @param {Round} round @param {Step} [step] @returns {Sending[]} */
export const takeBack = (state, round, step) =>
  entriesOf(step).map((target) => sending(state, round, { kind: "undo", target }));

/**
 * Gives the subject at `place` a step, instead of any that it had.
 * @param {State} state @param {Round} round @param {number} place
 * @param {Partial<Step>} given @returns {Sending[]}
 */
export function put(state, round, place, given) {
  const { activityId, at, details = {}, size = 1, empty } = given;
  const unseen = activityId === null;
  const fields = {
    ...(unseen
      ? { kind: "visit", skipped: empty ? null : (details.skipped ?? "") }
      : { kind: "tap", activity_id: activityId, ...extras.answersOf?.(given) }),
    subject_id: round.order[place],
    round_id: round.id,
    observed_at: new Date(at).toISOString(),
    observer: state.observer ?? "",
  };
  const made = Array.from({ length: size }, () => sending(state, round, fields));
  const ids = made.map((one) => one.entry.id);
  const sent = [...takeBack(state, round, round.steps[place]), ...made];
  if (!unseen && Object.keys(details).length)
    sent.push(sending(state, round, { kind: "detail", target: ids[0], ...details }));
  round.steps[place] = {
    ...given,
    ...(unseen ? { tapId: null, visitId: ids[0] } : { tapId: ids[0] }),
    ...(size > 1 && { ids }),
    details,
    noted: Boolean(empty ?? details.note ?? details.skipped),
  };
  return sent;
}

/** @param {State} state @param {number | null} id @returns {boolean} */
export const isRated = (state, id) =>
  [...state.briefing.activities, ...(state.retired?.activities ?? [])].some(
    (one) => one.id === id && one.rated,
  );

/**
 * A touch belongs to the round that the screen showed, even if its window closed in that instant.
 * @param {State} state @param {number} now @param {URLSearchParams} form @returns {Round | null}
 */
export const roundOnScreen = (state, now, form) =>
  openRound(state, Number(form.get("shown_at")) || now) ?? openRound(state, now);

/**
 * @param {State} state @param {number} now @param {URLSearchParams} form
 * @param {number | null} activityId null for a skip @returns {Sending[]}
 */
function answer(state, now, form, activityId) {
  const round = roundOnScreen(state, now, form);
  if (!round) return [];
  const place = currentPlace(round);
  // Another tab or a new briefing moved the round on, and nobody has looked at this subject.
  if (form.get("subject") && Number(form.get("subject")) !== round.order[place]) return [];
  const was = round.steps[place];
  enter(state, round, now);
  let sent = [];
  const asked = extras.questionsFor?.(state, activityId, was);
  // The same activity again is how its answers or its pace are mended.
  if (!was || was.activityId !== activityId || asked || isRated(state, activityId)) {
    // A slip that is mended is still the same look, with the same time and note.
    const mended = was?.tapId && activityId !== null ? was : {};
    const details = mended.details?.note ? { note: mended.details.note } : {};
    sent = put(state, round, place, { activityId, at: mended.at ?? now, details, ...asked });
    if (was) (round.changes ??= []).push({ place, was, after: round.steps.length });
    if (isRated(state, activityId)) state.toRate = round.steps[place].tapId;
  }
  if (round.dueAt !== null) state.settled = { ...state.settled, [round.id]: true };
  leaveIfFinished(state);
  return sent;
}

/**
 * Adds to the entry `target`, whose round may be long over.
 * @param {State} state @param {string} target @param {Step["details"]} details @returns {Sending[]}
 */
function addDetails(state, target, details) {
  const isTarget = (step) => entryOf(step) === target;
  const round = [state.round, state.previous].find((one) => one?.steps.some(isTarget));
  const step = round?.steps.find(isTarget);
  const inWords = !details.rating;
  if (step?.noted && inWords) return [];
  if (step) {
    step.details = { ...step.details, ...details };
    step.noted ||= inWords;
  }
  return [sending(state, round, { kind: "detail", target, ...details })];
}

/** @param {State} state @returns {Step | undefined} */
export function latestStep(state) {
  const round = lastStepped(state);
  return round?.steps[latestPlace(round)];
}

/**
 * If the last thing done was a rating, takes it back and asks again. The server only fills blanks,
 * so the tap is replaced by one without it.
 * @param {State} state @param {Round} round @param {number} now @returns {Sending[] | null}
 */
export function undoRating(state, round, now) {
  const place = latestPlace(round);
  const { rating, ...details } = round.steps[place]?.details ?? {};
  if (!rating) return null;
  const sent = put(state, round, place, { ...round.steps[place], details });
  state.toRate = round.steps[place].tapId;
  round.touchedAt = now;
  return sent;
}

/** @param {string | null} text @returns {string} */
const storable = (text) =>
  (text ?? "").replace(/[\u0000-\u0008\u000b\u000c\u000e-\u001f]/g, " ").trim();

/** Each comment names the fields that the action reads. @type {Record<string, Action>} */
export const ACTIONS = {
  /** `activity`; and if known, `shown_at` and the `subject` that the screen named */
  tap: (state, now, form) => answer(state, now, form, Number(form.get("activity"))),

  /** `shown_at` and `subject`, as for a tap */
  skip: (state, now, form) => answer(state, now, form, null),

  /**
   * `place` in the round's order, from 0: the next tap or skip replaces what that subject got.
   * The place after the last step, or the one already gone back to, goes on with the round.
   */
  back(state, now, form) {
    const round =
      openRound(state, now) ?? (state.briefing.anonymous ? null : mendableRound(state, now));
    const place = Number(form.get("place"));
    if (!round?.steps.length || !(place >= 0 && place <= round.steps.length)) return;
    const goesOn = place === round.steps.length || place === round.revising;
    enter(state, round, now);
    if (goesOn) leaveIfFinished(state);
    else round.revising = place;
  },

  /** Takes back the last of these: going back, End round, a pace, an earlier subject's change, a step. */
  undo(state, now) {
    const round = mendableRound(state, now);
    if (!round) return [];
    const wentBack = Number.isInteger(round.revising);
    const unrated = !wentBack && !round.ended && undoRating(state, round, now);
    if (unrated) return unrated;
    enter(state, round, now);
    if (wentBack) {
      leaveIfFinished(state);
      return [];
    }
    if (endsInChange(round) && round.ended?.changes !== round.changes.length) {
      const { place, was } = round.changes.pop();
      const sent = put(state, round, place, { ...was, at: was.at ?? now });
      leaveIfFinished(state);
      return sent;
    }
    const onlyReopens = round.ended && round.steps.length < round.order.length;
    round.ended = null;
    if (onlyReopens) return [];
    const step = round.steps.pop();
    if (!round.steps.length) delete state.settled?.[round.id];
    return takeBack(state, round, step);
  },

  /** `rating`, empty for none */
  rate(state, _, form) {
    const [target, rating] = [state.toRate, Number(form.get("rating"))];
    state.toRate = null;
    return target && rating ? addDetails(state, target, { rating }) : [];
  },

  /** `note`; and the tap as `target`, unless it is the latest step */
  note(state, _, form) {
    const [target, note] = [form.get("target") || latestStep(state)?.tapId, form.get("note")];
    return target && storable(note) ? addDetails(state, target, { note: storable(note) }) : [];
  },

  /** `reason`, for the skip that is the latest step */
  reason(state, _, form) {
    const [target, skipped] = [latestStep(state)?.visitId, storable(form.get("reason"))];
    return target && skipped ? addDetails(state, target, { skipped }) : [];
  },

  now(state, now) {
    if (!openRound(state, now) && !isStopped(state))
      enter(state, newRound(state, newId(), null, now), now);
  },

  /** The subjects that are left get nothing, so the round is partly done. */
  end(state, now) {
    const { round } = state;
    if (!round || openRound(state, now) !== round) return;
    round.touchedAt = now;
    if (round.steps.length < round.order.length)
      round.ended ??= { changes: round.changes?.length ?? 0 };
    state.toRate = null;
    leave(state);
  },

  /** Goes on with a round that closed by itself. */
  resume(state, now) {
    if (mayResume(state, now)) state.round.touchedAt = now;
  },

  /** Leaves a round that closed by itself as it is. */
  dismiss(state, now) {
    if (lapsedRound(state, now)) leave(state);
  },

  reverse(state, now) {
    const round = openRound(state, now);
    state.backwards = !state.backwards;
    if (round && round === state.round) {
      const kept = Math.max(1, round.steps.length);
      round.order = [...round.order.slice(0, kept), ...round.order.slice(kept).reverse()];
    }
  },

  late(state, now) {
    const latest = lateRound(state, now);
    if (latest && !openRound(state, now)) enter(state, newRound(state, ...latest, now), now);
  },

  /** `reason`, empty for none */
  missed(state, now, form) {
    const ids = missedRounds(state, now).map(([id]) => id);
    const reason = form.get("reason");
    state.settled = { ...state.settled, ...Object.fromEntries(ids.map((id) => [id, true])) };
    return reason
      ? ids.map((id) => ({ entry: { kind: "miss", id: newId(), round_id: id, reason } }))
      : [];
  },
};
