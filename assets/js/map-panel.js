// The map: the path so far, the budget left, the arms, and the path being tried.
import { box, dot, fitPoints, label, line, polyline } from "./draw.js";
import { LabelPlaces } from "./label-places.js";
import { rewardAfter } from "./narration.js";
import { decimal, figure } from "./numbers.js";
import { rewardAt } from "./sheet-parts.js";
import { shownTrip } from "./sheet-tree.js";
import { drawingOrder, vertexMark, vertexRadii } from "./vertices.js";
import { hasFailed, servedAfter, rulesLabel, windowWords, withUnit } from "./windows.js";

const MOST_WITH_EVERY_LEG = 5;
const MOST_WITH_REWARDS = 20;

// In the view by hand: a trip's legs with their drawn costs while it is shown, and otherwise legs with average costs.
function costedLegs(record, scene, here) {
  const route = [here, ...(scene.branch ?? []), ...(scene.trip ?? [])];
  if (scene.stage.kind === "roll-out" && record.rules.evaluate !== "own") {
    const times = scene.search.times?.[scene.step];
    if (times) return times.map((_, i) => ({ ends: route.slice(i, i + 2), text: "", kind: "drawn" }));
    const { costs, d } = shownTrip(record, scene);
    return costs.map((cost, i) => ({ ends: route.slice(i, i + 2), text: decimal(cost, d), kind: "drawn strong" }));
  }
  const all = record.map.x.map((_, v) => v);
  const isSymmetric = () => all.every((a) => all.every((b) => record.legs[a][b] === record.legs[b][a]));
  const moves = scene.search?.options[scene.stage.node] ?? [];
  let legs = route.slice(1).map((v, i) => [route[i], v]);
  if (all.length <= MOST_WITH_EVERY_LEG && isSymmetric()) legs = all.flatMap((a) => all.slice(0, a).map((b) => [a, b]));
  else if (moves.length <= 6) legs.push(...moves.map((v) => [scene.search.vertex[scene.stage.node], v]));
  return [...new Map(legs.map((ends) => [String(ends), ends])).values()]
    .filter(([a, b]) => a !== b && record.legs[a][b] >= 0)
    .map(([a, b]) => ({ ends: [a, b], text: figure(record.legs[a][b]), kind: "muted" }));
}

// On a larger map, only the vertices of the route on show have room for their rewards.
function figuresOnMap(record, scene, legs, at, radii, places) {
  const { map } = record;
  const here = record.path[scene.legs];
  const reach = (v) => radii[v] * (v === map.goal || v === here ? 1.3 : 1) + (v === here ? 4 : 1);
  for (const v of map.x.keys()) {
    const [x, y] = at(v);
    places.reserve(x, y, reach(v), reach(v));
    if (v === map.start || v === map.goal) places.reserve(x, y + reach(v) + 8, 16, 7);
    if (rulesLabel(map, v)) places.reserve(x, y + reach(v) + 8, 22, 7);
    if (v === here || map.names[v].length > 2) places.reserve(x, y - reach(v) - 7, 18, 7);
  }
  const shown = map.x.length <= MOST_WITH_REWARDS ? map.x.keys() : [...(scene.branch ?? []), ...(scene.trip ?? [])];
  const mayGo = map.x.length > 12;
  const digits = mayGo ? 2 : 3;
  const rewards = [...shown]
    .filter((v) => rewardAt(record, v) > 0)
    .sort((a, b) => map.reward[b] - map.reward[a])
    .map((v) => places.beside(at(v), reach(v), `+${figure(map.reward[v], digits)}`, "reward strong", mayGo));
  return [...rewards, ...legs.map(({ ends, text, kind }) => places.along(...ends.map(at), text, kind))].join("");
}

export function drawMap(record, scene, width, height) {
  const { map } = record;
  const view = fitPoints(map.x, map.y, width, height - 32, scene.stage || scene.showsRewards ? 34 : 30);
  const at = (v) => [view.x + view.scale * map.x[v], view.y - view.scale * map.y[v] - 4];
  const path = record.path.slice(0, scene.legs + 1);
  const here = path.at(-1);
  const isCrowded = map.x.length > 150; // lines then go over the vertices, or they would be hidden
  const planned = record.planned ? polyline(record.order.map(at), isCrowded ? "order crowded" : "order") : "";
  let marks = isCrowded ? "" : planned;
  const legs = scene.stage ? costedLegs(record, scene, here) : [];
  for (const { ends } of legs) marks += line(...ends.flatMap(at), "spoke");
  if (!scene.stage) for (const [v, kind] of scene.spokes ?? []) marks += line(...at(here), ...at(v), `spoke ${kind}`);
  if (scene.branch?.length) marks += polyline([here, ...scene.branch].map(at), "trying");
  if (scene.trip?.length) marks += polyline([scene.branch.at(-1), ...scene.trip].map(at), "trying rollout");
  marks += polyline(path.map(at), "travelled");
  // Small vertices leave room for the figures beside them.
  const largest = (scene.stage || scene.showsRewards) && map.x.length > 12 ? 8 : 15;
  const radii = vertexRadii(map, width, height).map((radius) => Math.min(radius, largest));
  const reached = new Set(servedAfter(record, scene.legs));
  const missed = new Set(path.filter((_, leg) => record.arrivals?.[leg].missed));
  const out = new Set(scene.skipped?.keys() ?? scene.spokes?.filter(([, kind]) => kind === "out").map(([v]) => v));
  for (const v of drawingOrder(map, here)) {
    const kind = reached.has(v) ? "reached" : out.has(v) || missed.has(v) ? "out" : "";
    marks += vertexMark(map, v, ...at(v), radii[v], kind, map.x.length <= 60 || v === here, v === here ? 7 : 0);
  }
  if (isCrowded) marks += planned + polyline(path.map(at), "travelled");
  if (map.x.length <= 60) marks += arrivalMarks(record, scene.legs, at, radii);
  marks += robotMark(map, here, ...at(here), radii[here]);
  if (scene.stage || scene.showsRewards)
    marks += figuresOnMap(record, scene, legs, at, radii, new LabelPlaces(width, height - 28));
  const left = record.left[scene.legs];
  marks += box(8, height - 10, width - 16, 6, "track", 'rx="3"');
  marks += box(
    8,
    height - 10,
    ((width - 16) * (record.arrivals ? map.budget - Math.max(left, 0) : left)) / map.budget,
    6,
    "fill",
    'rx="3"',
  );
  const clock = record.arrivals ? `Time ${figure(map.budget - left)}` : null;
  const spent = clock ?? `${width > 260 ? "Budget left" : "Left"} ${figure(left)}`;
  const budget = left < 0 ? `Over budget by ${figure(-left)}` : `${spent} of ${figure(map.budget)}`;
  marks += label(8, height - 16, `${budget} ${map.unit}`, hasFailed(record, scene.legs) ? "bad" : "");
  return marks + label(width - 8, height - 16, `Reward ${figure(rewardAfter(record, scene.legs))}`, "right strong");
}

// Says beside each vertex of the path so far whether the robot waited there, or came too late.
function arrivalMarks(record, legs, at, radii) {
  const marks = (record.arrivals ?? []).slice(0, legs + 1).map(({ text, missed, wait }, leg) => {
    const [v, words] = [record.path[leg], missed ? "✕ too late" : `waited ${withUnit(record.map, wait)}`];
    const [x, y] = at(v);
    const below = radii[v] + (leg === legs ? 7 : 0) + (v === record.map.goal ? 40 : 26);
    return text ? label(Math.max(x, 40), y + below, words, `middle halo strong ${missed ? "bad" : ""}`) : "";
  });
  return marks.join("");
}

// A ring, so that it shows over every vertex and hides none.
function robotMark(map, v, x, y, radius) {
  const reach = radius * (v === map.start || v === map.goal ? 1.4 : 1) + 3;
  const nameAbove = map.names[v].length > 2 || radius < 6;
  return dot(x, y, reach, "robot") + label(x, y - reach - (nameAbove ? 13 : 4), "robot", "role robot-name halo");
}

export function vertexTip(map, v) {
  const hours = windowWords(map, v);
  const before = new Map(map.after).get(v)?.map((u) => map.names[u]);
  const lines = [hours && `must begin ${hours}`, before && `comes after ${before.join(", ")}`].filter(Boolean);
  return [map.names[v], `reward ${figure(map.reward[v])}`, ...lines];
}
