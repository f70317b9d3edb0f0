// A click that leaves the page, or downloads from it, must not overtake what was typed or drawn just before.
// So such a click waits until the server has taken that edit in.
const DOWNLOAD = '[data-testid="stDownloadButton"] button';
const LINK = '[data-testid="stPageLink-NavLink"], nav[aria-label="Pages"] a';
const FIELD = 'textarea, input:is([type="text"], [type="number"], :not([type])):not([role="combobox"])';
const LONGEST_SILENCE = 1500; // an edit that changes nothing starts no rerun
const LONGEST_WAIT_TO_LEAVE = 4000; // the edit is taken in first, so a long rerun need not be waited out

const app = () => document.querySelector('[data-testid="stApp"]');
const isRunning = () => app()?.dataset.testScriptState !== "notRunning";
const pause = () => new Promise((resolve) => setTimeout(resolve, 30));

function watchEdits() {
  const edit = { isTyped: false, sentAt: -Infinity, hasRun: true };
  const send = () => Object.assign(edit, { isTyped: false, sentAt: performance.now(), hasRun: false });
  const isField = (event) => event.composedPath()[0].matches(FIELD);
  addEventListener("input", (event) => (edit.isTyped = isField(event)), true);
  addEventListener("keydown", ({ key }) => key === "Enter" && edit.isTyped && send(), true);
  for (const name of ["focusout", "pointerdown"]) addEventListener(name, () => edit.isTyped && send(), true);
  addEventListener("sopcc-edit", send);
  const watch = new MutationObserver(() => (edit.hasRun ||= isRunning()));
  watch.observe(app(), { attributeFilter: ["data-test-script-state"] });
  return edit;
}

export function holdClicks() {
  if (window.sopccHoldsClicks) return;
  window.sopccHoldsClicks = true;
  const edit = watchEdits();
  const age = () => performance.now() - edit.sentAt;
  const hold = async (event) => {
    const clicked = event.composedPath().find((element) => element.matches?.(`${DOWNLOAD}, ${LINK}`));
    if (!clicked || !event.isTrusted || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const [kind, patience] = clicked.matches(LINK) ? [LINK, LONGEST_WAIT_TO_LEAVE] : [DOWNLOAD, Infinity];
    const isOwed = () => (isRunning() ? age() < patience : !edit.hasRun && age() < LONGEST_SILENCE);
    if (!isOwed() || age() > LONGEST_WAIT_TO_LEAVE) return;
    event.stopPropagation();
    event.preventDefault();
    const within = clicked.getRootNode();
    const namesakes = () => [...within.querySelectorAll(kind)].filter((one) => one.textContent === clicked.textContent);
    const place = namesakes().indexOf(clicked);
    while (isOwed()) await pause();
    await pause();
    namesakes()[place]?.click();
  };
  addEventListener("click", hold, true);
}
