// The player's fixed markup for each kind of record.
import { safe } from "./draw.js";
import { listing, listingTitle } from "./listing.js";
import { canWorkByHand } from "./stages.js";
import { failing } from "./windows.js";

export const SPEEDS = [0.25, 0.5, 1, 2, 4, 16];

const button = (act, text, title, more = "") =>
  `<button data-act="${act}" title="${title}" aria-label="${title}" ${more}>${text}</button>`;
const icon = (path) =>
  `<svg viewBox="0 0 16 16" width="14" height="14" aria-hidden="true"><path d="${path}" fill="currentColor"/></svg>`;
export const ICONS = { play: icon("M3 1l12 7-12 7z"), pause: icon("M3 2h4v12H3zM9 2h4v12H9z") };

function panel(name, title, tools = "") {
  return `<section class="${name}"><h3><span>${title}</span>${tools}</h3>
    <svg class="canvas" data-panel="${name}" role="img" aria-label="${title.replace(/ <.*/, "")}"></svg></section>`;
}

const SHEET = '<section class="sheet"><h3><span></span><small class="tally"></small></h3><div></div></section>';

function panels(record) {
  if (record.kind === "story") return panel("map", "Each stop pays the reward beside it");
  if (record.kind === "plan") {
    return `${panel("map", "The mission")}${panel("costs", "Cost of a whole mission")}
      <section class="stops"><h3>Stops, and why some are skipped</h3><ol tabindex="0"></ol></section>`;
  }
  const lines = listing(record).map(
    (column) => `<ol>${column.map(([key, text]) => `<li data-line="${key}">${safe(text)}</li>`).join("")}</ol>`,
  );
  const title = safe(listingTitle(record));
  const steps = `<section class="algorithm"><h3>${title}</h3><div>${lines.join("")}</div></section>`;
  if (record.method && !record.tracking) return panel("bounds", "Arms") + steps + SHEET;
  const shared =
    panel("arms", record.kind === "bandit" ? "Arms" : "Arms: the possible next moves") +
    panel("evidence", record.tracking ? "Evidence Z, and its threshold β" : "Which move leads") +
    steps +
    SHEET;
  if (record.kind === "bandit") return shared;
  const tools =
    button("zoomIn", "+", "Zoom in") +
    button("zoomOut", "−", "Zoom out") +
    button("fit", "Fit", "Fit and unfold the tree");
  const meaning = record.rules.back_up === "textbook" ? "mean reward of a mission" : "reward from there on";
  const key = `<span class="key">N: visits · Q: ${meaning} · F: chance of ${failing(record).noun}</span>`;
  return (
    panel("map", "Mission <small></small>") +
    panel("tree", 'Tree <small class="size"></small>', tools) +
    panel("cards", "Tree", key) +
    shared
  );
}

function laneMarkup(record, title) {
  const counts = '<span class="running-rollouts"></span><span class="running-reward"></span>';
  return `<div class="lane">
    ${title ? `<h2><b>${safe(title)}</b>${counts}</h2>` : ""}
    <div class="words"><p class="sentence"></p><p class="verdict"></p><p class="asides"></p></div>
    <div class="panels ${record.kind}">${panels(record)}</div>
  </div>`;
}

export function playerMarkup(records, moments, data) {
  const areDense = moments.filter(({ event }) => event === "decision").length > 120;
  const tick = ({ event }, i) => {
    const place = `left:${(100 * i) / Math.max(moments.length - 1, 1)}%`;
    return event === "elimination" || (event === "decision" && !areDense)
      ? `<i class="${event}" style="${place}"></i>`
      : "";
  };
  const [{ kind }, isSingle] = [records[0], records.length === 1];
  const plans = records.every((record) => record.kind === "plan");
  const loss = plans ? "skip" : "elimination";
  const any = moments.some((moment) => moment.event === "elimination");
  const speeds = SPEEDS.map((speed) => `<option value="${speed}" ${speed === 1 ? "selected" : ""}>${speed}×</option>`);
  const settings = records.map((record) => `<p class="settings">${safe(record.settings)}</p>`);
  const toggle = (act, text, title) => button(act, text, title, 'aria-pressed="false"');
  const tooLarge = button("hand", "By hand", "By hand is for problems of up to 50 vertices", "disabled");
  const byHand = canWorkByHand(records[0]) ? toggle("hand", "By hand", "By hand: work out each step (H)") : tooLarge;
  const nextDecision = button("decision", "<span>Next&nbsp;</span>decision", "Next decision (D)");
  const tools = [
    `<select aria-label="Speed">${speeds.join("")}</select>`,
    any ? button("elimination", `<span>Next&nbsp;</span>${loss}`, `Next ${loss} (E)`) : "",
    plans ? "" : kind === "bandit" ? button("decision", "Result", "Result (D)") : nextDecision,
    isSingle && kind === "tree" ? toggle("phases", "By phase", "Step by phase (P)") : "",
    toggle("quiz", "Which is next?", "Which is next? Pick before it is shown (Q)"),
    isSingle && !plans ? byHand : "",
    button("present", "Present", "Present on the full screen (F)"),
    data.link ? button("link", "Copy link", "Copy a link to this frame") : "",
  ];
  return `${data.saved ? settings.join("") : ""}
    <div class="controls">
      ${button("back", icon("M2 2h2v12H2zM14 2v12L5 8z"), "Step back (←)")}
      ${button("toggle", ICONS.play, "Play or pause (space)", 'class="primary"')}
      ${button("forward", icon("M12 2h2v12h-2zM2 2v12l9-6z"), "Step forward (→)")}
      <div class="scrub">
        <input type="range" min="0" max="${moments.length - 1}" value="0" aria-label="Position">
        <div>${moments.map(tick).join("")}</div>
      </div>
      <output></output>
      ${kind === "story" ? "" : tools.join("")}
    </div>
    <div class="switches" role="group" aria-label="Panels to show"></div>
    <div class="lanes">${records.map((record, lane) => laneMarkup(record, data.titles?.[lane])).join("")}</div>
    <div class="tip" hidden></div>`;
}
