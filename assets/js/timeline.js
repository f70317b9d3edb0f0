// A record as a list of frames, and everything that the panels need to draw one.
import { PULLS, boardScene } from "./board.js";
import { nodesAfter } from "./tree-panel.js";

export function framesOf(record) {
  const framesFor = (board, more) => board.action.map((action, step) => ({
    ...more, step, pulling: PULLS.has(action), event: PULLS.has(action) ? null : action === "eliminate" ? "elimination" : "decision",
  }));
  if (record.kind === "bandit") return framesFor(record.board, {});
  if (record.kind === "plan") return record.path.map((_, legs) => ({ legs, event: record.moves[legs]?.skipped.length ? "elimination" : "decision" }));
  return record.searches.flatMap((search, legs) => [
    ...(search ? framesFor(search.board, { legs, search }) : []),
    { legs: legs + 1, moving: true, event: search ? "move" : "decision", after: search },
  ]);
}

export function sceneOf(record, frame, phase, byPhase) {
  const scene = { ...frame, phase, byPhase };
  if (record.kind === "plan") return { ...scene, skipped: new Map(record.moves.slice(0, frame.legs + 1).flatMap((move) => move.skipped)) };
  if (record.kind === "bandit") {
    Object.assign(scene, boardScene(record.board, frame.step, true));
    scene.arms.forEach((arm, a) => (arm.truth = record.truth?.[a]));
    return scene;
  }
  const search = frame.search ?? frame.after;
  if (!search) return scene;
  const step = frame.step ?? search.leaf.length - 1;
  const settled = phase === 3 || !frame.pulling;
  Object.assign(scene, boardScene(search.board, step, settled), { search, nodes: nodesAfter(search, step + settled) });
  if (!frame.pulling) return scene;
  const lit = [];
  for (let node = search.leaf[step]; node > 0; node = search.parent[node]) lit.unshift(node);
  scene.litNodes = phase === 0 && !scene.nodes[lit.at(-1)].visits ? lit.slice(0, -1) : lit;
  scene.branch = scene.litNodes.map((node) => search.vertex[node]);
  scene.trip = phase >= 2 ? search.trip[step] : [];
  return scene;
}
