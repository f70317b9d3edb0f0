// Z against β over the pulls. Plain MCTS has no such test, so it shows how long its leader has stood.
import { leadingSince } from "./board.js";
import { box, clamp, dot, label, line, polyline } from "./draw.js";
import { apart, counted, figure } from "./numbers.js";

export function drawEvidence(_record, scene, width, height) {
  const { board, now } = scene;
  const [left, right, top, bottom] = [30, width - 12, board.z ? 18 : 10, height - 20];
  const last = Math.max(board.action.length - 1, 1);
  const x = (step) => left + ((right - left) * step) / last;
  const axis =
    line(left, bottom, right, bottom, "axis") +
    label(left, bottom + 14, "0", "middle muted") +
    label((left + right) / 2, bottom + 14, "step", "middle muted") +
    label(right, bottom + 14, last, "right muted");
  if (!board.z) return axis + drawLeaders(board, now, x, top, bottom);
  const ceiling = 1.7 * Math.max(...board.beta, 1);
  const y = (value) => bottom - (bottom - top) * clamp(value / ceiling, 0, 1);
  const stride = Math.ceil(last / 400);
  const steps = [];
  for (let s = 0; s <= now; s++) if (board.leader[s] >= 0 && (s % stride === 0 || s === now)) steps.push(s);
  let marks =
    axis +
    line(left, top, left, bottom, "axis") +
    label(left - 5, bottom, "0", "right muted") +
    label(left - 5, top + 8, figure(Math.floor(ceiling)), "right muted");
  if (!steps.length)
    return (
      marks + label((left + right) / 2, (top + bottom) / 2, "Z begins once every arm has been tried", "middle muted")
    );
  marks +=
    polyline(
      steps.map((s) => [x(s), y(board.beta[s])]),
      "limit",
    ) +
    polyline(
      steps.map((s) => [x(s), y(board.z[s])]),
      "evidence",
    );
  for (let s = 0; s <= scene.step; s++)
    if (board.action[s] === "eliminate") marks += label(x(s), bottom - 3, "✕", "middle bad strong");
  const [z, beta] = apart(board.z[now], board.beta[now]);
  return (
    marks +
    dot(x(now), y(board.z[now]), 3.5, "fill") +
    label(left, 10, scene.challenger < 0 ? "no rival left" : `Z = ${z}`, "accent strong") +
    label(right, 10, `β = ${beta}`, "bad right")
  );
}

function drawLeaders(board, now, x, top, bottom) {
  let marks = "";
  for (let end = now; end > 0; ) {
    const since = leadingSince(board, end);
    const [from, to] = [x(Math.max(since - 1, 0)), x(end)];
    marks += box(
      from,
      top + 24,
      to - from - 1,
      bottom - top - 30,
      end === now ? "stretch current" : "stretch",
      'rx="3"',
    );
    if (to - from > 18 && board.leader[end] >= 0)
      marks += label((from + to) / 2, (top + bottom) / 2 + 13, board.labels[board.leader[end]], "middle strong");
    end = since - 1;
  }
  const stood = `The same leader for ${counted(now - leadingSince(board, now), "iteration")}`;
  return marks + label(8, top + 10, board.leader[now] < 0 ? "No move looks safe yet" : stood);
}
