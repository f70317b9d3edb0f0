// The search tree, drawn in rings round its root. A node keeps its place as the tree grows.
import { clamp, counted, diamond, dot, figure, label, percent, pointerIn, polyline, px, safe, short, zoomAbout } from "./draw.js";

export function nodesAfter(search, steps) {
  const nodes = search.parent.map(() => ({ visits: 0, q: 0, f: 0 }));
  for (let s = 0; s < steps; s++) {
    if (search.leaf[s] < 0) continue;
    nodes[0].visits += 1;
    for (let node = search.leaf[s], up = 1; node > 0; node = search.parent[node], up++) {
      nodes[node].visits += 1;
      [nodes[node].q, nodes[node].f] = search.values[s][up];
    }
  }
  return nodes;
}

function ringLayout(search, folded) {
  const { parent } = search;
  const [depth, hidden, span] = [[0], [false], parent.map(() => 0)];
  for (let i = 1; i < parent.length; i++) {
    hidden[i] = hidden[parent[i]] || folded.has(parent[i]);
    depth[i] = depth[parent[i]] + 1;
  }
  // An arm with few nodes still needs room for its label.
  const leastForArm = hidden.filter((gone) => !gone).length / 28;
  const inner = parent.map(() => 0);
  for (let i = parent.length - 1; i > 0; i--) {
    if (hidden[i]) continue;
    span[i] = Math.max(inner[i], depth[i] === 1 ? leastForArm : 0, 1);
    inner[parent[i]] += span[i];
  }
  const unit = (2 * Math.PI) / (inner[0] || 1);
  const deepest = Math.max(2, ...depth.filter((_, i) => !hidden[i]));
  const [cursor, places] = [[0], [[0, 0]]];
  for (let i = 1; i < parent.length; i++) {
    if (hidden[i]) continue;
    const middle = cursor[parent[i]] + span[i] / 2;
    cursor[parent[i]] += span[i];
    cursor[i] = middle - inner[i] / 2;
    const reach = 0.5 + (0.5 * (depth[i] - 1)) / (deepest - 1);
    places[i] = [reach * Math.sin(middle * unit), -reach * Math.cos(middle * unit)];
  }
  return { places, depth, unit };
}

export class TreePanel {
  constructor(svg, redraw) {
    Object.assign(this, { svg, redraw, view: { scale: 1, x: 0, y: 0 }, folded: new Set() });
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 400), ...pointerIn(svg, event));
    }, { passive: false });
    svg.onpointerdown = (event) => {
      this.drag = { x: event.clientX, y: event.clientY, moved: 0, node: this.nodeAt(event) };
      svg.setPointerCapture(event.pointerId);
    };
    svg.onpointermove = (event) => this.pan(event);
    svg.onpointercancel = () => (this.drag = null);
    svg.onpointerup = () => {
      if (this.drag?.moved < 5 && this.drag.node > 0) this.fold([this.drag.node]);
      this.drag = null;
    };
  }

  pan(event) {
    if (!this.drag) return;
    const [dx, dy] = [event.clientX - this.drag.x, event.clientY - this.drag.y];
    Object.assign(this.drag, { x: event.clientX, y: event.clientY, moved: this.drag.moved + Math.hypot(dx, dy) });
    this.view.x += dx;
    this.view.y += dy;
    this.redraw();
  }

  zoom(factor, x = this.svg.clientWidth / 2, y = this.svg.clientHeight / 2) {
    zoomAbout(this.view, x, y, clamp(this.view.scale * factor, 0.5, 30) / this.view.scale);
    this.redraw();
  }

  fold(nodes) {
    for (const node of nodes) if (!this.folded.delete(node) && this.search.parent.includes(node)) this.folded.add(node);
    this.layout = null;
    this.redraw();
  }

  reset() {
    this.view = { scale: 1, x: 0, y: 0 };
    this.fold([...this.folded]);
  }

  draw(record, scene, width, height) {
    const { search, nodes } = scene;
    if (search !== this.search) Object.assign(this, { search, layout: null, folded: new Set() });
    const { places, depth, unit } = (this.layout ??= ringLayout(search, this.folded));
    const { scale, x, y } = this.view;
    const [across, down] = [width / 2 - 12, height / 2 - 20];
    const at = (i) => [x + scale * (width / 2 + across * places[i][0]), y + scale * (height / 2 - 8 + down * places[i][1])];
    const gap = scale * Math.min(across, down) * unit;
    const zoomed = Math.min(Math.sqrt(scale * Math.min(across, down) / 150), 2.2);
    let [edges, marks] = ["", ""];
    // Hundreds of small nodes are drawn as one path a shade, so `spots` stands in for elements under the pointer.
    const specks = { r0: "", r1: "", r2: "", r3: "" };
    this.spots = [];
    for (let i = nodes.length - 1; i >= 0; i--) {
      const node = nodes[i];
      const fresh = i === scene.litNodes?.at(-1);
      if (!places[i] || (i > 0 && !node.visits && !fresh)) continue;
      const [nx, ny] = at(i);
      if (i > 0) edges += `M${at(search.parent[i]).map(px)}L${px(nx)},${px(ny)}`;
      const small = clamp(0.4 * gap, 1.8, 5 * zoomed);
      const radius = i === 0 ? 11 : Math.max(small + zoomed * Math.log2(node.visits || 1), depth[i] === 1 ? 6.5 : 0);
      const unsafe = node.f > record.pf;
      const shade = i === 0 ? "root" : !node.visits ? "new" : node.f > 3 * record.pf ? "r3" : unsafe ? "r2" : node.f > record.pf / 2 ? "r1" : "r0";
      const kind = `node ${shade} ${this.folded.has(i) ? "folded" : ""} ${fresh ? "fresh" : ""}`;
      this.spots.push([i, nx, ny, radius]);
      if (radius < 6.5 && !fresh && !this.folded.has(i)) {
        const [r, wide] = [px(radius * (unsafe ? 1.25 : 1)), px(2 * radius)];
        const outline = unsafe ? `l${r} -${r}l${r} ${r}l-${r} ${r}z` : `a${r} ${r} 0 0 1 ${wide} 0a${r} ${r} 0 0 1 -${wide} 0`;
        specks[shade] += `M${px(nx)} ${px(ny)}m-${r} 0${outline}`;
        continue;
      }
      marks += (unsafe ? diamond : dot)(nx, ny, radius, kind, `data-node="${i}"`);
      const name = short(record.map.names[search.vertex[i]], 8);
      if (radius >= 6.5) marks += name.length <= 2 ? label(nx, ny + 3.3, name, `name on ${shade}`) : label(nx, ny - radius - 3, name, "name halo");
    }
    const lit = [0, ...(scene.litNodes ?? [])].filter((i) => places[i]);
    const key = dot(12, height - 9, 4, "node r0") + label(20, height - 5, "F ≤ Pf", "halo") + diamond(72, height - 9, 4, "node r3")
      + label(81, height - 5, "F > Pf", "halo") + label(width - 8, height - 5, "size: visits · click to fold", "right muted halo");
    const small = Object.entries(specks).map(([shade, d]) => `<path d="${d}" class="node ${shade}"/>`).join("");
    return `<path d="${edges}" class="edges"/>${polyline(lit.map(at), "trying")}${small}${marks}${key}`;
  }

  nodeAt(event) {
    if (!this.svg.contains(event.target)) return undefined;
    const [x, y] = pointerIn(this.svg, event);
    let [nearest, least] = [undefined, 4];
    for (const [i, nx, ny, radius] of this.spots ?? []) {
      const gap = Math.hypot(nx - x, ny - y) - radius;
      if (gap < least) [nearest, least] = [i, gap];
    }
    return nearest;
  }
}

export function nodeTip(record, scene, i) {
  const { search, nodes } = scene;
  const { visits, q, f } = nodes[i];
  const title = `<b>Vertex ${safe(record.map.names[search.vertex[i]])}</b><br>N = ${counted(visits, "visit")}`;
  if (i === 0 || !visits) return title;
  const explore = record.c * Math.sqrt(Math.log(nodes[search.parent[i]].visits) / visits);
  return `${title}<br>Q = ${figure(q)}, F = ${percent(f)}<br>UCTF = ${figure(q * (1 - f) + explore)}`
    + `<br>· Q(1 − F) = ${figure(q * (1 - f))}<br>· c√(log t / N) = ${figure(explore)}`;
}
