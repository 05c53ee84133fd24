// The round as a strip of its subjects, with what each got.
import { element, part } from "./dom.js";
import { currentPlace } from "./rounds.js";
import { nameOf, outcomeOf, say, shortName } from "./words.js";

const MOST_WITHOUT_SCROLLING = 6;
// The browser neither lays out nor paints a run of chips that is out of sight.
const RUN = 10;
const FRAME_MS = 16;

let drawn = {};
/** @type {HTMLElement[]} */
export let chips = [];

/** @param {number} place @returns {HTMLElement} */
const chip = (place) =>
  element("button", { name: "place", value: place }, element("b", {}), element("span", {}));

/** @param {number} count */
function layOut(count) {
  chips = Array.from({ length: count }, (_, place) => chip(place));
  const strip = part("strip");
  strip.replaceChildren();
  strip.style.setProperty("--count", count);
  strip.classList.toggle("many", count > MOST_WITHOUT_SCROLLING);
  for (let first = 0; first < count; first += RUN) {
    const run = strip.appendChild(element("div", {}, ...chips.slice(first, first + RUN)));
    run.style.setProperty("--run", run.childElementCount);
  }
}

/**
 * @param {import("./types.js").State} state @param {import("./types.js").Round | null} round
 * @param {boolean} open whether it is under way
 */
export function drawStrip(state, round, open) {
  const count = round?.order.length ?? 0;
  const same = drawn.id === round?.id && drawn.open === open && chips.length === count;
  if (same && drawn.state === state) return;
  if (chips.length !== count) layOut(count);
  drawn = { state, round, id: round?.id, open, inView: same ? drawn.inView : null };
  // Within a round the next subject is drawn first, and the strip follows a frame later.
  if (same) requestAnimationFrame(() => setTimeout(label, FRAME_MS));
  else label();
}

function label() {
  const { state, round, open } = drawn;
  const { order = [], steps = [] } = round ?? {};
  const current = open ? currentPlace(round) : -1;
  const secret = state.briefing.anonymous && round?.wasOver;
  const names = new Map(state.briefing.subjects.map((one) => [one.id, one.name]));
  chips.forEach((button, place) => {
    const step = steps[place];
    const subject = names.get(order[place]) ?? nameOf(state, "subjects", order[place]);
    const ahead = place === current ? say("stripNow") : "";
    const what = !step ? ahead : secret ? say("stripHidden") : outcomeOf(state, step);
    const reachable = Boolean(step) || (open && place === steps.length);
    const shown = `${subject}\n${what}\n${reachable}${place === current}`;
    if (button.shown === shown) return;
    Object.assign(button, { shown, disabled: !reachable });
    button.className = !step ? "" : step.tapId || step.empty || secret ? "seen" : "skipped";
    button.firstChild.textContent = shortName(state, order[place]);
    button.lastChild.textContent = what;
    button.setAttribute("aria-label", what ? say("got", { subject, what }) : subject);
    button.setAttribute("aria-current", place === current ? "step" : "false");
  });

  const inView = open ? current : steps.length - 1;
  if (drawn.inView === inView) return;
  drawn.inView = inView;
  scrollStrip();
}

/** Brings the subject that the observer is at into view. */
export function scrollStrip() {
  chips[drawn.inView]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
