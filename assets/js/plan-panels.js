// For planners without a tree: the cost against B, and the stops with why each was skipped.
import { box, label, line, safe } from "./draw.js";
import { exactPercent, figure, percent } from "./numbers.js";

export function drawCosts(record, scene, width, height) {
  const { edges, shares, risk, interval, source } = record.costs;
  const { budget, unit } = record.map;
  const [left, right, top, bottom] = [14, width - 14, 58, height - 22];
  const x = (cost) => left + ((right - left) * (cost - edges[0])) / (edges.at(-1) - edges[0]);
  const tallest = Math.max(...shares, 1e-9);
  let marks = shares
    .map((share, i) => {
      const tall = ((bottom - top) * share) / tallest;
      return box(
        x(edges[i]),
        bottom - tall,
        x(edges[i + 1]) - x(edges[i]) - 1,
        tall,
        edges[i] >= budget ? "late" : "value",
      );
    })
    .join("");
  marks += line(left, bottom, right, bottom, "axis") + line(x(budget), top - 8, x(budget), bottom + 4, "limit");
  marks +=
    label(Math.min(x(budget), right - 24), bottom + 16, `B = ${figure(budget)}`, "middle bad") +
    label(left, bottom + 16, `${figure(edges[0])} ${unit}`, "muted");
  if (right - x(budget) > 110) marks += label(right, bottom + 16, `${figure(edges.at(-1))} ${unit}`, "right muted");
  const [low, high] = interval.map((end, i) => percent(end, record.pf, i ? Math.ceil : Math.floor));
  const rate = low ? `${low} to ${high}` : percent(risk, record.pf);
  const counting = `That is a 95% interval: ${percent(risk, record.pf)} of ${source} ran over.`;
  const said = `It runs over ${rate} of the time; you allow ${exactPercent(record.pf)}.`;
  marks += label(left, 14, said, (interval[0] ?? risk) > record.pf ? "strong bad" : "strong");
  marks += label(left, 29, low ? counting : `The bars are ${source === "exact" ? source : `from ${source}`}.`, "muted");
  if (scene.legs < record.path.length - 1) return marks;
  const spent = Math.min(Math.max(x(budget - record.left.at(-1)), left), right);
  return (
    marks +
    line(spent, top - 8, spent, bottom, "target") +
    label(Math.min(Math.max(spent, 44), width - 44), top - 11, "this mission", "middle halo")
  );
}

export function listStops(record, scene) {
  const { names, reward } = record.map;
  const item = (v, kind, mark, text) =>
    `<li class="${kind}"><i>${mark}</i><b>${safe(names[v])}</b><span>${safe(text)}</span></li>`;
  const planned = record.order.slice(1).map((v) => {
    const leg = record.path.indexOf(v, 1);
    if (scene.skipped.has(v)) return item(v, "skipped", "✕", `Skipped. ${scene.skipped.get(v)}`);
    if (leg < 0 || leg > scene.legs) return item(v, "", "○", `reward ${figure(reward[v])}`);
    const left = record.left[leg];
    const kind = leg === scene.legs ? "current" : "";
    return left < 0
      ? item(v, `skipped ${kind}`, "✕", "The budget ran out.")
      : item(v, kind, "✓", `reward ${figure(reward[v])}, ${figure(left)} left`);
  });
  return [...planned, ...record.leftOff.slice(0, 200).map(([v, why]) => item(v, "off", "–", why))].join("");
}
