// A crew run: the beat, and what each touch records. Time alone never records anything.
import { newId } from "../observe/random.js";

// A run that was left open must not take in tomorrow's looks.
const ABANDONED_MS = 30 * 60_000;
const TOUCHES_REMEMBERED = 20;

/**
 * @typedef {{tap: string, activity: number, beat: number}} Look
 * @typedef {{id: number | null, name: string}} Member
 * @typedef {import("../observe/types.js").State & {run?: Run, interval?: number}} State
 * @typedef {object} Run It is stored on the device, so add fields and never change one.
 * @property {string} id
 * @property {number} startedAt by the server's clock, like `touchedAt`
 * @property {number} touchedAt
 * @property {number} interval in ms
 * @property {Record<string, Look>} latest by member
 * @property {{member: number | null, earlier?: Look}[][]} touches to undo, oldest first
 * @property {number | null} [chosen] the member whom the next activity is for
 */

/** @param {State} state @returns {Member[]} with none named, the crew is looked at as one */
export const membersOf = ({ briefing }) =>
  briefing.subjects.length ? briefing.subjects : [{ id: null, name: briefing.title }];

/** @param {State} state @param {number} now @returns {Run | undefined} */
export const openRun = ({ run }, now) =>
  run && now - run.touchedAt < ABANDONED_MS ? run : undefined;

/** @param {State} state @returns {boolean} */
export const isCollecting = ({ briefing }) => briefing.status === "collecting";

/** From 0. It never goes back, whatever the clock does. @param {Run} run @param {number} now */
export const beatAt = (run, now) =>
  Math.floor((Math.max(now, run.touchedAt) - run.startedAt) / run.interval);

/** @param {State} state @param {number} now @returns {Member[]} those not recorded at this beat */
export const unrecorded = (state, now) =>
  membersOf(state).filter(({ id }) => state.run.latest[id]?.beat !== beatAt(state.run, now));

/** @param {State} state @param {number} now @returns {Member[]} those whom "same as before" records */
export const repeatable = (state, now) =>
  unrecorded(state, now).filter(({ id }) =>
    state.briefing.activities.some((one) => one.id === state.run.latest[id]?.activity),
  );

/** A new beat does not move the choice, or a finger on its way would record the wrong member. */
export const chosenMember = (state, now) =>
  membersOf(state).find(({ id }) => id === state.run.chosen) ?? unrecorded(state, now)[0];

const undoing = (target) => ({ kind: "undo", id: newId(), target });

/**
 * Every look of a beat has the beat's time.
 * @param {State} state @param {number | null} member @param {number} activity @param {number} beat
 * @returns {object} its entry
 */
function look({ run, observer }, member, activity, beat) {
  const tap = newId();
  run.latest[member] = { tap, activity, beat };
  return {
    kind: "tap",
    id: tap,
    run_id: run.id,
    subject_id: member,
    activity_id: activity,
    observed_at: new Date(run.startedAt + beat * run.interval).toISOString(),
    observer: observer ?? "",
  };
}

/**
 * A member who was already recorded at this beat has that look replaced.
 * @param {State} state @param {number} now @param {[number | null, number][]} seen members and activities
 */
function record(state, now, seen) {
  const { run } = state;
  const beat = beatAt(run, now);
  const touch = seen.map(([member]) => ({ member, earlier: run.latest[member] }));
  run.touches = [...run.touches, touch].slice(-TOUCHES_REMEMBERED);
  return [
    ...touch.flatMap(({ earlier }) => (earlier?.beat === beat ? [undoing(earlier.tap)] : [])),
    ...seen.map(([member, activity]) => look(state, member, activity, beat)),
  ];
}

/** @type {Record<string, (state: State, now: number, value: string) => object[] | void>} */
const IN_A_RUN = {
  choose(state, _, place) {
    state.run.chosen = membersOf(state)[place]?.id;
  },
  tap(state, now, activity) {
    const member = chosenMember(state, now);
    if (!member) return;
    const entries = record(state, now, [[member.id, Number(activity)]]);
    const [members, left] = [membersOf(state), unrecorded(state, now)];
    state.run.chosen = (left.find((one) => members.indexOf(one) > members.indexOf(member)) ?? left[0])?.id;
    return entries;
  },
  same(state, now) {
    const seen = repeatable(state, now).map(({ id }) => [id, state.run.latest[id].activity]);
    if (!seen.length) return;
    state.run.chosen = undefined;
    return record(state, now, seen);
  },
  undo(state) {
    const { run } = state;
    const touch = run.touches.pop() ?? [];
    const entries = [];
    for (const { member, earlier } of touch) {
      const { tap, beat } = run.latest[member];
      entries.push(undoing(tap));
      run.latest[member] = earlier;
      // The look that it replaced is void for good, so it is recorded anew.
      if (earlier?.beat === beat) entries.push(look(state, member, earlier.activity, beat));
    }
    run.chosen = touch[0]?.member;
    return entries;
  },
  end(state) {
    state.run = undefined;
  },
};

/**
 * @param {State} state @param {number} now @param {string} action @param {string} [value]
 * @returns {object[]} entries for the outbox
 */
export function act(state, now, action, value) {
  const run = openRun(state, now);
  if (!run && action === "start") {
    const interval = (state.interval = Number(value));
    state.run = { id: newId(), startedAt: now, touchedAt: now, interval, latest: {}, touches: [] };
  }
  if (!run || action === "start") return [];
  run.touchedAt = Math.max(now, run.touchedAt);
  return IN_A_RUN[action](state, now, value) ?? [];
}
