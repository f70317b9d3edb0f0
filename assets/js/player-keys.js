// What the keyboard does in the player. Keys work anywhere on the page, except where they already mean something.

const KEYS = {
  " ": "toggle",
  ArrowLeft: "back",
  ArrowRight: "forward",
  Home: "home",
  End: "end",
  e: "elimination",
  d: "decision",
  p: "phases",
  h: "hand",
  q: "quiz",
  f: "present",
};
// Outside Present mode these keys scroll the page, or close a menu.
const PRESENTING_KEYS = { PageUp: "back", PageDown: "forward", Escape: "present" };

// A button or a closed list keeps the focus after a click, and has no use for the left and right arrows.
function hasOwnMeaning(target, key) {
  const isIdle = target.matches?.('button:not([role]), a, [role="combobox"][aria-expanded="false"]');
  if (isIdle && (key === "ArrowLeft" || key === "ArrowRight")) return false;
  return target.closest?.("input, textarea, select, button, a, summary, [role=slider], [role=tab], canvas");
}

// Returns the player's action for a key press, if it has one. "flip" turns the panel with that number on or off.
export function actionOf(event, root, isPresenting) {
  const path = event.composedPath();
  const [target, { key }] = [path[0], event];
  const isTaken = path.includes(root)
    ? target.matches("select, input[type=text]") || (key === " " && target.matches("button"))
    : hasOwnMeaning(target, key);
  if (isTaken || event.ctrlKey || event.metaKey || event.altKey) return undefined;
  if (isPresenting && /^[1-9]$/.test(key)) return "flip";
  return KEYS[key.length === 1 ? key.toLowerCase() : key] ?? (isPresenting ? PRESENTING_KEYS[key] : undefined);
}
