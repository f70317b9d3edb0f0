// The map of a problem's vertices.
import { clamp, label, line, rootOf } from "./draw.js";
import { EditedMap } from "./edited-map.js";
import { figure } from "./numbers.js";
import { drawingOrder, vertexMark, vertexRadii } from "./vertices.js";

const timeBox = (name, title) =>
  `<input type="number" min="0" step="any" name="${name}" aria-label="${title} start of the selected vertex"
    placeholder="any" title="The time since the mission began. Leave it empty for no limit.">`;
const MARKUP = `<div class="controls">
    <select aria-label="Selected vertex"></select>
    <label>Reward <input type="number" min="0" step="any" aria-label="Reward of the selected vertex"></label>
    <span><label>Begins from ${timeBox("earliest", "Earliest")}</label>
      <label>until ${timeBox("latest", "Latest")}</label></span>
  </div>
  <div class="controls actions">
    <button data-act="start" data-needs>Make start</button><button data-act="goal" data-needs>Make goal</button>
    <button data-act="must" data-needs>Must visit</button><button data-act="delete" data-needs>Delete</button>
    <span class="gap"></span><button data-act="undo" title="Undo (Ctrl+Z)">Undo</button>
    <div class="zoom"><button data-act="zoomIn" aria-label="Zoom in">+</button>
    <button data-act="zoomOut" aria-label="Zoom out">−</button>
    <button data-act="fit">Fit</button></div>
  </div>
  <svg class="canvas" tabindex="0" role="application" aria-label="Map of the vertices"></svg><p class="hint"></p>`;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// What a person typed is shown whole. A generated reward has more digits than the box has room for.
const shownReward = (reward) => (Number(reward.toPrecision(12)) === reward ? reward : Number(reward.toPrecision(4)));

// A map whose vertices are letters goes on with letters, which are easier to tell from the figures beside them.
function nextName(names) {
  const letter = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((one) => !names.includes(one));
  if (letter && names.every((name) => /^[A-Z]$/.test(name))) return letter;
  return String(Math.max(-1, ...names.filter((name) => /^\d{1,9}$/.test(name)).map(Number)) + 1);
}

function withEdits(base, edits) {
  const map = structuredClone(base);
  for (const edit of edits) {
    const v = edit.op === "add" ? map.names.push(edit.name) - 1 : map.names.indexOf(edit.name);
    if (v < 0) continue;
    for (const key of ["x", "y", "reward", "earliest", "latest"]) if (key in edit) map[key][v] = edit[key];
    if (edit.op === "start" || edit.op === "goal") map[edit.op] = v;
    if (edit.op === "must") map.must = [...map.must.filter((other) => other !== v), ...(edit.must ? [v] : [])];
    if (edit.op === "delete" && v !== map.start && v !== map.goal) {
      for (const key of ["names", "x", "y", "reward", "earliest", "latest"]) map[key].splice(v, 1);
      const shift = (other) => other - (other > v);
      Object.assign(map, {
        start: shift(map.start),
        goal: shift(map.goal),
        must: map.must.filter((other) => other !== v).map(shift),
        after: map.after
          .filter(([own]) => own !== v)
          .map(([own, before]) => [shift(own), before.filter((other) => other !== v).map(shift)]),
      });
    }
  }
  return map;
}

class Editor extends EditedMap {
  constructor(root) {
    super(root, MARKUP);
    root.querySelector(".actions").onclick = (event) => this.act(event.target.dataset.act);
    [this.rewardBox, ...this.windowBoxes] = root.querySelectorAll("input");
    for (const box of [this.rewardBox, ...this.windowBoxes]) {
      box.oninput = () => (this.typingIn = box);
      box.onchange = box.onblur = () => this.takeTyped();
    }
    root.querySelector("select").onchange = (event) => this.select(event.target.value);
    this.svg.onkeydown = (event) => this.key(event);
  }

  // A press on the map comes before the box is left, so it too must take what was typed for the selected vertex.
  takeTyped() {
    const box = this.typingIn;
    if (!box) return;
    this.typingIn = null;
    if (box.validity.badInput || (box === this.rewardBox && !box.value)) return this.draw();
    if (box === this.rewardBox) return this.send({ op: "reward", name: this.selected, reward: box.valueAsNumber });
    const v = this.map.names.indexOf(this.selected);
    const edit = { op: "window", name: this.selected, earliest: this.map.earliest[v], latest: this.map.latest[v] };
    edit[box.name] = box.value ? box.valueAsNumber : null;
    // A window that is moved past its other end takes that end along, so that either box can be filled in first.
    const isMoved = box.name === "earliest" && edit.latest !== null && edit.earliest > edit.latest;
    if (isMoved) edit.latest = Number((edit.earliest + this.map.latest[v] - this.map.earliest[v]).toPrecision(12));
    this.send(edit);
  }

  select(name) {
    this.takeTyped();
    this.selected = name;
    this.draw();
  }

  extent() {
    const { x, y } = this.data.map;
    // A nearly empty map leaves room round its few vertices.
    return [x, y, x.length > 3 ? 44 : 0.3 * Math.min(this.svg.clientWidth || 600, this.svg.clientHeight || 400)];
  }

  // Rounded to a fraction of a pixel, so that the table shows short numbers.
  placeAt(x, y) {
    const digits = clamp(Math.ceil(Math.log10(this.view.scale)) + 1, 0, 20);
    const round = (value) => Number((value / this.view.scale).toFixed(digits));
    return { x: round(x - this.view.x), y: round(this.view.y - y) };
  }

  add(x, y) {
    this.takeTyped();
    if (this.data.fixed) return this.select(null);
    const { names, reward } = this.map;
    this.selected = nextName(names);
    this.send({
      op: "add",
      name: this.selected,
      ...this.placeAt(x, y),
      reward: Number(((Math.max(...reward) || 2) / 2).toPrecision(1)),
    });
  }

  grabbed(event) {
    const name = this.map.names[event.target.dataset.vertex];
    if (name !== undefined) this.select(name);
    return name;
  }

  dragEdit(name, spot) {
    return this.data.fixed ? null : { op: "move", name, ...this.placeAt(...spot) };
  }

  tap(spot, grabbed) {
    if (grabbed === undefined) this.add(...spot);
  }

  key(event) {
    const v = this.map.names.indexOf(this.selected);
    const arrow = ARROWS[event.key];
    if (event.key === "z" && (event.ctrlKey || event.metaKey)) this.act("undo");
    else if (event.key === "Enter") this.add(this.svg.clientWidth / 2, this.svg.clientHeight / 2);
    else if (v >= 0 && ["Delete", "Backspace"].includes(event.key)) this.act("delete");
    else if (v >= 0 && arrow && !this.data.fixed) {
      const [x, y] = this.at(v);
      this.send({ op: "move", name: this.selected, ...this.placeAt(x + 8 * arrow[0], y - 8 * arrow[1]) });
    } else return;
    event.preventDefault();
  }

  act(name) {
    const must = !this.map.must.includes(this.map.names.indexOf(this.selected));
    if (name === "undo") this.send({ op: "undo" });
    else if (["start", "goal", "must", "delete"].includes(name)) this.send({ op: name, name: this.selected, must });
    else super.act(name);
  }

  at(v) {
    return [this.view.x + this.view.scale * this.map.x[v], this.view.y - this.view.scale * this.map.y[v]];
  }

  gridLines(width, height) {
    const { scale, x, y } = this.view;
    const decade = 10 ** Math.floor(Math.log10(160 / scale));
    const step = decade * [5, 2, 1].find((times) => times * decade * scale <= 160.001);
    let marks = "";
    for (let i = Math.ceil(-x / scale / step), k = 0; k < 60 && x + i * step * scale < width; i++, k++) {
      marks +=
        line(x + i * step * scale, 0, x + i * step * scale, height, "grid") +
        label(x + i * step * scale + 3, height - 5, figure(i * step), "muted");
    }
    for (let i = Math.ceil((y - height + 20) / scale / step), k = 0; k < 60 && y - i * step * scale > 0; i++, k++) {
      marks +=
        line(0, y - i * step * scale, width, y - i * step * scale, "grid") +
        label(4, y - i * step * scale - 3, figure(i * step), "muted");
    }
    return marks;
  }

  draw() {
    const { root, svg, data } = this;
    const map = (this.map = withEdits(data.map, this.edits));
    const [width, height] = [svg.clientWidth, svg.clientHeight];
    const zoom = this.view.scale / this.fitted;
    const radii = vertexRadii(map, width * zoom, height * zoom);
    const chosen = map.names.indexOf(this.selected);
    const named = map.x.length <= 120 * zoom * zoom;
    svg.innerHTML =
      this.gridLines(width, height) +
      drawingOrder(map, chosen)
        .map((v) => vertexMark(map, v, ...this.at(v), radii[v], v === chosen ? "here" : "", named))
        .join("");
    const [picker, reward] = [root.querySelector("select"), this.rewardBox];
    if (!this.drag?.moved)
      picker.replaceChildren(new Option("Vertex…", ""), ...map.names.map((name) => new Option(name, name)));
    picker.selectedIndex = chosen + 1;
    if (this.typingIn !== reward) reward.value = chosen < 0 ? "" : shownReward(map.reward[chosen]);
    const times = [map.earliest[chosen] || "", map.latest[chosen] ?? ""];
    this.windowBoxes.forEach((box, i) => {
      if (box !== this.typingIn && box.value !== String(times[i])) box.value = times[i];
    });
    for (const control of root.querySelectorAll("input, [data-needs]")) control.disabled = chosen < 0;
    root.querySelector("[data-act=must]").ariaPressed = map.must.includes(chosen);
    root.querySelector("[data-act=undo]").disabled = !data.undoable && !this.pending.length;
    root.querySelector(".hint").textContent = data.fixed
      ? "Costs come from a matrix, so positions are fixed. Click a vertex to change it; drag to pan."
      : "Click empty space to add a vertex. Drag a vertex to move it, or the map to pan. " +
        "Keys: Enter adds, arrows move.";
    root.dataset.pending = this.pending.length;
  }
}

export default function mountEditor({ parentElement, data, setStateValue }) {
  const root = rootOf(parentElement, "editor");
  (root.editor ??= new Editor(root)).update(data, setStateValue);
}
