// Worksheets for Track-and-Stop, on simulated arms or at the root of a tree: Z and β, and the shares w*.
import { armsAfter, hasBit, solvedAt } from "./board.js";
import { capital, wordsFor } from "./narration.js";
import { areTied, counted, decimal, exactPercent, figure, rounded, withEnoughDigits } from "./numbers.js";
import {
  KL_NOTE,
  collectedAfter,
  divergence,
  rewardDecimals,
  scoredRows,
  term,
  tieNote,
  valueName,
} from "./sheet-parts.js";

// The arms as the step began. `count` is the N of the formulas: in a tree, safety pulls are no evidence about Q.
function contestAt(record, { board, step }) {
  const arms = armsAfter(board, step).map((arm, a) => ({
    ...arm,
    a,
    count: arm.pulls - (record.kind === "tree" ? arm.checks : 0),
    contends: !arm.out && (!board.contends || hasBit(board.contends[step], a)),
  }));
  const leader = arms[board.leader[step]];
  return { arms, leader, rivals: arms.filter((arm) => arm.contends && arm !== leader) };
}

const pullsOf = (arms) => arms.reduce((sum, arm) => sum + arm.count, 0);
const clusterNote = (board) => (board.contends ? ["Only the best arm of each cluster takes part."] : []);

// The leader's lead over a rival, from figures with `d` decimals.
function gapOf(board, step, leader, rival, d) {
  const [mine, start, theirs] = [leader.mean, board.headStart[step], rival.mean].map((value) => rounded(value, d));
  const text = `(${decimal(mine, d)}${board.headStart[step] ? ` + ${decimal(start, d)}` : ""} − ${term(theirs, d)})`;
  return { text, value: mine + start - theirs };
}

function evidenceAgainst(record, board, step, leader, rival, d) {
  const [mine, theirs] = [leader.count, rival.count];
  if (record.bernoulli) {
    const pooled = (mine * leader.mean + theirs * rival.mean) / (mine + theirs);
    const [high, low, both] = [leader.mean, rival.mean, pooled].map((value) => rounded(value, d));
    const text = `${mine} × KL(${high}, ${both}) + ${theirs} × KL(${low}, ${both})`;
    return { text, value: mine * divergence(high, both) + theirs * divergence(low, both) };
  }
  const [gap, sigma] = [gapOf(board, step, leader, rival, d), Number(board.sigma[step].toPrecision(d + 2))];
  const text = `${mine} × ${theirs} ÷ ${mine + theirs} × ${gap.text}² ÷ (2 × ${sigma}²)`;
  return { text, value: (((mine * theirs) / (mine + theirs)) * gap.value ** 2) / (2 * sigma ** 2) };
}

function evidenceNotes(record, { board, step, legs }, leader) {
  if (record.bernoulli) {
    return [{ formula: "Z = N★ × KL(mean★, m) + N × KL(mean, m)" }, "m is the mean of both arms' pulls.", ...KL_NOTE];
  }
  const formula = { formula: "Z = N★ × N ÷ (N★ + N) × gap² ÷ (2σ²)" };
  if (record.kind !== "tree")
    return [formula, "The gap is the leader's mean less the rival's. σ is the noise of a pull."];
  const [collected, best, sigma] = [collectedAfter(record, legs), leader.mean, board.sigma[step]];
  const stake = `${exactPercent(record.tolerance)} of ${figure(collected + best)}, the mission's likely reward`;
  const start = ` To end ties, the leader gets a head start of ${stake}.`;
  // With little left to gain, a twentieth of the whole reward stands in for the best Q.
  const base = Math.max(best, 0.05 * (collected + best || record.largestReward));
  const own = Math.max(sigma ** 2 - (record.spread * base) ** 2, 0);
  const parts = `(${record.spread} × ${figure(base, 4)})² + ${figure(own < 1e-5 * sigma ** 2 ? 0 : own)}`;
  return [
    formula,
    `The gap is the leader's Q less the rival's.${board.headStart[step] ? start : ""}`,
    `σ² = ${parts} is the assumed noise of a pull: a share of the best Q, and the variance from the trips.`,
  ];
}

export function evidenceSheet(record, scene) {
  const { board, step } = scene;
  const { arms, leader, rivals } = contestAt(record, scene);
  const { named } = wordsFor(record, scene);
  const [t, closest] = [pullsOf(arms), arms[board.challenger[step]]];
  const isBeaten = (rival) => hasBit(board.beaten[step], rival.a);
  const exact = rivals.map((rival) => evidenceAgainst(record, board, step, leader, rival, 14).value);
  const { worked, digits } = withEnoughDigits(
    (more) => ({
      worked: rivals.map((rival) => evidenceAgainst(record, board, step, leader, rival, rewardDecimals(record) + more)),
      digits: 2 + Math.max(more - 2, 0),
    }),
    (shown) =>
      shown.worked.every(({ value }, i) => {
        const [z, beta] = [rounded(value, shown.digits), rounded(board.beta[step], shown.digits)];
        const least = shown.worked[rivals.indexOf(closest)].value;
        const isNear = Math.abs(value - exact[i]) <= 0.01 * exact[i] + 0.005;
        return isNear && z >= beta === isBeaten(rivals[i]) && (value >= least || areTied(exact[i], board.z[step]));
      }),
  );
  const [beta, isSure] = [decimal(board.beta[step], digits), board.z[step] >= board.beta[step]];
  const z = closest && decimal(worked[rivals.indexOf(closest)].value, digits);
  const growing = record.kind === "tree" ? " that grew the tree" : "";
  const among = arms.some((arm) => arm.out) ? " of the arms that are still in" : "";
  const leads = `${capital(named(leader.a))} leads, with the highest ${valueName(record)}${among}`;
  const beaten = isSure ? "every rival" : `${rivals.filter(isBeaten).length} of ${counted(rivals.length, "rival")}`;
  const sure = `reaches β = ${beta}, so the leader is the best${record.pf < 1 ? ", if it is safe" : ""}`;
  const verdict = isSure ? sure : `is below β = ${beta}, so another pull is needed`;
  return {
    title: `Is the leader, ${leader.name}, surely the best?`,
    said: closest ? `${leads}. It has beaten ${beaten}.` : `${leads}, and it has no rival left.`,
    notes: [
      "Z is the evidence that the leader ★ beats a rival:",
      ...evidenceNotes(record, scene, leader),
      `After t = ${t} pulls${growing}, with δ = ${record.delta}, Z must reach the threshold β:`,
      { formula: `β = ln((ln(${t}) + 1) ÷ ${record.delta}) = ${beta}` },
      ...clusterNote(board),
    ],
    head: ["Rival", "With its numbers put in", "Z", "Against β"],
    rows: rivals.map((rival, i) => ({
      cells: [rival.name, worked[i].text, decimal(worked[i].value, digits), isBeaten(rival) ? "beaten" : "not beaten"],
      chosen: rival === closest,
    })),
    upshot: closest ? `The smallest Z is ${z}. That ${verdict}.` : "",
  };
}

// Garivier and Kaufmann's Theorem 5: each rival gets x pulls for each of the leader's, so that all Z grow equally fast.
function oddsRows(record, board, step, { leader, rivals }) {
  const odds = rivals.map((rival) => board.shares[step][rival.a] / board.shares[step][leader.a]);
  if (record.bernoulli) {
    const pooled = (i) => (leader.mean + odds[i] * rivals[i].mean) / (1 + odds[i]);
    const rate = (i) => {
      const [high, low, both, x] = [leader.mean, rivals[i].mean, pooled(i), odds[i]].map((value) => rounded(value, 5));
      return `KL(${high}, ${both}) + ${x} × KL(${low}, ${both})`;
    };
    const notes = [{ formula: "KL(mean★, m) + x × KL(mean, m)" }, "is the same for all, where m is the pair's mean."];
    return { odds, working: rivals.map((_, i) => rate(i)), notes: [...notes, "The x are found by trial."] };
  }
  const most = odds.indexOf(Math.max(...odds));
  const level = (gapOf(board, step, leader, rivals[most], 14).value ** 2 * odds[most]) / (1 + odds[most]);
  const { y, gaps } = withEnoughDigits(
    (more) => ({
      y: Number(level.toPrecision(3 + more)),
      gaps: rivals.map((rival) => gapOf(board, step, leader, rival, rewardDecimals(record) + more)),
    }),
    (shown) => shown.gaps.every(({ value }, i) => Math.abs(shown.y / (value ** 2 - shown.y) - odds[i]) < 0.002),
  );
  const notes = [{ formula: "x = y ÷ (gap² − y)" }, `y = ${y} is found by trial, so that the rivals' x² add up to 1.`];
  return { odds, working: gaps.map((gap) => `${y} ÷ (${gap.text}² − ${y})`), notes };
}

export function sharesSheet(record, scene) {
  const { board, step } = scene;
  const contest = contestAt(record, scene);
  const { leader, rivals } = contest;
  const share = (arm) => decimal(board.shares[step][arm.a], 3);
  const sheet = {
    title: "The target shares w*",
    said: "Each arm gets a target share w* of the pulls. A close rival needs many pulls, and a distant one needs few.",
  };
  if (rivals.some((rival) => rival.mean >= leader.mean + board.headStart[step])) {
    const rows = [leader, ...rivals].map((arm) => ({ cells: [arm.name, share(arm)] }));
    return { ...sheet, notes: ["The best arms are tied, so they share the pulls equally."], head: ["Arm", "w*"], rows };
  }
  const { odds, working, notes } = oddsRows(record, board, step, contest);
  const sum = decimal(1 / board.shares[step][leader.a], 3);
  return {
    ...sheet,
    notes: [
      "A rival gets x pulls for each pull of the leader ★. The evidence grows fastest when",
      ...notes,
      `All the x add up to ${sum}, so`,
      { formula: `w* = x ÷ ${sum}` },
    ],
    head: ["Arm", "With its numbers put in", "x", "w*"],
    rows: [
      { cells: [leader.name, "the leader", "1.000", share(leader)] },
      ...rivals.map((rival, i) => ({ cells: [rival.name, working[i], decimal(odds[i], 3), share(rival)] })),
    ],
  };
}

export function trackSheet(record, scene) {
  const { board, step, action } = scene;
  const { arms } = contestAt(record, scene);
  const { name } = wordsFor(record, scene);
  const [living, contenders] = [arms.filter((arm) => !arm.out), arms.filter((arm) => arm.contends)];
  const floor = Math.sqrt(pullsOf(living)) - living.length / 2;
  const forcing = { formula: `√${pullsOf(living)} − ${living.length} ÷ 2 = ${decimal(floor, 2)}` };
  const rule = "With K arms and t pulls among them, no arm may have fewer pulls than √t − K ÷ 2:";
  const sheet = { title: "Which arm is pulled?", question: "Which arm is pulled next?", hiddenFrom: 3 };
  if (action === "forced") {
    const rows = living.map(({ name: label, count, a }) => ({
      cells: [label, count, count < floor ? "too few" : "enough"],
      chosen: a === scene.arm,
      right: count === arms[scene.arm].count,
    }));
    return {
      ...sheet,
      said: `Pull ${name}, which has too few pulls to be judged.`,
      notes: [rule, forcing, "If any arm has fewer, the one with the fewest is pulled."],
      head: ["Arm", "N", "Its pulls are"],
      rows,
      hiddenFrom: 2,
      upshot: `${capital(name)} has the fewest pulls.${tieNote(rows)}`,
    };
  }
  const [t, solved] = [pullsOf(contenders), solvedAt(board, step)];
  // Scores are offset by t, so that a lag near 0 is judged a tie by the size of its parts.
  const rows = scoredRows(contenders, arms[scene.arm], (arm, more) => {
    const share = rounded(board.shares[solved][arm.a], 3 + more);
    const lag = rounded(t * share - arm.count, 2 + more);
    const shown = decimal(share, 3 + more);
    return { value: t + lag, cells: [arm.name, shown, `${t} × ${shown} − ${arm.count}`, decimal(lag, 2 + more)] };
  });
  const among = contenders.length < arms.length ? " that the arms in this table have had" : "";
  const age = pullsOf(contestAt(record, { board, step: solved }).arms);
  return {
    ...sheet,
    said: `Pull ${name}, which is furthest behind its target share of the pulls.`,
    notes: [
      `An arm's target is its share w* of the t = ${t} pulls${among}. It is behind by`,
      { formula: "t × w* − N" },
      ...(solved === step ? [] : [`The shares were last worked out after ${counted(age, "pull")}.`]),
      ...(floor > 1 ? [rule, forcing] : []),
      ...clusterNote(board),
    ],
    head: ["Arm", "w*", "With its numbers put in", "Behind by"],
    rows,
    upshot: `${capital(name)} is furthest behind.${tieNote(rows)}`,
  };
}
