// Each arm as its mean, with UCB1's bonus above it or an interval round it.
import { boundsOf, hasIntervals, reachOf } from "./bounds.js";
import { box, clamp, dot, label, line, safe } from "./draw.js";
import { counted, decimal, rounded } from "./numbers.js";
import { rewardDecimals } from "./sheet-parts.js";

// The axis holds the rest of the run from step `first` on, so that a class sees the bars shrink against it.
function axisFrom(record, first) {
  const { board } = record;
  const pulls = board.labels.map(() => 0);
  const ends = [...record.truth.q];
  const latest = [];
  for (let s = 0; s < board.action.length - 1; s++) {
    const a = board.arm[s];
    if (board.action[s] === "eliminate") {
      if (s < first) latest[a] = [board.mean[s]];
      continue;
    }
    const reach = reachOf(record, ++pulls[a], Math.max(s + 1, 2 * pulls.length));
    latest[a] = [board.mean[s] - (hasIntervals(record) ? reach : 0), board.mean[s] + 1.15 * reach];
    if (s >= first) ends.push(...latest[a]);
    if (s === first) ends.push(...latest.flat());
  }
  const [least, most] = [ends.reduce((a, b) => Math.min(a, b)), ends.reduce((a, b) => Math.max(a, b))];
  return most > least ? [least, most] : [least - 1, least + 1];
}

// It closes in after 30, 300 and 3,000 steps.
function axisAt(record, step) {
  const first = [3000, 300, 30].find((count) => count < step) ?? 0;
  record.axes ??= {};
  return (record.axes[first] ??= axisFrom(record, first));
}

// The level that decides the next step, and what it is called.
function deciding(record, scene, arms) {
  if (arms.length < scene.arms.length || ["Greedy", "own"].includes(record.method) || scene.isAsking) return null;
  if (record.method === "UCB1") return [Math.max(...arms.map((arm) => arm.high)), "highest score"];
  return scene.leader < 0 ? null : [arms[scene.leader].low, "the leader's low end"];
}

export function drawBounds(record, scene, width, height) {
  const arms = boundsOf(record, scene);
  const [least, most] = axisAt(record, scene.step);
  const [top, bottom, column, d] = [38, height - 50, (width - 16) / scene.arms.length, rewardDecimals(record)];
  const y = (value) => bottom - ((bottom - top) * (clamp(value, least, most) - least)) / (most - least);
  const x = (a) => 8 + column * (a + 0.5);
  const key = { Greedy: "", own: "", UCB1: "bonus" }[record.method] ?? "interval";
  let marks =
    dot(14, 10, 4, "fill") +
    label(22, 14, "mean") +
    dot(68, 10, 3.5, "truth") +
    label(76, 14, "true mean") +
    (key ? box(144, 4, 9, 12, "reach") + label(157, 14, key) : "") +
    label(width - 8, 14, counted(scene.total, "pull"), "right strong total");
  marks += line(8, top, 8, bottom, "axis");
  for (const end of [least, most]) marks += label(11, y(end) + 4, decimal(end, d - 1), "muted");
  const level = deciding(record, scene, arms);
  if (level) marks += line(8, y(level[0]), width - 8, y(level[0]), "limit");
  scene.arms.forEach((arm, a) => {
    const [bounded, isLit] = [arms.find((one) => one.a === a), a === scene.arm && !scene.isAsking];
    let cells =
      box(x(a) - column / 2 + 2, top - 16, column - 4, height - top + 14, isLit ? "row" : "hit", 'rx="6"') +
      label(x(a), height - 21, `${arm.out ? "✕ " : ""}${arm.name}`, `middle strong ${arm.out ? "bad" : ""}`) +
      label(x(a), height - 7, `N ${arm.pulls}`, "middle count");
    if (bounded?.reach && (!arm.out || a === scene.arm)) {
      // The worksheet adds the bonus to the mean as it is shown.
      const high = hasIntervals(record) ? bounded.high : rounded(arm.mean, d) + bounded.reach;
      cells += box(x(a) - 9, y(bounded.high), 18, y(bounded.low) - y(bounded.high), "reach", 'rx="3"');
      if (!scene.isAsking || hasIntervals(record))
        cells += label(x(a), y(bounded.high) - 4, decimal(high, d), "middle halo");
      if (hasIntervals(record)) cells += label(x(a), y(bounded.low) + 12, decimal(bounded.low, d), "middle halo");
    }
    cells += dot(x(a) - 17, y(arm.trueMean), 3.5, "truth");
    if (bounded)
      cells +=
        dot(x(a), y(arm.mean), 5, "fill") +
        label(x(a) + 12, y(arm.mean) + 4, decimal(arm.mean, d), "accent strong halo q");
    const pick = scene.isAsking && !arm.out ? `data-pick="${safe(arm.name)}"` : "";
    marks += `<g data-arm="${a}" class="${arm.out ? "faded" : ""}" ${pick}>${cells}</g>`;
  });
  return marks + (level && width > 430 ? line(214, 10, 232, 10, "limit") + label(236, 14, level[1]) : "");
}
