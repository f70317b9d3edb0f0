// Answers to what a watcher wonders next, and the verdict of the reference.
import { capital, rewardAfter, wordsFor } from "./narration.js";
import { exactPercent, figure, percent } from "./numbers.js";
import { isPriced, pricedAsides } from "./priced.js";
import { failing } from "./windows.js";

// A loss below this share of the mission's reward is within the noise of the reference's trips.
const TOO_CLOSE = 0.01;

function aboutRivals(scene, { named, tree }) {
  if (scene.arms.some((arm) => arm.beaten)) {
    const why = "A beaten arm is very probably no better than the leader: the evidence against it has passed β.";
    return [`${why} It is not out, and comes back if the leader falls.`];
  }
  if (scene.challenger < 0 || scene.action === "eliminate") return [];
  const cause = `because its ${tree ? "Q" : "mean"} is close or it has had few pulls`;
  return [
    `☆ ${capital(named(scene.challenger))} is the closest rival: it has the least evidence against it, ${cause}.`,
  ];
}

export function asides(record, scene, frames) {
  if (isPriced(record)) return pricedAsides(record);
  if (!scene.board || !record.tracking) return [];
  const words = wordsFor(record, scene);
  const { board, now } = scene;
  const wasSure = board.leader[now - 1] >= 0 && board.z[now - 1] >= board.beta[now - 1];
  const notes = aboutRivals(scene, words);
  if (words.tree && wasSure && board.z[now] < board.beta[now] && board.action[now - 1] !== "seek")
    notes.unshift("Z fell because the leader's plan was unsafe, and others have to be compared.");
  const [riskiest] = scene.arms
    .map((arm, a) => ({ ...arm, a }))
    .filter((arm) => arm.f > record.pf && arm.a !== scene.leader && !arm.out)
    .sort((a, b) => b.f - a.f);
  if (riskiest && scene.leader >= 0) {
    const risk = percent(riskiest.f, record.pf);
    notes.push(`${capital(words.named(riskiest.a))} is still in at ${risk} risk: only the leader ★ is tested.`);
  }
  if (words.tree && !board.action.includes("eliminate")) notes.push(whereEliminated(record, scene, frames));
  return notes;
}

function whereEliminated(record, scene, frames) {
  const decision = record.searches.indexOf(scene.search);
  const all = frames.filter((frame) => frame.event === "elimination");
  const next = all.find((frame) => frame.legs > decision);
  if (next) return `This decision has no elimination; the next one is in decision ${next.legs + 1}.`;
  if (all.length) return `This decision has no elimination; the last one was in decision ${all.at(-1).legs + 1}.`;
  const part = record.searches.includes(null) ? "the recorded part of " : "";
  return `No arm is eliminated in ${part}this mission. To see one, generate a tempting problem.`;
}

// The most and the least that the reference's searches found behind a move.
export function referenceRange([most, least]) {
  return figure(most) === figure(least) ? `Q = ${figure(most)}` : `Q from ${figure(least)} to ${figure(most)}`;
}

export const riskRange = ([rate, low, high], pf) =>
  `${percent(rate, pf)} of the time (95% interval: ${percent(low, pf, Math.floor)} to ${percent(high, pf, Math.ceil)})`;

function bestMove(record, search, { vertex, q }) {
  const unseen = search.moves.includes(vertex) ? "" : ", which this search did not consider";
  return `The reference's best move is vertex ${record.map.names[vertex]}${unseen}, with ${referenceRange(q)}.`;
}

// [how it went, the words], or nothing where the record has no reference.
export function verdict(record, scene) {
  const truth = scene.search?.truth;
  if (!truth) return null;
  const { search } = scene;
  const best = truth.best ? bestMove(record, search, truth.best) : "The reference finds no move with a safe plan.";
  if (!scene.moving && scene.event !== "decision") return ["pending", best];
  const risk = search.risks?.[search.finalPlan];
  const isUnsafe = Boolean(risk) && risk[1] > record.pf;
  const excess = isUnsafe ? `, more than the ${exactPercent(record.pf)} allowed` : "";
  const safety = risk ? ` The search's own plan ${failing(record).does} ${riskRange(risk, record.pf)}${excess}.` : "";
  if (!truth.best) return ["fair", `${best}${safety}`];
  const [kind, words] = judge(record, search, truth);
  return [kind === "good" && isUnsafe ? "fair" : kind, `${best} ${words}${safety}`];
}

// The words depend only on the state and the move. The planner's tolerance only decides how bad a loss looks.
function judge(record, search, { q, chosen, best }) {
  if (search.moves[chosen] === best.vertex) return ["good", "The search made that move."];
  if (!q[chosen]) return ["poor", "It finds no safe plan behind the move that the search made."];
  const stake = rewardAfter(record, record.searches.indexOf(search)) + best.q[0];
  const [own, loss] = [`The search's move has ${referenceRange(q[chosen])}`, best.q[0] - q[chosen][0]];
  if (q[chosen][0] >= best.q[1] || loss <= TOO_CLOSE * stake) return ["good", `${own}, which is too close to call.`];
  return [loss > record.tolerance * stake ? "poor" : "fair", `${own}, so it gave up about ${figure(loss, 2)}.`];
}
