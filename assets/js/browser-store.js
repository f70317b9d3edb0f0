// Keeps the server's parts of the user's work in IndexedDB, and offers them to each new session.
// Every tab has its own copy; a new tab begins with that of the tab used last.

const [DATABASE, STORE, MOST_TABS] = ["sopcc", "parts", 8];
// A page mounts this twice, and again on every change of page, so what it knows lives on the window.
const kept = (window.sopccKept ??= { queue: Promise.resolve(), session: null, digests: {}, send: {} });

const settled = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = request.oncomplete = () => resolve(request.result);
    request.onerror = request.onabort = () => reject(request.error);
  });
const partsOf = (tab) => IDBKeyRange.bound(["part", tab], ["part", tab, []]);

async function transaction(work) {
  kept.database ??= settled(
    Object.assign(indexedDB.open(DATABASE), {
      onupgradeneeded: (event) => event.target.result.createObjectStore(STORE),
    }),
  );
  const change = (await kept.database).transaction(STORE, "readwrite");
  const [result] = await Promise.all([work(change.objectStore(STORE)), settled(change)]);
  return result;
}

async function load(store) {
  const tabs = await settled(store.getAll(IDBKeyRange.bound(["tab"], ["tab", []])));
  tabs.sort((a, b) => b.used - a.used);
  const own = tabs.find(({ tab }) => tab === kept.tab);
  const source = own ?? tabs.find(({ tab }) => tab === kept.original) ?? tabs[0];
  const parts = source ? await settled(store.getAll(partsOf(source.tab))) : [];
  if (!own) for (const part of parts) store.put(part, ["part", kept.tab, part.name]);
  store.put({ tab: kept.tab, used: Date.now() }, ["tab", kept.tab]);
  for (const { tab } of tabs.filter((other) => other !== own).slice(MOST_TABS - 1)) {
    store.delete(["tab", tab]);
    store.delete(partsOf(tab));
  }
  return { own: Boolean(own ?? kept.original), parts };
}

// A duplicated tab inherits its original's session storage, name and all. It also inherits the mark that the name
// is in use, which a reload would have cleared. It then takes a name of its own, and begins with the original's work.
function nameThisTab() {
  if (sessionStorage.sopccTabInUse) kept.original = sessionStorage.sopccTab;
  if (kept.original || !sessionStorage.sopccTab) sessionStorage.sopccTab = `${Date.now()}-${Math.random()}`;
  const mark = () => (sessionStorage.sopccTabInUse = "yes");
  mark();
  addEventListener("pageshow", mark);
  addEventListener("pagehide", () => sessionStorage.removeItem("sopccTabInUse"));
  return sessionStorage.sopccTab;
}

async function meet(data) {
  const returning = kept.session !== null || performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  let found = { own: false, parts: [] };
  try {
    kept.tab ??= nameThisTab();
    found = await transaction(load);
    document.cookie = `${data.cookie}=1; max-age=34000000; path=/; SameSite=Strict`;
  } catch {
    kept.refused = true;
  }
  const byName = (field) => Object.fromEntries(found.parts.map((part) => [part.name, part[field]]));
  const offer = { session: data.session, resumed: returning && found.own, parts: byName("text") };
  Object.assign(kept, { session: data.session, digests: byName("digest"), reported: null });
  kept.offer = found.parts.length || data.waiting ? offer : null;
  insist(kept.offer, 1500);
}

// Streamlit can lose a trigger, so the offer is repeated until the server says that it is restored.
function insist(offer, pause) {
  if (!offer || kept.offer !== offer) return;
  kept.send["store-first"]?.("offer", offer);
  setTimeout(() => insist(offer, 2 * pause), pause);
}

async function save(parts) {
  const changed = Object.entries(parts).filter(([name, part]) => part?.digest !== kept.digests[name]);
  if (!changed.length) return;
  try {
    await transaction((store) => {
      store.put({ tab: kept.tab, used: Date.now() }, ["tab", kept.tab]);
      for (const [name, part] of changed) {
        if (part) store.put({ name, digest: part.digest, text: part.text }, ["part", kept.tab, name]);
        else store.delete(["part", kept.tab, name]);
      }
    });
  } catch {
    kept.refused = true;
  }
  for (const [name, part] of changed) kept.digests[name] = part?.digest;
}

function report(data) {
  const { session, digests, refused = false } = kept;
  const news = JSON.stringify([
    Object.values(data.parts)
      .filter((part) => part?.confirm)
      .map((part) => part.digest),
    refused,
  ]);
  if (news !== kept.reported && news !== "[[],false]") kept.send[data.role]("report", { session, digests, refused });
  kept.reported = news;
}

// Replacing the address, unlike Streamlit's own way, adds no step to the Back button.
function correctAddress({ changes, stamp }) {
  if (kept.stamp === stamp + location.pathname) return;
  kept.stamp = stamp + location.pathname;
  const address = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) address.searchParams.delete(name);
    else address.searchParams.set(name, value);
  }
  if (address.href !== location.href) history.replaceState(history.state, "", address);
}

async function sync(data) {
  if (kept.session !== data.session) await meet(data);
  if (kept.offer && !data.restored) return;
  kept.offer = null;
  await save(data.parts);
  if (data.role !== "store-last") return;
  report(data);
  correctAddress(data.address);
}

export default function mountKeeper({ data, setStateValue, setTriggerValue }) {
  // A state outlasts a change of page, but it is sent with every rerun, and the offer is too large for that.
  kept.send[data.role] = data.role === "store-last" ? setStateValue : setTriggerValue;
  kept.queue = kept.queue.then(() => sync(data)).catch(reportError);
}
