// Worksheets for one iteration of the tree: select, expand, roll out and back up.
import { capital, sentence } from "./narration.js";
import { areTied, chance, counted, decimal, decimalsFor, figure, rounded, withEnoughDigits } from "./numbers.js";
import { change, collectedAfter, equalsSign, rewardAt, rewardDecimals, scoredRows, spoken } from "./sheet-parts.js";
import { branchTo, nodesAfter } from "./timeline.js";

export const childrenOf = (search, nodes, node) =>
  search.parent.flatMap((parent, i) => (parent === node && nodes[i].visits ? [i] : []));
const nameOfNode = (record, search, node) => record.map.names[search.vertex[node]];

export function selectSheet(record, { search, nodes, stage }) {
  const children = childrenOf(search, nodes, stage.node);
  const [here, there] = [stage.node, stage.child].map((node) => spoken(nameOfNode(record, search, node)));
  const [t, d, isTextbook] = [nodes[stage.node].visits, rewardDecimals(record), record.rules.select === "textbook"];
  const title = `Select a child of ${here}`;
  if (record.rules.select === "own") {
    const cells = ({ visits, q, f }) => [visits, decimal(q, d), chance(f, record.pf)];
    return {
      title,
      said: `Select: the planner's own rule goes from ${here} to ${there}.`,
      notes: [`${record.planner} has its own way to select, so only the numbers that it saw can be shown.`],
      head: ["Child", "N", "Q", "F"],
      rows: children.map((i) => ({
        cells: [nameOfNode(record, search, i), ...cells(nodes[i])],
        chosen: i === stage.child,
      })),
    };
  }
  const [largest, c] = [record.largestReward, record.c * record.largestReward].map((one) => Number(one.toPrecision(6)));
  const rows = scoredRows(children, stage.child, (i, more) => {
    const [q, f] = [rounded(nodes[i].q, d + more), chance(nodes[i].f, record.pf, more)];
    const [worth, bonus] = [isTextbook ? q : q * (1 - Number(f)), c * Math.sqrt(Math.log(t) / nodes[i].visits)];
    const first = `${decimal(q, d + more)}${isTextbook ? "" : ` × (1 − ${f})`}`;
    const formula = `${first} + ${c} × √(ln(${t}) ÷ ${nodes[i].visits})`;
    const value = rounded(worth + bonus, d + more);
    return { value, cells: [nameOfNode(record, search, i), formula, decimal(value, d + more)] };
  });
  const tie = rows.filter((row) => row.right).length > 1 ? " On a tie, the child that was tried first goes." : "";
  return {
    title,
    said: `Select: every move from ${here} has been tried, so go down to ${there}, which has the highest score.`,
    question: `Every move from ${here} has been tried. Which child has the highest score?`,
    notes: [
      { formula: `${isTextbook ? "UCT = Q" : "UCTF = Q × (1 − F)"} + c × √(ln(t) ÷ N)` },
      `The first term is what the child looks worth${isTextbook ? "" : ", less its risk"}.`,
      "The second is a bonus for a child with few visits.",
      `t = ${t} is the N of ${here}.`,
      `c = ${record.c} × ${largest} = ${c}. That is the weight of exploring, ${record.c}, times the largest reward.`,
    ],
    head: ["Child", "With its numbers put in", "Score"],
    rows,
    hiddenFrom: 2,
    upshot: `${capital(there)} has the highest score.${tie}`,
  };
}

export function expandSheet(record, { search, nodes, stage }) {
  const { names } = record.map;
  const tried = childrenOf(search, nodes, stage.node).map((i) => search.vertex[i]);
  const [from, to] = [search.vertex[stage.node], search.vertex[stage.child]];
  const [here, there] = [spoken(names[from]), spoken(names[to])];
  const state = (v) => (v === to ? "joins the tree now" : tried.includes(v) ? "is in the tree" : "is untried");
  const cost = (v) => (record.legs[from][v] < 0 ? "no way" : figure(record.legs[from][v] + record.stays[v]));
  return {
    title: `Expand ${here}`,
    said: `Expand: the move from ${here} to ${there} has never been tried, so it joins the tree.`,
    notes: [
      "A node of the tree stands for one route from where the robot is.",
      "A node's untried moves come before any score. They are taken in a shuffled order, one in each iteration.",
    ],
    head: ["Move to", "Reward", "Average cost", "This move"],
    rows: search.options[stage.node].map((v) => ({
      cells: [names[v], figure(rewardAt(record, v)), cost(v), state(v)],
      chosen: v === to,
    })),
  };
}

// The trip's costs, with enough decimals for their sum to fall on the right side of the budget.
export function shownTrip(record, { search, step, legs }) {
  return withEnoughDigits(
    (more) => {
      const d = decimalsFor(record.map.budget) + more;
      const costs = search.costs[step].map((cost) => rounded(cost, d));
      const sums = costs.map((_, i) =>
        rounded(
          costs.slice(0, i + 1).reduce((a, b) => a + b),
          d,
        ),
      );
      return { d, costs, sums, left: rounded(record.left[legs], d) };
    },
    ({ sums, left }) => sums.at(-1) > left === Boolean(search.late[step]),
  );
}

export function rollOutSheet(record, scene) {
  const { search, step, branch, trip } = scene;
  const { names } = record.map;
  const [q, f] = search.values[step][0];
  const [leaf, worth, risk] = [spoken(names[branch.at(-1)]), decimal(q, rewardDecimals(record)), chance(f, record.pf)];
  if (record.rules.evaluate === "own") {
    return {
      title: `Evaluate ${leaf}`,
      said: `Evaluate: the planner's own rule gives ${leaf} the values Q = ${worth} and F = ${risk}.`,
      notes: [`${record.planner} has its own way to value a new node, so there is no simulated trip to show.`],
      head: ["Node", "Q", "F"],
      rows: [{ cells: [leaf, worth, risk] }],
    };
  }
  const route = [search.vertex[0], ...branch, ...trip];
  const { d, costs, sums, left } = shownTrip(record, scene);
  const [count, late, isTest] = [record.rollouts, Math.round(f * record.rollouts), scene.action === "check"];
  const trips = counted(count, isTest ? "fresh trip" : "simulated trip");
  const collected =
    f < 1 ? `Those in time collected Q = ${worth} on average, from ${leaf} on.` : "With none in time, Q = 0.";
  const plan = branch.map((v) => names[v]).join(" → ");
  const verdict = search.late[step] ? "more than" : "within";
  return {
    title: count > 1 ? `One of the ${trips}` : "The trip",
    said: isTest
      ? `Test: the plan through ${plan} is simulated again. Of ${trips}, ${late} ran over.`
      : `Roll out: ${late} of ${trips} through ${plan} ran over the budget.`,
    notes: [
      "A trip follows the branch and then a rule of thumb, which mostly takes the stop that pays best for its cost.",
      "Each leg's cost is drawn at random.",
      "F is the share of the trips that ran over:",
      { formula: `F = ${late} ÷ ${count} ${equalsSign(Number(risk), f, 8)} ${risk}` },
      ...(isTest ? [] : [collected]),
    ],
    head: ["Leg", "Chosen by", "Average cost", "Drawn cost", "Spent so far"],
    rows: costs.map((cost, i) => {
      const mean = record.legs[route[i]][route[i + 1]];
      const leg = change(names[route[i]], names[route[i + 1]]);
      const average = mean < 0 ? "no way" : decimal(mean + record.stays[route[i + 1]], d);
      const cells = [
        leg,
        i < branch.length ? "the tree" : "rule of thumb",
        average,
        decimal(cost, d),
        decimal(sums[i], d),
      ];
      return { cells, out: sums[i] > left };
    }),
    upshot: `This trip cost ${decimal(sums.at(-1), d)}, which is ${verdict} the ${decimal(left, d)} that is left.`,
  };
}

function whyKept(pf, old, offer) {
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
    offers.every((offer) => whyKept(pf, offer.old, offer) === whyKept(pf, ...[offer.old, offer].map(looksLike(more))));
  const more = withEnoughDigits((digits) => digits, isClear);
  const d = rewardDecimals(record) + more;
  return changed.map((node, i) => {
    if (i === 0) {
      const why = node.old.visits
        ? "At the goal, F is the average of all its visits."
        : "A new node takes its trips' result.";
      return [node.name, `${decimal(q, d)} at F ${chance(f, pf, more)}`, ...valueChanges(record, node, more), why];
    }
    const [offer, parts] = [offers[i - 1], [node.reward, changed[i - 1].now.q]];
    const sign = equalsSign(rounded(parts[0], d) + rounded(parts[1], d), offer.q, d);
    const sum = `${parts.map((part) => decimal(part, d)).join(" + ")} ${sign} ${decimal(offer.q, d)}`;
    const offered = `${sum} at F ${chance(offer.f, pf, more)}`;
    return [node.name, offered, ...valueChanges(record, node, more), whyKept(pf, node.old, offer)];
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
  textbook: {
    said: "each node on the branch counts the visit, and adds what it earned to its average",
    offer: "This visit earned",
    rows: meanRows,
    notes: () => [
      "A visit earns the rewards on the way to the leaf, plus what the trips collected from the leaf on.",
      "A trip that runs over earns nothing at all, which gives the factor 1 − F.",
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
    notes: rule.notes(record.pf),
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

export function moveSheet(record, scene) {
  const { legs } = scene;
  const d = decimalsFor(record.map.budget);
  const [before, after] = [record.left[legs - 1], record.left[legs]];
  const leg = change(...record.path.slice(legs - 1, legs + 1).map((v) => record.map.names[v]));
  return {
    title: "The real move",
    said: sentence(record, scene),
    notes: ["Until now every trip was simulated. This one is real, and the tree is thrown away after it."],
    head: ["Leg", "Budget before", "Real cost", "Budget after"],
    rows: [{ cells: [leg, ...[before, before - after, after].map((value) => decimal(value, d))], out: after < 0 }],
  };
}
