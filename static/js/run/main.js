// The Observe screen of a crew study. It shares the outbox with that of other studies.
import { arm, sound, stayAwake } from "../observe/alarm.js";
import { ClockWatch, allowForJump, resumeClock } from "../observe/clock.js";
import { part } from "../observe/dom.js";
import { answering, isAnswering, listen, screenChanged } from "../observe/input.js";
import { changeLanguage } from "../observe/language.js";
import { guardReload, keepOfflineCopy } from "../observe/offline.js";
import { saveAsFile } from "../observe/rescue.js";
import { serverNow } from "../observe/rounds.js";
import { change, isPersistent, read } from "../observe/store.js";
import { Sync } from "../observe/sync.js";
import { say } from "../observe/words.js";
import { act, beatAt, isCollecting, openRun } from "./run.js";
import { draw } from "./view.js";

const TICK_MS = 250;

const study = Number(part("observe").dataset.study);
const tabs = new BroadcastChannel(`snapread-${study}`);
const clockWatch = new ClockWatch();
const screen = { state: {}, waiting: 0, refused: [], link: "connecting", broken: false };
const sync = new Sync(study, () => {
  tabs.postMessage("changed");
  refresh();
});
// Touches and reads take turns, so the screen never goes back to an older state.
let queue = Promise.resolve();
let sounded = "";
let drawn;

function redraw() {
  screen.link = sync.link;
  const before = drawn;
  drawn = draw(screen, serverNow(screen.state));
  if (before && drawn !== before && !isAnswering()) screenChanged();
}

/** The screen moves on only after the device has stored `edit`. */
function refresh(edit) {
  queue = queue.then(async () => {
    try {
      if (edit) await change(study, edit);
      const { state, outbox } = await read(study);
      const refused = outbox.filter((one) => one.refusal);
      Object.assign(screen, { state, refused, waiting: outbox.length - refused.length });
      if (edit) screen.broken = false;
    } catch {
      screen.broken = true;
    }
    redraw();
  });
  queue = queue.catch(reportError);
  return queue;
}

/** @param {string} action @param {string} [value] */
async function touch(action, value) {
  const at = Date.now();
  await refresh((state, outbox) => {
    const entries = act(state, Math.round(at + (state.offset ?? 0)), action, value);
    entries.forEach((entry) => outbox.put({ entry }));
    state.deviceAt = Date.now();
  });
  sync.soon();
}

function tick() {
  const awake = !document.hidden && navigator.maxTouchPoints > 0;
  const jump = clockWatch.read(Date.now(), performance.now(), awake);
  if (jump) {
    const offset = screen.state.offset ?? 0;
    screen.state.offset = offset - jump;
    refresh((state) => allowForJump(state, offset, jump, Date.now()));
  }
  const now = serverNow(screen.state);
  const run = openRun(screen.state, now);
  const beat = run ? `${run.id} ${beatAt(run, now)}` : "";
  if (beat && beat !== sounded && isCollecting(screen.state)) sound("warning");
  sounded = beat;
  redraw();
}

const CLICKS = {
  "[data-do]": (button) => touch(button.dataset.do, button.value),
  "#begin": () => touch("start", document.querySelector("[name=interval]:checked").value),
  "#end": () => confirm(say("confirmEnd")) && touch("end"),
  async "[data-open=outbox]"() {
    screen.persistent = await isPersistent();
  },
  "[data-open]": (button) => part(button.dataset.open).showModal(),
  "[data-close]": (button) => button.closest("dialog").close(),
  "[data-language]": changeLanguage,
  "#reload": () => location.reload(),
  "#save-file": () => saveAsFile(study).catch(() => (screen.broken = true)),
  "#discard": () =>
    confirm(say("confirmRemoveRefused")) &&
    refresh((_, outbox) => screen.refused.forEach(outbox.remove)),
};

document.addEventListener("click", ({ target }) => {
  arm();
  for (const [selector, handle] of Object.entries(CLICKS)) {
    const button = target.closest(selector);
    if (!button) continue;
    const answered = answering();
    Promise.resolve(handle(button)).finally(answered);
  }
});
document.addEventListener("visibilitychange", () => {
  tick();
  if (document.hidden) return;
  screenChanged();
  stayAwake();
  sync.soon();
});
addEventListener("online", () => sync.soon());
addEventListener("orientationchange", screenChanged);
tabs.addEventListener("message", () => refresh());
listen();
guardReload(() => Boolean(screen.state.run) && (sync.link === "offline" || !navigator.onLine));

// A write at once, so that a device which cannot store says so before the first look.
await refresh((state) => resumeClock(state, Date.now()));
document.querySelector(`[name=interval][value="${screen.state.interval}"]`)?.toggleAttribute("checked", true);
setInterval(tick, TICK_MS);
sync.soon();
keepOfflineCopy();
