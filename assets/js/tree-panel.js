// The search tree, drawn in rings round its root. A node keeps its place as the tree grows.
import { clamp, diamond, dot, label, pointerIn, polyline, px, short, zoomAbout, zoomByWheel } from "./draw.js";
import { counted, exactPercent, figure, percent } from "./numbers.js";

function shadeOf(node, pf) {
  if (!node.visits) return "new";
  if (node.f > pf) return node.f > 3 * pf ? "r3" : "r2";
  return node.f > pf / 2 ? "r1" : "r0";
}

function treeLegend(pf, width, height) {
  const upTo = (times) => `≤ ${exactPercent(Math.min(times * pf, 1))}`;
  const rows = [
    [
      ["r0", `F ${upTo(0.5)}`],
      ["r1", upTo(1)],
      ["r2", upTo(3)],
      ["r3", "more"],
    ],
    [
      ["root", "robot"],
      ["new", "not yet run"],
      ["out", "arm is out"],
    ],
  ];
  const entries = rows.flatMap((row, r) => {
    let x = 12;
    const y = height - 22 + 14 * r;
    return row.map(([shade, text]) => {
      const mark =
        (shade === "r2" || shade === "r3" ? diamond : dot)(x, y, 4, `node ${shade}`) +
        label(x + 8, y + 4, text, "key halo");
      x += (width > 250 ? 24 : 16) + 5.4 * text.length;
      return mark;
    });
  });
  const size = width > 310 ? label(width - 6, height - 4, "size: visits", "right muted halo") : "";
  return `<g class="legend">${entries.join("")}${size}</g>`;
}

// Names a node from the side that has room.
function nodeTag([, x, y, radius], text, kind, below, width) {
  return label(
    clamp(x, 44, width - 44),
    below ? y + radius + 17 : Math.max(y - radius - 9, 10),
    text,
    `middle strong halo ${kind}`,
  );
}

function ringLayout(search, folded) {
  const { parent } = search;
  const [depth, top, hidden, span] = [[0], [0], [false], parent.map(() => 0)];
  for (let i = 1; i < parent.length; i++) {
    hidden[i] = hidden[parent[i]] || folded.has(parent[i]);
    depth[i] = depth[parent[i]] + 1;
    top[i] = top[parent[i]] || i;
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
  return { places, depth, unit, top };
}

export class TreePanel {
  constructor(svg, redraw) {
    Object.assign(this, { svg, redraw, view: { scale: 1, x: 0, y: 0 }, folded: new Set(), magnification: 1 });
    zoomByWheel(svg, (...how) => this.zoom(...how));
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
    this.view.x += dx / this.magnification;
    this.view.y += dy / this.magnification;
    this.redraw();
  }

  zoom(factor, x = this.svg.clientWidth / 2, y = this.svg.clientHeight / 2) {
    const step = clamp(this.view.scale * factor, 0.5, 30) / this.view.scale;
    zoomAbout(this.view, x / this.magnification, y / this.magnification, step);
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
    const { places, depth, unit, top } = (this.layout ??= ringLayout(search, this.folded));
    const { scale, x, y } = this.view;
    const [across, down] = [width / 2 - 12, height / 2 - 30];
    const at = (i) => [
      x + scale * (width / 2 + across * places[i][0]),
      y + scale * (height / 2 - 14 + down * places[i][1]),
    ];
    const gap = scale * Math.min(across, down) * unit;
    const zoomed = Math.min(Math.sqrt((scale * Math.min(across, down)) / 150), 2.2);
    const small = clamp(0.4 * gap, 1.8, 5 * zoomed);
    const gone = new Set(search.moves.filter((_, a) => scene.arms[a].out));
    const edges = { in: "", out: "" };
    // Hundreds of small nodes are drawn as one path a shade, so `spots` stands in for elements under the pointer.
    const specks = { r0: "", r1: "", r2: "", r3: "", out: "" };
    let marks = "";
    this.spots = [];
    for (let i = nodes.length - 1; i >= 0; i--) {
      const [node, fresh, folded] = [nodes[i], i === scene.litNodes?.at(-1), this.folded.has(i)];
      if (!places[i] || (i > 0 && !node.visits && !fresh)) continue;
      const [nx, ny] = at(i);
      const out = i > 0 && gone.has(search.vertex[top[i]]);
      if (i > 0) edges[out ? "out" : "in"] += `M${at(search.parent[i]).map(px)}L${px(nx)},${px(ny)}`;
      const radius = i === 0 ? 11 : Math.max(small + zoomed * Math.log2(node.visits || 1), depth[i] === 1 ? 6.5 : 0);
      const shade = i === 0 ? "root" : out ? "out" : shadeOf(node, record.pf);
      const unsafe = shade === "r2" || shade === "r3";
      this.spots.push([i, nx, ny, radius]);
      if (radius < 6.5 && !fresh && !folded) {
        const [r, wide] = [px(radius * (unsafe ? 1.25 : 1)), px(2 * radius)];
        const outline = unsafe
          ? `l${r} -${r}l${r} ${r}l-${r} ${r}z`
          : `a${r} ${r} 0 0 1 ${wide} 0a${r} ${r} 0 0 1 -${wide} 0`;
        specks[shade] += `M${px(nx)} ${px(ny)}m-${r} 0${outline}`;
        continue;
      }
      marks += (unsafe ? diamond : dot)(
        nx,
        ny,
        radius,
        `node ${shade} ${folded ? "folded" : ""} ${fresh ? "fresh" : ""}`,
        `data-node="${i}"`,
      );
      const name = short(record.map.names[search.vertex[i]], 8);
      if (radius >= 6.5)
        marks +=
          name.length <= 2
            ? label(nx, ny + 3.3, name, `name on ${shade}`)
            : label(nx, ny - radius - 3, name, "name halo");
    }
    const branch = (list, kind) => polyline([0, ...(list ?? [])].filter((i) => places[i]).map(at), kind);
    const dust = Object.entries(specks)
      .map(([shade, d]) => `<path d="${d}" class="node ${shade}"/>`)
      .join("");
    return (
      `<path d="${edges.out}" class="edges-out"/><path d="${edges.in}" class="edges"/>` +
      branch(scene.bestNodes, "best") +
      branch(scene.litNodes, "trying") +
      dust +
      marks +
      this.tags(record, scene, width) +
      treeLegend(record.pf, width, height)
    );
  }

  // The best branch is the leader's plan. The newest node is the last to have joined the tree.
  tags(record, scene, width) {
    const [newest] = this.spots;
    const best = this.spots.find(([i]) => i === scene.bestNodes.findLast((node) => this.layout.places[node]));
    const newestBelow = Boolean(best) && newest[2] > best[2];
    const name = short(record.map.names[scene.search.vertex[newest[0]]], 8);
    return (
      (best ? nodeTag(best, "best branch", "accent", !newestBelow, width) : "") +
      (newest[0] > 0 && !this.folded.size ? nodeTag(newest, `newest: ${name}`, "newest", newestBelow, width) : "")
    );
  }

  nodeAt(event) {
    if (!this.svg.contains(event.target)) return undefined;
    const [x, y] = pointerIn(this.svg, event).map((value) => value / this.magnification);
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
  const { visits, q, f, estimate = f, trials } = nodes[i];
  const lines = [`Vertex ${record.map.names[search.vertex[i]]}`, `N = ${counted(visits, "visit")}`];
  if (i === 0 || !visits) return lines;
  lines.push(`Q = ${figure(q)}, F = ${percent(f, record.pf)}`);
  if (percent(estimate) !== percent(f))
    lines.push(
      `That F is from ${counted(trials, "fresh trip")}. The first estimate was ${percent(estimate, record.pf)}.`,
    );
  if (record.rules.select !== "own") {
    const bonus = record.c * record.largestReward * Math.sqrt(Math.log(nodes[search.parent[i]].visits) / visits);
    const [name, worth] = {
      paper: ["UCTF", q * (1 - estimate)],
      priced: ["with F at its price", q - record.price * estimate],
    }[record.rules.select] ?? ["UCT", q];
    lines.push(`Its score, ${name}, is ${figure(worth)} plus a bonus of ${figure(bonus)}.`);
  }
  return search.parent.includes(i) ? [...lines, "Click to fold or unfold it."] : lines;
}
