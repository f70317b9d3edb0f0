// The links to every page. Streamlit follows a change of history without loading anew, so the session stays.
import { rootOf, safe } from "./draw.js";
import { holdClicks } from "./held-clicks.js";

function follow(event) {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.pathname === location.pathname) return;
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
