// Keeps the server's parts of the user's work in IndexedDB, and offers them to each new session.
// Every tab has its own copy; a new tab begins with that of the tab used last.

const [DATABASE, STORE, MOST_TABS] = ["sopcc", "parts", 8];
// A page mounts this twice, and again on every change of page, so what it knows lives on the window.
const keeper = (window.sopccKeeper ??= { queue: Promise.resolve(), session: null, digests: {}, send: {} });

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
const partsOf = (tab) => IDBKeyRange.bound(["part", tab], ["part", tab, []]);

async function transaction(work) {
  keeper.database ??= settled(
    Object.assign(indexedDB.open(DATABASE), {
      onupgradeneeded: (event) => event.target.result.createObjectStore(STORE),
    }),
  );
  const change = (await keeper.database).transaction(STORE, "readwrite");
  const [result] = await Promise.all([work(change.objectStore(STORE)), settled(change)]);
  return result;
}

async function load(store) {
  const tabs = await settled(store.getAll(IDBKeyRange.bound(["tab"], ["tab", []])));
  tabs.sort((a, b) => b.used - a.used);
  const own = tabs.find(({ tab }) => tab === keeper.tab);
  const source = own ?? tabs.find(({ tab }) => tab === keeper.original) ?? tabs[0];
  const parts = source ? await settled(store.getAll(partsOf(source.tab))) : [];
  if (!own) for (const part of parts) store.put(part, ["part", keeper.tab, part.name]);
  store.put({ tab: keeper.tab, used: Date.now() }, ["tab", keeper.tab]);
  for (const { tab } of tabs.filter((other) => other !== own).slice(MOST_TABS - 1)) {
    store.delete(["tab", tab]);
    store.delete(partsOf(tab));
  }
  return { own: Boolean(own ?? keeper.original), parts };
}

// A duplicated tab inherits its original's session storage, name and all. It also inherits the mark that the name
// is in use, which a reload would have cleared. It then takes a name of its own, and begins with the original's work.
function nameThisTab() {
  if (sessionStorage.sopccTabInUse) keeper.original = sessionStorage.sopccTab;
  if (keeper.original || !sessionStorage.sopccTab) sessionStorage.sopccTab = `${Date.now()}-${Math.random()}`;
  const mark = () => (sessionStorage.sopccTabInUse = "yes");
  mark();
  addEventListener("pageshow", mark);
  addEventListener("pagehide", () => sessionStorage.removeItem("sopccTabInUse"));
  return sessionStorage.sopccTab;
}

async function meet(data) {
  const returning = keeper.session !== null || performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  let found = { own: false, parts: [] };
  try {
    keeper.tab ??= nameThisTab();
    found = await transaction(load);
    document.cookie = `${data.cookie}=1; max-age=34000000; path=/; SameSite=Strict`;
  } catch {
    keeper.refused = true;
  }
  const byName = (field) => Object.fromEntries(found.parts.map((part) => [part.name, part[field]]));
  const offer = { session: data.session, resumed: returning && found.own, parts: byName("text") };
  Object.assign(keeper, { session: data.session, digests: byName("digest"), reported: null });
  keeper.offer = found.parts.length || data.waiting ? offer : null;
  insist(keeper.offer, 1500);
}

// Streamlit can lose a trigger, so the offer is repeated until the server says that it is restored.
function insist(offer, pause) {
  if (!offer || keeper.offer !== offer) return;
  keeper.send["keeper-first"]?.("offer", offer);
  setTimeout(() => insist(offer, 2 * pause), pause);
}

async function save(parts) {
  const changed = Object.entries(parts).filter(([name, part]) => part?.digest !== keeper.digests[name]);
  if (!changed.length) return;
  try {
    await transaction((store) => {
      store.put({ tab: keeper.tab, used: Date.now() }, ["tab", keeper.tab]);
      for (const [name, part] of changed) {
        if (part) store.put({ name, digest: part.digest, text: part.text }, ["part", keeper.tab, name]);
        else store.delete(["part", keeper.tab, name]);
      }
    });
  } catch {
    keeper.refused = true;
  }
  for (const [name, part] of changed) keeper.digests[name] = part?.digest;
}

function report(data) {
  const { session, digests, refused = false } = keeper;
  const news = JSON.stringify([
    Object.values(data.parts)
      .filter((part) => part?.confirm)
      .map((part) => part.digest),
    refused,
  ]);
  if (news !== keeper.reported && news !== "[[],false]")
    keeper.send[data.role]("report", { session, digests, refused });
  keeper.reported = news;
}

// Replacing the address, unlike Streamlit's own way, adds no step to the Back button.
function correctAddress({ changes, stamp }) {
  if (keeper.stamp === stamp + location.pathname) return;
  keeper.stamp = stamp + location.pathname;
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) address.searchParams.delete(name);
    else address.searchParams.set(name, value);
  }
  if (address.href !== location.href) history.replaceState(history.state, "", address);
}

async function sync(data) {
  if (keeper.session !== data.session) await meet(data);
  if (keeper.offer && !data.restored) return;
  keeper.offer = null;
  await save(data.parts);
  if (data.role !== "keeper-last") return;
  report(data);
  correctAddress(data.address);
}

export default function mountKeeper({ data, setTriggerValue }) {
  keeper.send[data.role] = setTriggerValue;
  keeper.queue = keeper.queue.then(() => sync(data)).catch(reportError);
}
