// The root arms: pulls against their target share, Q, and F with its interval against Pf.
import { referenceRange, riskRange } from "./asides.js";
import { safetyOf } from "./board.js";
import { box, clamp, dot, label, line, short } from "./draw.js";
import { atLeast, atMost, counted, exactPercent, figure, percent } from "./numbers.js";
import { failing } from "./windows.js";

function armColumns(record, scene, width) {
  const { arms } = scene;
  const risky = record.pf < 1;
  const longest = Math.min(Math.max(...arms.map((arm) => arm.name.length)), 8);
  const first = 28 + 6.5 * longest + (scene.board.clusters ? 16 : 0);
  const room = width - first - 6;
  const [pullShare, valueShare] = risky ? [0.3, 0.28] : [0.5, 0.5];
  // In a tree, safety pulls add nothing to Z, so they do not count towards a target.
  const weighed = (arm) => arm.pulls - (record.kind === "tree" ? arm.checks : 0);
  const contested = arms.reduce((sum, arm) => sum + (arm.out || arm.target === 0 ? 0 : weighed(arm)), 0);
  const due = (arm) => (arm.out ? 0 : arm.target * contested);
  const mostPulls = Math.max(5, ...arms.map((arm) => Math.max(arm.pulls, due(arm))));
  const means = arms.flatMap((arm) => [arm.mean ?? 0, arm.trueMean ?? 0]);
  const [least, most] = [Math.min(0, ...means), Math.max(1e-300, ...means)];
  const [value, risk] = [first + room * pullShare, first + room * (pullShare + valueShare)];
  // Wide enough for the lower ends of rejected plans, while Pf stays clear of 0.
  const furthest = (scene.board.furthestLower ??= (scene.board.lower ?? []).reduce((a, b) => Math.max(a, b), 0));
  const widest = Math.max(1.2 * furthest, ...(record.kind === "bandit" ? (record.truth?.f ?? []) : []));
  const riskEnd = Math.min(1, record.pf * clamp(Math.ceil(widest / record.pf), 3, 6));
  return {
    first,
    value,
    risk,
    riskEnd,
    risky,
    weighed,
    due,
    right: width - 6,
    onPulls: (pulls) => first + ((room * pullShare - 30) * pulls) / mostPulls,
    onValue: (mean) => value + ((room * valueShare - 48) * (mean - least)) / (most - least),
    onRisk: (f) => risk + (width - 68 - risk) * clamp(f / riskEnd, 0, 1),
  };
}

function effortCells(arm, at, y, half) {
  const [grown, end] = [at.onPulls(at.weighed(arm)), at.onPulls(arm.pulls)];
  let cells = box(at.first, y - half, grown - at.first, 2 * half, "pulls", 'rx="2"');
  if (end > grown) cells += box(grown, y - half, end - grown, 2 * half, "pulls checks", 'rx="2"');
  if (at.due(arm))
    cells += line(at.onPulls(at.due(arm)), y - half - 2, at.onPulls(at.due(arm)), y + half + 2, "target");
  return cells + label(5 + at.onPulls(Math.max(arm.pulls, at.due(arm))), y + 4, arm.pulls, "muted count");
}

// The word stands after the arm's pulls if there is room, and otherwise on its Q.
function stateLabel(arm, at, y, word, kind) {
  const hasRoom = at.onPulls(Math.max(arm.pulls, at.due(arm))) + 7 * String(arm.pulls).length + 54 < at.value;
  return label(at.value + (hasRoom ? -5 : 3), y + 3.5, word, `state halo ${kind} ${hasRoom ? "right" : ""}`);
}

function valueCells(arm, at, y, half, leads) {
  const known = typeof arm.trueMean === "number";
  const doubt = known && arm.leastMean < arm.trueMean;
  const ring =
    (doubt ? line(at.onValue(arm.leastMean), y, at.onValue(arm.trueMean), y, "truth") : "") +
    (known ? dot(at.onValue(arm.trueMean), y, 3.5, "truth") : "");
  if (!arm.pulls) return ring;
  const [from, to] = [at.onValue(Math.min(0, arm.mean)), at.onValue(Math.max(0, arm.mean))];
  return (
    box(from, y - half, to - from, 2 * half, `value ${leads ? "leading" : arm.beaten ? "beaten" : ""}`, 'rx="2"') +
    ring +
    (arm.beaten ? stateLabel(arm, at, y, "beaten", "muted") : "") +
    label((at.risky ? at.risk : at.right) - 10, y + 4, figure(arm.mean), "right q")
  );
}

// A rate beyond the end of the axis is an arrow past that end, and never a mark on it.
function trueRiskMark(arm, at, y) {
  if (arm.trueF === undefined) return "";
  if (arm.trueF > at.riskEnd) return label(at.onRisk(1) + 14, y + 4, "▹", "middle beyond");
  const doubt = arm.risk ? line(at.onRisk(arm.risk[1]), y, at.onRisk(arm.risk[2]), y, "truth") : "";
  return doubt + dot(at.onRisk(arm.trueF), y, 3.8, "truth");
}

function riskCells(arm, at, y, pf) {
  const ring = trueRiskMark(arm, at, y);
  if (!arm.pulls) return ring;
  const safety = safetyOf(arm, pf);
  let cells = "";
  if (safety !== "untested") {
    const [from, to] = [at.onRisk(arm.lower), at.onRisk(arm.upper)];
    cells += line(from, y, to, y, `interval ${safety}`) + line(from, y - 4, from, y + 4, `interval ${safety} lower`);
    if (arm.upper <= at.riskEnd) cells += line(to, y - 4, to, y + 4, `interval ${safety} upper`);
  }
  cells +=
    ring +
    (arm.f > at.riskEnd
      ? label(at.onRisk(1) + 6, y + 4, "▸", "middle bad")
      : dot(at.onRisk(arm.f), y, 2.6, `estimate ${safety}`));
  const text = arm.out && safety === "unsafe" ? `≥ ${atLeast(arm, pf)}` : percent(arm.f, pf);
  return cells + label(at.right, y + 4, text, `right f ${arm.f > pf ? "bad" : "muted"} ${arm.out ? "strong" : ""}`);
}

function armHeadings(record, scene, at) {
  const tree = record.kind === "tree";
  let marks =
    label(8, 12, counted(scene.total, "pull"), "strong total") +
    label(at.value, 12, tree ? "Q, reward" : "Mean reward", "strong");
  if (scene.board.shares)
    marks += line(9, 17, 9, 27, "target") + label(14, 26, tree ? "target" : "target share", "muted");
  if (tree && (record.tracking || record.ownRule))
    marks += box(50, 18, 8, 8, "pulls checks") + label(61, 26, "safety", "muted");
  if (scene.arms.some((arm) => arm.trueMean !== undefined)) {
    marks += dot(at.value + 4, 22, 3.5, "truth") + label(at.value + 11, 26, tree ? "reference" : "truth", "muted");
  }
  return (
    marks +
    (at.risky
      ? label(at.risk, 12, tree ? `F, ${record.map.hasDeadline ? "late" : "overrun"} risk` : "Failure rate", "strong")
      : "")
  );
}

// The interval of the arm that the step is about, in figures.
function armFooter(record, scene) {
  const arm = scene.arms[scene.arm];
  if (!arm?.pulls || record.pf === 1 || scene.isAsking) return "";
  if (safetyOf(arm, record.pf) === "untested")
    return record.tracking ? "An interval appears once a plan is tested." : "";
  const trials = counted(arm.trials, record.kind === "tree" ? "fresh trip" : "pull");
  const range = `L ${atLeast(arm, record.pf)}, U ${atMost(arm, record.pf)}`;
  return `${short(arm.name, 8)}: F ${percent(arm.f, record.pf)}, ${range}, from ${trials}`;
}

export function drawArms(record, scene, width, height) {
  const { arms } = scene;
  const at = armColumns(record, scene, width);
  const top = 32;
  const row = Math.min((height - top - (at.risky ? 34 : 8)) / arms.length, 76);
  const [bottom, half] = [top + row * arms.length, Math.min(row * 0.28, 9)];
  let marks = armHeadings(record, scene, at);
  if (at.risky) {
    const limit = at.onRisk(record.pf);
    marks +=
      line(limit, top - 2, limit, bottom + 2, "limit") +
      label(limit, 26, `Pf ${exactPercent(record.pf)}`, "middle bad");
    marks +=
      label(at.risk, bottom + 12, "0", "middle muted") +
      label(at.onRisk(1), bottom + 12, exactPercent(at.riskEnd), "middle muted");
    marks += label(8, bottom + 28, armFooter(record, scene), "footer");
  }
  // Arms keep their rows; sorted by name, since the search shuffles them.
  const rows = arms.map((_, a) => a).sort((a, b) => arms[a].name.localeCompare(arms[b].name, "en", { numeric: true }));
  rows.forEach((a, place) => {
    const [arm, y] = [arms[a], top + row * (place + 0.5)];
    const leads = a === scene.leader && (!arm.out || scene.action === "eliminate");
    let cells = label(at.first - 8, y + 4, short(arm.name, 8), `arm-name right ${leads ? "strong" : ""}`);
    if (leads || a === scene.challenger) cells += label(4, y + 4, leads ? "★" : "☆", "star");
    if (arm.cluster !== null && !arm.out)
      cells += label(18, y + 4, "ABCDEFGHIJKLMNOP"[arm.cluster], `cluster c${Math.min(arm.cluster, 2)}`);
    cells += effortCells(arm, at, y, half) + valueCells(arm, at, y, half, leads);
    if (arm.out) cells = `<g class="faded">${cells}</g>${line(at.first, y, at.onValue(arm.mean), y, "strike")}`;
    if (arm.out) cells += stateLabel(arm, at, y, record.tracking ? "unsafe" : "out", "bad strong");
    if (a === scene.arm && !scene.isAsking)
      marks += box(
        1,
        y - row / 2,
        width - 2,
        row,
        ["eliminate", "drop"].includes(scene.action) ? "row struck" : "row",
        'rx="4"',
      );
    if (at.risky) cells += riskCells(arm, at, y, record.pf);
    marks += `<g data-arm="${a}">${box(0, y - row / 2, width, row, "hit")}${cells}</g>`;
  });
  return marks;
}

export function armTip(record, scene, a) {
  const [arm, { pf }] = [scene.arms[a], record];
  const lines = [`${counted(arm.pulls, "pull")}${arm.checks ? `, ${arm.checks} of them for safety` : ""}`];
  if (arm.pulls)
    lines.push(
      `${record.kind === "tree" ? "Q" : "Mean"} = ${figure(arm.mean)}${pf < 1 ? `, F = ${percent(arm.f, pf)}` : ""}`,
    );
  if (pf < 1 && safetyOf(arm, pf) !== "untested") lines.push(`L = ${atLeast(arm, pf)}, U = ${atMost(arm, pf)}`);
  if (arm.beaten) lines.push("It is beaten: the evidence against it has passed β.");
  if (record.kind === "tree" && arm.trueMean !== undefined) {
    const found = arm.trueMean === null ? "no safe plan" : referenceRange([arm.trueMean, arm.leastMean]);
    lines.push(`The reference finds ${found} behind this move.`);
    if (arm.risk) lines.push(`The plan on show ${failing(record).does} ${riskRange(arm.risk, pf)}.`);
  } else if (arm.trueMean !== undefined) {
    lines.push(
      `Its true mean is ${figure(arm.trueMean)}${pf < 1 ? `, and its true F is ${percent(arm.trueF, pf)}` : ""}.`,
    );
  }
  return [arm.name, ...lines];
}
