// Draws the screen of a crew run.
import { isSilenced } from "../observe/alarm.js";
import { element, part, set, shrinkToFit, write } from "../observe/dom.js";
import { widthNeeded } from "../observe/grid.js";
import { canReopen } from "../observe/offline.js";
import { drawOutbox } from "../observe/status.js";
import { nameOf, say } from "../observe/words.js";
import {
  beatAt,
  chosenMember,
  isCollecting,
  membersOf,
  openRun,
  repeatable,
  unrecorded,
} from "./run.js";

/** @typedef {import("../observe/types.js").Screen} Screen */

let built = "";

function button(action, value, ...children) {
  const made = element("button", { type: "button", value }, ...children);
  made.dataset.do = action;
  return made;
}

/** Buttons are made again only when the set-up changes, so that none goes from under a finger. */
function build(state) {
  const [members, { activities }] = [membersOf(state), state.briefing];
  const wanted = JSON.stringify([members, activities]);
  if (wanted === built) return;
  built = wanted;
  part("crew").replaceChildren(
    ...members.map(({ name }, place) =>
      button("choose", place, element("b", {}, name), element("span", {})),
    ),
  );
  part("doing").replaceChildren(
    ...activities.map(({ id, name, colour }) => {
      const made = button("tap", id, name);
      made.style.setProperty("--colour", colour);
      return made;
    }),
  );
  part("doing").style.setProperty("--word", widestWord(part("doing")));
  part("definition-list").replaceChildren(
    ...activities.flatMap(({ name, definition }) => [
      element("dt", {}, name),
      element("dd", {}, definition || say("noDefinition")),
    ]),
  );
}

/** @param {HTMLElement} grid @returns {number} the width, in em, that keeps every word whole */
const widestWord = ({ children }) => (children.length ? widthNeeded([...children], 3) : 1);

function drawRun(state, now) {
  const { run } = state;
  const [beat, chosen] = [beatAt(run, now), chosenMember(state, now)];
  const open = isCollecting(state);
  const left = Math.min(run.interval, run.startedAt + (beat + 1) * run.interval - now);
  const seconds = Math.ceil(left / 1000);
  write("look", say("look", { number: beat + 1 }));
  write("time-left", `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`);
  part("beat").value = left / run.interval;
  part("run").classList.toggle("due", open && unrecorded(state, now).length > 0);
  membersOf(state).forEach((member, place) => {
    const [tile, look] = [part("crew").children[place], run.latest[member.id]];
    const what = look ? nameOf(state, "activities", look.activity) : "";
    const done = look?.beat === beat;
    set(tile.lastChild, "textContent", look ? say(done ? "last" : "before", { step: what }) : "–");
    set(tile, "className", done ? "done" : "");
    tile.setAttribute("aria-pressed", member.id === chosen?.id);
    const colour = state.briefing.activities.find(({ id }) => id === look?.activity)?.colour;
    tile.style.setProperty("--colour", colour ?? "transparent");
  });
  for (const activity of part("doing").children) set(activity, "disabled", !(chosen && open));
  const count = repeatable(state, now).length;
  set(part("same"), "disabled", !(count && open));
  write("same-for", count ? say("sameFor", { count }) : "");
}

/** @param {Screen} screen @param {number} now @returns {[string, string?, object?]} */
function line({ state, link, waiting }, now) {
  if (link === "revoked") return ["lineRevoked", "bad"];
  if (!state.briefing) return [link === "offline" ? "lineNeverConnected" : "lineConnecting"];
  if (state.briefing.status === "paused") return ["linePaused", "warn"];
  if (state.briefing.status === "completed")
    return [waiting ? "lineCompletedUnsent" : "lineCompleted", "warn"];
  const offline = link === "offline" && [canReopen() ? "lineOffline" : "lineOfflineNoReload"];
  if (!openRun(state, now)) return state.run ? ["lineAbandoned", "warn"] : offline || ["lineChoose"];
  const chosen = chosenMember(state, now);
  if (!chosen) return isSilenced() ? ["lineSilenced", "warn"] : offline || ["lineRecorded"];
  return [repeatable(state, now).length ? "lineChanged" : "lineMember", "", chosen];
}

/** @param {Screen} screen @param {number} now @returns {string} differs when the buttons do */
export function draw(screen, now) {
  const { state } = screen;
  const run = state.briefing && openRun(state, now);
  const [key, tone = "", blanks] = line(screen, now);
  write("line", screen.broken ? "" : say(key, blanks));
  set(part("line"), "className", tone);
  shrinkToFit("line", `${innerWidth} ${innerHeight}`);
  part("broken").hidden = !screen.broken;
  part("no-reload").hidden = canReopen();
  drawOutbox(screen);
  if (!state.briefing) return "connecting";
  build(state);
  write("title", state.briefing.title);
  write("progress", say("progressBeyond", state));
  set(document.body.dataset, "stage", run ? "run" : "start");
  set(part("begin"), "disabled", !isCollecting(state));
  set(part("undo"), "disabled", !run?.touches.length);
  set(part("end"), "disabled", !run);
  if (run) drawRun(state, now);
  return `${Boolean(run)} ${built}`;
}
