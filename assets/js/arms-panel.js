// The root arms: pulls against their target share, Q, and F with its interval against Pf.
import { box, clamp, dot, figure, label, line, percent, short } from "./draw.js";

export function drawArms(record, scene, width, height) {
  const { arms } = scene;
  const risky = record.pf < 1;
  const longest = Math.min(Math.max(...arms.map((arm) => arm.name.length)), 8);
  const first = 30 + 6.5 * longest + (scene.board.clusters ? 16 : 0);
  const room = width - first - 8;
  const pulls = { x: first, width: room * (risky ? 0.3 : 0.5) - 32 };
  const value = { x: pulls.x + pulls.width + 32, width: room * (risky ? 0.3 : 0.5) - 42 };
  const risk = { x: value.x + value.width + 46, width: room * 0.4 - 8 };
  const top = 32;
  const row = Math.min((height - top - 16) / arms.length, 76);
  const bottom = top + row * arms.length;
  const contested = arms.reduce((sum, arm) => sum + (arm.out || arm.target === 0 ? 0 : arm.pulls), 0);
  const mostPulls = Math.max(5, ...arms.map((arm) => Math.max(arm.pulls, arm.out ? 0 : arm.target * contested)));
  const means = arms.flatMap((arm) => [arm.mean ?? 0, arm.truth ?? 0]);
  const [least, most] = [Math.min(0, ...means), Math.max(1e-300, ...means)];
  const onValue = (mean) => value.x + (value.width * (mean - least)) / (most - least);
  const riskEnd = Math.min(1, 4 * record.pf);
  const onRisk = (f) => risk.x + risk.width * clamp(f / riskEnd, 0, 1);

  let marks = label(pulls.x, 12, "Pulls", "strong") + label(value.x, 12, record.kind === "tree" ? "Q, reward" : "Mean reward", "strong");
  if (scene.board.weights) marks += line(pulls.x + 1, 17, pulls.x + 1, 27, "target") + label(pulls.x + 6, 26, "target share", "muted");
  if (arms[0].truth !== undefined) marks += dot(value.x + 4, 22, 3.5, "truth") + label(value.x + 11, 26, "truth", "muted");
  if (risky) marks += label(risk.x, 12, record.kind === "tree" ? "F, overrun risk" : "Failure rate", "strong");
  // Arms keep their rows; sorted by name, since the search shuffles them.
  const rows = arms.map((_, a) => a).sort((a, b) => arms[a].name.localeCompare(arms[b].name, "en", { numeric: true }));
  rows.forEach((a, place) => {
    const arm = arms[a];
    const y = top + row * (place + 0.5);
    const half = Math.min(row * 0.28, 9);
    const leads = a === scene.leader && !arm.out;
    let cells = label(first - 8, y + 4, short(arm.name, 8), leads ? "right strong" : "right");
    if (leads) cells += label(4, y + 4, "★", "star");
    if (arm.cluster !== null && !arm.out) cells += label(18, y + 4, "ABCDEFGHIJKLMNOP"[arm.cluster], `cluster c${Math.min(arm.cluster, 2)}`);
    cells += box(pulls.x, y - half, (pulls.width * arm.pulls) / mostPulls, 2 * half, "pulls", 'rx="2"');
    if (arm.target && !arm.out) {
      const x = pulls.x + (pulls.width * arm.target * contested) / mostPulls;
      cells += line(x, y - half - 2, x, y + half + 2, "target");
    }
    cells += label(pulls.x + 5 + (pulls.width * Math.max(arm.pulls, arm.out ? 0 : arm.target * contested)) / mostPulls, y + 4, arm.pulls, "muted");
    if (arm.pulls > 0) {
      const [from, to] = [onValue(Math.min(0, arm.mean)), onValue(Math.max(0, arm.mean))];
      cells += box(from, y - half, to - from, 2 * half, leads ? "value leading" : "value", 'rx="2"');
      cells += label(to + 7, y + 4, figure(arm.mean), "halo");
    }
    if (arm.truth !== undefined) cells += dot(onValue(arm.truth), y - half - 3, 3.5, "truth");
    if (risky && arm.pulls > 0 && !arm.out) {
      const kind = arm.upper <= record.pf ? "safe" : arm.lower > record.pf ? "unsafe" : "open";
      cells += line(onRisk(arm.lower), y, onRisk(arm.upper), y, `interval ${kind}`);
      if (arm.f > riskEnd) cells += label(risk.x + risk.width + 3, y + 4, `${percent(arm.f)} ▸`, "right bad halo");
      else cells += dot(onRisk(arm.f), y, 3.3, `estimate ${kind}`);
    }
    if (a === scene.arm) marks += box(1, y - row / 2, width - 2, row, scene.action === "eliminate" ? "row struck" : "row", 'rx="4"');
    marks += arm.out ? `<g class="faded">${cells}</g>` : cells;
    if (arm.out) {
      const reason = arm.lower > record.pf ? `out: ≥ ${percent(arm.lower)}` : `out: about ${percent(arm.f)}`;
      marks += line(6, y, risk.x - 6, y, "strike") + label(risk.x + risk.width + 3, y + 4, reason, "right bad strong halo");
    }
  });
  if (!risky) return marks;
  marks += line(onRisk(record.pf), top - 2, onRisk(record.pf), bottom + 2, "limit");
  marks += label(onRisk(record.pf), 26, `Pf ${percent(record.pf)}`, "middle bad");
  return marks + label(risk.x, bottom + 12, "0", "muted") + label(risk.x + risk.width, bottom + 12, percent(riskEnd), "right muted");
}
