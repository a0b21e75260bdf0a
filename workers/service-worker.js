/* global BUILD, self, caches, fetch, Request */
// Keeps one whole build for use offline. `BUILD` is put above this text by scripts/offline-plugin.js.

// One origin may hold several copies of the page, under different paths.
const PREFIX = `brachis ${self.registration.scope} `;
const CACHE = PREFIX + BUILD.version;

async function store() {
  const cache = await caches.open(CACHE);
  await cache.addAll(BUILD.files.map((file) => new Request(file, { cache: 'no-cache' })));
}

/** Runs only once no open tab uses an older build. */
async function dropOlderBuilds() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

/** The page comes from the network when there is one, so that a new build shows at once. */
async function answer(request) {
  const stored = (key) => caches.match(key, { cacheName: CACHE, ignoreVary: true });
  // workers/ephemeris-files.ts keeps the ephemerides that have been used.
  const kept = () => caches.match(request, { cacheName: 'brachis ephemerides', ignoreVary: true });
  if (request.mode !== 'navigate') return (await stored(request)) ?? (await kept()) ?? fetch(request);
  try {
    return await fetch(request);
  } catch {
    // A host may have redirected index.html, and browsers refuse a redirected answer to a navigation.
    const page = await stored('index.html');
    return new self.Response(page.body, page);
  }
}

self.addEventListener('install', (event) => event.waitUntil(store()));
self.addEventListener('activate', (event) => event.waitUntil(dropOlderBuilds()));
self.addEventListener('fetch', (event) => event.respondWith(answer(event.request)));
