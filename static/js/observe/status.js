// The top of the screen: one line on what is happening and what to do, and what became of the taps.
import { isSilenced } from "./alarm.js";
import { element, part, set, shrinkToFit, write } from "./dom.js";
import { canReopen } from "./offline.js";
import { closesSoon, dueRounds, lapsedRound, missedRounds, nextRound } from "./rounds.js";
import { WORDS, nameOf, say } from "./words.js";

const DAY_MS = 86_400_000;
// Well inside the 7 days after which Safari may delete them.
const LONG_WAIT_DAYS = 2;

/**
 * @typedef {import("./types.js").Screen} Screen
 * @typedef {import("./types.js").Scene} Scene
 * @typedef {import("./types.js").Line} Line
 */

/** @param {Screen} screen @param {Scene} scene @param {number} now @returns {Line} */
function lineInRound({ state, link }, { stage, round, shortened }, now) {
  const own = stage === "rating" && !round?.steps.length ? null : round.id;
  const alsoDue = dueRounds(state, now).filter(([id]) => id !== own).length;
  if (stage === "rating") return alsoDue ? ["lineRateDue", "warn"] : ["lineRate"];
  if (Number.isInteger(round.revising)) return ["lineRevising", "warn"];
  if (alsoDue) return ["lineAlsoDue", "warn", alsoDue];
  if (round.wasOver) return ["lineReopened", "warn"];
  if (shortened) return ["lineRetired"];
  return [link === "offline" ? "lineRoundOffline" : "lineRound"];
}

/** What matters most comes first. @param {Screen} screen @param {Scene} scene @param {number} now @returns {Line} */
function line(screen, scene, now) {
  const { state, link, waiting } = screen;
  const { stage, round } = scene;
  if (screen.leaving) return ["lineLeaving", "warn"];
  if (link === "revoked") return ["lineRevoked", "bad"];
  if (!state.briefing) return [link === "offline" ? "lineNeverConnected" : "lineConnecting"];
  if (screen.lacking) return ["lineLacking", "warn"];
  if (screen.resumed) return ["lineResumed", "warn"];
  if (stage !== "start" && closesSoon(state, now)) return ["lineClosing", "warn"];
  if (stage === "round" && lapsedRound(state, now)) return ["lineNewRound", "warn"];
  if (scene.line) return scene.line;
  if (state.removed && stage !== "rating") return ["lineRemoved", "bad"];
  if (stage === "round" || stage === "rating") return lineInRound(screen, scene, now);
  if (round) return [round.steps.length ? "lineStartUnderWay" : "lineStartDue", "warn"];
  if (isSilenced()) return ["lineSilenced", "warn"];
  const days = Math.floor((Date.now() - screen.waitingSince) / DAY_MS);
  if (waiting && days >= LONG_WAIT_DAYS) return ["lineOldTaps", "bad", days];
  if (state.briefing.status === "paused") return ["linePaused", "warn"];
  if (state.briefing.status === "completed")
    return [waiting ? "lineCompletedUnsent" : "lineCompleted"];
  const inPilot = state.inPilot?.until > now && ["linePilot", "warn", state.inPilot.count];
  if (stage === "start") return inPilot || ["lineStart"];
  const next = nextRound(state, now);
  if (next && next[1] - now <= state.briefing.warningMs) return ["lineSoon", "warn"];
  if (lapsedRound(state, now)) return ["lineLapsed", "warn"];
  if (missedRounds(state, now).length) return ["lineMissed", "warn"];
  if (inPilot) return inPilot;
  if (link === "offline") return [canReopen() ? "lineOffline" : "lineOfflineNoReload"];
  return [next ? "lineWaiting" : "lineUnscheduled"];
}

/** @param {Screen} screen @param {Scene} scene @param {number} now */
export function drawStatus(screen, scene, now) {
  const [key, tone = "", count] = line(screen, scene, now);
  write("line", screen.broken ? "" : say(key, { count }));
  set(part("line"), "className", tone);
  part("no-reload").hidden = canReopen();
  part("broken").hidden = !screen.broken;
  drawOutbox(screen);
  shrinkToFit("line", `${innerWidth} ${innerHeight} ${!screen.refused.length}`);
  const { n, requiredN: required, observer } = screen.state;
  if (required)
    write("progress", say(n < required ? "progress" : "progressBeyond", { n, required, observer }));
}

/** @param {object} entry @returns {string} */
const kindOf = ({ kind, skipped, answers }) =>
  kind === "visit" && skipped === null ? "empty" : kind === "detail" && answers ? "answer" : kind;

/** @param {Screen} screen */
export function drawOutbox({ state, waiting: count, refused, link, broken, persistent }) {
  const [online, offline] = count ? ["waiting", "waitingOffline"] : ["saved", "savedOffline"];
  write("saved", say(broken ? "notSaving" : link === "offline" ? offline : online, { count }));
  set(part("saved"), "className", count || broken ? "waiting" : "");
  const held = broken ? "outboxUnknown" : count ? "outboxWaiting" : "outboxEmpty";
  write("waiting-words", say(held, { count }));
  part("at-risk").hidden = !count || persistent;
  part("save-file").disabled = !count && !refused.length;
  part("refused").hidden = part("refusals").hidden = !refused.length;
  write("refused", say("refused", { count: refused.length }));
  if (part("refusal-list").childElementCount === refused.length) return;
  part("refusal-list").replaceChildren(
    ...refused.map(({ entry, refusal: reason }) => {
      const what = nameOf(state, "activities", entry.activity_id) || WORDS.kinds[kindOf(entry)];
      return element("li", {}, say("refusal", { what, reason }));
    }),
  );
}
