// The Observe screen. Its forms are htmx forms, whose requests go to the outbox, not the network.
import { ACTIONS } from "./actions.js";
import { arm, sound, stayAwake } from "./alarm.js";
import { fit } from "./grid.js";
import { keepOfflineCopy } from "./offline.js";
import { saveAsFile } from "./rescue.js";
import { dueRounds, nextRound, serverNow } from "./rounds.js";
import { change, read } from "./store.js";
import { Sync } from "./sync.js";
import { draw } from "./view.js";

const TICK_MS = 250;
// The next subject is on screen before sending takes any of a slow device's time.
const DRAWING_MS = 100;

const part = (id) => document.getElementById(id);
const study = Number(part("observe").dataset.study);
const tabs = new BroadcastChannel(`snapread-${study}`);
const announced = new Set();
/** @type {import("./view.js").Screen} */
const screen = {
  state: {},
  waiting: 0,
  refused: [],
  link: "connecting",
  started: false,
  broken: false,
};

const sync = new Sync(study, () => {
  tabs.postMessage("changed");
  refresh();
});

function redraw() {
  screen.link = sync.link;
  draw(screen, serverNow(screen.state));
}

async function refresh() {
  try {
    const { state, outbox } = await read(study);
    const refused = outbox.filter((one) => one.refusal);
    Object.assign(screen, { state, refused, waiting: outbox.length - refused.length });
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
    const { state, waiting } = await change(study, (current, outbox) => {
      const now = Math.round(at + (current.offset ?? 0));
      ACTIONS[form.get("do") ?? "tap"](current, now, form)?.forEach(outbox.put);
    });
    Object.assign(screen, { state, waiting: waiting - screen.refused.length, broken: false });
  } catch {
    screen.broken = true;
    sound("warning");
  }
  redraw();
  tabs.postMessage("changed");
  setTimeout(() => sync.soon(), DRAWING_MS);
}

/** One alarm for each round while it is due. Rounds that were slept through get none. */
function tick() {
  const { state } = screen;
  if (!state.briefing) return;
  const now = serverNow(state);
  const isNew = (key) => !announced.has(key) && announced.add(key);
  const next = nextRound(state, now);
  if (screen.started) {
    const newlyDue = dueRounds(state, now).filter(([id]) => isNew(id));
    if (newlyDue.length) sound("due");
    else if (next && next[1] - now <= state.briefing.warningMs && isNew(`before ${next[0]}`))
      sound("warning");
  }
  redraw();
}

document.addEventListener("htmx:config:request", ({ detail: { ctx } }) => {
  const at = Date.now();
  ctx.fetch = async (_, request) => {
    await act(request.body, at);
    if (!screen.broken && ctx.sourceElement.closest("dialog")) {
      ctx.sourceElement.reset();
      ctx.sourceElement.closest("dialog").close();
    }
    return new Response(null, { status: 204 });
  };
});

const CLICKS = {
  "[data-start]"() {
    arm();
    screen.started = true;
    dueRounds(screen.state, serverNow(screen.state)).forEach(([id]) => announced.add(id));
    sound("due");
    redraw();
  },
  "[data-open]": (button) => part(button.dataset.open).showModal(),
  "[data-close]": (button) => button.closest("dialog").close(),
  "#save-file": () => saveAsFile(study),
  async "#discard"() {
    if (!confirm("Remove the refused entries from this device for good?")) return;
    await change(study, (_, outbox) => screen.refused.forEach(outbox.remove));
    sync.soon();
  },
};

document.addEventListener("click", ({ target }) => {
  stayAwake();
  for (const [selector, handle] of Object.entries(CLICKS)) {
    const button = target.closest(selector);
    if (button) handle(button);
  }
});

document.addEventListener("keydown", (event) => {
  if (
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    event.repeat ||
    document.querySelector("dialog[open]")
  )
    return;
  const buttons = [...document.querySelectorAll("[data-key]")];
  const button = buttons.find(
    (one) => one.dataset.key === event.key.toLowerCase() && one.offsetParent,
  );
  if (!button) return;
  event.preventDefault();
  button.click();
});

document.addEventListener("visibilitychange", () => {
  if (document.hidden) return;
  stayAwake();
  refresh();
  sync.soon();
});
addEventListener("online", () => sync.soon());
tabs.addEventListener("message", refresh);
new ResizeObserver(() => fit(part("grid"))).observe(part("grid").parentElement);
setInterval(tick, TICK_MS);

// A write at once, so that a device which cannot store says so before the first round.
await change(study, () => {}).catch(() => (screen.broken = true));
await refresh();
sync.soon();
keepOfflineCopy();
