// Answers to what a watcher wonders next, and the verdict of long simulation.
import { capital, rewardAfter, wordsFor } from "./narration.js";
import { exactPercent, figure, percent } from "./numbers.js";

// Long simulation is itself good to about this share of the mission's reward.
const TOO_CLOSE = 0.01;

export function asides(record, scene, frames) {
  if (!scene.board) return [];
  const { named, tree } = wordsFor(record, scene);
  const notes = [];
  const { board, now } = scene;
  if (
    tree &&
    board.z &&
    board.leader[now - 1] >= 0 &&
    board.z[now - 1] >= board.beta[now - 1] &&
    board.z[now] < board.beta[now]
  ) {
    notes.push("Z fell because the leader's plan was unsafe, and others have to be compared.");
  }
  if (scene.challenger >= 0 && scene.action !== "eliminate") {
    notes.push(
      `☆ ${capital(named(scene.challenger))} is the challenger: ` +
        `the arm with the least evidence against it, from a close ${tree ? "Q" : "mean"} or few pulls.`,
    );
  }
  const untested = scene.arms
    .map((arm, a) => [arm.f, a])
    .filter(([f, a]) => f > record.pf && a !== scene.leader && !scene.arms[a].out);
  const [risk, riskiest] = untested.sort((a, b) => b[0] - a[0])[0] ?? [];
  if (record.tracking && risk) {
    notes.push(
      `${capital(named(riskiest))} is still in at ${percent(risk, record.pf)} risk: only the leader ★ is tested.`,
    );
  }
  if (tree && record.tracking && !scene.board.action.includes("eliminate"))
    notes.push(whereEliminated(record, scene, frames));
  return notes;
}

function whereEliminated(record, scene, frames) {
  const decision = record.searches.indexOf(scene.search);
  const all = frames.filter((frame) => frame.event === "elimination");
  const next = all.find((frame) => frame.legs > decision);
  if (next) return `This decision has no elimination; the next one is in decision ${next.legs + 1}.`;
  if (all.length) return `This decision has no elimination; the last one was in decision ${all.at(-1).legs + 1}.`;
  const part = record.searches.includes(null) ? "the recorded part of " : "";
  return `No arm is eliminated in ${part}this mission. A smaller B or Pf makes that likelier.`;
}

// [how it went, the words], or nothing where the record has no truth.
export function verdict(record, scene) {
  const truth = scene.search?.truth;
  if (!truth) return null;
  const { named } = wordsFor(record, scene);
  const best =
    truth.best < 0
      ? "no move has a safe plan"
      : `the best safe move is ${named(truth.best)}, with Q near ${figure(truth.q[truth.best])}`;
  if (!scene.moving && scene.event !== "decision") return ["pending", `In the long run ${best}.`];
  const risk = truth.f[truth.plan];
  const real =
    risk === undefined ? "" : ` The plan that it took really overruns ${percent(risk, record.pf)} of the time`;
  const unsafe = risk > record.pf;
  const safety = real && `${real}${unsafe ? `, more than the ${exactPercent(record.pf)} allowed` : ""}.`;
  if (truth.best < 0) return ["fair", `In the long run ${best}, so no choice was good.${safety}`];
  const [kind, words] = judge(record, scene, truth, unsafe);
  return [kind, `${words} In the long run ${best}.${safety}`];
}

function judge(record, scene, truth, unsafe) {
  const stake = rewardAfter(record, record.searches.indexOf(scene.search)) + truth.q[truth.best];
  const loss = `${figure(truth.regret)} of reward`;
  if (truth.q[truth.chosen] === null) return ["poor", "The search chose badly: its move has no safe plan."];
  if (truth.regret > Math.max(record.tolerance, TOO_CLOSE) * stake)
    return ["poor", `The search chose badly, and gave up ${loss}.`];
  if (truth.regret > TOO_CLOSE * stake)
    return ["fair", `The search gave up ${loss}, which its tolerance counts as a tie.`];
  const choice = truth.chosen === truth.best ? "the best move" : "a move as good as the best";
  return unsafe
    ? ["fair", `The search chose ${choice}, on too risky a plan.`]
    : ["good", `The search chose well: ${choice}.`];
}
