// Worksheets for an iteration: select, expand and roll out; and for the move that follows the search.
import { capital, sentence } from "./narration.js";
import { chance, counted, decimal, decimalsFor, figure, rounded, withEnoughDigits } from "./numbers.js";
import { isPriced } from "./priced.js";
import { change, equalsSign, nameOfNode, rewardAt, rewardDecimals, scoredRows, spoken } from "./sheet-parts.js";
import { failing, windowLabel } from "./windows.js";

export const childrenOf = (search, nodes, node) =>
  search.parent.flatMap((parent, i) => (parent === node && nodes[i].visits ? [i] : []));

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
  const price = isPriced(record) && Number(record.price.toPrecision(6));
  const rows = scoredRows(children, stage.child, (i, more) => {
    const [q, f] = [rounded(nodes[i].q, d + more), chance(nodes[i].f, record.pf, more)];
    const bonus = c * Math.sqrt(Math.log(t) / nodes[i].visits);
    const worth = isTextbook ? q : price ? q - price * Number(f) : q * (1 - Number(f));
    const first = `${decimal(q, d + more)}${isTextbook ? "" : price ? ` − ${price} × ${f}` : ` × (1 − ${f})`}`;
    const formula = `${first} + ${c} × √(ln(${t}) ÷ ${nodes[i].visits})`;
    const value = rounded(worth + bonus, d + more);
    return { value, cells: [nameOfNode(record, search, i), formula, decimal(value, d + more)] };
  });
  const promise = isTextbook ? "UCT = Q" : price ? "Score = Q − price × F" : "UCTF = Q × (1 − F)";
  const tie = rows.filter((row) => row.right).length > 1 ? " On a tie, the child that was tried first goes." : "";
  return {
    title,
    said: `Select: every move from ${here} has been tried, so go down to ${there}, which has the highest score.`,
    question: `Every move from ${here} has been tried. Which child has the highest score?`,
    notes: [
      { formula: `${promise} + c × √(ln(t) ÷ N)` },
      `The first term is the reward that the child promises${isTextbook ? "" : ", reduced by its risk"}.`,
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
      "Each iteration adds one untried move. Scores are used only once all of a node's moves have been tried.",
      isPriced(record) ? "The planned order's move is tried first." : "They are taken in a shuffled order.",
      ...(record.stays.some(Boolean) ? ["Here the average cost counts the time at the stop too, but no wait."] : []),
      ...(record.arrivals ? ["A move is not listed if its window has closed, or it is not yet that stop's turn."] : []),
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
  const named = record.rules.back_up === "paper" ? "Q = " : ""; // another backup gives Q another meaning
  const collected =
    f < 1
      ? `Those in time collected ${named}${worth} on average, from ${leaf} on.`
      : `None was in time, so they collected ${named}0.`;
  const plan = branch.map((v) => names[v]).join(" → ");
  const { did } = failing(record);
  const verdict = search.late[step] ? "more than" : "within";
  const sheet = {
    title: count > 1 ? `One of the ${trips}` : "The trip",
    said: isTest
      ? `Test: the plan through ${plan} is simulated again. Of ${trips}, ${late} ${did}.`
      : `Roll out: ${late} of ${trips} through ${plan} ${did}${did === "ran over" ? " the budget" : ""}.`,
    notes: [
      "A trip follows the branch and then a rule of thumb, which mostly takes the stop that pays best for its cost.",
      `Each leg's cost is drawn at random${record.stays.some(Boolean) ? ", and so is the time at each stop" : ""}.`,
      `F is the share of the trips that ${did}:`,
      { formula: `F = ${late} ÷ ${count} ${equalsSign(Number(risk), f, 8)} ${risk}` },
      ...(isTest ? [] : [collected]),
      ...(search.times && !isTest ? ["The reward of any stop whose window a trip missed is taken off that."] : []),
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
    ...(search.times && timedTrip(record, scene, route)),
  };
  return isPriced(record) ? { ...sheet, ...weightedTrip(sheet, `${trips} through ${plan}`, worth, risk) } : sheet;
}

function weightedTrip({ rows }, trips, worth, risk) {
  return {
    said: `Roll out: ${trips} give Q = ${worth} and F = ${risk}.`,
    notes: [
      "A trip follows the branch. It then joins the planned order, which was worked out before the mission.",
      "To need fewer trips, each cost is drawn among those that fit, and the trip carries the chance that all do fit.",
      "If even the certain part of a leg does not fit, the trip runs over and that chance is 0.",
      "F is 1 minus the average chance over all trips, so it cannot be read from the one trip below.",
    ],
    rows: rows.map((row) => ({ ...row, cells: row.cells.with(1, row.cells[1].replace("rule of thumb", "the order")) })),
  };
}

// With windows a trip is told by the clock, since what it pays at a stop depends on when it arrives.
function timedTrip(record, { search, step, branch }, route) {
  const { map } = record;
  const [times, d] = [search.times[step], decimalsFor(map.budget)];
  const rows = times.map(([arrives, leaves, isLate], i) => {
    const [v, wait] = [route[i + 1], map.earliest[route[i + 1]] - arrives];
    const then = isLate ? "too late" : v === map.goal ? "" : wait > 0 ? `waits ${decimal(wait, d)}` : "works";
    const leg = change(map.names[route[i]], map.names[v]);
    const cells = [leg, i < branch.length ? "the tree" : "rule of thumb", decimal(arrives, d), windowLabel(map, v)];
    return { cells: [...cells, then, v === map.goal ? "" : decimal(leaves, d)], out: isLate || leaves > map.budget };
  });
  const [[, end, isLate], last] = [times.at(-1), route[times.length]];
  const verdict = search.late[step] ? "after" : "within";
  const upshot = isLate
    ? `This trip is late for ${spoken(map.names[last])}, which must not be missed, so it fails.`
    : `This trip ends at ${decimal(end, d)}, which is ${verdict} the budget of ${figure(map.budget)}.`;
  return { head: ["Leg", "Chosen by", "Arrives at", "Window", "Then it", "Leaves at"], rows, upshot };
}

function timedMove(record, legs, leg, d) {
  const { at, wait, missed } = record.arrivals[legs];
  const [before, after] = [legs - 1, legs].map((i) => decimal(record.map.budget - record.left[i], d));
  const then = missed ? "too late" : decimal(wait, d);
  return {
    head: ["Leg", "Sets off at", "Arrives at", "Window", "Waits", "Done at"],
    rows: [
      { cells: [leg, before, decimal(at, d), windowLabel(record.map, record.path[legs]), then, after], out: missed },
    ],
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
    ...(record.arrivals && timedMove(record, legs, leg, d)),
  };
}
