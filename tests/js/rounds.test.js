import assert from "node:assert/strict";
import { test } from "node:test";
import { change, read } from "./memory-store.js";
import { load } from "./tablet.js";

const { ACTIONS } = await load("actions");
const { distinguished } = await load("names");
const { Sync } = await load("sync");
const rounds = await load("rounds");

const MINUTE = 60_000;
// Each of these ids starts its round at the first subject.
const [FIRST, SECOND, THIRD] = ["a", "b", "c"].map((letter) => `00000000-${letter}`);
const [WORK, WAIT, RATED] = [1, 2, 3];

const briefing = (changes) => ({
  status: "collecting",
  windowMs: 5 * MINUTE,
  activities: [{ id: WORK }, { id: WAIT }, { id: RATED, rated: true }],
  subjects: [{ id: 11 }, { id: 12 }, { id: 13 }],
  rounds: [
    [FIRST, 10 * MINUTE],
    [SECOND, 12 * MINUTE],
    [THIRD, 60 * MINUTE],
  ],
  ...changes,
});

function tablet(changes) {
  const state = {};
  rounds.takeBriefing(state, briefing(changes), 0);
  const act = (minute, action, fields) =>
    (ACTIONS[action](state, minute * MINUTE, new URLSearchParams(fields)) ?? []).map(
      (one) => one.entry,
    );
  const tap = (minute, activity = WORK) => act(minute, "tap", { activity });
  const open = (minute) => rounds.openRound(state, minute * MINUTE)?.id;
  return { state, act, tap, open };
}

test("a tap with no round open records nothing", () => {
  assert.deepEqual(tablet().tap(9), []);
});

test("rounds that are due at once are walked one after the other", () => {
  const { tap } = tablet();
  const made = Array.from({ length: 7 }, () => tap(13)).flat();
  assert.deepEqual(
    made.map((one) => [one.round_id, one.subject_id]),
    [FIRST, SECOND].flatMap((id) => [11, 12, 13].map((subject) => [id, subject])),
  );
});

test("only the latest missed round can be made up for", () => {
  const { act, open, tap } = tablet();
  act(30, "late");
  assert.equal(open(30), SECOND);
  [1, 2, 3].forEach(() => tap(30));
  act(30, "late");
  assert.equal(open(30), undefined);
});

test("a slip two subjects back takes one touch and one tap, and keeps its time", () => {
  const { act, tap } = tablet();
  const [slip] = tap(10);
  tap(10.1);
  act(10.2, "back", { place: 0 });
  const [undo, mended] = tap(10.3, WAIT);
  assert.deepEqual([undo.kind, undo.target], ["undo", slip.id]);
  assert.deepEqual({ ...mended, id: slip.id }, { ...slip, activity_id: WAIT });
  assert.equal(tap(10.4)[0].subject_id, 13);
});

test("a skip is a visit, which takes its reason afterwards and can be undone", () => {
  const { act } = tablet();
  const [skip] = act(10, "skip");
  assert.deepEqual([skip.kind, skip.subject_id, skip.skipped], ["visit", 11, ""]);
  const [reason] = act(10, "reason", { reason: "Not here" });
  assert.deepEqual([reason.target, reason.skipped], [skip.id, "Not here"]);
  assert.equal(act(10, "undo")[0].target, skip.id);
});

test("undo leaves alone a round that ended long ago", () => {
  const { act, tap, open } = tablet({ rounds: [[FIRST, 10 * MINUTE]] });
  [1, 2, 3].forEach(() => tap(10));
  assert.deepEqual(act(40, "undo"), []);
  assert.equal(open(40), undefined);
  assert.equal(act(11, "undo").length, 1);
});

test("a subject who is retired leaves the rest of the round", () => {
  const { state, tap } = tablet();
  tap(10);
  rounds.takeBriefing(state, briefing({ subjects: [{ id: 11 }, { id: 13 }] }), 10 * MINUTE);
  assert.equal(tap(10)[0].subject_id, 13);
});

test("a tap meant for a subject who is no longer on screen records nothing", () => {
  assert.deepEqual(tablet().act(10, "tap", { activity: WORK, subject: 12 }), []);
});

test("a pace prompt gives way to a round that falls due", () => {
  const { state, tap } = tablet();
  [WORK, WORK, RATED].forEach((activity) => tap(11, activity));
  assert.equal(rounds.asksPace(state, 11.9 * MINUTE), true);
  assert.equal(rounds.asksPace(state, 12 * MINUTE), false);
});

test("a paused study has no round", () => {
  const { act, open } = tablet({ status: "paused" });
  act(10, "now");
  assert.equal(open(10), undefined);
});

const ONE_ROUND = { rounds: [[FIRST, 10 * MINUTE]] };

test("a round that was begun in time is not late, however long the walk", () => {
  const [early, tardy] = [tablet(ONE_ROUND), tablet(ONE_ROUND)];
  [14, 18].forEach((minute) => early.tap(minute));
  tardy.act(16, "late");
  tardy.tap(16);
  const inTime = [early, tardy].map(({ state }) => rounds.begunInTime(state, state.round));
  assert.deepEqual(inTime, [true, false]);
});

test("a round warns before it closes, says that it has, and can be taken up again", () => {
  const { state, act, tap } = tablet(ONE_ROUND);
  tap(10);
  const told = (minute) =>
    [rounds.closesSoon, rounds.lapsedRound].map((ask) => Boolean(ask(state, minute * MINUTE)));
  assert.deepEqual([13, 14.5, 16].map(told).flat(), [false, false, true, false, false, true]);
  assert.deepEqual(tap(16), []);
  act(17, "resume");
  const [next] = tap(17);
  assert.deepEqual([next.round_id, next.subject_id], [FIRST, 12]);
  act(23, "dismiss");
  assert.deepEqual(told(23), [false, false]);
});

test("a closed round is not taken up after a later one, hours later, or if it is anonymous", () => {
  for (const [changes, minute] of [
    [{}, 18],
    [ONE_ROUND, 180],
    [{ ...ONE_ROUND, anonymous: true }, 18],
  ]) {
    const { act, tap, open } = tablet(changes);
    tap(10);
    act(minute, "resume");
    assert.equal(open(minute), undefined);
  }
});

test("undo is known to leave the round only when another is on screen with no taps", () => {
  const { state, act, tap } = tablet();
  const leaves = (minute) => rounds.undoLeavesRound(state, minute * MINUTE);
  [1, 2, 3].forEach(() => tap(11));
  assert.deepEqual([leaves(11), leaves(12)], [false, true]);
  tap(12);
  assert.equal(leaves(12), false);
  act(12, "undo");
  assert.equal(leaves(12), true);
});

test("a pace is mended by undo or from the strip, and its tap keeps its time", () => {
  for (const mend of [["undo"], ["back", "tap"]]) {
    const { act, tap } = tablet();
    const [first] = tap(10, RATED);
    act(10, "rate", { rating: 60 });
    const [undo, again, ...more] = mend.flatMap((one) => act(11, one, { place: 0, activity: RATED }));
    assert.deepEqual([undo.target, { ...again, id: first.id }, more], [first.id, first, []]);
    const [pace] = act(11, "rate", { rating: 110 });
    assert.deepEqual([pace.target, pace.rating, tap(11)[0].subject_id], [again.id, 110, 12]);
  }
});

test("long names that begin alike keep the part that tells them apart", () => {
  const short = (...names) => names.map((name) => distinguished(name, names));
  assert.deepEqual(short("Injection moulding machine 1", "Injection moulding machine 2", "Saw 1"), [
    "… machine 1",
    "… machine 2",
    "Saw 1",
  ]);
  const halls = ["North hall big press 1", "North hall big press 2", "South hall big press 1"];
  assert.equal(new Set(short(...halls, "South hall big press 2")).size, 4);
});

test("a round that a colleague did stops being missed", async (t) => {
  await change(1, (state) => Object.assign(state, tablet().state));
  globalThis.document = { querySelector: () => ({}) };
  t.mock.method(globalThis, "setTimeout", () => {});
  t.mock.method(Date, "now", () => 30 * MINUTE);
  t.mock.method(globalThis, "fetch", async (_, { body }) => {
    const { nonce, missed } = JSON.parse(body);
    const reply = { nonce, results: [], now: Date.now(), doneByOthers: missed.slice(0, 1) };
    return { status: 200, json: async () => reply };
  });
  await new Sync(1, () => {}).soon();
  assert.deepEqual(rounds.missedRounds((await read()).state, Date.now()), [[SECOND, 12 * MINUTE]]);
});
