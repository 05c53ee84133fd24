// The device's storage: each study's state, and the outbox of entries that wait for the server.
// Later releases must open this as it is, so add fields and never change one.
import { newId } from "./random.js";

// How long each try may take. iPadOS can lose the connection without any error.
const PATIENCE_MS = [4000, 10000];
const CHANGES_REMEMBERED = 50;

/** @typedef {import("./types.js").Waiting} Waiting */

/** @type {Promise<IDBDatabase> | null} */
let connection = null;

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** @returns {Promise<IDBDatabase>} */
async function open() {
  const request = indexedDB.open("snapread", 1);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("states");
    const outbox = request.result.createObjectStore("outbox", {
      keyPath: "seq",
      autoIncrement: true,
    });
    outbox.createIndex("study", "study");
  };
  const database = await result(request);
  // A newer page in another tab must be able to upgrade the store.
  database.onversionchange = () => database.close();
  return database;
}

/**
 * @template T
 * @typedef {(states: IDBObjectStore, outbox: IDBObjectStore) => Promise<T>} Work
 */

/**
 * One try. When it fails or hangs, its connection is given up.
 * @template T
 * @param {IDBTransactionMode} mode @param {Work<T>} work @param {number} patience in ms
 * @returns {Promise<T>}
 */
async function attempt(mode, work, patience) {
  const opening = (connection ??= open());
  let transaction, timer;
  const hung = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error("The device's storage does not answer.")), patience);
  });
  try {
    const database = await Promise.race([opening, hung]);
    transaction = database.transaction(["states", "outbox"], mode, { durability: "strict" });
    const finished = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error ?? new Error("The write was aborted."));
    });
    const stores = [transaction.objectStore("states"), transaction.objectStore("outbox")];
    return (await Promise.race([Promise.all([work(...stores), finished]), hung]))[0];
  } catch (error) {
    try {
      transaction?.abort();
    } catch {
      // It had already ended.
    }
    if (connection === opening) connection = null;
    opening.then((database) => database.close()).catch(() => {});
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Resolves only once the work is on disk. A failure gets one more try on a new connection.
 * @template T @param {IDBTransactionMode} mode @param {Work<T>} work @returns {Promise<T>}
 */
const transact = (mode, work) =>
  attempt(mode, work, PATIENCE_MS[0]).catch(() => attempt(mode, work, PATIENCE_MS[1]));

/**
 * Changes the state and the outbox together, or neither. Tabs take turns.
 * @param {number} study
 * @param {(state: import("./types.js").State, outbox: {put(one: Waiting): void, remove(one: Waiting): void}) => void} edit
 * @returns {Promise<{state: import("./types.js").State, waiting: number}>} `waiting` includes the refused
 */
export function change(study, edit) {
  // A try can reach the disk although its answer is lost. Its id tells the next try so.
  const id = newId();
  return transact("readwrite", async (states, outbox) => {
    const state = (await result(states.get(study))) ?? {};
    const { applied = [] } = state;
    if (!applied.includes(id)) {
      edit(state, {
        put: (one) => outbox.put({ queuedAt: Date.now(), ...one, study }),
        remove: (one) => outbox.delete(one.seq),
      });
      state.applied = [...applied, id].slice(-CHANGES_REMEMBERED);
      states.put(state, study);
    }
    const waiting = result(outbox.index("study").count(study));
    states.transaction.commit?.();
    return { state, waiting: await waiting };
  });
}

/** @param {number} study @returns {Promise<{state: import("./types.js").State, outbox: Waiting[]}>} */
export function read(study) {
  return transact("readonly", async (states, outbox) => ({
    state: (await result(states.get(study))) ?? {},
    outbox: await result(outbox.index("study").getAll(study)),
  }));
}

/**
 * Whether the browser has promised not to clear this site's storage by itself. On plain HTTP it
 * cannot be asked.
 * @returns {Promise<boolean>}
 */
export async function isPersistent() {
  try {
    return Boolean(await navigator.storage?.persisted?.());
  } catch {
    return false;
  }
}
