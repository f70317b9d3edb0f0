// The links to every page. Streamlit follows a change of history without loading anew, so the session stays.
import { rootOf, safe } from "./draw.js";
import { holdClicks } from "./held-clicks.js";

// An open menu closes on this same click, and reruns the page that it is on. That must not come after the change.
async function menusClosed() {
  const isOpen = () => document.querySelector('[data-testid="stPopoverBody"]');
  if (!isOpen()) return;
  let looks = 0;
  do await new Promise((resolve) => setTimeout(resolve, 100));
  while (isOpen() && ++looks < 5);
}

async function follow(event) {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.pathname === location.pathname) return;
  await menusClosed();
  history.pushState({}, "", link.href);
  dispatchEvent(new PopStateEvent("popstate"));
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
