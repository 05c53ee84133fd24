// Draws the Observe screen from the state. It changes nothing else.
import { latestStep } from "./actions.js";
import { wakeLockHeld } from "./alarm.js";
import { part, shrinkToFit, write } from "./dom.js";
import { extras } from "./extras.js";
import { define, fill, fit } from "./grid.js";
import { hasDraft } from "./note.js";
import {
  asksPace,
  begunInTime,
  currentPlace,
  dueRounds,
  isStopped,
  lapsedRound,
  lastStepped,
  lateRound,
  latestPlace,
  mayResume,
  mendableRound,
  missedRounds,
  newRound,
  nextRound,
  openRound,
} from "./rounds.js";
import { drawStatus } from "./status.js";
import { drawStrip } from "./strip.js";
import { LANGUAGE, nameOf, outcomeOf, say, shortName } from "./words.js";

const MISSED_TIMES_SHOWN = 5;
const NAME_SIZES = [22, 19, 17, 15, 13, 11, 9];

/**
 * @typedef {import("./types.js").State} State
 * @typedef {import("./types.js").Round} Round
 * @typedef {import("./types.js").Screen} Screen
 */

/** What a touch is meant for. */
export const shown = { at: 0, subject: "" };
/** What the buttons were laid out for. */
let laidOut = {};
/** @type {Intl.DateTimeFormat} */
let clock;

/** @param {number} milliseconds @returns {string} */
function countdown(milliseconds) {
  const seconds = Math.max(0, Math.ceil(milliseconds / 1000));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  if (hours >= 24) return say("days", { count: Math.round(hours / 24) });
  return hours
    ? say("hoursAndMinutes", { hours, minutes })
    : `${minutes}:${String(seconds % 60).padStart(2, "0")}`;
}

/**
 * @param {Screen} screen @param {number} now
 * @returns {string} differs whenever a touch on the same spot would do something else
 */
export function draw(screen, now) {
  const { state } = screen;
  if (!state.briefing || (state.briefing.counts && !extras.tally)) {
    drawStatus(screen, {}, now);
    return "";
  }
  const round = openRound(state, now);
  const rating = asksPace(state, now) && !state.changing;
  const busy = rating ? "rating" : (extras.stage?.(state) ?? (round && "round"));
  const stage = screen.started ? (busy ?? "idle") : "start";
  const newStage = document.body.dataset.stage !== stage;
  if (newStage) document.body.dataset.stage = stage;
  layOut(state, screen.started ? round : null);
  if (round) drawRound(state, round, now);
  else drawIdle(state, now);
  drawLastStep(state, now);
  const scene = { stage, round, shortened: round?.order.length < laidOut.subjects };
  const more = extras.views.map((one) => one.draw(state, scene, now));
  drawStatus(screen, scene, now);
  const finished = state.briefing.anonymous ? null : mendableRound(state, now);
  if (screen.started) drawStrip(state, round ?? finished, Boolean(round));
  const subject = round?.order[currentPlace(round)] ?? "";
  Object.assign(shown, { at: now, subject });
  if (stage === "round") shrinkToFit("subject", `${innerWidth} ${innerHeight}`, NAME_SIZES);
  if (newStage && stage === "round") fit(part("grid"));
  if (stage === "start") return stage;
  const offered = ["missed", "late", "lapsed", "resume", "now", "calendar"].map((id) => part(id).hidden);
  const added = more.flat().filter(Boolean);
  return JSON.stringify([stage, round?.id, subject, stage === "idle" && offered, added]);
}

/**
 * Changes to the set-up wait for the round's end, so that no button moves.
 * @param {State} state @param {Round | null} round
 */
function layOut(state, round) {
  const { briefing, gridBy } = state;
  write("title", briefing.title);
  if (round && round.id === laidOut.roundId && gridBy === laidOut.gridBy) return;
  const subjects = round?.order.length ?? briefing.subjects.length;
  part("walk").hidden = subjects < 2;
  part("reverse").hidden = subjects < 3;
  const buttons = extras.buttons?.(state) ?? briefing.activities;
  const key = JSON.stringify([buttons, briefing.timezone]);
  const same = key === laidOut.key;
  laidOut = { key, subjects, roundId: round?.id, gridBy };
  if (same) return;
  fill(part("grid"), buttons);
  define(part("definition-list"), briefing.activities);
  const format = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  try {
    clock = new Intl.DateTimeFormat(LANGUAGE, { ...format, timeZone: briefing.timezone });
  } catch {
    clock = new Intl.DateTimeFormat(LANGUAGE, format);
  }
}

/** @param {State} state @param {Round} round @param {number} now */
function drawRound(state, round, now) {
  const [place, done, count] = [currentPlace(round), round.steps.length, round.order.length];
  const left = round.dueAt + state.briefing.windowMs - now;
  const overdue = left < 0 && (begunInTime(state, round) ? "begunInTime" : "late");
  const timing = round.dueAt === null ? "unscheduled" : overdue || "timeLeft";
  const next = shortName(state, round.order[place < done ? done : done + 1]);
  write("subject", nameOf(state, "subjects", round.order[place]) || say("noSubject"));
  const facts = [
    count > 1 && say("place", { place: place + 1, count }),
    say(timing, { time: countdown(left) }),
    next && say("then", { subject: next }),
  ];
  write("place", facts.filter(Boolean).join(" · "));
  // Disabled and not hidden, so that no button moves under a finger during a round.
  part("reverse").disabled = count - Math.max(1, done) < 2;
  part("end").disabled = !done && round.dueAt !== null && left >= 0;
}

/** @param {State} state @param {number} now */
function drawIdle(state, now) {
  const { briefing } = state;
  const next = nextRound(state, now);
  const soon = Boolean(next) && next[1] - now <= briefing.warningMs;
  const coming = !next ? "noRound" : soon ? "nextRoundSoon" : "nextRound";
  const subject = next && nameOf(state, "subjects", newRound(state, ...next, now).order[0]);
  const time = next && clock.format(next[1]);
  write("next-words", say(isStopped(state) ? briefing.status : coming));
  write("countdown", next ? countdown(next[1] - now) : "");
  write("next-place", next ? say(subject ? "nextAtSubject" : "nextAt", { time, subject }) : "");
  part("idle").classList.toggle("soon", soon);
  part("now").hidden = isStopped(state);
  part("may-lock").style.visibility = next && !wakeLockHeld() ? "" : "hidden";
  part("calendar").hidden = !briefing.calendar;
  if (briefing.calendar) part("calendar-link").href = briefing.calendar;

  const lapsed = lapsedRound(state, now);
  part("lapsed").hidden = !lapsed;
  part("resume").hidden = !mayResume(state, now);
  if (lapsed) write("lapsed-words", say("lapsed", { time: clock.format(lapsed.touchedAt) }));

  const missed = missedRounds(state, now);
  const times = missed.slice(-MISSED_TIMES_SHOWN).map(([, at]) => clock.format(at));
  if (missed.length > times.length) times.unshift("…");
  part("missed").hidden = !missed.length;
  part("late").hidden = !lateRound(state, now);
  write("missed-words", say("missed", { count: missed.length, times: times.join(", ") }));
}

/**
 * @param {State} state
 * @returns {string} empty if there is none, or if it would tell who did what in an anonymous round
 */
export function latestInWords(state) {
  const round = lastStepped(state);
  if (!round || (state.briefing.anonymous && round.wasOver)) return "";
  const step = latestStep(state);
  const what = extras.views.reduce((so, one) => one.tell(state, step, so), outcomeOf(state, step));
  const subject = shortName(state, round.order[latestPlace(round)]);
  return subject && !state.briefing.anonymous ? say("got", { subject, what }) : what;
}

/** @param {State} state @param {number} now */
function drawLastStep(state, now) {
  const [latest, step] = [latestStep(state), latestInWords(state)];
  const told = !step ? "lastHidden" : latest.tapId && latest.noted ? "lastNoted" : "last";
  const rating = step && latest.details?.rating;
  write("last", latest ? say(told, { step: rating ? say("rated", { step, rating }) : step }) : "");
  write("undo-what", step || say("lastHidden"));
  write("rating-of", say(step ? "paceOf" : "pace", { step }));
  part("undo").disabled = !mendableRound(state, now);

  // One button, in one place: a tap takes a note, and a skip a reason.
  const forSkip = Boolean(latest?.visitId) && !latest.noted;
  const forTap = Boolean(latest?.tapId) && !latest.noted && !state.briefing.anonymous;
  write("note", say(forSkip ? "reason" : hasDraft() ? "noteUnfinished" : "note"));
  part("note").dataset.open = forSkip ? "reason-dialog" : "note-dialog";
  part("note").disabled = !forSkip && !forTap && !hasDraft();
  const due = dueRounds(state, now).length > 0;
  write("note-line", say(due ? "noteDue" : "noteKept"));
  part("note-line").classList.toggle("warn", due);
}
