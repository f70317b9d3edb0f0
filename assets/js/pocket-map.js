// The field, north up. Tapping a stop shows it.
import { box, dot, fitPoints, label, polyline } from "./draw.js";

const NEAR_STOPS = 6;

export function legOf(day, from, to) {
  return [day.stops[from].xy, ...(day.plan.bends[`${from} ${to}`] ?? []), day.stops[to].xy];
}

// The metres of the way on foot between two stops, or null where the page cannot know them.
export function walkedMetres({ day, cost }, from, to) {
  if (day.hasOneSpeed) return (cost(from, to) * day.speed * 1000) / 60;
  if (day.stops[from].field !== day.stops[to].field && day.stops[to].parking) return null;
  if (day.stops[to].parking) return (cost(from, to) * day.speed * 1000) / 60;
  const way = legOf(day, from, to);
  const steps = way.slice(1).map(([x, y], i) => Math.hypot(x - way[i][0], y - way[i][1]));
  return way.length > 2 ? steps.reduce((a, b) => a + b) : null;
}

// `close` keeps to the stop on show and its neighbours. Returns the marks, and where each stop was drawn.
export function drawField({ day, standing }, shown, position, close, width, height) {
  const { stops, plan, map } = day;
  const target = stops[shown].xy;
  const away = ([x, y]) => Math.hypot(x - target[0], y - target[1]);
  const places = stops.map((stop) => stop.xy);
  const nearest = [...places].sort((a, b) => away(a) - away(b)).slice(0, NEAR_STOPS);
  const whole = [...places, ...map.lines.flatMap(([, line]) => line)];
  const reach = Math.max(...places.map(away));
  const own = position && away(position) < 2 * reach + 50 ? [position] : [];
  const { field, parking } = stops[shown];
  const inField = parking && [parking.xy, ...stops.filter((stop) => stop.field === field).map((stop) => stop.xy)];
  const isNear = (xy) => !parking || away(xy) < 1000;
  const framed = close
    ? [...(inField ?? [...nearest, places[standing.here]]), ...own.filter(isNear)]
    : [...whole, ...own];
  const view = fitPoints(
    framed.map(([x]) => x),
    framed.map(([, y]) => y),
    width,
    height,
    parking && close ? 40 : 22,
  );
  const at = ([x, y]) => [view.x + view.scale * x, view.y - view.scale * y];
  const radius = close || stops.length < 25 ? 12 : 8;
  let marks = map.lines.map(([kind, line]) => polyline(line.map(at), kind)).join("");
  marks += map.others.map((xy) => dot(...at(xy), 1.5, "other")).join("");
  marks += polyline(plan.order.flatMap((stop, i) => (i ? legOf(day, plan.order[i - 1], stop) : [])).map(at), "order");
  marks += polyline(legOf(day, standing.here, shown).map(at), "leg");
  if (parking && close) {
    const [x, y] = at(parking.xy);
    marks += box(x - 34, y - 9, 18, 18, "parking", 'rx="4"') + label(x - 25, y + 5, "P", "light");
  }
  const numbered = [at(target), at(stops[0].xy)];
  const hasRoom = (x, y) =>
    numbered.every(([a, b]) => Math.hypot(a - x, b - y) > 1.7 * radius) && numbered.push([x, y]);
  const draw = (stop, index) => {
    const [[x, y], ticked] = [at(stop.xy), standing.ticked.get(index)];
    if (!/\d/.test(stop.number)) return box(x - 9, y - 9, 18, 18, "end") + label(x, y + 4, index ? "E" : "S", "light");
    const kind = index === shown ? "shown" : ticked ? "done" : ticked === false ? "blocked" : "open";
    if (index !== shown && !hasRoom(x, y)) return dot(x, y, 3.5, `stop ${kind} ${stop.must ? "must" : ""}`);
    const size = index === shown ? 14 : radius;
    const text = `${kind === "open" ? "" : "light"} ${size < 10 ? "small" : ""}`;
    return dot(x, y, size, `stop ${kind} ${stop.must ? "must" : ""}`) + label(x, y + size / 2.8, stop.number, text);
  };
  const drawn = stops.map(draw);
  marks += [...drawn].reverse().join("") + drawn[shown];
  if (position) marks += dot(...at(position), 7, "me");
  return { marks: marks + label(width - 16, 16, "↑N"), spots: places.map(at) };
}
