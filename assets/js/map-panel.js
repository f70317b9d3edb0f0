// The map: the path so far, the budget left, the arms, and the path being tried.
import { box, figure, fitPoints, label, line, polyline, safe } from "./draw.js";
import { vertexMark, vertexRadii } from "./vertices.js";

export function drawMap(record, scene, width, height) {
  const { map } = record;
  const view = fitPoints(map.x, map.y, width, height - 32, 26);
  const at = (v) => [view.x + view.scale * map.x[v], view.y - view.scale * map.y[v] - 4];
  const path = record.path.slice(0, scene.legs + 1);
  const here = path.at(-1);
  let marks = record.planned ? polyline(record.order.map(at), "order") : "";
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
  map.x.forEach((_, v) => {
    const kind = `${reached.has(v) ? "reached" : out.has(v) ? "out" : ""} ${v === here ? "here" : ""}`;
    marks += vertexMark(map, v, ...at(v), radii[v], kind, map.x.length <= 60 || v === here);
  });
  const left = record.left[scene.legs];
  const reward = [...reached].reduce((sum, v) => sum + map.reward[v], 0);
  marks += box(8, height - 10, width - 16, 6, "track", 'rx="3"');
  marks += box(8, height - 10, ((width - 16) * left) / map.budget, 6, "fill", 'rx="3"');
  const budget = failed ? `Over budget by ${figure(-left)}` : `Budget left ${figure(left)} of ${figure(map.budget)}`;
  marks += label(8, height - 16, `${budget} ${map.unit}`, failed ? "bad" : "");
  return marks + label(width - 8, height - 16, `Reward ${figure(reward)}`, "right strong");
}

export function vertexTip(map, v) {
  return `<b>${safe(map.names[v])}</b><br>reward ${figure(map.reward[v])}`;
}
