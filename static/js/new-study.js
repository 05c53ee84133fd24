// New study: the page follows the chosen kind, and questions follow the typed activities.
import "./days-observed.js";
import { carryActivities, carryQuestions, cellsOf } from "./starting-set.js";

const form = document.getElementById("new-study");
const all = (selector, within = form) => [...within.querySelectorAll(selector)];
let setWasEdited = false;
let subjectsWereChosen = false;

/** What is marked `data-kinds` for other kinds is neither shown nor sent. */
function showKind() {
  const kind = form.elements.kind.value;
  for (const part of all("[data-kinds]")) {
    part.hidden = !part.dataset.kinds.split(" ").includes(kind);
    for (const input of all("input, select, textarea", part)) input.disabled = part.hidden;
  }
  const subjects = form.elements.pasted_subjects;
  subjects.placeholder = subjects.getAttribute(`data-example-${kind}`) ?? "";
}

/** A starting set that nobody has touched gives way to one of the chosen kind. */
function followKind() {
  showKind();
  if (!setWasEdited && form.querySelector("[name=set]:checked:disabled")) {
    form.querySelector("[name=set]:enabled").click();
  }
}

/** @returns {string[][]} each a key that outlasts a change of name, and the name */
function typedActivities() {
  const rows = all("#activities [name$='.name']").map((one) => [one.name, one.value.trim()]);
  const lines = (form.elements.pasted_activities?.value ?? "").split("\n");
  const pasted = lines.map((line) => cellsOf(line)[0]);
  return [...rows, ...pasted.map((name) => [name, name])].filter(([, name]) => name);
}

/** What is folded away is summed up on its fold. */
function showFolded() {
  const chips = typedActivities().map(([, name]) => Object.assign(document.createElement("span"), { textContent: name }));
  const shown = document.getElementById("chips");
  // A field's change comes between the press and the release of a click on a chip.
  if (chips.map((one) => one.textContent).join("") !== shown.textContent) shown.replaceChildren(...chips);
  for (const blank of all("[data-shows]")) {
    const ticked = form.querySelector(`[name=${blank.dataset.shows}]:checked + span`);
    blank.textContent = ticked ? ticked.firstChild.textContent : form.elements[blank.dataset.shows].value.replace("%", "");
  }
}

function listActivities() {
  showFolded();
  const activities = typedActivities();
  const listed = JSON.stringify(activities);
  for (const list of all("[data-only-if]")) {
    if (list.dataset.onlyIf === listed) continue;
    list.dataset.onlyIf = listed;
    const ticked = all(":checked", list).map((one) => one.dataset.key);
    const field = list.closest("[data-row]").querySelector("[name$='.name']").name;
    const boxes = activities.map(([key, name]) => {
      const box = document.getElementById("only-if").content.cloneNode(true);
      const input = box.querySelector("input");
      Object.assign(input, { name: field.replace(/name$/, "only_if"), value: name });
      input.dataset.key = key;
      input.checked = ticked.includes(key) || ticked.includes(name);
      box.querySelector("span").textContent = name;
      return box;
    });
    list.replaceChildren(...boxes);
  }
}

form.addEventListener("input", ({ target }) => {
  if (target.closest("#activities, #set-questions")) setWasEdited = true;
  showFolded();
});
form.addEventListener("change", ({ target }) => {
  if (target.name === "kind") followKind();
  if (target.name === "subjects_are") subjectsWereChosen = true;
  if (target.name === "set") {
    setWasEdited = false;
    if (!subjectsWereChosen) form.elements.subjects_are.value = target.dataset.subjectsAre ?? "people";
  }
  listActivities();
});

// The browser cannot point at a field that is folded away.
form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);

// Enter would create a study from a half-filled page, and its kind cannot be changed afterwards.
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input:not([type=file]), select")) event.preventDefault();
});

const partsOfSet = () => ["activities", "set-questions"].map((id) => document.getElementById(id));
let [shownActivities, shownSet] = partsOfSet();
document.addEventListener("htmx:after:swap", () => {
  const [activities, set] = partsOfSet();
  if (set === shownSet || activities === shownActivities) return;
  carryQuestions(shownSet, set);
  const ticks = all("[data-only-if] :checked");
  // The rows have new keys, so ticks go by name.
  for (const tick of ticks) tick.dataset.key = tick.value;
  for (const list of all("[data-only-if]")) list.dataset.onlyIf = "";
  carryActivities(shownActivities, activities, ticks.map((tick) => tick.value));
  [shownActivities, shownSet] = [activities, set];
  if (activities.querySelector("textarea")) activities.closest("details").open = true;
  // Questions that a set brings along cost the observer taps, so they must not stay out of sight.
  if (set.children.length) set.closest("details").open = true;
  listActivities();
});

showKind();
listActivities();
