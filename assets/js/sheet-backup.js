// Worksheets for the values that change in the tree: a backup, and the fall back from a plan that failed its test.
import { areTied, chance, counted, decimal, rounded, withEnoughDigits } from "./numbers.js";
import { change, collectedAfter, equalsSign, nameOfNode, rewardAt, rewardDecimals } from "./sheet-parts.js";
import { branchTo, nodesAfter } from "./timeline.js";

function whyKept({ pf, price }, old, offer) {
  if (price !== undefined) {
    const [had, offered] = [old, offer].map(({ q, f }) => q - price * f);
    return offered > had && !areTied(offered, had) ? "It takes the plan that is worth more." : "It is worth no more.";
  }
  if (old.f > pf) return offer.f < old.f ? "It was unsafe, and takes the safer plan." : "The offer is no safer.";
  if (offer.f > pf) return "The offer is too risky.";
  return offer.q > old.q && !areTied(offer.q, old.q) ? "It takes the richer safe plan." : "The offer is no richer.";
}

// The nodes from the leaf up to the root's child, each as it was before the step and after it.
function changedNodes(record, { search, step }) {
  const [before, after] = [nodesAfter(search, step), nodesAfter(search, step + 1)];
  return branchTo(search, search.leaf[step])
    .reverse()
    .map((i) => ({
      name: nameOfNode(record, search, i),
      reward: rewardAt(record, search.vertex[i]),
      old: before[i],
      now: after[i],
      isTested: search.leaf.slice(0, step).some((leaf, s) => leaf === i && search.board.action[s] === "check"),
    }));
}

function valueChanges(record, { old, now }, more) {
  const [q, f] = [(node) => decimal(node.q, rewardDecimals(record) + more), (node) => chance(node.f, record.pf, more)];
  const was = (text) => (old.visits ? text(old) : "new");
  return [change(old.visits, now.visits), change(was(q), q(now)), change(was(f), f(now))];
}

function bestSafeRows(record, changed, [q, f]) {
  const { pf } = record;
  const offers = changed
    .slice(1)
    .map(({ reward, old }, i) => ({ old, q: reward + changed[i].now.q, f: changed[i].now.f }));
  const looksLike = (more) => (node) => ({
    q: rounded(node.q, rewardDecimals(record) + more),
    f: Number(chance(node.f, pf, more)),
  });
  const isClear = (more) =>
    offers.every(
      (offer) => whyKept(record, offer.old, offer) === whyKept(record, ...[offer.old, offer].map(looksLike(more))),
    );
  const more = withEnoughDigits((digits) => digits, isClear);
  const d = rewardDecimals(record) + more;
  return changed.map((node, i) => {
    if (i === 0) {
      const atGoal = node.isTested
        ? "F is left to its safety test."
        : "At the goal, F is the average of all its visits.";
      const why = node.old.visits ? atGoal : "A new node takes its trips' result.";
      return [node.name, `${decimal(q, d)} at F ${chance(f, pf, more)}`, ...valueChanges(record, node, more), why];
    }
    const [offer, parts] = [offers[i - 1], [node.reward, changed[i - 1].now.q]];
    const sign = equalsSign(rounded(parts[0], d) + rounded(parts[1], d), offer.q, d);
    const sum = `${parts.map((part) => decimal(part, d)).join(" + ")} ${sign} ${decimal(offer.q, d)}`;
    const offered = `${sum} at F ${chance(offer.f, pf, more)}`;
    return [node.name, offered, ...valueChanges(record, node, more), whyKept(record, node.old, offer)];
  });
}

function meanRows(record, changed, [q, f], legs) {
  const d = rewardDecimals(record);
  const before = changed.slice(1).reduce((sum, above) => sum + above.reward, collectedAfter(record, legs));
  const [risk, earned] = [chance(f, record.pf), (before + q) * (1 - f)];
  const sign = equalsSign((rounded(before, d) + rounded(q, d)) * (1 - Number(risk)), earned, d);
  const working = `(${decimal(before, d)} + ${decimal(q, d)}) × (1 − ${risk}) ${sign} ${decimal(earned, d)}`;
  return changed.map((node, i) => {
    const mean = `(${node.old.visits} × ${decimal(node.old.q, d)} + ${decimal(earned, d)}) ÷ ${node.now.visits}`;
    const why = node.old.visits ? `Q is the average: ${mean}` : "A new node takes what this visit earned.";
    return [node.name, i ? decimal(earned, d) : working, ...valueChanges(record, node, 0), why];
  });
}

const BACK_UP = {
  paper: {
    said: "each node on the branch counts the visit, and keeps the best safe plan that it knows",
    offer: "It is offered",
    rows: bestSafeRows,
    notes: (pf) => [
      "A node is offered its own reward plus its child's Q, at its child's F.",
      `A safe node (F ≤ ${pf}) takes an offer that is safe and richer. An unsafe node takes any offer that is safer.`,
    ],
  },
  priced: {
    said: "each node on the branch counts the visit, and keeps the plan that is worth most",
    offer: "It is offered",
    rows: bestSafeRows,
    notes: (_, price) => [
      "A node is offered its own reward plus its child's Q, at its child's F.",
      `It takes the offer if that has the larger Q − ${Number(price.toPrecision(6))} × F.`,
      "That multiplier is the price of failing. It was set before the mission, so that whole missions keep Pf.",
    ],
  },
  textbook: {
    said: "each node on the branch counts the visit, and adds what it earned to its average",
    offer: "This visit earned",
    rows: meanRows,
    notes: () => [
      "A visit earns the rewards on the way to the leaf, plus what the trips collected from the leaf on.",
      "A trip that fails earns nothing at all, which gives the factor 1 − F.",
      "A node's F is an average too, but the score does not use it.",
    ],
  },
  own: {
    said: "the planner's own rule changes the nodes on the branch",
    rows: (record, changed) => changed.map((node) => [node.name, ...valueChanges(record, node, 0)]),
    notes: () => ["This planner has its own way to back up, so only the changes can be shown."],
  },
};

export function backUpSheet(record, scene) {
  const rule = BACK_UP[record.rules.back_up];
  const rows = rule.rows(record, changedNodes(record, scene), scene.search.values[scene.step][0], scene.legs);
  const { visits } = scene.nodes[0];
  return {
    title: "Back up, from the leaf to the root",
    said: `Back up: ${rule.said}.`,
    notes: rule.notes(record.pf, record.price),
    head: rule.offer ? ["Node", rule.offer, "N", "Q", "F", "Why"] : ["Node", "N", "Q", "F"],
    rows: rows.map((cells) => ({ cells })),
    upshot: `The root only counts the visit: N is ${change(visits - 1, visits)}.`,
  };
}

export function fallBackSheet(record, scene) {
  const changed = changedNodes(record, scene);
  const { trials, f } = scene.arms[scene.arm];
  for (const { old } of changed) old.f = f;
  return {
    title: "Fall back on the next best plan",
    said: `The tested plan now counts as F = ${chance(f, record.pf)}, so each node above it chooses again.`,
    notes: [
      `The first estimate came from ${counted(record.rollouts, "trip")}, and the test had ${trials}.`,
      "Each node takes the richest safe plan among its own and its children's. If none is safe, it takes the safest.",
    ],
    head: ["Node", "Q", "F"],
    rows: changed.map((node) => ({ cells: [node.name, ...valueChanges(record, node, 0).slice(1)] })),
  };
}
