// Draws the Observe screen from the state. It changes nothing else.
import { isSilenced } from "./alarm.js";
import { define, element, fill, fit } from "./grid.js";
import { lastStepped, missedRounds, newRound, nextRound, openRound } from "./rounds.js";

/**
 * @typedef {import("./rounds.js").State} State
 * @typedef {object} Screen
 * @property {State} state
 * @property {number} waiting
 * @property {import("./store.js").Waiting[]} refused
 * @property {import("./sync.js").Link} link
 * @property {boolean} started
 * @property {boolean} broken whether the device has failed to store
 */

const part = (id) => document.getElementById(id);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const nameOf = (list, id) => list.find((one) => one.id === id)?.name ?? "";

let drawn = "";
/** @type {Intl.DateTimeFormat} */
let clock;

/** Text that is the same is left alone, so that screen readers do not repeat it. */
function write(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

/** @param {number} milliseconds @returns {string} */
function countdown(milliseconds) {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  if (hours >= 24) return counted(Math.round(hours / 24), "day");
  return hours
    ? `${hours} h ${minutes} min`
    : `${minutes}:${String(seconds % 60).padStart(2, "0")}`;
}

/** @param {Screen} screen @param {number} now */
export function draw(screen, now) {
  const { state } = screen;
  drawStatus(screen);
  if (!state.briefing) return;
  drawActivities(state.briefing);
  const round = openRound(state, now);
  const stage = !screen.started ? "start" : state.toRate ? "rating" : round ? "round" : "idle";
  const newStage = document.body.dataset.stage !== stage;
  document.body.dataset.stage = stage;
  if (round) drawRound(state, round, now);
  else drawIdle(state, now);
  part("due-now").hidden = !round;
  drawMissed(state, now, stage);
  drawLastStep(state);
  for (const input of document.getElementsByName("shown_at")) input.value = now;
  if (newStage && stage === "round") fit(part("grid"));
}

/** @param {object} briefing */
function drawActivities(briefing) {
  const key = JSON.stringify([briefing.activities, briefing.timezone]);
  write("title", briefing.title);
  if (key === drawn) return;
  drawn = key;
  fill(part("grid"), briefing.activities);
  define(part("definition-list"), briefing.activities);
  const format = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  try {
    clock = new Intl.DateTimeFormat("en", { ...format, timeZone: briefing.timezone });
  } catch {
    clock = new Intl.DateTimeFormat("en", format);
  }
}

/** @param {Screen} screen */
function drawStatus({ state, waiting, refused, link, broken }) {
  const offline = link === "offline" ? ", offline" : "";
  write(
    "saved",
    waiting ? `${waiting.toLocaleString("en")} waiting${offline}` : `✓ Saved${offline}`,
  );
  part("saved").className = waiting ? "waiting" : "";
  write(
    "waiting-words",
    waiting
      ? `Waiting on this device: ${waiting}. They are safe here, and are sent by themselves when the server is in reach.`
      : "Nothing is waiting. The server has every tap.",
  );
  part("save-file").disabled = !waiting && !refused.length;
  part("broken").hidden = !broken;
  part("revoked").hidden = link !== "revoked";
  part("refused").hidden = !refused.length;
  part("refusals").hidden = !refused.length;
  write("refused", `${refused.length} refused`);
  if (part("refusal-list").childElementCount !== refused.length) {
    const what = ({ kind, activity_id: id }) =>
      nameOf(state.briefing?.activities ?? [], id) || `A ${kind}`;
    part("refusal-list").replaceChildren(
      ...refused.map((one) => element("li", {}, `${what(one.entry)}: ${one.refusal}`)),
    );
  }
  if (!state.requiredN) return;
  const total =
    state.n < state.requiredN ? `of about ${state.requiredN.toLocaleString("en")}` : "so far";
  write("progress", `${state.n.toLocaleString("en")} ${total} · ${state.observer}`);
}

/** @param {State} state @param {import("./rounds.js").Round} round @param {number} now */
function drawRound({ briefing }, round, now) {
  const [done, all] = [round.steps.length, round.order.length];
  const left = round.dueAt + briefing.windowMs - now;
  const timing =
    round.dueAt === null ? "Unscheduled" : left < 0 ? "Late" : `${countdown(left)} left`;
  const next = nameOf(briefing.subjects, round.order[done + 1]);
  write("subject", nameOf(briefing.subjects, round.order[done]) || "What do you see?");
  write(
    "place",
    [all > 1 && `${done + 1} of ${all}`, next && `then ${next}`, timing]
      .filter(Boolean)
      .join(" · "),
  );
  part("skip").hidden = all < 2;
  part("reverse").hidden = all < 3;
  // Disabled and not hidden, so that no button moves under a finger during a round.
  part("reverse").disabled = all - Math.max(1, done) < 2;
  part("end").disabled = !done && round.dueAt !== null && left >= 0;
}

/** @param {State} state @param {number} now */
function drawIdle(state, now) {
  const { briefing } = state;
  const next = nextRound(state, now);
  const stopped = briefing.status !== "collecting";
  const start = next && nameOf(briefing.subjects, newRound(state, ...next, now).order[0]);
  const soon = Boolean(next) && next[1] - now <= briefing.warningMs;
  write(
    "next-words",
    stopped
      ? `The study is ${briefing.status}.`
      : !next
        ? "No round is scheduled."
        : soon
          ? "Get ready: next round in"
          : "Next round in",
  );
  write("countdown", next && !stopped ? countdown(next[1] - now) : "");
  write(
    "next-place",
    next && !stopped ? `At ${clock.format(next[1])}${start ? `, starting with ${start}` : ""}` : "",
  );
  part("idle").classList.toggle("soon", soon);
  part("now").hidden = stopped;
  part("silenced").hidden = !isSilenced();
}

/** @param {State} state @param {number} now @param {string} stage */
function drawMissed(state, now, stage) {
  const missed = stage === "idle" ? missedRounds(state, now) : [];
  part("missed").hidden = !missed.length;
  const times = missed.slice(-5).map(([, at]) => clock.format(at));
  write(
    "missed-words",
    `${counted(missed.length, "round")} missed (${missed.length > 5 ? "…, " : ""}${times.join(", ")}).`,
  );
}

/** @param {State} state */
function drawLastStep(state) {
  const { subjects, activities, anonymous } = state.briefing;
  const round = lastStepped(state);
  const step = round?.steps.at(-1);
  const subject = step && !anonymous && nameOf(subjects, round.order[round.steps.length - 1]);
  const what = step && (step.tapId ? nameOf(activities, step.activityId) : "Skipped");
  const words = [subject, what].filter(Boolean).join(": ");
  write("last", step ? `✓ ${words}${step.noted ? ", with a note" : ""}` : "");
  write("rating-of", words);
  write("note-of", words);
  part("undo").disabled = !step;
  part("note").hidden = anonymous;
  part("note").disabled = !step?.tapId || Boolean(step.noted);
}
