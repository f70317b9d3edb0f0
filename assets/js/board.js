// Replays a root rule's log up to a step.

export const PULLS = new Set(["first", "forced", "track", "check", "sample"]);

// The arms after `steps` whole steps.
export function armsAfter(board, steps) {
  const arms = board.labels.map((name) => ({ name, pulls: 0, mean: null, f: null, lower: 0, upper: 1, out: null }));
  for (let s = 0; s < steps; s++) {
    const arm = arms[board.arm[s]];
    if (PULLS.has(board.action[s])) {
      arm.pulls += 1;
      [arm.mean, arm.f, arm.lower, arm.upper] = [board.mean[s], board.f[s], board.lower[s], board.upper[s]];
    } else if (board.action[s] === "eliminate") arm.out = true;
  }
  return arms;
}

// `settled` says that the step's pull has been backed up.
export function boardScene(board, step, settled) {
  const action = board.action[step];
  const pulling = PULLS.has(action);
  const arms = armsAfter(board, step + (settled || !pulling ? 1 : 0));
  const now = pulling && settled ? Math.min(step + 1, board.action.length - 1) : step;
  arms.forEach((arm, a) => {
    arm.target = board.weights && board.leader[now] >= 0 ? board.weights[now][a] / 1000 : null;
    arm.cluster = board.clusters && board.leader[now] >= 0 ? board.clusters[now][a] : null;
  });
  return { board, step, now, action, arms, arm: board.arm[step], leader: board.leader[now] };
}
