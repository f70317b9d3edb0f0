// The card of the stop on show: what it is, when it may begin, and the way there.
import { safe } from "./draw.js";
import { legOf, walkedMetres } from "./pocket-map.js";
import { heading, lengthText, mapsLink } from "./pocket-place.js";
import { isStop } from "./pocket-rule.js";

const ARROW = '<svg class="arrow" viewBox="-10 -10 20 20" role="img"><path d="M0-9 7 8 0 4-7 8z"/></svg>';
const ARRIVED = 400; // metres from a stop, within which the drive is over

export const titled = (stop) => (isStop(stop) ? `#${stop.number} ${stop.name}` : stop.name);
export const tickWord = (tick) => (tick.done ? "Done" : tick.isPutOff ? "Put off" : "Blocked");

export function toldLines(diary, stop) {
  const wait = isStop(stop) && !diary.tickOf(stop.name) ? Math.ceil(diary.waitFor(stop)) : 0;
  const isLate = isStop(stop) && !diary.tickOf(stop.name) && diary.spent > (stop.closes ?? Infinity);
  const late = isLate ? ` That time has passed${stop.must ? ". Let them know, or put it off" : ""}.` : "";
  const way = Math.round(diary.cost(diary.standing.here, diary.day.stops.indexOf(stop)));
  const setOff = way >= wait ? " Set off now." : way > 2 ? ` The way there takes about ${way} min.` : "";
  const now = wait ? ` That is in ${wait} min, so do not begin yet.${setOff}` : late;
  const time = stop.window ? `<p class="told ${now ? "early" : ""}">Begin ${safe(stop.window)}.${now}</p>` : "";
  return time + (stop.note ? `<p class="told">${safe(stop.note)}</p>` : "");
}

// The stops that the rule passes over on the way to the next one.
export function skippedLine({ day, standing }) {
  const { order } = day.plan;
  const between = order.slice(standing.cursor + 1, Math.max(order.lastIndexOf(standing.next), 0));
  const names = between.filter((stop) => !standing.ticked.has(stop)).map((stop) => safe(titled(day.stops[stop])));
  const named = names.length > 2 ? `${names[0]} and ${names.length - 1} more` : names.join(" and ");
  return named ? `<p class="source">The plan has no time now for ${named}.</p>` : "";
}

function driveLines({ day, cost, standing }, shown) {
  const [from, to] = [day.stops[standing.here], day.stops[shown]];
  const minutes = cost(standing.here, shown) - (60 * (from.parking.metres + to.parking.metres)) / (1000 * day.speed);
  const walk = `${lengthText(day, to.parking.metres)}, ${heading(to.parking.xy, to.xy).words}`;
  const onFoot = to.parking.metres ? `From where you park, walk ${walk}.` : "There is no walk from where you park.";
  return `<p class="way"><span>Drive to ${safe(to.field)}, about ${Math.max(Math.round(minutes), 1)} min</span>
      ${day.onEarth ? `<a href="${mapsLink(to.parking, true)}">Maps app</a>` : ""}</p>
    <p class="source">${onFoot}</p>`;
}

export function wayLines(diary, shown, gps, position) {
  const { day, standing } = diary;
  const [here, stop] = [day.stops[standing.here], day.stops[shown]];
  const straight = heading(position ?? here.xy, stop.xy);
  const isThere = position && straight.metres < ARRIVED;
  if (stop.parking && here.parking && stop.field !== here.field && !isThere) return driveLines(diary, shown);
  const [way, last] = [walkedMetres(diary, standing.here, shown), heading(here.xy, stop.xy).metres];
  const isWinding = way !== null && (way > 1.05 * last + 2 || legOf(day, standing.here, shown).length > 2);
  const from = `from ${safe(titled(here))}`;
  const up = gps.course === null ? "North is up." : "The way you walk is up.";
  const source = position
    ? `From your position, ±${lengthText(day, gps.fix.accuracy)}. ${up}`
    : `Measured ${from}. ${gps.trouble}`;
  const turned = `style="rotate:${Math.round(straight.degrees - (gps.course ?? 0))}deg" aria-label="${straight.words}"`;
  return `<p class="way">${position ? ARROW.replace("role", `${turned} role`) : ""}
      <span>${straight.metres < 0.5 ? "Right here" : `${lengthText(day, straight.metres)}, ${straight.words}`}</span>
      ${day.onEarth ? `<a href="${mapsLink(stop)}">Maps app</a>` : ""}</p>
    ${isWinding ? `<p class="winding">Not straight: the way is ${lengthText(day, way)} ${from}. See the map.</p>` : ""}
    <p class="source">${source}</p>`;
}
