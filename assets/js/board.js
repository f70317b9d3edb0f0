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

// The step at which the shares w* that hold at `step` were solved; -1 before the first.
export function solvedAt(board, step) {
  let solved = step;
  while (solved >= 0 && !board.shares[solved]) solved -= 1;
  return solved;
}

export const hasBit = (bits, a) => Boolean((bits >> a) & 1);

// One moment: just after a `settled` step, and otherwise as the step begins. A plan that is being dropped still shows.
// `now` is the row of the log that holds that moment's Z, leader and shares.
export function boardScene(board, step, settled) {
  const action = board.action[step];
  const [pulled, eliminated] = [PULLS.has(action) && settled, action === "eliminate" && settled];
  const arms = armsAfter(board, step + (pulled || eliminated));
  const now = Math.min(step + pulled, board.action.length - 1);
  const leader = board.leader[now];
  const shares = board.shares && leader >= 0 ? board.shares[solvedAt(board, now)] : null;
  arms.forEach((arm, a) => {
    arm.target = shares ? shares[a] : null;
    arm.cluster = board.clusters && leader >= 0 ? board.clusters[now][a] : null;
    // Evidence from a leader that has just been eliminated beats nobody.
    arm.beaten = Boolean(board.beaten) && !eliminated && !arm.out && hasBit(board.beaten[now], a);
  });
  const contested = leader >= 0 && arms.filter((arm) => !arm.out).length + eliminated > 0;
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
    checks: arms.reduce((sum, arm) => sum + arm.checks, 0),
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
