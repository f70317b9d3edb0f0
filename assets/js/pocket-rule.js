// Where a day's ticks lead. On the plan this is the sheet's rule. A stop that is ticked already, or blocked, is passed
// through: its own options are read as if one stood there, at the time that would give the same arrival.

// Minutes of work by this many minutes after the day began. During lunch, it is taken to be still to come.
export function spentBy(day, minute) {
  const [lunch, length] = day.lunch;
  return Math.max(minute - day.vertical - (minute >= lunch + length ? length : 0), Math.min(minute, 0));
}

export function elapsedBy(day, spent) {
  const [lunch, length] = day.lunch;
  return spent + day.vertical + (spent + day.vertical > lunch + 1e-9 ? length : 0);
}

// Mean minutes between two stops. A task that was added with no connection counts as the stop that it lies `near`.
export function costsOf({ stops, costs }) {
  const bytes = atob(costs.levels);
  const size = Math.round(Math.sqrt(bytes.length / 2));
  const known = (stop) => (stop < size ? stop : known(stops[stop].near));
  return (from, to) => {
    const at = 2 * (known(from) * size + known(to));
    return (bytes.charCodeAt(at) + 256 * bytes.charCodeAt(at + 1)) * costs.step;
  };
}

export const isStop = (stop) => /^\d+$/.test(stop.number);

export function droppedMusts(day, cost, here, spent, ticked) {
  const goal = day.plan.order.at(-1);
  const fits = (stop) => {
    const { opens = -Infinity, closes, must, stay } = day.stops[stop];
    const hasClosed = !must && spent > (closes ?? Infinity);
    return !hasClosed && Math.max(spent + cost(here, stop), opens) + stay + cost(stop, goal) <= day.work;
  };
  const musts = day.stops.flatMap((stop, index) => (stop.must && !ticked.get(index) ? [index] : []));
  return { fits, musts, dropped: musts.filter((stop) => ticked.has(stop) || !fits(stop)) };
}

function suggest(day, cost, { here, cursor, spent, ticked }) {
  const { order, options } = day.plan;
  const { fits, musts, dropped } = droppedMusts(day, cost, here, spent, ticked);
  const behind = order.slice(1, cursor + 1).find((stop) => musts.includes(stop) && !dropped.includes(stop));
  if (behind !== undefined) return { next: behind, dropped };
  for (let place = cursor; ; ) {
    const tail = order[place];
    const inTime = ([before, to]) => before === null || spent + cost(here, order[to]) - cost(tail, order[to]) < before;
    [, place] = options[place].find(inTime);
    const next = order[place];
    if (place === order.length - 1 || (!ticked.has(next) && fits(next))) return { next, dropped };
  }
}

// `day.plan.after` names the stops that were ticked when a fresh plan was made, and `since` is the work spent by then.
export function follow(day, cost, ticks) {
  const { order, after = [], since = 0 } = day.plan;
  const index = new Map(day.stops.flatMap((stop, i) => (isStop(stop) ? [[stop.name, i]] : [])));
  const at = { here: order[0], cursor: 0, spent: since, ticked: new Map() };
  let [stray, clock] = [-1, day.plan.since ?? -Infinity];
  for (const tick of ticks) {
    const [stop, suggested] = [index.get(tick.name), suggest(day, cost, at).next];
    at.ticked.set(stop, tick.done);
    if (after.includes(tick.name)) continue;
    at.spent = clock = Math.max(clock, spentBy(day, tick.minute));
    if (tick.done) at.here = stop;
    const place = order.indexOf(stop);
    const goesOn = tick.done && stray >= 0 && place > stray;
    if (place >= 0 && (goesOn || (stop === suggested && place > at.cursor))) [at.cursor, stray] = [place, -1];
    else if (tick.done) stray = stop === suggested ? -1 : place;
  }
  return { ...at, ...suggest(day, cost, at) };
}
