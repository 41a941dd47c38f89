// The service worker. It keeps a copy of the IDE, for when the host that served it cannot be reached.

/** scripts/pack-ide.js fills these in, so each build is a new worker with a cache of its own. */
const VERSION = "";
/** @type {string[]} */
const FILES = [];

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const prefix = `plantroom ${worker.registration.scope} `;
const addresses = ["./", ...FILES].map((name) => new URL(name, worker.registration.scope).href);

/** A plant room's network may swallow a request, and not refuse it. */
const PATIENCE_MS = 4000;

worker.addEventListener("install", (event) => {
  event.waitUntil(
    caches
      .open(prefix + VERSION)
      .then((cache) => cache.addAll(addresses))
      .then(() => worker.skipWaiting()),
  );
});

worker.addEventListener("activate", (event) => {
  const isOld = (/** @type {string} */ name) =>
    name.startsWith(prefix) && name !== prefix + VERSION;
  event.waitUntil(
    caches
      .keys()
      .then((names) => Promise.all(names.filter(isOld).map((name) => caches.delete(name))))
      .then(() => worker.clients.claim()),
  );
});

worker.addEventListener("fetch", (event) => {
  const address = event.request.url.replace(/[?#].*/, "");
  if (addresses.includes(address)) event.respondWith(respond(event.request, address));
});

/**
 * The host goes first, so that an upgraded agent is met by its own IDE.
 * @param {Request} request
 * @param {string} address
 * @returns {Promise<Response>}
 */
async function respond(request, address) {
  const copy = await caches.match(address, { cacheName: prefix + VERSION, ignoreVary: true });
  // A name with a hash in it never changes its content.
  if (copy && /-[0-9a-f]{12,16}[._]/.test(address)) return copy;
  if (!copy) return fetch(request);
  /** @type {Promise<Response>} */
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, copy));
  return Promise.race([fetch(request).catch(() => copy), late]);
}
