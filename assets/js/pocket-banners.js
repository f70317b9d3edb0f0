// What the pocket page points out above the next stop.
import { safe } from "./draw.js";
import { tickWord, titled } from "./pocket-card.js";
import { droppedMusts } from "./pocket-rule.js";

const WORTH_ASKING = 30; // minutes to spare
const banner = (kind, text) => `<p class="banner ${kind}">${text}</p>`;

export function bannersOf(page) {
  const { diary } = page;
  const { day, standing, minute, state } = diary;
  const isOutside = (minute < -30 && !state.ticks.length) || minute > day.budget + (state.ticks.length ? 360 : 0);
  if (isOutside) {
    const hours = `This day ${state.ticks.length ? "was" : "is"} ${diary.clock(0)} to ${diary.clock(day.budget)}.`;
    const offer = state.ticks.length ? "Take it home below." : '<button data-act="now">Start it now instead</button>';
    return [banner("", `${hours} ${offer}`), ...mustBanner(diary, standing.dropped), ...cautionBanners(page)];
  }
  const said = [];
  if (diary.begins !== day.begins && day.plan.made === undefined && day.stops.some((stop) => stop.window))
    said.push(banner("must", "This plan was made for another start, so it may miss set times. Check each stop's."));
  const isHomeward = standing.next === day.plan.order.at(-1);
  const end = `${page.endName} by ${diary.clock(day.budget)}`;
  const way = page.picked === null ? `<button data-stop="${day.plan.order.at(-1)}">Show the way back</button>` : "";
  const spent = Math.max(diary.spent, standing.spent);
  const { musts, dropped } = droppedMusts(day, diary.cost, standing.here, spent, standing.ticked);
  const owed = musts.some((stop) => stop !== standing.next && !dropped.includes(stop));
  if (diary.spent >= page.turnAt && !isHomeward) said.push(banner("urgent", `Turn back now. Be at ${end}.${way}`));
  else if (diary.spent >= page.lastCall && !isHomeward)
    said.push(banner("", `After this stop, ${owed ? "only must-visits, and then " : ""}turn back.`));
  else if (isHomeward && day.app && page.lastCall - diary.spent >= WORTH_ASKING)
    said.push(banner("", 'There may be time for more stops. <button data-act="fresh">Ask for a fresh plan</button>'));
  const [lunch, length] = day.lunch;
  if (diary.lunchEnds !== null) said.push(banner("", `Lunch now, until ${diary.clock(diary.lunchEnds)}.`));
  else if (length && minute >= lunch && minute < lunch + length) {
    const isEarly = diary.waitFor(day.stops[standing.next]) > 0;
    const when = isEarly ? "eat now, while you wait for" : `take ${length} minutes once you have finished`;
    said.push(banner("", `Lunch: ${when} this stop.`));
  }
  // The stop that one is walking to may well be under one's feet by now.
  const lost = musts.filter((stop) => stop !== standing.next && (isHomeward || dropped.includes(stop)));
  return [...said, ...mustBanner(diary, lost), ...cautionBanners(page)];
}

function mustBanner(diary, dropped) {
  const [{ day }, why] = [diary, (tick) => (tick ? tickWord(tick).toLowerCase() : "no time")];
  const named = dropped.map((stop) => `${safe(titled(day.stops[stop]))} (${why(diary.tickOf(day.stops[stop].name))})`);
  return named.length ? [banner("must", `Must-visit dropped: ${named.join(", ")}.`)] : [];
}

function cautionBanners(page) {
  const unkept = "This browser keeps nothing over a reload, so save the CSV now and then.";
  const unsaved = 'With no network this address will not open again. <button data-act="page">Save this page</button>';
  const { unreachable } = page.diary.day;
  return [
    ...(page.notice && page.noticeAt === page.diary.state.ticks.length ? [banner("must", safe(page.notice))] : []),
    ...(unreachable && !page.diary.state.ticks.length ? [banner("must", safe(unreachable))] : []),
    ...(page.diary.isKept ? [] : [banner("", unkept)]),
    ...(page.offline === "never" && !page.diary.state.ticks.length ? [banner("", unsaved)] : []),
  ];
}
