// Questions and counting are loaded only by a study that uses them, also midway.

/** @type {import("./types.js").Extras} */
export const extras = { views: [], files: [] };
const loaded = new Set();
let [loading, failures] = [null, 0];

/** @param {string} name */
async function load(name) {
  // A browser remembers a failed import by its address.
  const files = ["", "-view"].map((end) => `/static/js/observe/extras/${name}${end}.js`);
  const [logic, view] = await Promise.all(files.map((one) => import(`${one}?${failures}`)));
  const find = (page) => page.getElementById(`extra-${name}`);
  const anew = async () =>
    new DOMParser().parseFromString(await (await fetch(location.pathname)).text(), "text/html");
  const { content } = find(document) ?? find(await anew());
  const [style, words, ...parts] = document.importNode(content, true).children;
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(style, { onload, onerror })),
  );
  for (const one of parts) {
    document.querySelector(one.dataset.after).after(one);
    htmx.process(one);
  }
  logic.install();
  view.install(logic, JSON.parse(words.textContent));
  extras.files.push(...files, style.getAttribute("href"));
  loaded.add(name);
}

/** @param {object} [briefing] @param {(lacking: boolean) => void} [done] @returns {Promise | null} */
export function loadExtras({ counts, questions } = {}, done) {
  const names = [counts && "count", questions && "questions"].filter((n) => n && !loaded.has(n));
  if (names.length)
    loading ??= names
      .reduce((earlier, name) => earlier.then(() => load(name)), Promise.resolve())
      .catch(() => (failures += 1))
      .then((failed) => {
        loading = null;
        done(Boolean(failed));
      });
  return loading;
}
