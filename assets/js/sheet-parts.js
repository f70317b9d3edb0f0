// What the worksheets of the view by hand share.
//
// A sheet has a `title`, the sentence that is `said` above the panels, `notes`, a table of `head` and `rows`, and an
// `upshot`. A note is a string, a { formula } or a { hint }. A row has `cells`, and may be `chosen`, `right` as an
// answer, so `close` to it that only further digits tell, or `out`. With a `question`, hints and the cells from
// `hiddenFrom` on stay hidden until a row is picked. A `footnote` stands under the table.
import { areTied, decimal, decimalsFor, rounded, withEnoughDigits } from "./numbers.js";
import { servedAfter } from "./windows.js";

export function rewardDecimals(record) {
  if (record.kind === "tree") return decimalsFor(record.largestReward);
  return Math.max(decimalsFor(Math.max(...record.truth.q.map(Math.abs), record.spread) * 3), 2);
}

export const nameOfNode = (record, search, node) => record.map.names[search.vertex[node]];
export const valueName = (record) => (record.kind === "tree" ? "Q" : "mean");

// The start pays when it is left, so a round trip's goal pays nothing.
export const rewardAt = (record, v) => (v === record.map.start ? 0 : record.map.reward[v]);
export const collectedAfter = (record, legs) =>
  servedAfter(record, legs).reduce((sum, v) => sum + rewardAt(record, v), 0);

// A name that is a number needs a noun in a sentence, or it reads as a figure.
export const spoken = (name) => (/^\d/.test(name) ? `vertex ${name}` : name);

// A negative number is bracketed where it follows a sign.
export const term = (value, decimals) =>
  rounded(value, decimals) < 0 ? `(${decimal(value, decimals)})` : decimal(value, decimals);

export const change = (before, after) => `${before} → ${after}`;

// Results that come from unrounded numbers can differ in the last digit from what the shown ones give.
export const equalsSign = (fromShown, exact, decimals) =>
  decimal(fromShown, decimals) === decimal(exact, decimals) ? "=" : "≈";

// Rows for a choice by the highest score. `score(item, more)` works it out from figures with `more` further decimals,
// and returns the `value` and the `cells`. Digits are added until the shown figures make the same choice.
export function scoredRows(items, winner, score) {
  const exact = items.map((item) => score(item, 12).value);
  const isRight = exact.map((value) => areTied(value, exact[items.indexOf(winner)]));
  const isClose = (i) => score(items[i], 0).value >= score(winner, 0).value;
  const rows = withEnoughDigits(
    (more) => items.map((item) => score(item, more)),
    (shown) => shown.every((row, i) => isRight[i] || row.value < shown[items.indexOf(winner)].value),
  );
  return rows.map(({ cells }, i) => ({ cells, chosen: items[i] === winner, right: isRight[i], close: isClose(i) }));
}

export const tieNote = (rows) =>
  rows.filter((row) => row.right).length > 1 ? " It is a tie, and any of those arms would do." : "";

export function divergence(p, q) {
  const part = (mine, other) => (mine > 0 ? mine * Math.log(mine / other) : 0);
  return part(p, q) + part(1 - p, 1 - q);
}

export const KL_NOTE = [
  "KL measures how far one rate is from another:",
  { formula: "KL(p, q) = p ln(p ÷ q) + (1 − p) ln((1 − p) ÷ (1 − q))" },
];
