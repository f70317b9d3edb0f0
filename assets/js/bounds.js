// What Greedy, UCB1, successive elimination and LUCB add to an arm's mean. bandit/methods.py has the same formulas.

// A student's rule, of which only the choices are known.
export const isOwnMethod = (record) => record.method === "own";

export const hasIntervals = (record) => record.method === "Successive elimination" || record.method === "LUCB";

// The bonus above an arm's mean, or the radius of its interval, after `total` pulls in all.
export function reachOf(record, pulls, total) {
  if (record.method === "UCB1") return 2 * record.spread * Math.sqrt((2 * Math.log(total)) / pulls);
  if (!hasIntervals(record)) return 0;
  const level = Math.log((4 * record.board.labels.length * pulls ** 2) / record.delta);
  return record.spread * Math.sqrt((2 * level) / pulls);
}

// Each arm that has been pulled, with its `low` and `high` end.
export function boundsOf(record, scene) {
  return scene.arms
    .map((arm, a) => {
      const reach = arm.pulls ? reachOf(record, arm.pulls, scene.total) : 0;
      return { ...arm, a, reach, low: arm.mean - (hasIntervals(record) ? reach : 0), high: arm.mean + reach };
    })
    .filter((arm) => arm.pulls);
}
