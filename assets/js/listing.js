// The algorithm's lines, and which of them are running.

export const PHASES = ["select", "expand", "roll out", "back up"];

const TRACKING = [
  ["first", "Try every arm once"],
  ["forced", "While Z < β: pull an arm that has too few pulls,"],
  ["track", "  or else the one furthest behind its share w*"],
];
const SAFETY = [
  ["check", "Z ≥ β: pull the leader while Pf lies in [L, U]"],
  ["eliminate", "L > Pf: eliminate the leader and go on"],
  ["confident", "U ≤ Pf: stop and return the leader"],
];
const TREE_SAFETY = [
  ["seek", "Z ≥ β: grow the leader while none of its plans looks safe,"],
  ["check", "  then retry its best plan while Pf lies in [L, U]"],
  ["drop eliminate", "L > Pf (or F, in a close call): drop the plan; none safe, the arm is out"],
  ["confident borderline", "U ≤ Pf (or F, in a close call): stop and return the leader"],
];
const UCTF = [
  ["first", "Try every arm once"],
  ["sample", "Until the iterations are spent:"],
  ["sample", "  pull the arm with the largest UCTF"],
  ["cap", "Return the safe arm with the largest Q"],
];
const OWN_RULE = [
  ["first", "Try every arm once"],
  ["sample", "Then, as the rule says: pull an arm,"],
  ["check", "  simulate its best plan afresh,"],
  ["drop eliminate", "  drop that plan, or eliminate the arm"],
  ["rule cap", "Return its choice or, at the cap, the best safe arm"],
];
const PULL = [
  ["select", "Select: go down by UCTF"],
  ["expand", "Expand: add an untried move"],
  ["roll-out", "Roll out: simulate trips home"],
  ["back-up", "Back up: pass Q and F upwards"],
  ["move", "Move, and pay the real cost"],
];

export function listing(record) {
  if (record.ownRule) return [OWN_RULE, PULL];
  if (record.kind === "tree") return [record.tracking ? [...TRACKING, ...TREE_SAFETY] : UCTF, PULL];
  return [[...TRACKING, ...(record.pf < 1 ? SAFETY : [["confident", "Z ≥ β: stop and return the leader"]])]];
}

export function runningLines(scene) {
  if (!scene.board || scene.moving) return ["move"];
  const phase = scene.action === "check" ? "roll out" : PHASES[scene.phase];
  return [scene.action, scene.pulling ? phase.replace(" ", "-") : ""];
}
