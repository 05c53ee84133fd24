import assert from "node:assert/strict";
import { test } from "node:test";
import { load } from "./tablet.js";

const { newRound } = await load("rounds");

const crews = {
  lists: [[11, 12], [13], []],
  changes: [
    [100, 0],
    [200, 1],
    [300, 2],
  ],
};
const state = { briefing: { subjects: [{ id: 11 }, { id: 12 }, { id: 13 }], crews } };
const order = (dueAt, now) => newRound(state, "00000000-a", dueAt, now).order;

test("a round holds the crew of the shift in which it was due", () => {
  assert.deepEqual(order(199, 205), [11, 12]);
  assert.deepEqual(order(200, 205), [13]);
});

test("a round that is not scheduled holds the crew of the moment, or else everybody", () => {
  assert.deepEqual(order(null, 205), [13]);
  assert.deepEqual(order(null, 305), [11, 12, 13]);
});
