// The view by hand splits a frame into stages, each of which is one small calculation.
// A stage has a `kind`, the `phase` of the scene that it shows, and the `depth` to which the branch is lit.
// Where it `grows` the tree, the nodes show the F that the search itself uses.
import { PULLS } from "./board.js";
import { branchTo } from "./timeline.js";

export const canWorkByHand = (record) =>
  record.kind === "bandit" ? Boolean(record.board.paid) : record.kind === "tree" && Boolean(record.legs);

const TESTS = ["check", "drop", "eliminate", "confident", "borderline"];

// Z stands still while the leader's safety is being tested.
function trackingStages(board, step) {
  const action = board.action[step];
  if (action === "first" || action === "none-safe" || board.action[step - 1] === "check") return [];
  const kinds = ["evidence"];
  if (action === "track" && board.shares[step]) kinds.push("shares");
  if (action === "track" || action === "forced") kinds.push("track");
  if (action === "seek") kinds.push("seek");
  return kinds.map((kind) => ({ kind, phase: 0, depth: kind === "track" || kind === "seek" ? 1 : 0 }));
}

function banditStages(record, step) {
  const action = record.board.action[step];
  const pull = PULLS.has(action) ? [{ kind: "pull", phase: 3 }] : [];
  if (action === "first") return pull;
  if (!record.tracking) return [{ kind: "bounds", phase: pull.length ? 0 : 3 }, ...pull];
  const stages = [...trackingStages(record.board, step), ...pull];
  if (record.pf < 1 && TESTS.includes(action)) return [...stages, { kind: "interval", phase: 3 }];
  return pull.length ? stages : [...stages, { kind: "result", phase: 3 }];
}

function growingStages(record, search, step) {
  const branch = branchTo(search, search.leaf[step]);
  const isNew = search.leaf.indexOf(branch.at(-1)) === step;
  const stages = branch.map((child, i) => {
    const kind = isNew && i === branch.length - 1 ? "expand" : "select";
    return { kind, phase: kind === "expand" ? 1 : 0, depth: i + 1, node: search.parent[child], child };
  });
  if (stages[0].kind === "select" && record.tracking) stages.shift();
  else if (stages[0].kind === "select" && record.ownRule) stages[0].kind = "own-rule";
  return [...stages, { kind: "roll-out", phase: 2 }, { kind: "back-up", phase: 3 }].map((stage) => ({
    ...stage,
    grows: true,
  }));
}

export function stagesOf(record, frame) {
  if (record.kind === "bandit") return banditStages(record, frame.step);
  if (frame.moving) return [{ kind: "move", phase: 3 }];
  const { search, step } = frame;
  const action = search.board.action[step];
  const stages = record.tracking ? trackingStages(search.board, step) : [];
  if (action === "check") stages.push({ kind: "roll-out", phase: 2 });
  else if (frame.pulling) return [...stages, ...growingStages(record, search, step)];
  const isJudged = search.board.trials[step] > 0 && (record.tracking || action !== "eliminate");
  stages.push({ kind: TESTS.includes(action) && isJudged ? "interval" : "result", phase: 3 });
  return action === "drop" ? [...stages, { kind: "fall-back", phase: 3 }] : stages;
}
