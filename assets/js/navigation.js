// The links to every page. Streamlit follows a change of history without loading anew, so the session stays.
import { rootOf, safe } from "./draw.js";
import { holdClicks } from "./held-clicks.js";

const WATCHED_FOR = 10_000;

// Until the new page has begun, any rerun that the old one asks for takes Streamlit back there. A menu that closes on
// the same click asks for one. Streamlit then adds the old page to the history, so one step back is the new page.
async function insistOnLeaving(oldPath) {
  const watch = new AbortController();
  const [giveUp, signal] = [() => watch.abort(), watch.signal];
  setTimeout(giveUp, WATCHED_FOR);
  for (const name of ["pointerdown", "keydown"]) addEventListener(name, giveUp, { signal });
  addEventListener("popstate", () => location.pathname === oldPath && giveUp(), { signal });
  while (!signal.aborted) {
    if (location.pathname === oldPath) {
      history.back();
      await new Promise((resolve) => addEventListener("popstate", resolve, { once: true }));
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

function follow(event) {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const oldPath = location.pathname;
  if (link.pathname === oldPath) return;
  history.pushState({}, "", link.href);
  dispatchEvent(new PopStateEvent("popstate"));
  insistOnLeaving(oldPath);
}

export default function mountNavigation({ parentElement, data }) {
  holdClicks();
  const root = rootOf(parentElement, "navigation");
  if (root.current === data.current) return;
  const link = ([title, address, icon]) =>
    `<a href="${safe(address)}" ${title === data.current ? 'aria-current="page"' : ""}>` +
    `<i aria-hidden="true" data-icon="${icon}"></i>${safe(title)}</a>`;
  Object.assign(root, { current: data.current, onclick: follow });
  root.innerHTML = `<nav aria-label="Pages">${data.pages.map(link).join("")}</nav>`;
}
