// The player's fixed markup for each kind of record.
import { safe } from "./draw.js";
import { listing } from "./narration.js";

export const SPEEDS = [0.25, 0.5, 1, 2, 4, 16];

const button = (act, text, title, more = "") => `<button data-act="${act}" title="${title}" aria-label="${title}" ${more}>${text}</button>`;
const icon = (path) => `<svg viewBox="0 0 16 16" width="14" height="14" aria-hidden="true"><path d="${path}" fill="currentColor"/></svg>`;
export const ICONS = { play: icon("M3 1l12 7-12 7z"), pause: icon("M3 2h4v12H3zM9 2h4v12H9z") };

function panel(name, title, tools = "") {
  return `<section class="${name}"><h3><span>${title}</span>${tools}</h3><svg class="canvas" data-panel="${name}" role="img" aria-label="${title}"></svg></section>`;
}

function panels(record) {
  if (record.kind === "plan") {
    return `${panel("map", "The mission")}${panel("costs", "Cost of a whole mission")}
      <section class="stops"><h3>Stops, and why some are skipped</h3><ol tabindex="0"></ol></section>`;
  }
  const lines = listing(record).map((column) => `<ol>${column.map(([key, text]) => `<li data-line="${key}">${safe(text)}</li>`).join("")}</ol>`);
  const number = record.kind === "bandit" ? (record.pf < 1 ? 4 : 3) : record.tracking ? 5 : 2;
  const shared = panel("arms", record.kind === "bandit" ? "Arms" : "Root arms: the possible next moves")
    + panel("evidence", record.tracking ? "Evidence Z against the threshold β" : "Which move leads")
    + `<section class="algorithm"><h3>Algorithm ${number}</h3><div>${lines.join("")}</div></section>`;
  if (record.kind === "bandit") return shared;
  const tools = button("zoomIn", "+", "Zoom in") + button("zoomOut", "−", "Zoom out") + button("fit", "Fit", "Fit and unfold the tree") + button("enlarge", "Large", "Enlarge the tree");
  return panel("map", "The mission") + panel("tree", 'Tree <small class="size"></small>', tools) + shared;
}

export function playerMarkup(record, frames, linkable) {
  const ticks = frames.map((frame, i) => (frame.event === "elimination" || frame.event === "decision"
    ? `<i class="${frame.event}" style="left:${(100 * i) / Math.max(frames.length - 1, 1)}%"></i>` : "")).join("");
  const any = frames.some((frame) => frame.event === "elimination") ? "" : "disabled";
  return `<div class="controls">
      ${button("back", icon("M2 2h2v12H2zM14 2v12L5 8z"), "Step back (←)")}
      ${button("toggle", ICONS.play, "Play or pause (space)", 'class="primary"')}
      ${button("forward", icon("M12 2h2v12h-2zM2 2v12l9-6z"), "Step forward (→)")}
      <div class="scrub"><input type="range" min="0" max="${frames.length - 1}" value="0" aria-label="Position"><div>${ticks}</div></div>
      <output></output>
      <select aria-label="Speed">${SPEEDS.map((speed) => `<option value="${speed}" ${speed === 1 ? "selected" : ""}>${speed}×</option>`).join("")}</select>
      ${record.kind === "tree" ? button("phases", "By phase", "Step by phase (P)", 'aria-pressed="false"') : ""}
      ${button("elimination", record.kind === "plan" ? "Next skip" : "Next elimination", "Next elimination (E)", any)}
      ${record.kind === "plan" ? "" : button("decision", "Next decision", "Next decision (D)")}
      ${linkable ? button("link", "Copy link", "Copy a link to this frame") : ""}
    </div>
    <p class="sentence"></p>
    <div class="panels ${record.kind}">${panels(record)}</div>
    <div class="tip" hidden></div>`;
}
