// Words for time windows. A window bounds the time, since the mission began, at which work on a stop may begin.
import { short } from "./draw.js";
import { figure } from "./numbers.js";

const windowOf = (map, v) => [map.earliest?.[v] ?? 0, map.latest?.[v] ?? null];

// The short form, for a map or a table. It is empty where the stop has no window.
export function windowLabel(map, v) {
  const [earliest, latest] = windowOf(map, v);
  if (latest === null) return earliest ? `from ${figure(earliest)}` : "";
  if (earliest === latest) return `at ${figure(latest)}`;
  return earliest ? `${figure(earliest)}–${figure(latest)}` : `by ${figure(latest)}`;
}

// The window, and the vertices that must come first.
export function rulesLabel(map, v) {
  const before = map.after?.find(([own]) => own === v)?.[1] ?? [];
  const names = before.length > 2 ? `${before.length} stops` : before.map((u) => short(map.names[u], 10)).join(", ");
  return [windowLabel(map, v), names && `after ${names}`].filter(Boolean).join(", ");
}

export function windowWords(map, v) {
  const [earliest, latest] = windowOf(map, v);
  return earliest && latest > earliest ? `between ${figure(earliest)} and ${figure(latest)}` : windowLabel(map, v);
}

export const withUnit = (map, time) => `${figure(time)} ${map.unit}`.trim();

// Where a must-visit or the goal has a deadline, a mission can fail without running over its budget.
export function failing({ map }) {
  return map?.hasDeadline
    ? { does: "is late", doing: "late", did: "were late", noun: "being late" }
    : { does: "overruns", doing: "overrunning", did: "ran over", noun: "running over" };
}

export const hasFailed = (record, legs) => record.failed && legs === record.path.length - 1;

// The vertices whose rewards the first `legs` legs have collected.
export const servedAfter = (record, legs) =>
  record.path.slice(0, legs + 1).filter((_, leg) => !record.arrivals?.[leg].missed && !hasFailed(record, leg));
