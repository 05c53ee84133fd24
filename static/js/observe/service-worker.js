// Serves the Observe screen from the server when it can, and from the page's own copy when it
// cannot. It never touches the outbox, so an update cannot strand a tap.

const PATIENCE_MS = 3000;
const STAY_OFFLINE_MS = 5000;
let offlineUntil = 0;

/** @param {Request} request @returns {Promise<Response>} */
async function answer(request) {
  const copy = await caches.match(request.url, { ignoreSearch: true, ignoreVary: true });
  if (!copy) return fetch(request);
  // A page that came from the copy gets its files from there too.
  if (request.mode !== "navigate" && Date.now() < offlineUntil) return copy;
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fetch(request).catch(() => null), late]);
  const reached = response && response.status < 500;
  offlineUntil = reached ? 0 : Date.now() + STAY_OFFLINE_MS;
  return reached ? response : copy;
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  // The page's own fetches, such as those that renew the copy, go straight to the server.
  if (event.request.destination) event.respondWith(answer(event.request));
});
