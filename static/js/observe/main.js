// The Observe screen. Its forms are htmx forms, whose requests go to the outbox, not the network.
import { ACTIONS } from "./actions.js";
import { arm, sound, stayAwake } from "./alarm.js";
import { ClockWatch, allowForJump, resumeClock } from "./clock.js";
import { part } from "./dom.js";
import { loadExtras } from "./extras.js";
import { fit, hintAtMore } from "./grid.js";
import { answering, isAnswering, listen, screenChanged } from "./input.js";
import { changeLanguage } from "./language.js";
import { prepareNote, releaseDraft, restoreDraft } from "./note.js";
import { guardReload, keepOfflineCopy, wasCutOff } from "./offline.js";
import { saveAsFile } from "./rescue.js";
import { closesSoon, dueRounds, lapsedRound, nextRound, serverNow, undoLeavesRound } from "./rounds.js";
import { change, isPersistent, read } from "./store.js";
import { scrollStrip } from "./strip.js";
import { Sync } from "./sync.js";
import { draw, latestInWords, shown } from "./view.js";
import { say } from "./words.js";

const TICK_MS = 250;
// The next subject is on screen before sending takes any of a slow device's time.
const DRAWING_MS = 100;

// Back is for `catchBack` alone.
htmx.config.history = false;

const study = Number(part("observe").dataset.study);
const tabs = new BroadcastChannel(`snapread-${study}`);
const announced = new Set();
const clockWatch = new ClockWatch();
let settingClock = 0;
let drawn = "";
const resumed = wasCutOff();
/** @type {import("./types.js").Screen} */
const screen = {
  state: {},
  waiting: 0,
  waitingSince: Infinity,
  refused: [],
  link: "connecting",
  started: resumed,
  resumed,
  leaving: false,
  persistent: false,
  broken: false,
};

const sync = new Sync(study, () => {
  tabs.postMessage("changed");
  refresh();
});

/** @returns {boolean} whether the screen's time can be trusted: a jump is first put right */
function checkClock() {
  // A touch screen hides the page before it sleeps. A laptop may sleep without a word.
  const awake = !document.hidden && navigator.maxTouchPoints > 0;
  const jump = clockWatch.read(Date.now(), performance.now(), awake);
  if (jump) {
    const offset = screen.state.offset ?? 0;
    screen.state.offset = offset - jump;
    settingClock += 1;
    change(study, (state) => allowForJump(state, offset, jump, Date.now()))
      .catch(() => (screen.broken = true))
      .then(() => {
        settingClock -= 1;
        refresh();
        sync.soon();
      });
  }
  return !settingClock;
}

function redraw() {
  if (!checkClock()) return;
  screen.link = sync.link;
  const before = drawn;
  drawn = draw(screen, serverNow(screen.state));
  if (before && drawn !== before && !isAnswering()) screenChanged();
}

async function refresh() {
  try {
    const { state, outbox } = await read(study);
    if (!checkClock()) return;
    const refused = outbox.filter((one) => one.refusal);
    const oldest = outbox.find((one) => !one.refusal);
    const waitingSince = oldest?.queuedAt ?? Date.parse(oldest?.entry.observed_at);
    const waiting = outbox.length - refused.length;
    Object.assign(screen, { state, refused, waiting, waitingSince });
    loadExtras(state.briefing, (lacking) => {
      screen.lacking = lacking;
      redraw();
      if (!lacking) keepOfflineCopy();
    });
  } catch {
    screen.broken = true;
  }
  redraw();
}

/**
 * The screen moves on only after the device has stored the action.
 * @param {URLSearchParams} form @param {number} at the device's time of the touch
 */
async function act(form, at) {
  try {
    const action = form.get("do") ?? "tap";
    let [sent, askFirst] = [[], false];
    const { state, waiting } = await change(study, (current, outbox) => {
      const now = Math.round(at + (current.offset ?? 0));
      askFirst = action === "undo" && !form.has("sure") && undoLeavesRound(current, now);
      if (askFirst) return;
      sent = ACTIONS[action](current, now, form) ?? [];
      sent.forEach(outbox.put);
      current.deviceAt = Date.now();
    });
    if (askFirst && !part("undo-dialog").open) part("undo-dialog").showModal();
    releaseDraft(sent.map((one) => one.entry));
    Object.assign(screen, { state, waiting: waiting - screen.refused.length, broken: false });
  } catch {
    screen.broken = true;
    sound("warning");
  }
  setTimeout(() => {
    tabs.postMessage("changed");
    sync.soon();
  }, DRAWING_MS);
}

/** @param {string} selector */
function closeDialog(selector) {
  const dialog = document.querySelector(`${selector}[open]`);
  dialog?.close();
  if (dialog) screenChanged();
}

/** One alarm for each round while it is due. Rounds that were slept through get none. */
function tick() {
  if (!screen.state.briefing || !checkClock()) return;
  const { state } = screen;
  const now = serverNow(state);
  const isNew = (key) => !announced.has(key) && announced.add(key);
  const next = nextRound(state, now);
  if (screen.started) {
    const newlyDue = dueRounds(state, now).filter(([id]) => isNew(id));
    if (newlyDue.length) {
      sound("due");
      // The note stays, or the keys meant for it would record activities.
      closeDialog("dialog:not(#note-dialog, #crowd-dialog)");
    } else if (next && next[1] - now <= state.briefing.warningMs && isNew(`before ${next[0]}`))
      sound("warning");
    const closing = closesSoon(state, now) ? "closing" : lapsedRound(state, now) && "closed";
    if (closing && isNew(`${closing} ${state.round.touchedAt}`)) sound("warning");
  }
  redraw();
}

// Taps queue up, and none is dropped.
let queue = Promise.resolve();

document.addEventListener("htmx:config:request", (event) => {
  event.preventDefault();
  checkClock();
  const { request, sourceElement: source } = event.detail.ctx;
  const form = new URLSearchParams(request.body);
  form.set("shown_at", shown.at);
  if (!isAnswering()) form.set("subject", shown.subject);
  const [at, answered] = [Date.now(), answering()];
  const storeAndShow = async () => {
    await act(form, at);
    if (!screen.broken && source.closest("dialog")) source.reset();
    source.closest("dialog")?.close();
    redraw();
  };
  queue = queue.then(storeAndShow).catch(reportError).then(answered);
});

const CLICKS = {
  "[data-start]"() {
    arm();
    screen.started = true;
    dueRounds(screen.state, serverNow(screen.state)).forEach(([id]) => announced.add(id));
    sound("due");
  },
  "[data-open=note-dialog]": () => prepareNote(screen.state, latestInWords(screen.state)),
  async "[data-open=outbox]"() {
    screen.persistent = await isPersistent();
    redraw();
  },
  "[data-open]": (button) => part(button.dataset.open).showModal(),
  "[data-close]": (button) => button.closest("dialog").close(),
  "[data-open=language-dialog]": () => (part("language-kept").hidden = true),
  "[data-language]": changeLanguage,
  "#reload": () => location.reload(),
  "#save-file": () => saveAsFile(study).catch(() => (screen.broken = true)),
  async "#discard"() {
    if (!confirm(say("confirmRemoveRefused"))) return;
    await change(study, (_, outbox) => screen.refused.forEach(outbox.remove));
    sync.soon();
  },
};

document.addEventListener("click", ({ target }) => {
  if (screen.resumed) arm();
  screen.resumed = false;
  stayAwake();
  for (const [selector, handle] of Object.entries(CLICKS)) {
    const button = target.closest(selector);
    if (!button) continue;
    const answered = answering();
    handle(button);
    redraw();
    answered();
  }
  if (screen.started) catchBack();
});

/** A swipe from the edge is Back, and leaving would end the alarm. So one Back stays on the page. */
function catchBack() {
  screen.leaving = false;
  if (history.state === "observing") return;
  // Going back to an entry that htmx has marked as its own would reload the page.
  history.replaceState(null, "");
  history.pushState("observing", "");
}

addEventListener("popstate", () => {
  screen.leaving = screen.started && history.state !== "observing";
  closeDialog("dialog");
  redraw();
});

document.addEventListener("visibilitychange", () => {
  checkClock();
  if (document.hidden) return;
  screenChanged();
  stayAwake();
  refresh();
  sync.soon();
});
addEventListener("online", () => sync.soon());
addEventListener("orientationchange", screenChanged);
tabs.addEventListener("message", refresh);
new ResizeObserver(() => fit(part("grid"))).observe(part("grid").parentElement);
new ResizeObserver(scrollStrip).observe(part("strip"));
part("grid").parentElement.addEventListener("scroll", () => hintAtMore(part("grid")));
listen();
guardReload(() => screen.started && (sync.link === "offline" || !navigator.onLine));
restoreDraft();
setInterval(tick, TICK_MS);

// A write at once, so that a device which cannot store says so before the first round.
await change(study, (state) => resumeClock(state, Date.now())).catch(() => (screen.broken = true));
await refresh();
await loadExtras();
sync.soon();
keepOfflineCopy();
