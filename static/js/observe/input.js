// Turns fingers, mouse and keys into one click for each thing that the observer meant.
// Browsers make no click from a touch that slides or has another beside it, so touches are read here.
import { Guard, SETTLE_MS, SLIDE_PX, isTap } from "./guard.js";

const CONTROLS = "button, a[href]";
// A list that moved this recently is still gliding, and a touch only stops it.
const GLIDING_MS = 100;
// The browser's own click for a touch comes within this time of the finger's lifting.
const ECHO_MS = 700;

const guard = new Guard();
/** @type {Map<number, {control: HTMLElement | null, x: number, y: number, began: number, slid: number}>} */
const fingers = new Map();
let pressedAt = -Infinity;
let liftedAt = -Infinity;
let glidedAt = -Infinity;
let keyTarget = null;
let tabbed = false;
let underWay = 0;
let settled = 0;

/** The time on the clock that stamps events. */
const stamp = () => new Event("").timeStamp;

/** `data-settling` tells a program that drives the page when a touch would be ignored. */
function markSettling() {
  document.body.dataset.settling = "";
  clearTimeout(settled);
  if (!underWay) settled = setTimeout(() => delete document.body.dataset.settling, SETTLE_MS + 5);
}

/** The observer did something. @returns {() => void} to call once the screen shows its result */
export function answering() {
  underWay += 1;
  guard.storing();
  markSettling();
  return () => {
    underWay -= 1;
    guard.stored(stamp());
    markSettling();
  };
}

/** @returns {boolean} whether the screen has yet to show something that the observer did */
export const isAnswering = () => underWay > 0;

/** Something else is beneath the finger, through no touch of the observer's. */
export function screenChanged() {
  guard.changed(stamp());
  markSettling();
}

/** @param {HTMLElement} control @param {number} began @param {number} ended @returns {boolean} */
function admit(control, began, ended) {
  const counting = "counting" in control.dataset;
  if (!guard.allows(began, counting)) return false;
  guard.touched(began, ended, counting);
  markSettling();
  return true;
}

/** @param {TouchEvent} event */
function follow({ changedTouches }) {
  for (const { identifier, clientX, clientY } of changedTouches) {
    const finger = fingers.get(identifier);
    if (finger)
      finger.slid = Math.max(finger.slid, Math.hypot(clientX - finger.x, clientY - finger.y));
  }
}

/** A stage that keeps its layout while hidden has no height. @param {HTMLElement} button */
const isInSight = (button) => button.offsetParent && button.closest(".stage")?.offsetHeight !== 0;

const LISTENERS = {
  touchstart({ changedTouches, timeStamp: began }) {
    for (const { identifier, target, clientX: x, clientY: y } of changedTouches) {
      const control = began - glidedAt < GLIDING_MS ? null : target.closest(CONTROLS);
      fingers.set(identifier, { control, x, y, began, slid: 0 });
    }
  },

  touchmove: follow,

  touchend(event) {
    follow(event);
    for (const { identifier } of event.changedTouches) {
      const { control, began, slid } = fingers.get(identifier) ?? {};
      fingers.delete(identifier);
      if (slid > SLIDE_PX) glidedAt = event.timeStamp;
      if (!control) continue;
      liftedAt = event.timeStamp;
      if (event.cancelable) event.preventDefault();
      const meant = isTap({ slid, held: liftedAt - began }) && !control.disabled;
      if (meant && admit(control, began, liftedAt)) control.click();
    }
  },

  touchcancel({ changedTouches }) {
    for (const { identifier } of changedTouches) fingers.delete(identifier);
  },

  scroll({ timeStamp }) {
    if (timeStamp - glidedAt < GLIDING_MS) glidedAt = timeStamp;
  },

  pointerdown({ timeStamp }) {
    pressedAt = timeStamp;
  },

  /** A click from a key, a screen reader or `touchend` above has no count of presses. */
  click(event) {
    const began = pressedAt;
    if (!event.detail) return;
    pressedAt = -Infinity;
    const [control, ended] = [event.target.closest(CONTROLS), event.timeStamp];
    if (!control) return;
    const echo = began <= liftedAt && ended - liftedAt < ECHO_MS;
    if (!echo && admit(control, Number.isFinite(began) ? began : ended, ended)) return;
    event.preventDefault();
    event.stopImmediatePropagation();
  },

  contextmenu(event) {
    if (event.target.closest("button")) event.preventDefault();
  },

  /** Keys do not bounce, so they count however fast they come. A held one counts once. */
  keydown(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (!event.repeat) keyTarget = event.target;
    const typing = event.target.matches("textarea");
    const activates = event.key === "Enter" || event.key === " ";
    if (event.repeat && (typing ? event.target !== keyTarget : activates)) event.preventDefault();
    if (event.repeat || document.querySelector("dialog[open]")) return;
    // Enter on a button that was reached with Tab is that button's.
    if (activates && tabbed && event.target.matches("button")) return;
    tabbed = event.key === "Tab";
    const button = [...document.querySelectorAll("[data-key]")].find(
      (one) => one.dataset.key === event.key.toLowerCase() && isInSight(one),
    );
    if (!button) return;
    event.preventDefault();
    button.click();
  },
};

export function listen() {
  for (const [type, listener] of Object.entries(LISTENERS)) {
    const passive = ["touchstart", "touchmove", "scroll"].includes(type);
    addEventListener(type, listener, { capture: true, passive });
  }
}
