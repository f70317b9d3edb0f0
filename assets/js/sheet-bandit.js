// Worksheets for the simpler bandit methods, and for one pull of any method.
import { armsAfter } from "./board.js";
import { boundsOf, hasIntervals, isOwnMethod } from "./bounds.js";
import { sentence } from "./narration.js";
import { decimal, rounded, withEnoughDigits } from "./numbers.js";
import { change, equalsSign, rewardDecimals, scoredRows, term, tieNote } from "./sheet-parts.js";

export function pullSheet(record, { board, step, arm: a, action, arms }) {
  const [old, now, paid, d] = [armsAfter(board, step)[a], arms[a], board.paid[step], rewardDecimals(record)];
  const shown = record.bernoulli ? String(paid) : term(paid, d);
  const sign = equalsSign((old.pulls * rounded(old.mean ?? 0, d) + rounded(paid, d)) / now.pulls, now.mean, d);
  const sum = `${old.pulls} × ${term(old.mean ?? 0, d)} + ${shown}`;
  const working = `(${sum}) ÷ ${now.pulls} ${sign} ${decimal(now.mean, d)}`;
  const hasFailed = Math.round(now.f * now.pulls) > Math.round((old.f ?? 0) * old.pulls);
  const failure = record.pf < 1 ? ` and ${hasFailed ? "failed" : "did not fail"}` : "";
  const opening = action === "first" ? "Every arm gets one pull to begin with. " : "";
  return {
    title: `Pull arm ${now.name}`,
    said: `${opening}Arm ${now.name} paid ${record.bernoulli ? paid : decimal(paid, d)}${failure}.`,
    notes: ["N counts an arm's pulls, and its mean is the average of what they paid."],
    head: ["Arm", "N", "Mean", "Worked out"],
    rows: [
      {
        cells: [
          now.name,
          change(old.pulls, now.pulls),
          change(old.pulls ? decimal(old.mean, d) : "new", decimal(now.mean, d)),
          old.pulls ? working : "its only pull",
        ],
        chosen: true,
      },
    ],
  };
}

function highestScoreSheet(record, scene) {
  const [arms, t, d, isUcb] = [boundsOf(record, scene), scene.total, rewardDecimals(record), record.method === "UCB1"];
  const scale = record.spread === 0.5 ? "" : `${Number((2 * record.spread).toPrecision(10))} × `;
  const rows = scoredRows(arms, arms[scene.arm >= 0 ? scene.arm : scene.leader], (arm, more) => {
    const mean = rounded(arm.mean, d + more);
    const value = rounded(mean + arm.reach, d + more);
    const working = `${decimal(mean, d + more)} + ${scale}√(2 × ln(${t}) ÷ ${arm.pulls})`;
    return { value, cells: [arm.name, arm.pulls, ...(isUcb ? [working] : []), decimal(value, d + more)] };
  });
  const sheet = {
    head: ["Arm", "N", ...(isUcb ? ["Mean + bonus", "Score"] : ["Mean"])],
    notes: isUcb
      ? [
          { formula: `score = mean + ${scale}√(2 × ln(t) ÷ N)` },
          `t = ${t} counts all pulls, and N counts the arm's own.`,
          "The bonus shrinks when an arm is pulled, and grows slowly while it waits.",
          ...(scale ? ["The factor is twice σ, the noise of a pull."] : []),
        ]
      : ["Greedy always pulls the arm with the highest mean. N counts an arm's pulls."],
  };
  if (!scene.pulling) return { ...sheet, title: "The end", rows: rows.map(({ cells }) => ({ cells })) };
  const upshot = `${scene.arms[scene.arm].name} has the highest ${isUcb ? "score" : "mean"}.${tieNote(rows)}`;
  return {
    ...sheet,
    title: "Which arm is pulled?",
    question: "Which arm is pulled next?",
    rows,
    hiddenFrom: 3,
    upshot,
  };
}

function intervalsSheet(record, scene) {
  const arms = boundsOf(record, scene).filter((arm) => !arm.out || arm.a === scene.arm);
  const leader = arms.find((arm) => arm.a === scene.leader);
  const rivals = arms.filter((arm) => arm !== leader);
  const top = Math.max(...rivals.map((arm) => arm.high));
  const [isLucb, isLeadersTurn] = [record.method === "LUCB", scene.total % 2 === 1];
  const { d } = withEnoughDigits(
    (more) => ({ d: rewardDecimals(record) + more }),
    (shown) => {
      const areApart = (a, b) => Math.abs(a - b) < 1e-9 || rounded(a, shown.d) !== rounded(b, shown.d);
      return rivals.every(
        (arm) => areApart(arm.high, leader.low) && areApart(arm.high, top) && areApart(arm.mean, leader.mean),
      );
    },
  );
  const chosen = scene.arms[scene.arm];
  const isRight = (arm) => {
    if (scene.action === "eliminate") return arm.high < leader.low;
    if (!isLucb) return arm.pulls === chosen?.pulls;
    return isLeadersTurn ? arm === leader : arm !== leader && arm.high > top - 1e-9;
  };
  const rows = arms.map((arm) => ({
    cells: [arm.name, arm.pulls, ...[arm.mean, arm.reach, arm.low, arm.high].map((value) => decimal(value, d))],
    chosen: arm.a === scene.arm,
    right: isRight(arm),
  }));
  const turn = scene.pulling ? ` It is the ${isLeadersTurn ? "leader" : "rival"}'s turn.` : "";
  const rule = isLucb
    ? `LUCB takes turns between the leader and the rival with the highest end.${turn}`
    : "An arm is out when its high end is below the leader's low end. Until then, the least pulled arm is next.";
  return {
    title: "The intervals",
    question: scene.pulling ? "Which arm is pulled next?" : undefined,
    notes: [
      "An arm's true mean very probably lies within r of its mean:",
      { formula: `r = ${record.spread} × √(2 × ln(4 × ${scene.arms.length} × N² ÷ ${record.delta}) ÷ N)` },
      `Here ${record.spread} is the noise of a pull, there are ${scene.arms.length} arms, and δ = ${record.delta}.`,
      "The leader is the arm with the highest mean.",
      { hint: `The leader is ${leader.name}.` },
      rule,
    ],
    head: ["Arm", "N", "Mean", "r", "Low end", "High end"],
    rows,
    hiddenFrom: 9,
    upshot: scene.pulling ? tieNote(rows).trim() : "",
  };
}

function ownMethodSheet(record, scene) {
  return {
    title: scene.pulling ? "Which arm is pulled?" : "The end",
    question: scene.pulling ? "Which arm will your rule pull next?" : undefined,
    notes: [`This is what your rule sees after ${scene.total} pulls. N counts an arm's own.`],
    head: ["Arm", "N", "Mean"],
    rows: boundsOf(record, scene).map((arm) => ({
      cells: [arm.name, arm.pulls, decimal(arm.mean, rewardDecimals(record))],
      chosen: arm.a === scene.arm,
    })),
    hiddenFrom: 9,
  };
}

export function boundsSheet(record, scene) {
  const simple = isOwnMethod(record) ? ownMethodSheet : highestScoreSheet;
  const sheet = (hasIntervals(record) ? intervalsSheet : simple)(record, scene);
  return { ...sheet, said: sentence(record, { ...scene, byPhase: false }) };
}
