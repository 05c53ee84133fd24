// The activities' buttons, laid out so that all of them fit the screen.
import { element } from "./dom.js";
import { say } from "./words.js";

const KEYS = "1234567890abcdefghijklmnopqrstuvwxyz";
const GAP = 6;
const HEADING = 22;
const LOWEST = 56;
const HIGHEST = 132;
const NARROWEST = 104;
const SMALLEST_FONT = 12;
// A button's padding and coloured edge, in em.
const MARGINS = 1.2;

/**
 * @typedef {object} Activity
 * @property {number | string} id
 * @property {string} name
 * @property {string} group
 * @property {string} definition
 * @property {string} colour
 * @property {string} [label] of a cell in a grid of choices by activities, where each group is a row
 */

const ruler = document.createElement("canvas").getContext("2d");

/**
 * @param {HTMLElement[]} buttons @param {number} lines that a name may fill
 * @returns {number} the width, in em, that keeps every word whole
 */
export function widthNeeded(buttons, lines) {
  ruler.font = `600 100px ${getComputedStyle(buttons[0]).fontFamily}`;
  const em = (text) => ruler.measureText(text).width / 100;
  const names = new Set(buttons.map((one) => one.textContent));
  const widths = [...names].flatMap((name) => [em(name) / lines, ...name.split(/[ -]/).map(em)]);
  return Math.max(...widths) + MARGINS;
}

/** @param {Activity[]} activities @returns {[string, Activity[]][]} */
function grouped(activities) {
  const groups = new Map();
  for (const one of activities) groups.set(one.group, [...(groups.get(one.group) ?? []), one]);
  return [...groups];
}

/** @param {HTMLElement} grid @param {Activity[]} activities */
export function fill(grid, activities) {
  const groups = grouped(activities);
  let place = 0;
  const buttons = groups.flatMap(([group, members]) =>
    members.map((one, inGroup) => {
      const key = KEYS[place++];
      const button = element(
        "button",
        { name: "activity", value: one.id, title: one.definition },
        element("span", {}, one.name),
      );
      button.style.setProperty("--colour", one.colour);
      if (!inGroup) button.dataset.first = "";
      if (groups.length > 1) button.dataset.group = group || say("otherGroup");
      if (one.label) button.setAttribute("aria-label", one.label);
      if (key) button.dataset.key = key;
      return button;
    }),
  );
  grid.replaceChildren(...buttons);
  Object.assign(grid, { fitted: "", inRows: activities.some((one) => one.label) });
  fit(grid);
}

/**
 * Lays the buttons out in rows of `columns`. With `apart`, a group starts a new row unless it fits
 * whole in what is left of this one.
 * @param {number[]} sizes of the groups @param {number} columns @param {boolean} apart
 * @param {boolean} inRows every group starts a new row
 * @returns {{row: number, column: number}[]}
 */
function cells(sizes, columns, apart, inRows) {
  let at = 0;
  return sizes.flatMap((size) => {
    const left = (columns - (at % columns)) % columns;
    if (apart && (inRows || size > left)) at += left;
    return Array.from({ length: size }, () => ({
      row: Math.floor(at / columns),
      column: at++ % columns,
    }));
  });
}

/** Picks the layout with the largest buttons, and scrolls only if none fits. @param {HTMLElement} grid */
export function fit(grid) {
  const buttons = [...grid.children];
  const { clientWidth: width, clientHeight: height } = grid.parentElement;
  if (!buttons.length || !width || grid.fitted === `${width} ${height}`) return;
  grid.fitted = `${width} ${height}`;
  const starts = buttons.flatMap((button, place) => ("first" in button.dataset ? [place] : []));
  const sizes = starts.map((start, place) => (starts[place + 1] ?? buttons.length) - start);
  const layouts = [];
  const lowest = parseInt(getComputedStyle(grid).getPropertyValue("--touch"), 10);
  const needed = widthNeeded(buttons, lowest < LOWEST ? 1.7 : 2.4);
  const narrowest = Math.max(grid.inRows ? LOWEST : NARROWEST, needed * SMALLEST_FONT);
  for (let columns = 1; columns <= Math.max(1, (width + GAP) / (narrowest + GAP)); columns += 1) {
    for (const apart of grid.inRows ? [true] : [true, false]) {
      const places = cells(sizes, columns, apart, grid.inRows);
      const rows = places.at(-1).row + 1;
      const headed = new Set(sizes.length > 1 ? starts.map((start) => places[start].row) : []);
      const tall = Math.min(HIGHEST, (height - headed.size * HEADING - (rows - 1) * GAP) / rows);
      const wide = (width - (columns - 1) * GAP) / columns;
      const size = Math.min(wide, 2.6 * tall) * Math.sqrt(tall) * (apart ? 1.3 : 1) + wide / 1000;
      layouts.push({
        columns,
        places,
        rows,
        headed,
        tall,
        wide,
        // Where it must scroll anyway, groups are kept apart so that they can be found.
        score: tall >= lowest ? size : -rows * (apart ? 1 : 2) - columns / 100,
      });
    }
  }
  const best = layouts.reduce((one, other) => (other.score > one.score ? other : one));
  const tall = Math.max(lowest, Math.floor(best.tall));
  const tracks = Array.from(
    { length: best.rows },
    (_, row) => `${tall + (best.headed.has(row) ? HEADING : 0)}px`,
  );
  grid.style.gridTemplate = `${tracks.join(" ")} / repeat(${best.columns}, minmax(0, 1fr))`;
  grid.style.setProperty("--tall", `${tall}px`);
  // A letter is up to 0.66 em wide. The longest word should fit a line, and the longest name two.
  const letters = Math.max(
    ...buttons.flatMap(({ textContent: name }) => [
      name.length / 1.8,
      ...name.split(" ").map((word) => word.length),
    ]),
  );
  const roomy = Math.max(13, Math.min(24, best.wide / (0.66 * letters + 1.5), tall / 3));
  grid.style.fontSize = `${Math.max(SMALLEST_FONT, Math.min(roomy, best.wide / needed))}px`;
  starts.forEach((start, group) => {
    const span = Math.min(sizes[group], best.columns - best.places[start].column);
    buttons[start].style.setProperty("--span", span);
  });
  buttons.forEach(
    (button, place) =>
      (button.style.gridArea = `${best.places[place].row + 1} / ${best.places[place].column + 1}`),
  );
  hintAtMore(grid);
}

/** The edge may fall between two rows, and hide that there are others. @param {HTMLElement} grid */
export function hintAtMore({ parentElement: frame }) {
  const below = frame.scrollHeight - frame.scrollTop - frame.clientHeight;
  frame.nextElementSibling.hidden = below < LOWEST / 2;
}

/** @param {HTMLElement} list @param {Activity[]} activities */
export function define(list, activities) {
  const terms = grouped(activities).flatMap(([, members]) => members);
  list.replaceChildren(
    ...terms.flatMap((one) => [
      element("dt", {}, one.name),
      element("dd", {}, one.definition || say("noDefinition")),
    ]),
  );
}
