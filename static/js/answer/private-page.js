// The private page never navigates, since a new page would need another touch before it could ring.
import { arm, isSilenced, sound, stayAwake, wakeLockHeld } from "../observe/alarm.js";
import { askAgain, listen } from "./news.js";
import { hush, notify } from "./notification.js";

// For this long after a touch, a new moment does not take the place of buttons.
const IN_USE_MS = 10_000;
const GIVE_UP_MS = 20_000;
const SOUND_CHECK_MS = 500;

const part = (/** @type {string} */ id) => document.getElementById(id);
const { home, call } = part("bell").dataset;
const study = document.title;
// Only the list of moments says which were owed when the page was drawn.
let lastOwed = document.querySelector("[data-owed]")?.dataset.owed;
const heard = new Set(lastOwed?.split(","));
let touchedAt = 0;
let latestRequest = 0;
let armed = false;

/** @param {string} url @param {RequestInit} [options] */
async function open(url, options) {
  const request = ++latestRequest;
  const patience = new AbortController();
  setTimeout(() => patience.abort(), GIVE_UP_MS);
  const reply = await fetch(url, { ...options, signal: patience.signal });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const panel = page.getElementById("panel");
  if (!panel || reply.status >= 500) throw new Error(reply.statusText);
  if (request !== latestRequest) return;
  for (const unused of panel.querySelectorAll("noscript")) unused.remove();
  part("panel").replaceWith(panel);
  part("unsent").hidden = true;
  if (url === home) part("another").hidden = true;
  const heading = panel.querySelector("h1");
  heading.tabIndex = -1;
  heading.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/** @param {string} url @param {RequestInit} [options] */
async function follow(url, options) {
  const panel = part("panel");
  if (panel.hasAttribute("aria-busy")) return;
  panel.setAttribute("aria-busy", "true");
  try {
    await open(url, options);
    if (options) askAgain();
  } catch {
    part("unsent").hidden = false;
    scrollTo(0, 0);
  }
  panel.removeAttribute("aria-busy");
}

/** @param {string[]} owed */
async function hear(owed) {
  const first = lastOwed === undefined;
  const fresh = owed.some((id) => !heard.has(id));
  for (const id of owed) heard.add(id);
  document.title = owed.length ? `(${owed.length}) ${call}` : study;
  if (fresh && !first) {
    sound("due");
    notify(call, study);
  }
  if (!owed.length) hush();

  const panel = part("panel");
  const atHome = panel.dataset.stage === "home";
  const idle = Date.now() - touchedAt > IN_USE_MS || !panel.querySelector("form");
  const changed = owed.join() !== lastOwed;
  const arrived = owed.some((id) => !lastOwed?.includes(id));
  if (changed && (atHome || (arrived && !first)) && idle && !panel.hasAttribute("aria-busy")) {
    await open(home);
  } else {
    const others = owed.filter((id) => !panel.querySelector(`[action$="${id}"], [href$="${id}"]`));
    part("another").hidden = !others.length;
  }
  lastOwed = owed.join();
}

function showSound() {
  const on = armed && !isSilenced();
  part("awake").hidden = !wakeLockHeld();
  part("may-sleep").hidden = wakeLockHeld();
  part("allow").hidden = on;
  part("allowed").hidden = !on;
}

/** Plain HTTP has none, and Android has them only for a service worker. */
function offerNotifications() {
  const possible = isSecureContext && !navigator.userAgent.includes("Android");
  part("notify").hidden = !possible || window.Notification?.permission !== "default";
}

addEventListener("submit", (event) => {
  event.preventDefault();
  const body = new URLSearchParams(new FormData(event.target));
  if (event.submitter?.name) body.append(event.submitter.name, event.submitter.value);
  follow(event.target.getAttribute("action"), { method: "POST", body });
});

addEventListener("click", (event) => {
  arm();
  armed = true;
  if (event.target === part("allow")) sound("warning");
  if (event.target === part("notify")) Notification.requestPermission(offerNotifications);
  const url = event.target.closest("a:not([data-leaves])")?.getAttribute("href");
  if (!url?.startsWith(home)) return;
  event.preventDefault();
  follow(url);
});

for (const touch of ["pointerdown", "keydown"])
  addEventListener(touch, () => (touchedAt = Date.now()));
for (const waking of ["online", "pageshow"]) addEventListener(waking, askAgain);
document.addEventListener("visibilitychange", () => document.hidden || askAgain());
document.addEventListener("visibilitychange", stayAwake);
// Chrome does not freeze a hidden tab that holds a lock.
navigator.locks?.request("listening", { mode: "shared" }, () => new Promise(() => {}));

showSound();
setInterval(showSound, SOUND_CHECK_MS);
offerNotifications();
listen(home, hear, (online) => (part("offline").hidden = online)).then(() => location.assign(home));
