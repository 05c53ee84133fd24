// A clumsy observer on a bad network, against a real server. test_logic.py starts that server.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { change, read, wipe } from "./memory-store.js";
import { chanceFrom, load } from "./tablet.js";

const { ACTIONS } = await load("actions");
const { Guard } = await load("guard");
const { currentPlace, mendableRound, openRound, serverNow } = await load("rounds");
const { Sync } = await load("sync");
const [counting, questions] = [await load("extras/count"), await load("extras/questions")];
counting.install();
questions.install();

const STEPS = 250;
const SKIPPED = "skipped";
const site = JSON.parse(process.env.SNAPREAD_WALK ?? '{"studies": []}');
const realFetch = fetch;

/** What the observer believes, from what the screen showed and what they then did. */
class Memory {
  meant = new Map();
  #done = new Map();

  #of = (round) => this.#done.get(round) ?? this.#done.set(round, []).get(round);

  answered(round, subject, what) {
    const key = `${round} ${subject ?? ""}`;
    if (this.meant.get(key) === what) return;
    this.#of(round).push({ key, before: this.meant.get(key) });
    this.meant.set(key, what);
  }

  ended(round) {
    if (!this.#of(round).includes("ended")) this.#of(round).push("ended");
  }

  undid(round) {
    const last = this.#of(round).pop();
    if (last === "ended") return;
    if (last.before === undefined) this.meant.delete(last.key);
    else this.meant.set(last.key, last.before);
  }
}

/** In a study with questions or counts: each area's or subject's looks, and their answers. */
class Notebook {
  #looks = new Map();
  #trail = [];

  at = (key) => this.#looks.get(key) ?? this.#looks.set(key, []).get(key);

  /** Whatever `edit` does to the looks at `key`, `undo` puts back. */
  write(key, edit) {
    this.#trail.push([key, structuredClone(this.at(key))]);
    edit(this.at(key));
  }

  undo() {
    this.#looks.set(...this.#trail.pop());
  }

  canUndo = () => this.#trail.length > 0;

  turnPage() {
    this.#trail = [];
  }

  lines = () =>
    [...this.#looks].flatMap(([key, looks]) =>
      looks.flatMap(({ what, size = 1, answers = {} }) =>
        Array(size).fill(`${key} ${what} ${JSON.stringify(answers)}`),
      ),
    );
}

/** One move in such a study. Undo is tried for what was done since the observer last moved. */
async function observeMore(state, book, chance, mean) {
  const [open, asked] = [openRound(state, serverNow(state)), questions.asking(state)];
  const keyOf = (round, place) => `${round.id} ${round.order[place] ?? ""}`;
  const [roll, { counts, activities }] = [chance.next(), state.briefing];
  if (roll < 0.25 && book.canUndo()) {
    book.undo();
    return mean("undo");
  }
  if (asked) {
    const { question } = asked;
    const ticked = questions.tickedIn(asked);
    const { id } = chance.pick(question.choices.filter((one) => !ticked.includes(one.id)));
    const answer = (ids) =>
      book.write(keyOf(asked.round, asked.place), (looks) => {
        if (ids) looks.at(-1).answers[question.id] = [...ids].sort((a, b) => a - b);
      });
    if (roll > 0.85 && !question.required) return answer(null), mean("pass");
    if (!question.anyOf) return answer([id]), mean("choose", { choice: id });
    if (!ticked.length && roll > 0.7) return answer([]), mean("none");
    if (ticked.length > 1 || (ticked.length && roll > 0.6)) return answer(ticked), mean("done");
    return answer(null), mean("choose", { choice: id });
  }
  const move = (action, fields) => (book.turnPage(), mean(action, fields));
  if (!open) return move("now");
  const key = keyOf(open, currentPlace(open));
  const hasPeople = book.at(key).some((one) => one.size);
  if (roll < 0.33 && open.steps.length) {
    const place = chance.below(open.steps.length);
    return move("back", { place });
  }
  if (counts && roll < 0.5) return move("next");
  if (roll < 0.58 && !(counts && hasPeople)) {
    const what = counts && roll < 0.55 ? "empty" : SKIPPED;
    book.write(key, (looks) => looks.splice(0, looks.length, { what }));
    return move(what === SKIPPED ? "skip" : "nobody");
  }
  const [activity, size] = [chance.pick(activities), counts && roll > 0.92 ? 7 : 1];
  if (size > 1) await mean("crowd", { size });
  // Tapping the activity that a subject has changes nothing, unless there is something to ask.
  if (!counts && book.at(key)[0]?.what === activity.name && activity.name === "C") book.turnPage();
  else
    book.write(key, (looks) => {
      if (!counts || !hasPeople) looks.length = 0;
      looks.push({ what: activity.name, size, answers: {} });
    });
  return mean("tap", { activity: activity.id });
}

/** The network. A request can be lost, or its reply, or a captive portal answers instead. */
function connect(study, network) {
  globalThis.document = { querySelector: () => ({ content: study.csrf }) };
  globalThis.fetch = async (path, request) => {
    const fate = network.fate;
    if (fate === "down") throw new TypeError("offline");
    if (fate === "portal") return new Response("{}");
    const headers = { ...request.headers, Cookie: study.cookie };
    const response = await realFetch(site.url + path, { ...request, headers });
    if (fate === "reply lost") throw new TypeError("offline");
    return response;
  };
}

async function walk(study, chance) {
  const [memory, network] = [new Memory(), { fate: "up" }];
  const book = study.questions.length ? new Notebook() : null;
  let [sync, guard, steady] = [null, null, 0];
  const reload = () => ([sync, guard] = [new Sync(study.id, () => {}), new Guard()]);

  async function touch(action, fields) {
    if (!guard.allows(steady)) return false;
    guard.touched(steady, steady + 20);
    guard.storing();
    await change(study.id, (state, outbox) =>
      ACTIONS[action](state, serverNow(state), new URLSearchParams(fields))?.forEach(outbox.put),
    );
    guard.stored(steady + 30);
    return true;
  }

  async function mean(action, fields = {}) {
    steady += 400 + chance.below(2) * chance.below(3000);
    assert.ok(await touch(action, fields), "a touch that was meant is ignored");
    if (chance.next() > 0.3) return;
    const began = steady;
    steady += 40 + chance.below(200);
    await touch(action, fields);
    steady = began;
  }

  async function observe() {
    const { state } = await read();
    if (book) return observeMore(state, book, chance, mean);
    const now = serverNow(state);
    const [open, mendable, roll] = [openRound(state, now), mendableRound(state, now), chance.next()];
    if (roll < 0.2 && mendable) {
      if (!Number.isInteger(mendable.revising)) memory.undid(mendable.id);
      await mean("undo");
    } else if (roll < 0.35 && (open ?? mendable)?.steps.length) {
      await mean("back", { place: chance.below((open ?? mendable).steps.length) });
    } else if (!open) {
      await mean("now");
    } else if (roll < 0.4) {
      if (open.steps.length && open.steps.length < open.order.length) memory.ended(open.id);
      await mean("end");
    } else if (roll < 0.45) {
      await mean("reverse");
    } else {
      const activity = roll < 0.55 ? null : chance.pick(state.briefing.activities);
      memory.answered(open.id, open.order[currentPlace(open)], activity?.name ?? SKIPPED);
      await mean(activity ? "tap" : "skip", activity ? { activity: activity.id } : {});
    }
  }

  wipe();
  connect(study, network);
  reload();
  await sync.soon();
  for (let step = 0; step < STEPS; step++) {
    const roll = chance.next();
    if (roll < 0.08) network.fate = chance.pick(["up", "up", "down", "portal", "reply lost"]);
    else if (roll < 0.12) reload();
    else if (roll < 0.2) await sync.soon();
    // The observer goes on while a request is under way.
    else if (roll < 0.3) await Promise.all([sync.soon(), observe()]);
    else await observe();
  }
  // A round of an anonymous study waits for its last answers.
  while (questions.asking((await read()).state)) await observe();
  await mean("end");
  network.fate = "up";
  await sync.soon();
  return book ?? memory.meant;
}

/** No cell of these exports holds a comma. */
async function exported(study, name) {
  const url = `${site.url}/api/v1/studies/${study.id}/${name}.csv`;
  const text = await (await realFetch(url, { headers: { Authorization: site.bearer } })).text();
  const [header, ...rows] = text.trim().split(/\r?\n/).map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(header.map((name, at) => [name, row[at]])));
}

for (const [seed, study] of site.studies.entries()) {
  test(`the server ends with what the observer meant: ${study.title}`, async (t) => {
    // Sync would try again by itself. Here the walk decides when.
    const realTimeout = setTimeout;
    t.mock.method(globalThis, "setTimeout", () => realTimeout(() => {}, 0));
    const meant = await walk(study, chanceFrom(2016 + seed));
    t.mock.restoreAll();
    assert.deepEqual((await read()).outbox, []);
    // test_logic.py compares these with the database.
    if (meant instanceof Notebook)
      return writeFileSync(`${site.folder}/${study.id}.json`, JSON.stringify(meant.lines()));

    const skips = (await exported(study, "visits"))
      .filter((one) => one.status === "counted")
      .map((one) => ({ ...one, activity: SKIPPED }));
    const held = [...(await exported(study, "observations")), ...skips].map(
      (one) => `${one.round_id} ${study.subjects[one.subject] ?? ""} ${one.activity}`,
    );
    const roundOf = (key) => key.replace(/ .*/, " ");
    const seen = [...meant].filter(([, what]) => what !== SKIPPED).map(([key]) => roundOf(key));
    const pooled = (key) => seen.filter((round) => round === roundOf(key)).length < 3;
    const blind = (key, what) => (what !== SKIPPED && pooled(key) ? " " : roundOf(key));
    const wanted = [...meant].map(
      ([key, what]) => `${study.anonymous ? blind(key, what) : key} ${what}`,
    );
    assert.ok(wanted.length > 15);
    assert.deepEqual(held.sort(), wanted.sort());
  });
}
