// The algorithm's lines, and one plain sentence about the step on show.
import { counted, figure, percent } from "./draw.js";
import { UNOPPOSED, leadingSince } from "./evidence-panel.js";

export const PHASES = ["select", "expand", "roll out", "back up"];

const TRACKING = [
  ["first", "Try every arm once"],
  ["forced", "While Z < β: pull an arm that has too few pulls,"],
  ["track", "  or else the one furthest behind its share w*"],
];
const SAFETY = [
  ["check", "Z ≥ β: pull the leader while Pf lies in [L, U]"],
  ["eliminate", "L > Pf: eliminate the leader and go on"],
  ["end", "U ≤ Pf: stop and return the leader"],
];
const PULL = [
  ["select", "Select: go down by UCTF"],
  ["expand", "Expand: add an untried move"],
  ["roll out", "Roll out: simulate trips home"],
  ["back up", "Back up: pass Q and F upwards"],
  ["move", "Move, and pay the real cost"],
];

export function listing(record) {
  if (record.kind === "bandit") return [record.pf < 1 ? [...TRACKING, ...SAFETY] : [...TRACKING, ["end", "Z ≥ β: stop and return the leader"]]];
  if (record.tracking) return [[...TRACKING, ...SAFETY], PULL];
  return [[["first", "Try every arm once"], ["sample", "Until the iterations are spent:"], ["sample", "  pull the arm with the largest UCTF"], ["end", "Return the safe arm with the largest Q"]], PULL];
}

export function runningLines(scene) {
  if (!scene.board) return ["move"];
  const ending = ["confident", "borderline", "none-safe", "cap"].includes(scene.action);
  return scene.moving ? ["move"] : [ending ? "end" : scene.action, scene.pulling ? PHASES[scene.phase] : ""];
}

export function sentence(record, scene) {
  if (record.kind === "plan") return scene.legs < record.moves.length ? record.moves[scene.legs].text : outcome(record);
  if (scene.moving) return moved(record, scene.legs);
  if (scene.byPhase && scene.pulling && scene.phase > 0) return phaseSentence(record, scene);
  return ruleSentence(record, scene);
}

function outcome(record) {
  const left = record.left.at(-1);
  const reached = new Set(left < 0 ? record.path.slice(0, -1) : record.path);
  const reward = figure([...reached].reduce((sum, v) => sum + record.map.reward[v], 0));
  if (left < 0) return `The mission fails: the budget ran out by ${figure(-left)} on the way to ${record.map.names[record.path.at(-1)]}, with a reward of ${reward}.`;
  return `Home with a reward of ${reward} and ${figure(left)} of the budget to spare.`;
}

function moved(record, legs) {
  const cost = `The leg to vertex ${record.map.names[record.path[legs]]} really cost ${figure(record.left[legs - 1] - record.left[legs])}.`;
  return `${cost} ${legs === record.path.length - 1 ? outcome(record) : `${figure(record.left[legs])} is left, and a new search begins.`}`;
}

function ruleSentence(record, { board, step, action, arms, arm: a }) {
  const [noun, fails] = record.kind === "tree" ? ["vertex", "overruns"] : ["arm", "fails"];
  const arm = arms[a];
  const name = arm && `${noun} ${arm.name}`;
  const Name = name && name[0].toUpperCase() + name.slice(1);
  const allowed = `you allow ${percent(record.pf)}`;
  const total = counted(arms.reduce((sum, one) => sum + one.pulls, 0), "pull");
  const leader = arms[board.leader[step]];
  const [z, beta] = board.z ? [board.z[step], figure(board.beta[step])] : [];
  const proof = () => (z >= UNOPPOSED ? "it has no rival left" : `Z = ${figure(z)} has passed β = ${beta}`);
  switch (action) {
    case "first":
      return `Every arm gets one pull to begin with. Now ${name}${arm.pulls ? `: a reward of ${figure(arm.mean)}` : ""}${arm.pulls && record.kind === "tree" ? `, overrunning ${percent(arm.f)} of the time` : ""}.`;
    case "forced":
      return `${Name} has had too few pulls to be judged, so it gets one more.`;
    case "track": {
      const rival = arms[board.challenger[step]].name;
      const doubt = z === 0 && record.kind === "tree" ? "it is too early to tell how noisy a pull is" : `Z = ${figure(z)} is still below β = ${beta}`;
      return `Pull ${name}: it is furthest behind its ${percent(board.weights[step][a] / 1000)} share. ${leader.name} leads ${rival}, but ${doubt}.`;
    }
    case "sample": {
      const stood = leader ? ` ${leader.name} has led for ${counted(step - leadingSince(board, step), "iteration")}, and the search goes on regardless.` : "";
      return `Iteration ${step + 1}: ${name} has the largest UCTF.${stood}`;
    }
    case "check":
      return `${Name} is best, but is it safe? It ${fails} between ${percent(arm.lower)} and ${percent(arm.upper)} of the time, and ${allowed}. Pull it again.`;
    case "eliminate":
      return `${Name} is out: it ${fails} ${arm.lower > record.pf ? `at least ${percent(arm.lower)}` : `about ${percent(arm.f)}`} of the time, and ${allowed}.`;
    case "confident":
      return `${Name} wins after ${total}: ${proof()}${record.pf < 1 ? `, and it ${fails} at most ${percent(arm.upper)} of the time` : ""}.`;
    case "borderline":
      return `${Name} wins after ${total}. Its risk is too close to Pf to prove, so the estimate of ${percent(arm.f)} decides.`;
    case "none-safe":
      return record.kind === "tree" ? "Every arm is out: nothing is safe, so head for the goal." : `Every arm is out after ${total}: nothing is safe.`;
    default:
      if (record.kind === "bandit") return `Stopped at the cap of ${total}: ${z >= board.beta[step] ? "the leader's failure rate is too close to Pf to call" : "the best arms are too close to tell apart"}.`;
      if (!arm) return `All ${total} are spent and no move looks safe, so head for the goal.`;
      return `All ${total} are spent. ${Name} is the safe move with the largest Q, ${figure(arm.mean)}${board.z ? "" : `; it has led since iteration ${leadingSince(board, step)}`}.`;
  }
}

function phaseSentence(record, { search, step, phase, branch, nodes, arms, arm }) {
  const names = branch.map((v) => record.map.names[v]);
  const [q, f] = search.values[step][0];
  if (phase === 1) {
    const known = nodes[search.leaf[step]].visits > 0;
    return known ? `Expand: ${names.join(" → ")} already ends at the goal, so nothing is added.` : `Expand: ${names.join(" → ")} has never been tried, so it joins the tree.`;
  }
  if (phase === 2) return `Roll out: of ${record.rollouts} simulated trips through ${names.at(-1)}, ${Math.round(f * record.rollouts)} overran; the others collected ${figure(q)} from there on. One is drawn dotted.`;
  return `Back up: a node keeps its best safe continuation. Vertex ${arms[arm].name} now has Q = ${figure(arms[arm].mean)} and F = ${percent(arms[arm].f)}.`;
}
