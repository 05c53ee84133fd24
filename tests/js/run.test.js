import assert from "node:assert/strict";
import { test } from "node:test";

import { act, chosenMember, openRun } from "../../static/js/run/run.js";

const START = Date.UTC(2024, 2, 4, 9);
const at = (seconds) => START + seconds * 1000;

/** Three members, a look every 15 seconds. `counted` is what the server would be left with. */
function begin() {
  const subjects = [1, 2, 3].map((id) => ({ id, name: `Member ${id}` }));
  const state = { briefing: { subjects, activities: [{ id: 7 }, { id: 8 }] } };
  const sent = [];
  const touch = (seconds, action, value) => sent.push(...act(state, at(seconds), action, value));
  const counted = () =>
    sent
      .filter(({ kind, id }) => kind === "tap" && !sent.some(({ target }) => target === id))
      .map((one) => `${one.observed_at.slice(14, 19)} ${one.subject_id} ${one.activity_id}`);
  touch(0, "start", "15000");
  [7, 7, 8].forEach((activity, place) => touch(1 + place, "tap", activity));
  return { state, touch, counted };
}

test("same as before records the rest once, at the beat's time, and fills no missed look", () => {
  const { touch, counted } = begin();
  touch(47, "choose", 1);
  touch(48, "tap", 8);
  touch(49, "same");
  touch(50, "same");
  assert.deepEqual(counted().slice(3), ["00:45 2 8", "00:45 1 7", "00:45 3 8"]);
});

test("a second activity for a member takes the place of the first", () => {
  const { touch, counted } = begin();
  touch(5, "tap", 8);
  touch(6, "choose", 0);
  touch(7, "tap", 8);
  assert.deepEqual(counted(), ["00:00 2 7", "00:00 3 8", "00:00 1 8"]);
});

test("what was undone is not repeated", () => {
  const { touch, counted } = begin();
  touch(16, "tap", 8);
  touch(17, "undo");
  touch(18, "same");
  assert.deepEqual(counted().slice(3), ["00:15 1 7", "00:15 2 7", "00:15 3 8"]);
});

test("a beat does not move the choice from under a finger", () => {
  const { state, touch } = begin();
  touch(29, "tap", 7);
  assert.equal(chosenMember(state, at(31)).id, 2);
});

test("a run that was left open takes no more looks", () => {
  const { state, touch, counted } = begin();
  touch(3600, "same");
  assert.equal(openRun(state, at(3600)), undefined);
  assert.equal(counted().length, 3);
});
