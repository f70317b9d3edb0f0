// The algorithm's lines, and which of them are running.

export const PHASES = ["select", "expand", "roll out", "back up"];

const ONCE = ["first", "Try every arm once"];
const TRACKING = [
  ONCE,
  ["forced", "While Z < β: pull an arm that has too few pulls,"],
  ["track", "  or else the one furthest behind its share w*"],
];
const SAFETY = [
  ["check", "Z ≥ β: pull the leader while Pf lies in [L, U]"],
  ["eliminate", "L > Pf: eliminate the leader and go on"],
  ["confident", "U ≤ Pf: stop and return the leader"],
];
const TREE_SAFETY = [
  ["seek", "Once Z ≥ β, grow the leader's subtree until a plan looks safe,"],
  ["check", "  and test that plan on fresh trips"],
  ["drop eliminate", "If it is unsafe, drop it. An arm with no safe plan is out"],
  ["confident borderline", "If it is safe, stop and return the leader"],
];
const BY_SCORE = (rules) => [
  ONCE,
  ["sample", "Until the iterations are spent:"],
  ["sample", `  pull the arm ${rules.select === "own" ? "that its own rule picks" : "with the highest score"}`],
  [
    "cap",
    {
      paper: "Return the safe arm with the largest Q",
      textbook: "Return the arm with the largest Q",
      priced: "Return the planned move, unless another is clearly worth more",
    }[rules.choose] ?? "Return its own choice",
  ],
];
const METHODS = {
  Greedy: [["sample", "Then always pull the arm with the highest mean"]],
  own: [
    ["sample", "Then pull the arm that your rule picks"],
    ["rule cap", "Stop when Z reaches β, or by your own rule for stopping"],
  ],
  UCB1: [["sample", "Then pull the arm with the highest mean plus bonus"]],
  "Successive elimination": [
    ["eliminate", "Put out an arm whose interval lies below the leader's"],
    ["sample", "Otherwise pull the arm with the fewest pulls"],
    ["rule cap", "Stop when one arm is left"],
  ],
  LUCB: [
    ["sample", "Pull the leader and its highest rival in turns"],
    ["rule cap", "Stop when the leader's interval lies above all others"],
  ],
};
const OWN_RULE = [
  ONCE,
  ["sample", "Then, as the rule says: pull an arm,"],
  ["check", "  simulate its best plan afresh,"],
  ["drop eliminate", "  drop that plan, or eliminate the arm"],
  ["rule cap", "Return its choice or, at the cap, the best safe arm"],
];
const PULL = [
  ["select", "Select: go down the tree"],
  ["expand", "Expand: add an untried move"],
  ["roll-out", "Roll out: simulate trips home"],
  ["back-up", "Back up: pass Q and F upwards"],
  ["move", "Move, and pay the real cost"],
];

const inThePaper = (number) => `Steps (the paper's Algorithm ${number})`;

export function listingTitle(record) {
  if (record.ownRule) return `The root rule ${record.planner}`;
  if (record.kind === "bandit") return record.tracking ? inThePaper(record.pf < 1 ? 4 : 3) : (record.methodName ?? "");
  if (record.tracking) return inThePaper(5);
  return Object.values(record.rules).every((rule) => rule === "paper") ? inThePaper(2) : record.planner;
}

export function listing(record) {
  if (record.ownRule) return [OWN_RULE, PULL];
  if (record.kind === "tree") return [record.tracking ? [...TRACKING, ...TREE_SAFETY] : BY_SCORE(record.rules), PULL];
  if (METHODS[record.method]) return [[ONCE, ...METHODS[record.method]]];
  return [[...TRACKING, ...(record.pf < 1 ? SAFETY : [["confident", "Z ≥ β: stop and return the leader"]])]];
}

export function runningLines(scene) {
  if (!scene.board || scene.moving) return ["move"];
  const phase = scene.action === "check" ? "roll out" : PHASES[scene.phase];
  return [scene.action, scene.pulling ? phase.replace(" ", "-") : ""];
}
