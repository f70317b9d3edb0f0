// Click stops to build a route. It is drawn at once; the server works out its risk.
import { fitPoints, label, polyline, rootOf, safe } from "./draw.js";
import { figure } from "./numbers.js";
import { drawingOrder, vertexMark, vertexRadii } from "./vertices.js";

const MARKUP = `<svg class="canvas" role="group" aria-label="Map of the stops"></svg>
  <div class="controls"><p class="routes"></p><button>Clear</button></div>`;

// Above, below or beside a vertex: wherever a label is furthest from the marks already there.
function roomiest([x, y], radius, crowd) {
  const others = crowd.filter((mark) => mark[0] !== x || mark[1] !== y);
  const room = (side) =>
    Math.min(26, ...others.map((mark) => Math.hypot(0.7 * (mark[0] - side[0]), mark[1] - side[1])));
  const sides = [
    [x, y - radius - 8],
    [x, y + radius + 9],
    [x + radius + 18, y],
    [x - radius - 18, y],
  ];
  return sides.reduce((best, side) => (room(side) > room(best) ? side : best));
}

class RoutePicker {
  constructor(root, stops) {
    root.innerHTML = MARKUP;
    Object.assign(this, { root, stops, svg: root.querySelector("svg") });
    const stopAt = (event) => Number(event.target.closest("[data-stop]")?.dataset.stop);
    this.svg.onclick = (event) => this.toggle(stopAt(event));
    this.svg.onkeydown = (event) => {
      if (event.key !== "Enter") return;
      const stop = stopAt(event);
      this.toggle(stop);
      this.svg.querySelector(`[data-stop="${stop}"]`)?.focus();
    };
    root.querySelector("button").onclick = () => this.pick([]);
    new ResizeObserver(() => this.draw()).observe(this.svg);
  }

  toggle(v) {
    if (!Number.isNaN(v))
      this.pick(this.stops.includes(v) ? this.stops.filter((other) => other !== v) : [...this.stops, v]);
  }

  pick(stops) {
    this.stops = stops;
    this.send("picked", { names: stops.map((v) => this.data.map.names[v]), at: Date.now() });
    this.draw();
  }

  draw() {
    const {
      svg,
      data: { map, answers },
    } = this;
    const view = fitPoints(map.x, map.y, svg.clientWidth, svg.clientHeight, 32);
    const at = (v) => [view.x + view.scale * map.x[v], view.y - view.scale * map.y[v]];
    const radii = vertexRadii(map, svg.clientWidth, svg.clientHeight);
    const routes = [["Yours", [map.start, ...this.stops, map.goal]], ...answers];
    const roles = [map.start, map.goal].map((v) => [at(v)[0], at(v)[1] + radii[v] + 10]);
    const crowd = [...map.x.map((_, v) => at(v)), ...roles];
    const stop = (v) => {
      const taken = this.stops.includes(v);
      const mark = vertexMark(map, v, ...at(v), radii[v], taken ? "reached" : "", true);
      const [x, y] = roomiest(at(v), radii[v] * (v === map.goal ? 1.3 : 1), crowd);
      crowd.push([x, y]);
      const worth = map.reward[v] ? label(x, y + 4, `(${figure(map.reward[v], 2)})`, "middle muted halo") : "";
      if (v === map.start || v === map.goal) return mark + worth;
      return `<g data-stop="${v}" tabindex="0" role="button"
        aria-pressed="${taken}" aria-label="Stop ${safe(map.names[v])}">${mark}</g>${worth}`;
    };
    const marks =
      routes
        .map(([, route], i) => polyline(route.map(at), `route${i}`))
        .reverse()
        .join("") + drawingOrder(map).map(stop).join("");
    if (marks !== svg.marks) svg.innerHTML = svg.marks = marks;
    const named = (route) => safe(route.map((v) => map.names[v]).join(" → "));
    const hint = this.stops.length
      ? ""
      : "<span>Click stops in the order of your visit. Click one again to drop it.</span>";
    this.root.querySelector(".routes").innerHTML =
      routes
        .map(([title, route], i) => `<span><i class="route${i}"></i>${safe(title)}: ${named(route)}</span>`)
        .join("") + hint;
    this.root.querySelector("button").disabled = !this.stops.length;
  }
}

export default function mountRoutePicker({ parentElement, data, setStateValue }) {
  const root = rootOf(parentElement, "picker");
  root.picker ??= new RoutePicker(root, data.stops);
  Object.assign(root.picker, { data, send: setStateValue }).draw();
}
