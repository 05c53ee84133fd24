// In a secure context, keep a copy of this page for the service worker to fall back on.
import { extras } from "./extras.js";

/** `addAll` stores every file or none, so the copy is always of one release. */
export async function keepOfflineCopy() {
  if (!("serviceWorker" in navigator)) return;
  const loaded = performance.getEntriesByType("resource").map((one) => new URL(one.name).pathname);
  const files = new Set([
    location.pathname,
    ...extras.files,
    ...loaded.filter((path) => path.startsWith("/static/")),
  ]);
  try {
    await navigator.serviceWorker.register("/static/js/observe/service-worker.js", {
      scope: "/observe/",
    });
    await (
      await caches.open("snapread")
    ).addAll([...files].map((path) => new Request(path, { cache: "no-cache" })));
  } catch {
    // The server is away, or its certificate is not trusted. The outbox works without a copy.
  }
}

/** @returns {boolean} whether the page opens again with no network. Over plain HTTP it cannot. */
export const canReopen = () => Boolean(navigator.serviceWorker?.controller);

const CUT_OFF = `snapread-cut-off ${location.pathname}`;
const LONGEST_SHIFT_MS = 12 * 3_600_000;

/**
 * Asks before a reload that would fail. If the page is left all the same, this tab remembers the
 * shift until the next touch.
 * @param {() => boolean} observingOffline
 */
export function guardReload(observingOffline) {
  const atRisk = () => observingOffline() && !canReopen();
  const remember = () => withTabStore((store) => store.setItem(CUT_OFF, Date.now()));
  addEventListener("beforeunload", (event) => {
    if (!atRisk()) return;
    remember();
    event.preventDefault();
    // Chrome before 119 asks only if this is set.
    event.returnValue = true;
  });
  // Both are needed: iOS has no `beforeunload`, and this one is lost before Chrome's error page.
  addEventListener("pagehide", () => atRisk() && remember());
  addEventListener("click", () => withTabStore((store) => store.removeItem(CUT_OFF)));
}

/** @returns {boolean} whether this tab's shift was cut off by a reload with no network */
export function wasCutOff() {
  // A reload that works begins before the old page is left.
  const away = performance.timeOrigin - Number(withTabStore((store) => store.getItem(CUT_OFF)));
  return away > 0 && away < LONGEST_SHIFT_MS;
}

/** A browser that blocks storage throws at its mention. @param {(store: Storage) => unknown} use */
function withTabStore(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}
