// Keeps the pocket page's folder on the phone. The copy answers at once, since a field's network can hang.
const CACHE = `sopcc-pocket ${self.registration.scope}`;
const FILES = ["index.html", "manifest.json", "icon.svg"];

// A host may answer with a sign-in page, which must never take the plan's place.
async function keep(name) {
  const response = await fetch(name, { cache: "no-cache" });
  const isOurs = name !== "index.html" || (await response.clone().text()).includes('<div id="pocket">');
  if (!response.ok || !isOurs) throw new Error(`The host did not give ${name}.`);
  await (await caches.open(CACHE)).put(name, response);
}

self.addEventListener("install", (event) => {
  const [page, ...others] = FILES.map(keep);
  event.waitUntil(Promise.all([page, Promise.allSettled(others)]).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { href } = new URL(event.request.url.split(/[?#]/)[0]);
  const name = href.replace(self.registration.scope, "") || "index.html";
  if (!FILES.includes(name)) return;
  const answer = async () => {
    const kept = await (await caches.open(CACHE)).match(name);
    event.waitUntil(keep(name).catch(() => {}));
    // A host may redirect index.html to its folder, and a page cannot be answered with a redirected response.
    return kept ? new Response(kept.body, { headers: kept.headers }) : fetch(event.request);
  };
  event.respondWith(answer());
});
