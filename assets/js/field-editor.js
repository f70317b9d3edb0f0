// The field's map, to draw on.
import { box, clamp, dot, label, line, pointerIn, polyline, px, rootOf, safe } from "./draw.js";
import { EditedMap } from "./edited-map.js";

const FINISH = "Click its corners, then double-click or press Finish.";
// Each tool's title, its hint, and how a line that it draws looks.
const TOOLS = {
  move: ["Move", "Drag a point to move it, or the map to pan. Scroll to zoom."],
  add: ["Add point", "Click where a stop is to be."],
  start: ["Start here", "Click where the day starts and ends."],
  erase: ["Delete", "Click a point, an obstacle or a line to delete it."],
  parcels: ["Boundary", `Legs stay inside it. ${FINISH} To replace a boundary, delete the old one.`, "boundary"],
  obstacles: ["Obstacle", `A pond, a building or a wood. ${FINISH}`, "obstacle"],
  fences: ["Fence", `Or a ditch: no leg crosses it. ${FINISH}`, "fence"],
  gates: ["Gate", "Click on a fence, a ditch or an obstacle where there is a gate or a crossing.", "gate"],
  tracks: ["Track", `It passes through fences, and can have a speed of its own. ${FINISH}`, "track"],
  row: ["Along a row", "Click two places far apart along one row, to give the rows their direction.", "row"],
};
const LEAST_CORNERS = { parcels: 3, obstacles: 3, fences: 2, tracks: 2, row: 2 };
const REACH = 11; // pixels
const PARKING_DROP = 18; // a parking place's sign hangs below it, so that it hides no task there

const button = (act, text, more = "") => `<button data-act="${act}" ${more}>${text}</button>`;
const MARKUP = `<div class="controls">${Object.entries(TOOLS)
  .map(([tool, [title]]) => button(tool, title))
  .join("")}</div>
  <div class="frame"><svg class="canvas" tabindex="0" role="application" aria-label="Map of the field"></svg>
    <div class="controls drawing">${button("finish", "Finish", 'class="primary"')}${button("cancel", "Cancel")}</div>
    <div class="zoom">${button("undo", "Undo")}${button("zoomIn", "+", 'aria-label="Zoom in"')}
      ${button("zoomOut", "−", 'aria-label="Zoom out"')}${button("fit", "Fit")}</div>
  </div><p class="hint" role="status"></p>`;

function parkingSign(field, x, y) {
  const sign = box(x - 8, y + PARKING_DROP - 8, 16, 16, "parking", 'rx="3"') + label(x, y + 22, "P", "role sign");
  return line(x, y, x, y + PARKING_DROP, "post") + sign + label(x + 12, y + 22, field, "strong halo");
}

class FieldEditor extends EditedMap {
  constructor(root) {
    super(root, MARKUP);
    Object.assign(this, { tool: "move", corners: [] });
    root.onclick = (event) => this.act(event.target.dataset.act);
    root.onkeydown = (event) => this.key(event);
  }

  extent() {
    return [...[0, 1].map((axis) => this.data.view.map((corner) => corner[axis])), 16];
  }

  onScreen = ([x, y]) => [this.view.x + this.view.scale * x, this.view.y - this.view.scale * y];
  inField = ([x, y]) => [(x - this.view.x) / this.view.scale, (this.view.y - y) / this.view.scale];

  gap(xy, [x, y]) {
    const [ownX, ownY] = this.onScreen(xy);
    return Math.hypot(ownX - x, ownY - y);
  }

  pointAt(spot) {
    const near = this.points.filter(({ xy, name }) => name && this.gap(xy, spot) < REACH);
    return near.sort((a, b) => this.gap(a.xy, spot) - this.gap(b.xy, spot))[0];
  }

  act(name) {
    if (!name) return;
    if (name in TOOLS) Object.assign(this, { tool: name, corners: [] });
    else if (name === "undo" && !this.corners.pop()) this.send({ op: "undo" });
    else if (name === "cancel") this.corners = [];
    else if (name === "finish" && this.corners.length >= LEAST_CORNERS[this.tool])
      this.send({ op: this.tool, corners: this.corners.splice(0) });
    else super.act(name);
    this.draw();
  }

  key(event) {
    const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey);
    const name = isUndo ? "undo" : event.target === this.svg && { Enter: "finish", Escape: "cancel" }[event.key];
    if (name) event.preventDefault();
    this.act(name);
  }

  grabbed(_, spot) {
    if (this.tool !== "move") return undefined;
    const [field] = this.parking.find(([, xy]) => this.gap(xy, [spot[0], spot[1] - PARKING_DROP]) < REACH) ?? [];
    const name = this.pointAt(spot)?.name;
    return field === undefined ? name && { op: "move", name } : { op: "park", name: field };
  }

  dragEdit(grabbed, [x, y]) {
    return { ...grabbed, corners: [this.inField([x, y - PARKING_DROP * (grabbed.op === "park")])] };
  }

  move(event) {
    const spot = pointerIn(this.svg, event);
    const hovered = this.pointAt(spot)?.name;
    const isChanged = hovered !== this.hovered || this.corners.length;
    Object.assign(this, { hovered, pointer: spot });
    if (this.drag) super.move(event);
    else if (isChanged) this.draw();
  }

  tap(spot) {
    const [{ tool, corners }, xy, point] = [this, this.inField(spot), this.pointAt(spot)];
    if (tool === "move") this.hovered = point?.name;
    else if (tool === "erase" && point) this.send({ op: "delete", name: point.name });
    else if (!(tool in LEAST_CORNERS)) this.send({ op: tool, corners: [xy], reach: REACH / this.view.scale });
    else {
      const closes = LEAST_CORNERS[tool] === 3 && corners.length > 2 && this.gap(corners[0], spot) < REACH;
      const isAgain = corners.length > 0 && this.gap(corners.at(-1), spot) < 4;
      if (!closes && !isAgain) corners.push(xy);
      if (closes || isAgain || tool === "row") this.act("finish");
    }
    this.draw();
  }

  withEdits() {
    let points = this.data.points.map(([name, x, y, role]) => ({ name, xy: [x, y], role }));
    const [lines, parking] = [[...this.data.lines], new Map(this.data.parking)];
    for (const { op, name, corners } of this.edits) {
      if (op === "delete") points = points.filter((point) => point.name !== name);
      else if (op === "park") parking.set(name, corners[0]);
      else if (op === "move")
        points = points.map((point) => (point.name === name ? { ...point, xy: corners[0] } : point));
      else if (op === "add" || op === "start") points.push({ xy: corners[0], role: op === "start" ? "S" : "" });
      else if (TOOLS[op]?.[2])
        lines.push([TOOLS[op][2], [...corners, ...(LEAST_CORNERS[op] === 2 ? [] : [corners[0]])]]);
    }
    return { points, lines, parking: [...parking] };
  }

  scaleBar(height) {
    const [unit, metres] = this.data.unit;
    const scale = this.view.scale * metres;
    const decade = 10 ** Math.floor(Math.log10(130 / scale));
    const length = decade * [5, 2, 1].find((times) => times * decade * scale <= 130.001);
    const text = `${Number(length.toPrecision(1))} ${unit}`;
    return line(14, height - 12, 14 + length * scale, height - 12, "bar") + label(14, height - 19, text, "halo");
  }

  draw() {
    const { root, svg, data, corners, onScreen, view } = this;
    const { points, lines, parking } = this.withEdits();
    Object.assign(this, { points, parking });
    const room = Math.sqrt((svg.clientWidth * svg.clientHeight) / points.length) * (view.scale / this.fitted);
    const image = ({ source, x, y, sizex, sizey }) => {
      const [left, top] = onScreen([x, y]).map(px);
      const size = `width="${px(sizex * view.scale)}" height="${px(sizey * view.scale)}"`;
      return `<image href="${safe(source)}" x="${left}" y="${top}" ${size} preserveAspectRatio="none"/>`;
    };
    const named = [];
    const hasRoom = (name, x, y) =>
      named.every(([a, b, width]) => Math.abs(b - y) > 12 || Math.abs(a - x) > 3.3 * (width + name.length)) &&
      named.push([x, y, name.length]);
    const mark = ({ name, xy, role }) => {
      const [x, y] = onScreen(xy);
      const text =
        name && (name === this.hovered || (room > 60 && points.length < 2000 && hasRoom(name, x, y)))
          ? label(x, y - 12, name, "name halo")
          : "";
      if (role.length === 1) return box(x - 9, y - 9, 18, 18, "end") + label(x, y + 4, role, "role ink") + text;
      return dot(x, y, clamp(room / 7, 2, 5.5), `point ${role} ${name === this.hovered ? "lit" : ""}`) + text;
    };
    const fileShape = ([name, top, ways]) => {
      const [x, y] = onScreen(top);
      const outlines = ways.map((way) =>
        way.length > 1 ? polyline(way.map(onScreen), "ignored") : dot(...onScreen(way[0]), 5, "ignored"),
      );
      return outlines.join("") + (hasRoom(name, x, y + 6) ? label(x, y - 6, name, "shape halo") : "");
    };
    const sketch = [...corners.map(onScreen), ...(corners.length && this.pointer ? [this.pointer] : [])];
    svg.innerHTML = [
      ...data.images.map(image),
      ...lines.map(([kind, way]) => polyline(way.map(onScreen), kind)),
      ...data.shapes.map(fileShape),
      ...[...points].sort((a, b) => (a.role.length === 1) - (b.role.length === 1)).map(mark),
      ...parking.map(([field, xy]) => parkingSign(field, ...onScreen(xy))),
      polyline(sketch, "sketch"),
      ...corners.map((xy) => dot(...onScreen(xy), 3.5, "corner")),
      this.scaleBar(svg.clientHeight),
    ].join("");
    for (const tool in TOOLS) root.querySelector(`[data-act=${tool}]`).ariaPressed = tool === this.tool;
    root.querySelector(".drawing").hidden = !corners.length;
    root.querySelector("[data-act=finish]").disabled = corners.length < LEAST_CORNERS[this.tool];
    root.querySelector("[data-act=undo]").disabled = !data.undoable && !this.pending.length && !corners.length;
    root.querySelector(".hint").textContent = TOOLS[this.tool][1];
    Object.assign(root.dataset, { pending: this.pending.length, tool: this.tool });
  }
}

export default function mountFieldEditor({ parentElement, data, setStateValue }) {
  const root = rootOf(parentElement, "field-editor");
  (root.editor ??= new FieldEditor(root)).update(data, setStateValue);
}
