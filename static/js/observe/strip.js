// The round as a strip of its subjects, with what each got.
import { element, part } from "./dom.js";
import { currentPlace } from "./rounds.js";
import { nameOf, outcomeOf, say } from "./words.js";

const MOST_WITHOUT_SCROLLING = 6;

let drawn = {};

/** @param {number} place @returns {HTMLElement} */
const chip = (place) =>
  element("button", { name: "place", value: place }, element("b", {}), element("span", {}));

/**
 * @param {import("./types.js").State} state @param {import("./types.js").Round | null} round
 * @param {boolean} open whether it is under way
 */
export function drawStrip(state, round, open) {
  const strip = part("strip");
  if (drawn.state === state && drawn.id === round?.id && drawn.open === open) return;
  const { order = [], steps = [] } = round ?? {};
  if (drawn.id !== round?.id) {
    strip.style.setProperty("--count", order.length);
    strip.classList.toggle("many", order.length > MOST_WITHOUT_SCROLLING);
  }
  while (strip.childElementCount > order.length) strip.lastElementChild.remove();
  for (let place = strip.childElementCount; place < order.length; place += 1)
    strip.append(chip(place));

  const current = open ? currentPlace(round) : -1;
  const secret = state.briefing.anonymous && round?.wasOver;
  const names = new Map(state.briefing.subjects.map((one) => [one.id, one.name]));
  [...strip.children].forEach((button, place) => {
    const step = steps[place];
    const subject = names.get(order[place]) ?? nameOf(state, "subjects", order[place]);
    const ahead = place === current ? say("stripNow") : "";
    const what = !step ? ahead : secret ? say("stripHidden") : outcomeOf(state, step);
    const reachable = Boolean(step) || (open && place === steps.length);
    const shown = JSON.stringify([subject, what, reachable, place === current]);
    if (button.shown === shown) return;
    Object.assign(button, { shown, disabled: !reachable });
    button.className = !step ? "" : step.tapId || step.empty || secret ? "seen" : "skipped";
    button.firstChild.textContent = subject;
    button.lastChild.textContent = what;
    button.setAttribute("aria-label", what ? say("got", { subject, what }) : subject);
    button.setAttribute("aria-current", place === current ? "step" : "false");
  });

  const inView = open ? current : steps.length - 1;
  const moved = drawn.id !== round?.id || drawn.inView !== inView;
  drawn = { state, id: round?.id, open, inView };
  if (moved) scrollStrip();
}

/** Brings the subject that the observer is at into view. */
export function scrollStrip() {
  part("strip").children[drawn.inView]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
