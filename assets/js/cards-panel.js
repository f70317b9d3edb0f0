// A small tree, drawn from the top down with N, Q and F on every node.
// When the whole tree does not fit, it shows the branch being worked on, with the siblings at each level.
import { box, clamp, label, line, safe, short } from "./draw.js";
import { chance, decimal } from "./numbers.js";
import { rewardDecimals } from "./sheet-parts.js";
import { childrenOf } from "./sheet-tree.js";

const [CARD_HEIGHT, ROOT_HEIGHT, LEAST_GAP] = [44, 22, 10];

const MARK_COLOURS = { "★": "accent", beaten: "muted", "✕ out": "bad" };

const rowsThatFit = (height) => Math.max(Math.floor((height - ROOT_HEIGHT - 8) / (CARD_HEIGHT + LEAST_GAP)), 1);

// Leaves stand side by side, and each parent is centred over its children. Returns null if that does not fit.
function wholeLayout(childrenFor, pitch, width, height) {
  const places = [];
  let leaves = 0;
  const place = (node, row) => {
    const below = childrenFor(node).map((child) => place(child, row + 1));
    const x = below.length ? (below[0] + below.at(-1)) / 2 : leaves++;
    places.push({ node, x, row });
    return x;
  };
  place(0, 0);
  if (leaves * pitch > width || places.some(({ row }) => row > rowsThatFit(height))) return null;
  const step = Math.min(width / leaves, 1.7 * pitch);
  return places.map((one) => ({ ...one, x: width / 2 + step * (one.x - (leaves - 1) / 2) }));
}

function branchLayout(childrenFor, branch, pitch, width, height) {
  const parents = [0, ...branch].filter((node) => childrenFor(node).length).slice(-rowsThatFit(height));
  const places = [{ node: parents[0] ?? 0, x: width / 2, row: 0 }];
  const room = Math.max(Math.floor(width / pitch), 2);
  for (const [row, parent] of parents.entries()) {
    const all = childrenFor(parent);
    const count = all.length > room ? room - 1 : all.length;
    const lit = all.findIndex((node) => branch.includes(node));
    const shown = all.slice(Math.max(lit + 1 - count, 0)).slice(0, count);
    const slots = shown.length + (all.length > count);
    const half = (slots * pitch) / 2;
    const middle = clamp(places.find(({ node }) => node === parent).x, half, Math.max(width - half, half));
    const at = (i) => ({ x: middle - half + pitch * (i + 0.5), row: row + 1 });
    places.push(...shown.map((node, i) => ({ node, ...at(i) })));
    if (all.length > count) places.push({ more: all.length - count, ...at(count) });
  }
  return places;
}

function cardKinds(record, scene, i) {
  const { search, nodes, litNodes = [] } = scene;
  let top = i;
  while (search.parent[top] > 0) top = search.parent[top];
  const a = search.moves.indexOf(search.vertex[top]);
  const arm = i === top ? scene.arms[a] : {};
  const isSafe = nodes[i].f <= record.pf || ["textbook", "priced"].includes(record.rules.back_up);
  const kind = scene.arms[a].out ? "out" : !nodes[i].visits ? "new" : isSafe ? "fine" : "risky";
  const mark = arm.out
    ? "✕ out"
    : arm.beaten
      ? "beaten"
      : record.tracking && i === top && a === scene.leader
        ? "★"
        : "";
  return { kind: `${kind} ${litNodes.includes(i) ? "lit" : ""}`, mark };
}

function card(record, scene, { node: i, x }, y, width, canPick) {
  const { visits, q, f } = scene.nodes[i];
  const name = record.map.names[scene.search.vertex[i]];
  const { kind, mark } = cardKinds(record, scene, i);
  const [left, right] = [x - width / 2 + 4, x + width / 2 - 4];
  const pick = canPick ? `data-pick="${safe(name)}"` : "";
  const isUnsafe = kind.startsWith("risky");
  const values = visits
    ? label(left, y + 26, `Q ${decimal(q, rewardDecimals(record))}`, "card-q") +
      label(left, y + 39, `F ${chance(f, record.pf)}`, `card-f ${isUnsafe ? "bad strong" : ""}`) +
      (isUnsafe ? label(right, y + 39, "!", "right bad strong") : "")
    : label(x, y + 32, "new", "middle muted");
  return `<g class="card ${kind}" data-card="${i}" data-parent="${scene.search.parent[i]}" ${pick}>
    <title>${safe(name)}</title>${box(x - width / 2, y, width, CARD_HEIGHT, "", 'rx="6"')}
    ${label(left, y + 13, short(name, Math.floor(width / 7.5) - 3 - String(visits).length + 1), "card-name strong")}
    ${label(right, y + 13, `N ${visits}`, "card-n right")}${values}
    ${mark ? label(right, y - 2, mark, `right halo strong ${MARK_COLOURS[mark]}`) : ""}</g>`;
}

function topCard(record, scene, { node, x }) {
  const { search, nodes } = scene;
  const name = short(record.map.names[search.vertex[node]], 12);
  const text = node ? `… → ${name}` : `${scene.moving ? "It began" : "The robot is"} at ${name}`;
  const half = 3.3 * text.length + 32;
  return `<g class="card top" data-card="${node}">${box(x - half, 2, 2 * half, ROOT_HEIGHT, "", 'rx="6"')}
    ${label(x - half + 8, 17, text, "strong")}
    ${label(x + half - 8, 17, `N ${nodes[node].visits}`, "card-n right")}</g>`;
}

export function drawCards(record, scene, width, height) {
  const { search, nodes, litNodes = [], stage } = scene;
  const childrenFor = (node) => [
    ...childrenOf(search, nodes, node),
    ...litNodes.filter((i) => search.parent[i] === node && !nodes[i].visits),
  ];
  const longest = Math.max(...search.vertex.map((v) => Math.min(record.map.names[v].length, 7)));
  const widest = Math.max(...nodes.map(({ q }) => decimal(q, rewardDecimals(record)).length));
  const cardWidth = Math.max(52, 22 + 6.5 * widest, 22 + 7 * (longest + String(nodes[0].visits).length));
  const pitch = cardWidth + 5;
  const whole = nodes[0].visits < 80 && wholeLayout(childrenFor, pitch, width - 8, height);
  const places = whole || branchLayout(childrenFor, litNodes, pitch, width - 8, height);
  const rows = Math.max(...places.map(({ row }) => row), 1);
  const gap = clamp((height - ROOT_HEIGHT - 8) / Math.max(rows, 3) - CARD_HEIGHT, LEAST_GAP, 44);
  const top = (row) => 2 + ROOT_HEIGHT + gap * row + CARD_HEIGHT * (row - 1);
  const byNode = new Map(places.map((one) => [one.node, Object.assign(one, { x: one.x + 4 })]));
  let [edges, cards] = ["", ""];
  for (const place of places) {
    const { node, x, row, more } = place;
    if (more) cards += label(x, top(row) + 26, `${more} more`, "middle muted");
    else if (row === 0) cards += topCard(record, scene, place);
    else {
      const parent = search.parent[node];
      edges += line(byNode.get(parent).x, top(row) - gap, x, top(row), litNodes.includes(node) ? "trying" : "twig");
      cards += card(record, scene, place, top(row), cardWidth, scene.isAsking && parent === (stage.node ?? 0));
      if (childrenFor(node).some((child) => !byNode.has(child)) && !litNodes.includes(node))
        edges += line(x, top(row) + CARD_HEIGHT, x, top(row) + CARD_HEIGHT + 8, "twig folded");
    }
  }
  return edges + cards;
}
