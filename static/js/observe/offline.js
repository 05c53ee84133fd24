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
