// A download must hold what was typed just before its click, so such a click waits until the page has taken that in.
const BUTTON = '[data-testid="stDownloadButton"] button';
const LONGEST_SILENCE = 1500; // an edit that changes nothing starts no rerun

const isRunning = () => document.querySelector('[data-testid="stApp"]')?.dataset.testScriptState === "running";
const pause = () => new Promise((resolve) => setTimeout(resolve, 30));

export function holdDownloads() {
  if (window.sopccHoldsDownloads) return;
  window.sopccHoldsDownloads = true;
  let [isTyped, leftAt] = [false, -Infinity];
  addEventListener(
    "input",
    ({ target }) => (isTyped = target.matches('textarea, [type="text"], [type="number"]')),
    true,
  );
  addEventListener("focusout", () => ([isTyped, leftAt] = [false, isTyped ? performance.now() : leftAt]), true);
  const isOwed = () => performance.now() - leftAt < LONGEST_SILENCE;
  const hold = async (event) => {
    const button = event.target.closest(BUTTON);
    if (!button || !event.isTrusted || !isOwed()) return;
    event.stopPropagation();
    const namesakes = () =>
      [...document.querySelectorAll(BUTTON)].filter((one) => one.textContent === button.textContent);
    const place = namesakes().indexOf(button);
    while (isOwed() && !isRunning()) await pause();
    while (isRunning()) await pause();
    await pause();
    namesakes()[place]?.click();
  };
  addEventListener("click", hold, true);
}
