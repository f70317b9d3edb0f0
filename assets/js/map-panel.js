// The map: the path so far, the budget left, the arms, and the path being tried.
import { box, dot, fitPoints, label, line, polyline } from "./draw.js";
import { rewardAfter } from "./narration.js";
import { figure } from "./numbers.js";
import { drawingOrder, vertexMark, vertexRadii } from "./vertices.js";

export function drawMap(record, scene, width, height) {
  const { map } = record;
  const view = fitPoints(map.x, map.y, width, height - 32, 30);
  const at = (v) => [view.x + view.scale * map.x[v], view.y - view.scale * map.y[v] - 4];
  const path = record.path.slice(0, scene.legs + 1);
  const here = path.at(-1);
  const isCrowded = map.x.length > 150; // lines then go over the vertices, or they would be hidden
  const planned = record.planned ? polyline(record.order.map(at), isCrowded ? "order crowded" : "order") : "";
  let marks = isCrowded ? "" : planned;
  scene.search?.moves.forEach((v, a) => {
    const kind = scene.arms[a].out ? "out" : a === scene.leader ? "leading" : "";
    marks += line(...at(here), ...at(v), `spoke ${kind}`);
  });
  if (scene.branch?.length) marks += polyline([here, ...scene.branch].map(at), "trying");
  if (scene.trip?.length) marks += polyline([scene.branch.at(-1), ...scene.trip].map(at), "trying rollout");
  marks += polyline(path.map(at), "travelled");
  const radii = vertexRadii(map, width, height);
  const failed = record.left[scene.legs] < 0;
  const reached = new Set(failed ? path.slice(0, -1) : path);
  const out = new Set(scene.search ? scene.search.moves.filter((_, a) => scene.arms[a].out) : scene.skipped?.keys());
  for (const v of drawingOrder(map, here)) {
    const kind = reached.has(v) ? "reached" : out.has(v) ? "out" : "";
    marks += vertexMark(map, v, ...at(v), radii[v], kind, map.x.length <= 60 || v === here, v === here ? 7 : 0);
  }
  if (isCrowded) marks += planned + polyline(path.map(at), "travelled");
  marks += robotMark(map, here, ...at(here), radii[here]);
  const left = record.left[scene.legs];
  marks += box(8, height - 10, width - 16, 6, "track", 'rx="3"');
  marks += box(8, height - 10, ((width - 16) * left) / map.budget, 6, "fill", 'rx="3"');
  const budget = failed
    ? `Over budget by ${figure(-left)}`
    : `${width > 260 ? "Budget left" : "Left"} ${figure(left)} of ${figure(map.budget)}`;
  marks += label(8, height - 16, `${budget} ${map.unit}`, failed ? "bad" : "");
  return marks + label(width - 8, height - 16, `Reward ${figure(rewardAfter(record, scene.legs))}`, "right strong");
}

// A ring, so that it shows over every vertex and hides none.
function robotMark(map, v, x, y, radius) {
  const reach = radius * (v === map.start || v === map.goal ? 1.4 : 1) + 3;
  const nameAbove = map.names[v].length > 2 || radius < 6;
  return dot(x, y, reach, "robot") + label(x, y - reach - (nameAbove ? 13 : 4), "robot", "role robot-name halo");
}

export function vertexTip(map, v) {
  return [map.names[v], `reward ${figure(map.reward[v])}`];
}
