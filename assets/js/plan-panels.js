// For planners without a tree: the cost against B, and the stops with why each was skipped.
import { box, label, line, safe } from "./draw.js";
import { exactPercent, figure, percent } from "./numbers.js";
import { failing, hasFailed, windowWords, withUnit } from "./windows.js";

export function drawCosts(record, scene, width, height) {
  const { edges, shares, risk, interval, source, missedDeadline } = record.costs;
  const { budget, unit } = record.map;
  const [left, right, top, bottom] = [14, width - 14, missedDeadline ? 72 : 58, height - 22];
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
  const share = `${percent(risk, record.pf)} of ${source} ${failing(record).did}.`;
  const counting = width < 360 ? share : `That is a 95% interval: ${share}`;
  const fails = record.map.hasDeadline ? "is late" : "runs over";
  const said = `It ${fails} ${rate} of the time; you allow ${exactPercent(record.pf)}.`;
  const brief = `Late ${rate}; you allow ${exactPercent(record.pf)}.`;
  marks += label(
    left,
    14,
    width < 6.2 * said.length ? brief : said,
    (interval[0] ?? risk) > record.pf ? "strong bad" : "strong",
  );
  marks += label(left, 29, low ? counting : `The bars are ${source === "exact" ? source : `from ${source}`}.`, "muted");
  if (missedDeadline) marks += label(left, 43, "The bars leave out missions that were late for a must-visit.", "muted");
  if (scene.legs < record.path.length - 1 || (record.failed && record.left.at(-1) >= 0)) return marks;
  const spent = Math.min(Math.max(x(budget - record.left.at(-1)), left), right);
  return (
    marks +
    line(spent, top - 8, spent, bottom, "target") +
    label(Math.min(Math.max(spent, 44), width - 44), top - 11, "this mission", "middle halo")
  );
}

// What is known about a stop with windows before the mission reaches it.
function outlook(record, v, place) {
  const hours = windowWords(record.map, v);
  const [chance, start] = record.schedule?.[place] ?? [];
  const often = chance > 0.99 && chance < 1 - 1e-6 ? "over 99%" : `${Math.round(100 * chance)}%`;
  let usually = chance ? `; done on ${often} of missions, at about ${figure(start, 3)}` : "";
  if (chance < 0.01) usually = "; done on under 1% of missions";
  if (chance === 0) usually = "; it is never reached in time, so the route only passes through it";
  return `${hours ? `, must begin ${hours}` : ""}${usually}`;
}

export function listStops(record, scene) {
  const { names, reward } = record.map;
  const item = (v, kind, mark, text) =>
    `<li class="${kind}"><i>${mark}</i><b>${safe(names[v])}</b><span>${safe(text)}</span></li>`;
  const planned = record.order.slice(1).map((v, place) => {
    const leg = record.path.indexOf(v, 1);
    if (scene.skipped.has(v)) return item(v, "skipped", "✕", `Skipped. ${scene.skipped.get(v)}`);
    if (leg < 0 && hasFailed(record, scene.legs)) return item(v, "off", "–", "The mission failed before it got here.");
    if (leg < 0 || leg > scene.legs) return item(v, "", "○", `reward ${figure(reward[v])}${outlook(record, v, place)}`);
    const left = record.left[leg];
    const kind = leg === scene.legs ? "current" : "";
    const { at, wait, missed } = record.arrivals?.[leg] ?? {};
    if (missed) return item(v, `skipped ${kind}`, "✕", record.arrivals[leg].text);
    if (hasFailed(record, leg)) return item(v, `skipped ${kind}`, "✕", "The budget ran out.");
    const waited = wait ? `waited ${withUnit(record.map, wait)}, ` : "";
    const begun = `${waited}${v === record.map.goal ? "reached" : "begun"} at ${figure(at + wait)}`;
    return item(v, kind, "✓", `reward ${figure(reward[v])}, ${record.arrivals ? begun : `${figure(left)} left`}`);
  });
  return [...planned, ...record.leftOff.slice(0, 200).map(([v, why]) => item(v, "off", "–", why))].join("");
}
