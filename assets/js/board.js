// Replays a root rule's log up to a step.

export const PULLS = new Set(["first", "forced", "track", "seek", "check", "sample"]);

// The arms after `steps` whole steps. `checks` counts the safety pulls among `pulls`.
export function armsAfter(board, steps) {
  const arms = board.labels.map((name) => ({ name, pulls: 0, checks: 0, trials: 0, mean: null, f: null, out: false }));
  for (let s = 0; s < steps; s++) {
    const [arm, action] = [arms[board.arm[s]], board.action[s]];
    if (action === "eliminate") arm.out = true;
    if (!PULLS.has(action) && action !== "drop") continue;
    arm.pulls += action !== "drop";
    arm.checks += action === "check";
    Object.assign(arm, { mean: board.mean[s], f: board.f[s], trials: board.trials[s], plan: board.plan[s] });
    Object.assign(arm, { lower: board.lower?.[s], upper: board.upper?.[s] });
  }
  return arms;
}

// One moment: just after a `settled` pull, and otherwise as the step begins. A plan that is being dropped still shows.
// `now` is the row of the log that holds that moment's Z, leader and shares.
export function boardScene(board, step, settled) {
  const action = board.action[step];
  const pulled = PULLS.has(action) && settled;
  const arms = armsAfter(board, step + (pulled || action === "eliminate"));
  const now = Math.min(step + pulled, board.action.length - 1);
  const leader = board.leader[now];
  arms.forEach((arm, a) => {
    arm.target = board.weights && leader >= 0 ? board.weights[now][a] / 1000 : null;
    arm.cluster = board.clusters && leader >= 0 ? board.clusters[now][a] : null;
  });
  const contested = leader >= 0 && arms.filter((arm) => !arm.out).length + (action === "eliminate") > 0;
  return {
    board,
    step,
    now,
    action,
    arms,
    pulled,
    arm: board.arm[step],
    leader: contested ? leader : -1,
    challenger: contested ? (board.challenger?.[now] ?? -1) : -1,
    total: arms.reduce((sum, arm) => sum + arm.pulls, 0),
  };
}

export function leadingSince(board, now) {
  let since = now;
  while (since > 0 && board.leader[since - 1] === board.leader[now]) since -= 1;
  return since;
}

// What an arm's interval says about it.
export function safetyOf(arm, pf) {
  if (!arm.trials || arm.upper === undefined) return "untested";
  if (arm.upper <= pf) return "safe";
  return arm.lower > pf ? "unsafe" : "open";
}
