// New study: what was typed outlasts the choice of another starting set.

const FIELDS = ["name", "group", "definition", "counts_as"];
let carried = 0;

/** @param {ParentNode} within @param {string} selector @returns {HTMLElement[]} */
const all = (within, selector) => [...within.querySelectorAll(selector)];
/** @param {ParentNode} row @param {string} name @returns {HTMLInputElement} */
const field = (row, name) => row.querySelector(`[name$='.${name}']`);
/** @param {string} one @param {string} other @returns {boolean} */
const sameName = (one, other) => one.trim().toLowerCase() === other.trim().toLowerCase();

/** @param {HTMLElement} row @returns {boolean} whether it differs from what the server drew */
function isEdited(row) {
  return all(row, "input, textarea, select").some((one) => {
    if (one.options) return one.value !== (one.querySelector("[selected]") ?? one.options[0]).value;
    return one.type === "checkbox" ? one.checked !== one.defaultChecked : one.value !== one.defaultValue;
  });
}

/** As the server reads a pasted line. @param {string} line @returns {string[]} */
export function cellsOf(line) {
  const mark = line.includes("\t") ? "\t" : "|";
  const [name, group = "", ...rest] = line.split(mark);
  return [name, group, rest.join(mark)].map((cell) => cell.trim());
}

/** @param {string[]} cells @returns {string} */
function lineOf(cells) {
  if (cells.some((cell) => cell.includes("|"))) return cells.join("\t");
  return cells.join(" | ").replace(/[ |]+$/, "");
}

/** Put `row` in place of one of the same name, or else last. @param {HTMLElement} row @param {HTMLElement} list */
function merge(row, list) {
  carried += 1;
  for (const input of all(row, "[name]")) input.name = input.name.replace(/\.\w+\./, `.kept${carried}.`);
  const name = field(row, "name").value;
  const twin = all(list, "[data-row]").find((one) => !isEdited(one) && sameName(field(one, "name").value, name));
  if (twin) twin.replaceWith(row);
  else list.append(row);
}

/**
 * @param {HTMLElement} from the table or box that was replaced
 * @param {HTMLElement} to
 * @param {string[]} needed the names that a question is tied to
 */
export function carryActivities(from, to, needed) {
  const rows = all(from, "[data-row]").filter((row) => isEdited(row) || needed.includes(field(row, "name").value));
  const lines = (from.querySelector("textarea")?.value ?? "").split("\n");
  const typed = [...rows.map((row) => FIELDS.map((name) => field(row, name).value)), ...lines.map(cellsOf)];
  const filled = typed.filter((cells) => cells.some(Boolean));
  const box = to.querySelector("textarea");
  if (box) box.value = filled.map((cells) => lineOf(cells.slice(0, 3))).join("\n");
  for (const cells of box ? [] : filled) {
    const row = document.importNode(document.getElementById("new-activity").content.firstElementChild, true);
    FIELDS.forEach((name, at) => (field(row, name).value = cells[at] ?? ""));
    merge(row, to.querySelector("tbody"));
  }
}

/** @param {HTMLElement} from the questions of the set that was replaced @param {HTMLElement} to */
export function carryQuestions(from, to) {
  for (const row of all(from, "[data-row]").filter(isEdited)) merge(row, to);
}
