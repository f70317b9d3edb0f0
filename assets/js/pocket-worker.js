// Keeps the pocket page's folder on the phone. The copy answers at once, since a field's network can hang.
const CACHE = `sopcc-pocket ${self.registration.scope}`;
const FILES = ["index.html", "manifest.json", "icon.svg"];

self.addEventListener("install", (event) => {
  event.waitUntil(caches.open(CACHE).then((cache) => cache.addAll(FILES).then(() => self.skipWaiting())));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { href } = new URL(event.request.url.split(/[?#]/)[0]);
  const name = href.replace(self.registration.scope, "") || "index.html";
  if (!FILES.includes(name)) return;
  const answer = async () => {
    const cache = await caches.open(CACHE);
    const [kept, renewing] = [await cache.match(name), cache.add(name)];
    event.waitUntil(renewing.catch(() => {}));
    // A host may redirect index.html to its folder, and a page cannot be answered with a redirected response.
    return kept ? new Response(kept.body, { headers: kept.headers }) : fetch(event.request);
  };
  event.respondWith(answer());
});
