// Records as frames, frames as one timeline, and everything that the panels need to draw one.
import { PULLS, boardScene } from "./board.js";

const eventOf = (action) =>
  PULLS.has(action) || action === "drop" ? null : action === "eliminate" ? "elimination" : "decision";

function searchFrames(board, rollouts, more) {
  let spent = 0;
  return board.action.map((action, step) => {
    spent += PULLS.has(action) ? rollouts : 0;
    return { ...more, step, spent, pulling: PULLS.has(action), event: eventOf(action) };
  });
}

// `legs` have been driven; since then `spent` rollouts were made, and `before` until then.
export function framesOf(record) {
  if (record.kind === "bandit") return searchFrames(record.board, 1, {});
  if (record.kind === "story") return record.beats.map((beat) => ({ ...beat, spent: 0, before: 0 }));
  if (record.kind === "plan") {
    return record.path.map((_, legs) => ({
      legs,
      spent: 0,
      before: 0,
      event: record.moves[legs]?.skipped.length ? "elimination" : "decision",
    }));
  }
  let before = 0;
  return record.searches.flatMap((search, legs) => {
    const frames = search ? searchFrames(search.board, record.rollouts, { legs, search, before }) : [];
    before += record.pulls[legs] * record.rollouts;
    return [
      ...frames,
      { legs: legs + 1, spent: 0, before, moving: true, event: search ? "move" : "decision", after: search },
    ];
  });
}

// Each moment holds a frame for every lane. Lanes make each move together, and between moves keep pace in rollouts.
export function momentsOf(lanes) {
  const moments = [{ at: lanes.map(() => 0), event: lanes[0][0].event }];
  const order = (a, b) => (a.legs ?? 0) - (b.legs ?? 0) || a.spent - b.spent;
  for (;;) {
    const { at } = moments.at(-1);
    const next = lanes.map((frames, lane) => frames[at[lane] + 1]);
    const [first] = next.filter(Boolean).sort(order);
    if (!first) return moments;
    const due = next.map((frame) => (frame && order(frame, first) === 0 ? frame : null));
    const event = ["elimination", "decision", "move"].find((name) => due.some((frame) => frame?.event === name));
    moments.push({ at: at.map((index, lane) => index + Boolean(due[lane])), event });
  }
}

// The tree after `steps` whole steps. A safety pull changes nothing, and an arm that is out stays as it was judged.
export function nodesAfter(search, steps) {
  const nodes = search.parent.map(() => ({ visits: 0, q: 0, f: 0 }));
  for (let s = 0; s < steps; s++) {
    const action = search.board.action[s];
    if (search.leaf[s] < 0 || action === "check" || action === "eliminate") continue;
    nodes[0].visits += PULLS.has(action);
    for (let node = search.leaf[s], up = 1; node > 0; node = search.parent[node], up++) {
      nodes[node].visits += PULLS.has(action);
      [nodes[node].q, nodes[node].f] = search.values[s][up];
    }
  }
  return nodes;
}

export function branchTo(search, leaf) {
  const branch = [];
  for (let node = leaf; node > 0; node = search.parent[node]) branch.unshift(node);
  return branch;
}

// Fresh trips tell more about a plan than the one batch behind the tree's F, so its branch shows what they found.
function showTestedRisks(search, nodes, arms) {
  for (const { plan, trials, f } of arms.filter((arm) => arm.trials)) {
    for (const node of branchTo(search, plan)) Object.assign(nodes[node], { estimate: nodes[node].f, f, trials });
  }
}

function banditScene(record, scene) {
  Object.assign(scene, boardScene(record.board, scene.step, scene.phase === 3));
  for (const [a, arm] of scene.arms.entries()) [arm.trueMean, arm.trueF] = [record.truth?.q[a], record.truth?.f[a]];
  return scene;
}

// `stage` is given in the view by hand; see stages.js.
export function sceneOf(record, frame, phase, byPhase, stage) {
  const scene = { ...frame, phase, byPhase, stage };
  if (record.kind === "story") return scene;
  if (record.kind === "plan")
    return { ...scene, skipped: new Map(record.moves.slice(0, frame.legs + 1).flatMap((move) => move.skipped)) };
  if (record.kind === "bandit") return banditScene(record, scene);
  const search = frame.search ?? frame.after;
  if (!search) return scene;
  const step = frame.step ?? search.leaf.length - 1;
  Object.assign(scene, boardScene(search.board, step, phase === 3), { search });
  const hasFallenBack = stage?.kind === "fall-back";
  scene.nodes = nodesAfter(search, step + (scene.pulled || hasFallenBack));
  if (!hasFallenBack && !stage?.grows) showTestedRisks(search, scene.nodes, scene.arms);
  for (const [a, arm] of scene.arms.entries()) {
    const [reference, risk] = [search.truth?.q[a], search.risks?.[arm.plan]];
    Object.assign(arm, { trueF: risk?.[0], risk });
    // Another backup gives Q another meaning than the reference has.
    if (search.truth && record.rules.back_up === "paper") [arm.trueMean, arm.leastMean] = reference ?? [null];
  }
  const kindOf = (a) => (scene.arms[a].out ? "out" : a === scene.leader ? "leading" : "");
  if (!frame.moving) scene.spokes = search.moves.map((v, a) => [v, kindOf(a)]);
  scene.bestNodes =
    scene.leader >= 0 && !scene.arms[scene.leader].out ? branchTo(search, scene.arms[scene.leader].plan) : [];
  if (frame.moving || search.leaf[step] < 0) return scene;
  const lit = branchTo(search, search.leaf[step]);
  const isUnmade = frame.pulling && phase === 0 && !scene.nodes[lit.at(-1)].visits;
  scene.litNodes = lit.slice(0, stage?.depth ?? (isUnmade ? -1 : lit.length));
  scene.branch = scene.litNodes.map((node) => search.vertex[node]);
  scene.trip = frame.pulling && phase >= 2 ? search.trip[step] : [];
  return scene;
}
