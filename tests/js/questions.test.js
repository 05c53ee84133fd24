import assert from "node:assert/strict";
import { test } from "node:test";
import { change, read, wipe } from "./memory-store.js";
import { load } from "./tablet.js";

const { ACTIONS } = await load("actions");
const { extras } = await load("extras");
const { Guard } = await load("guard");
const { Sync } = await load("sync");
const rounds = await load("rounds");
const [count, questions] = [await load("extras/count"), await load("extras/questions")];
count.install();
questions.install();

const MINUTE = 60_000;
const [WORK, WAIT] = [1, 2];
const question = (id, more) => ({
  id,
  onlyIf: [],
  choices: [1, 2, 3].map((last) => ({ id: id * 10 + last })),
  ...more,
});
const WITH = question(5, { required: true });
const TOOLS = question(6, { anyOf: true, onlyIf: [WORK] });
const FLOOR = question(7, { kept: true });
const COUNTS = { counts: true, patienceMs: 15 * MINUTE, largestCrowd: 200 };

/** Its first round is due, and starts at subject 11. The second falls due at minute 2. */
function tablet(changes) {
  const briefing = {
    status: "collecting",
    windowMs: 5 * MINUTE,
    activities: [{ id: WORK }, { id: WAIT }],
    subjects: [{ id: 11 }, { id: 12 }, { id: 13 }],
    rounds: [
      ["00000000-a", 0],
      ["00000000-b", 2 * MINUTE],
    ],
    ...changes,
  };
  const it = { state: {}, sent: [], minute: 0 };
  it.brief = (more) => rounds.takeBriefing(it.state, { ...briefing, ...more }, 0);
  it.act = (action, fields) => {
    it.state = structuredClone(it.state);
    const form = new URLSearchParams(fields);
    it.sent.push(...(ACTIONS[action](it.state, it.minute * MINUTE, form) ?? []));
    return it;
  };
  it.tap = (activity) => it.act("tap", { activity });
  it.choose = (choice) => it.act("choose", { choice });
  it.asked = () => questions.asking(it.state)?.question.id;
  it.at = () => {
    const round = rounds.openRound(it.state, it.minute * MINUTE);
    return round && `${round.id.at(-1)} ${round.order[rounds.currentPlace(round)]}`;
  };
  /** What a server would hold. */
  it.held = () => {
    const entries = it.sent.map((one) => one.entry);
    const about = (id, kind) => entries.filter((one) => one.target === id && one.kind === kind);
    return entries
      .filter((one) => one.round_id && !about(one.id, "undo").length)
      .map((one) => {
        const answers = [one, ...about(one.id, "detail")].flatMap((part) => part.answers ?? []);
        const what = one.activity_id ?? (one.skipped === null ? "empty" : "skipped");
        return [one.subject_id, what, ...answers.map((to) => `[${to.choice_ids}]`)].join(" ");
      });
  };
  it.brief();
  return it;
}

test("a tap is stored at once, and is asked only what applies to its activity", () => {
  const it = tablet({ questions: [WITH, TOOLS] }).tap(WAIT);
  assert.deepEqual([it.held(), it.asked()], [["11 2"], WITH.id]);
  it.choose(51).tap(WORK).choose(52).choose(61).choose(63).choose(62).choose(63).act("done");
  it.tap(WORK).choose(53).act("none");
  assert.deepEqual(it.held(), ["11 2 [51]", "12 1 [52] [61,62]", "13 1 [53] []"]);
});

test("only an optional question can be passed over, and it stays unanswered", () => {
  const it = tablet({ questions: [WITH, TOOLS] }).tap(WORK);
  assert.equal(it.act("pass").act("none").tap(WAIT).act("skip").asked(), WITH.id);
  it.choose(51).act("done").act("pass");
  assert.deepEqual([it.held(), it.asked(), it.at()], [["11 1 [51]"], undefined, "a 12"]);
});

test("a touch meant for one question does not answer the next", () => {
  const it = tablet({ questions: [question(4), TOOLS] }).tap(WORK);
  assert.equal(it.act("pass", { question: 4 }).act("pass", { question: 4 }).asked(), TOOLS.id);
});

test("undo takes back each tick, each answer and then the tap", () => {
  const it = tablet({ questions: [WITH, TOOLS] }).tap(WORK);
  it.choose(51).choose(61).choose(62).act("done").act("undo");
  assert.deepEqual([it.held(), it.asked()], [["11 1 [51]"], TOOLS.id]);
  assert.deepEqual(it.act("undo").act("done").held(), ["11 1 [51] [61]"]);
  it.act("undo").act("undo").act("undo");
  assert.deepEqual([it.held(), it.asked()], [["11 1"], WITH.id]);
  assert.deepEqual([it.act("undo").held(), it.at()], [[], "a 11"]);
});

test("a kept question is asked once, and again only when its choice is retired", () => {
  const it = tablet({ questions: [FLOOR] }).tap(WORK).choose(71).tap(WORK);
  assert.equal(it.asked(), undefined);
  it.act("change", { question: FLOOR.id }).choose(73).act("undo");
  assert.deepEqual([it.state.kept, it.held()], [{ 7: [71] }, ["11 1 [71]", "12 1 [71]"]]);
  it.brief({ questions: [{ ...FLOOR, choices: FLOOR.choices.slice(1) }] });
  assert.equal(it.tap(WAIT).asked(), FLOOR.id);
});

test("a mended activity keeps its kept answer, and the same activity takes the present one", () => {
  const it = tablet({ questions: [FLOOR] }).tap(WORK).choose(71);
  it.act("change", { question: FLOOR.id }).choose(72);
  assert.deepEqual(it.act("back", { place: 0 }).tap(WAIT).held(), ["11 2 [71]"]);
  assert.deepEqual(it.act("back", { place: 0 }).tap(WAIT).held(), ["11 2 [72]"]);
});

test("a question outlasts the next round's falling due, and can be left once it is stale", () => {
  const it = tablet({ questions: [WITH], subjects: [] }).tap(WORK);
  it.minute = 3;
  assert.deepEqual(it.choose(51).tap(WAIT).held(), [" 1 [51]", " 2"]);
  it.minute = 60;
  assert.deepEqual([it.asked(), it.act("pass").asked(), it.at()], [WITH.id, undefined, null]);
});

test("a question that is retired while it is asked gives way", () => {
  const it = tablet({ questions: [WITH, TOOLS] }).tap(WORK);
  it.brief({ questions: [TOOLS] });
  assert.equal(it.asked(), TOOLS.id);
});

test("an anonymous round is held back until its last subject's answers are in", () => {
  const it = tablet({ questions: [TOOLS], anonymous: true }).tap(WAIT).tap(WAIT).tap(WORK);
  assert.equal(extras.roundAsked(it.state), "00000000-a");
  it.choose(61).act("done");
  assert.equal(extras.roundAsked(it.state), undefined);
  assert.ok(it.sent.every((one) => one.holdFor === "00000000-a"));
  assert.deepEqual(questions.tickedIn(questions.asking(it.act("undo").state)), []);
});

for (const anonymous of [true, false])
  test(`a question left open lapses only in an anonymous study: ${anonymous}`, async (t) => {
    const it = tablet({ questions: [TOOLS], anonymous }).tap(WAIT).tap(WAIT).tap(WORK);
    wipe();
    await change(1, (state, outbox) => {
      Object.assign(state, it.state);
      it.sent.forEach(outbox.put);
    });
    globalThis.document = { querySelector: () => ({}) };
    t.mock.method(globalThis, "setTimeout", () => {});
    t.mock.method(Date, "now", () => it.minute * MINUTE);
    t.mock.method(globalThis, "fetch", async (_, { body }) => {
      const { nonce, entries } = JSON.parse(body);
      const results = entries.map(() => ({ status: "recorded" }));
      return { status: 200, json: async () => ({ nonce, results, now: Date.now() }) };
    });
    const seen = [];
    for (it.minute of [5, 6]) {
      await new Sync(1, () => {}).soon();
      const { state, outbox } = await read();
      seen.push(`${outbox.length} waiting, ${questions.asking(state) ? "asked" : "not asked"}`);
    }
    const lapsing = ["3 waiting, asked", "0 waiting, not asked"];
    assert.deepEqual(seen, anonymous ? lapsing : Array(2).fill("0 waiting, asked"));
  });

test("Next area with nobody counted stays, and Nobody here differs from Skip", () => {
  const it = tablet(COUNTS).act("next");
  assert.deepEqual([it.at(), it.state.round.nudged], ["a 11", true]);
  it.tap(WORK).tap(WORK).act("nobody").act("skip").act("next").act("nobody").act("skip");
  assert.deepEqual([it.held(), it.at()], [["11 1", "11 1", "12 empty", "13 skipped"], null]);
});

test("a crowd is asked once, is undone as one, and has a limit", () => {
  const it = tablet({ ...COUNTS, questions: [WITH] }).act("crowd", { size: 3 });
  assert.deepEqual(it.tap(WORK).choose(51).held(), Array(3).fill("11 1 [51]"));
  assert.deepEqual(it.act("undo").act("undo").held(), []);
  for (const size of [201, 0, 2.5, "many"]) assert.ok(!it.act("crowd", { size }).state.round.crowd);
});

test("going back to an area adds or undoes, and then returns to the unfinished one", () => {
  const it = tablet(COUNTS).act("nobody").tap(WORK).act("next").tap(WAIT);
  assert.deepEqual(it.act("back", { place: 0 }).tap(WAIT).held(), ["12 1", "13 2", "11 2"]);
  assert.deepEqual(it.act("undo").held(), ["12 1", "13 2", "11 empty"]);
  assert.equal(it.act("next").at(), "a 13");
  it.act("back", { place: 1 }).act("undo").act("next");
  assert.deepEqual([it.at(), it.held()], ["a 12", ["13 2", "11 empty"]]);
});

test("undo after Next area or End round first returns to the area", () => {
  const it = tablet(COUNTS).tap(WORK).act("next").act("undo");
  assert.deepEqual([it.at(), it.held()], ["a 11", ["11 1"]]);
  assert.deepEqual([it.act("end").at(), it.act("undo").at(), it.held()], [null, "a 11", ["11 1"]]);
  assert.equal(it.act("next").act("end").act("undo").at(), "a 12");
});

test("with no areas a count goes on past its window, until it is finished", () => {
  const it = tablet({ ...COUNTS, subjects: [] }).act("stay");
  it.minute = 12;
  it.act("crowd", { size: 2 }).tap(WORK).tap(WAIT);
  assert.deepEqual([it.held(), it.at()], [[" 1", " 1", " 2"], "a null"]);
  assert.equal(it.act("next").at(), null);
});

test("quick taps count on counting buttons only, and a bounce never does", () => {
  const after = (began, counting, first = true) => {
    const guard = new Guard();
    guard.touched(0, 60, first);
    guard.storing();
    return guard.allows(began, counting);
  };
  assert.deepEqual([after(140, true), after(110, true)], [true, false]);
  assert.deepEqual([after(140, false), after(140, true, false)], [false, false]);
});

test("a kept answer that is changed in the middle of a look goes with that look", () => {
  const it = tablet({ questions: [FLOOR, WITH, TOOLS] }).tap(WAIT).choose(71).choose(51);
  it.tap(WORK).choose(52).act("change", { question: FLOOR.id }).choose(72);
  assert.deepEqual([it.held(), it.asked()], [["11 2 [71] [51]", "12 1 [52] [72]"], TOOLS.id]);
  assert.equal(it.act("undo").held()[1], "12 1 [52] [71]");
  it.act("change", { question: FLOOR.id }).choose(73).choose(61).act("undo").act("undo");
  assert.deepEqual([it.held()[1], it.asked()], ["12 1 [73]", WITH.id]);
});

test("it does so too while the pace is asked, and the pace follows the tap", () => {
  const it = tablet({ questions: [FLOOR], activities: [{ id: WORK, rated: true }] });
  it.act("change", { question: FLOOR.id }).choose(71).tap(WORK);
  it.act("change", { question: FLOOR.id }).choose(72).act("rate", { rating: 90 });
  const [tap, pace] = it.sent.slice(-2).map((one) => one.entry);
  assert.deepEqual([it.held(), pace.target], [["11 1 [72]"], tap.id]);
});

test("in a count, undo takes back a pace before its person", () => {
  const it = tablet({ ...COUNTS, activities: [{ id: WORK, rated: true }, { id: WAIT }] });
  it.tap(WAIT).tap(WORK).act("rate", { rating: 60 }).act("undo");
  assert.deepEqual([it.held(), it.state.toRate], [["11 2", "11 1"], it.sent.at(-1).entry.id]);
  assert.deepEqual(it.act("undo").held(), ["11 2"]);
});

test("a grid takes a person's choice and activity in one tap, and undoes them in one", () => {
  const it = tablet({ ...COUNTS, questions: [TOOLS, FLOOR] }).act("grid");
  assert.equal(count.gridQuestion(it.state).id, FLOOR.id);
  it.tap("2:71").tap("2:73").act("crowd", { size: 2 }).tap("2:71").tap("2:72").act("undo");
  assert.deepEqual(it.held(), ["11 2 [71]", "11 2 [73]", "11 2 [71]", "11 2 [71]"]);
  const people = count.peopleIn(it.state.round.steps[0], FLOOR.id);
  assert.deepEqual(Object.fromEntries(people), { "2:71": 3, "2:73": 1 });
  assert.equal(count.gridQuestion(it.act("grid").state), undefined);
});

test("a grid's button whose choice was retired still counts the person, and asks", () => {
  const it = tablet({ ...COUNTS, questions: [WITH] }).act("grid");
  it.brief({ questions: [{ ...WITH, choices: WITH.choices.slice(1) }] });
  assert.deepEqual([it.tap("1:51").held(), it.asked()], [["11 1"], WITH.id]);
});
