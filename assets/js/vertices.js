// Vertices look the same in the editor and the player: size by reward, a square start, a diamond goal.
import { box, diamond, dot, label, short } from "./draw.js";
import { rulesLabel } from "./windows.js";

export function vertexRadii(map, width, height) {
  const largest = Math.max(...map.reward) || 1;
  const full = Math.min(15, Math.max(2.5, 0.24 * Math.sqrt((width * height) / map.x.length)));
  return map.reward.map((reward, v) => {
    const radius = full * (0.45 + 0.55 * Math.sqrt(Math.max(reward, 0) / largest));
    return v === map.start || v === map.goal ? Math.max(radius, 0.8 * full, 7) : radius;
  });
}

// Last is on top, so nothing hides the vertex in focus, the goal or the start.
export function drawingOrder(map, focus) {
  const rank = (v) => [focus, map.goal, map.start].lastIndexOf(v) + (rulesLabel(map, v) ? 0.5 : 0);
  return map.x.map((_, v) => v).sort((a, b) => rank(a) - rank(b));
}

export function vertexMark(map, v, x, y, radius, kind, named, clearance = 0) {
  const tag = `data-vertex="${v}"`;
  const ends = [v === map.start && "start", v === map.goal && "goal"].filter(Boolean).join(" and ");
  let mark = map.must.includes(v) ? dot(x, y, radius + 3.5, "must") : "";
  if (v === map.start)
    mark += box(x - radius, y - radius, 2 * radius, 2 * radius, `vertex end ${kind}`, `rx="2" ${tag}`);
  else if (v === map.goal) mark += diamond(x, y, radius, `vertex end ${kind}`, tag);
  else mark += dot(x, y, radius, `vertex ${kind}`, tag);
  const name = short(map.names[v], 10);
  const inside = name.length <= 2 && radius >= 6;
  if (named || ends)
    mark += label(
      x,
      inside ? y + 3.5 : y - radius - 3,
      name,
      inside ? `name ${ends ? "end" : ""} ${kind}` : "name halo",
    );
  const hours = named ? rulesLabel(map, v) : "";
  if (hours) mark += label(x, y + radius + clearance + (ends ? 27 : 14), hours, "window halo");
  return ends ? mark + label(Math.max(x, 3 * ends.length), y + radius + clearance + 14, ends, "role halo") : mark;
}
