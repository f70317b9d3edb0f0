// The worksheet of the view by hand: which one a stage has, and its markup.
import { safe } from "./draw.js";
import { backUpSheet, fallBackSheet } from "./sheet-backup.js";
import { boundsSheet, pullSheet } from "./sheet-bandit.js";
import { evidenceSheet, sharesSheet, trackSheet } from "./sheet-root.js";
import { intervalSheet, standingSheet } from "./sheet-safety.js";
import { expandSheet, moveSheet, rollOutSheet, selectSheet } from "./sheet-tree.js";

const SHEETS = {
  select: selectSheet,
  expand: expandSheet,
  "roll-out": rollOutSheet,
  "back-up": backUpSheet,
  "fall-back": fallBackSheet,
  move: moveSheet,
  evidence: evidenceSheet,
  shares: sharesSheet,
  track: trackSheet,
  interval: intervalSheet,
  seek: standingSheet,
  "own-rule": standingSheet,
  result: standingSheet,
  bounds: boundsSheet,
  pull: pullSheet,
};

// A choice among fewer than two rows is no question.
export function sheetOf(record, scene) {
  const sheet = SHEETS[scene.stage.kind](record, scene);
  return sheet.rows.length < 2 ? { ...sheet, question: undefined } : sheet;
}

// Returns "right", "close" or "wrong".
export function gradeOf(sheet, pick) {
  const row = sheet.rows.find(({ cells }) => cells[0] === pick);
  if (row?.right || row?.chosen) return "right";
  return row?.close ? "close" : "wrong";
}

function rowMarkup(sheet, row, isAsking, pick) {
  const [name, ...rest] = row.cells.map(safe);
  const cells = rest.map((cell, i) => {
    const kind = cell.length < 18 ? "number" : "";
    return `<td class="${kind}">${isAsking && i + 1 >= sheet.hiddenFrom ? "?" : cell}</td>`;
  });
  const kinds = [row.chosen && !isAsking && "chosen", row.out && "struck", row.cells[0] === pick && "picked"];
  const title = isAsking ? `<button data-pick="${name}" aria-label="Pick ${name}">${name}</button>` : name;
  return `<tr class="${kinds.filter(Boolean).join(" ")}"><th scope="row">${title}</th>${cells.join("")}</tr>`;
}

// While a question is open, nothing that gives its answer away is drawn. `pick` is the student's answer.
export function sheetMarkup(sheet, isAsking, pick) {
  const notes = sheet.notes
    .filter((note) => !(note.hint && isAsking))
    .map((note) =>
      note.formula ? `<p class="formula">${safe(note.formula)}</p>` : `<p>${safe(note.hint ?? note)}</p>`,
    );
  const head = sheet.head.map((title) => `<th scope="col">${safe(title)}</th>`).join("");
  const rows = sheet.rows.map((row) => rowMarkup(sheet, row, isAsking, pick)).join("");
  const table = rows ? `<table><thead><tr>${head}</tr></thead><tbody>${rows}</tbody></table>` : "";
  const upshot = sheet.upshot && !isAsking ? `<p class="upshot">${safe(sheet.upshot)}</p>` : "";
  const footnote = sheet.footnote ? `<p class="footnote">${safe(sheet.footnote)}</p>` : "";
  const working = `<div class="rows">${table}</div>${upshot}${footnote}`;
  // A narrow table leaves its room to the notes.
  const isNarrow = sheet.rows.every((row) => row.cells.join("").length < 42) && sheet.head.length < 4;
  return `<div class="notes ${isNarrow ? "wide" : ""}">${notes.join("")}</div><div class="working">${working}</div>`;
}
