// The page for the field. It needs no server: the plan's rule runs here.
import { pointerIn, safe } from "./draw.js";
import { Diary } from "./pocket-diary.js";
import { askServer, download, homeFile, pageFile } from "./pocket-home.js";
import { drawField, legOf } from "./pocket-map.js";
import { Gps, heading, mapsLink, metresText, onGrid } from "./pocket-place.js";
import { droppedMusts, elapsedBy, isStop } from "./pocket-rule.js";

const ARROW = '<svg class="arrow" viewBox="-10 -10 20 20" role="img"><path d="M0-9 7 8 0 4-7 8z"/></svg>';
const WORTH_ASKING = 30; // minutes in hand
const titled = (stop) => (isStop(stop) ? `#${stop.number} ${stop.name}` : stop.name);
const span = (minutes) => (minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`);

function inputFor({ name, kind, options }) {
  const key = `data-key="value ${safe(name)}"`;
  if (kind !== "choice") return `<input ${key} ${kind === "number" ? 'inputmode="decimal"' : ""} autocomplete="off">`;
  return `<select ${key}><option></option>${options.map((word) => `<option>${safe(word)}</option>`).join("")}</select>`;
}

function skeleton(day) {
  const button = (act, text) => `<button data-act="${act}">${text}</button>`;
  const values = day.records.map((record) => `<label><span>${safe(record.name)}</span>${inputFor(record)}</label>`);
  return `<main>
    <header><h1>${safe(day.name || "The day")}</h1><time></time></header>
    <div class="banners" role="alert"></div>
    <section class="card" aria-live="polite"></section>
    <dl class="figures"></dl>
    <section class="entry">
      <label><span>Bag number</span><input data-key="bag" autocomplete="off"></label>${values.join("")}
      <label class="wide"><span>Note</span><textarea data-key="note" rows="1"></textarea></label>
    </section>
    <section class="field"><svg role="img" aria-label="Map of the stops"></svg>${button("zoom", "")}</section>
    <details class="list"><summary>All stops</summary><div></div></details>
    <details class="more"><summary>Take the day home, and more</summary>
      <div class="buttons">${button("csv", "Save CSV")}${day.onEarth ? button("geojson", "Save GeoJSON") : ""}
        ${navigator.canShare ? button("share", "Share CSV") : ""}
        ${day.app ? button("fresh", "Ask for a fresh plan") : ""}
        ${button("page", "Save this page")}${button("again", "Start again")}</div>
      <p class="news" role="status"></p><p class="about"></p>
    </details></main>
    <nav>${button("undo", "Undo")}${button("blocked", "✕ Blocked")}${button("done", "✓ Done")}</nav>`;
}

class Pocket {
  constructor(root, planned) {
    Object.assign(this, { root, diary: new Diary(planned), picked: null, close: false, offline: "" });
    this.gps = new Gps(planned.onEarth, () => this.draw());
    root.innerHTML = skeleton(planned);
    // A second tap in a row is a slip of the thumb, and would tick the next stop too.
    root.onclick = (event) => event.detail < 2 && this.act(event);
    root.oninput = ({ target }) => this.diary.write(this.stop.name, target.dataset.key, target.value);
    addEventListener("storage", () => {
      this.diary.load();
      this.draw();
    });
    for (const name of ["resize", "visibilitychange"]) addEventListener(name, () => this.draw());
    setInterval(() => this.draw(), 5000);
    this.draw();
    this.install();
  }

  get shown() {
    return this.picked ?? this.diary.standing.next;
  }

  get stop() {
    return this.diary.day.stops[this.shown];
  }

  get endName() {
    const { stops, plan } = this.diary.day;
    return stops[plan.order.at(-1)].name === stops[0].name ? "the start" : "the end";
  }

  put(selector, markup) {
    const element = this.root.querySelector(selector);
    if (element.markup !== markup) element.innerHTML = element.markup = markup;
  }

  async install() {
    if (!/^https?:/.test(location.protocol)) return;
    try {
      if (!document.querySelector("link[rel=manifest]")) throw new Error("It is a single file.");
      await navigator.serviceWorker.register("worker.js");
      await navigator.serviceWorker.ready;
      this.offline = "ready";
    } catch {
      this.offline = "never";
    }
    this.draw();
  }

  act(event) {
    const { diary, stop } = this;
    const { act, stop: tapped } = event.target.closest("[data-act], [data-stop]")?.dataset ?? {};
    if (event.target.closest(".field svg")) this.pick(this.nearestTo(event));
    else if (tapped) this.pick(Number(tapped));
    else if (act === "done" || act === "blocked") diary.tick(stop.name, act === "done", this.gps.fix);
    else if (act === "undo") diary.undo(this.undoable.name);
    else if (act === "zoom") this.close = !this.close;
    else if (act === "now") diary.startNow();
    else if (act === "csv" || act === "geojson") download(homeFile(diary, act));
    else if (act === "share") navigator.share({ files: [homeFile(diary, "csv")] }).catch(() => {});
    else if (act === "page") download(pageFile(diary));
    else if (act === "fresh") this.askAfresh();
    else if (act === "again" && confirm("Forget every tick and note of this day?")) diary.startAgain();
    if (["done", "blocked", "undo", "next", "again"].includes(act)) this.pick(null);
    this.draw();
  }

  pick(index) {
    this.picked = index === this.diary.standing.next ? null : index;
    scrollTo(0, 0);
  }

  nearestTo(event) {
    const [x, y] = pointerIn(this.root.querySelector(".field svg"), event);
    const gaps = this.spots.map(([a, b], i) => (i ? Math.hypot(a - x, b - y) : Infinity));
    return Math.min(...gaps) < 30 ? gaps.indexOf(Math.min(...gaps)) : this.shown;
  }

  // The stop on show if it is ticked, and otherwise the one ticked last.
  get undoable() {
    return (isStop(this.stop) && this.diary.tickOf(this.stop.name)) || this.diary.state.ticks.at(-1);
  }

  async askAfresh() {
    const [question, button] = [this.diary.question(), this.root.querySelector(".more [data-act=fresh]")];
    if (button.disabled) return;
    button.disabled = button.closest("details").open = true;
    button.scrollIntoView({ block: "center" });
    this.put(".news", "Asking for a fresh plan. That can take half a minute.");
    try {
      const isTaken = this.diary.takeFresh(question, await askServer(this.diary.day.app, question));
      this.put(".news", isTaken ? "The fresh plan is in use." : "You ticked meanwhile, so ask again.");
      if (isTaken) this.pick(null);
    } catch (error) {
      this.put(".news", `${safe(error.message)} The plan that you have still holds.`);
    }
    button.disabled = false;
    this.draw();
  }

  draw() {
    const { diary, stop, gps } = this;
    const position = gps.fix && onGrid(gps.fix, stop);
    this.put("time", diary.clock(diary.minute));
    this.put(".banners", this.banners().join(""));
    this.put(".card", this.card(position));
    this.put(".figures", this.figures());
    this.drawEntry();
    const map = this.root.querySelector(".field svg");
    const room = this.root.querySelector("nav").getBoundingClientRect().top - map.getBoundingClientRect().top - scrollY;
    if (!this.root.querySelector(".entry :focus")) map.style.height = `${Math.min(Math.max(room - 6, 190), 420)}px`;
    const { marks, spots } = drawField(diary, this.shown, position, this.close, map.clientWidth, map.clientHeight);
    this.spots = spots;
    this.put(".field svg", marks);
    this.put("[data-act=zoom]", this.close ? "Whole field" : "Closer");
    this.put(".list div", this.list());
    this.put(".about", this.about());
    const undone = this.undoable && diary.day.stops.find((one) => isStop(one) && one.name === this.undoable.name);
    this.put("[data-act=undo]", undone ? `Undo #${undone.number}` : "Undo");
    const tick = diary.tickOf(stop.name);
    const barred = { undo: !undone, done: !isStop(stop) || tick?.done, blocked: !isStop(stop) || tick?.done === false };
    for (const [act, isBarred] of Object.entries(barred))
      this.root.querySelector(`[data-act=${act}]`).disabled = isBarred;
    Object.assign(this.root.dataset, { ticks: diary.state.ticks.length, offline: this.offline });
  }

  // The work spent at which one must set out for the end from the next stop, or from here if none is left.
  get turnAt() {
    const { day, cost, standing } = this.diary;
    const goal = day.plan.order.at(-1);
    return day.work - day.margin * cost(standing.next === goal ? standing.here : standing.next, goal);
  }

  // The plan's own time for that, which the sheet prints, unless the way back needs an earlier one.
  get lastCall() {
    const { day, standing } = this.diary;
    const [onward, resort] = day.plan.options[day.plan.order.indexOf(standing.next)]?.slice(-2) ?? [];
    return Math.min(
      this.turnAt,
      resort?.[1] === day.plan.order.length - 1 ? onward[0] : (day.plan.turnBack ?? Infinity),
    );
  }

  banners() {
    const { diary } = this;
    const { day, standing, minute, state } = diary;
    const banner = (kind, text) => `<p class="banner ${kind}">${text}</p>`;
    const isOutside = minute < -30 || minute > day.budget + (state.ticks.length ? 360 : 0);
    if (isOutside) {
      const hours = `This day ${state.ticks.length ? "was" : "is"} ${diary.clock(0)} to ${diary.clock(day.budget)}.`;
      const offer = state.ticks.length ? "Take it home below." : '<button data-act="now">Start it now instead</button>';
      return [banner("", `${hours} ${offer}`), ...this.mustBanner(banner, standing.dropped), ...this.cautions(banner)];
    }
    const said = [];
    const isHomeward = standing.next === day.plan.order.at(-1);
    const end = `${this.endName} by ${diary.clock(day.budget)}`;
    const way = this.picked === null ? `<button data-stop="${day.plan.order.at(-1)}">Show the way back</button>` : "";
    const spent = Math.max(diary.spent, standing.spent);
    const { musts, dropped } = droppedMusts(day, diary.cost, standing.here, spent, standing.ticked);
    const owed = musts.some((stop) => stop !== standing.next && !dropped.includes(stop));
    if (diary.spent >= this.turnAt && !isHomeward) said.push(banner("urgent", `Turn back now. Be at ${end}.${way}`));
    else if (diary.spent >= this.lastCall && !isHomeward)
      said.push(banner("", `After this stop, ${owed ? "only must-visits, and then " : ""}turn back.`));
    else if (isHomeward && day.app && this.lastCall - diary.spent >= WORTH_ASKING)
      said.push(banner("", 'There is time for more stops. <button data-act="fresh">Ask for a fresh plan</button>'));
    const [lunch, length] = day.lunch;
    if (diary.lunchEnds !== null) said.push(banner("", `Lunch now, until ${diary.clock(diary.lunchEnds)}.`));
    else if (length && minute >= lunch && minute < lunch + length)
      said.push(banner("", `Lunch: take ${length} minutes once you have finished this stop.`));
    // The stop that one is walking to may well be under one's feet by now.
    const lost = musts.filter((stop) => stop !== standing.next && (isHomeward || dropped.includes(stop)));
    return [...said, ...this.mustBanner(banner, lost), ...this.cautions(banner)];
  }

  mustBanner(banner, dropped) {
    const { day, standing } = this.diary;
    const named = dropped.map(
      (stop) => `${safe(titled(day.stops[stop]))} (${standing.ticked.has(stop) ? "blocked" : "no time"})`,
    );
    return named.length ? [banner("must", `Must-visit dropped: ${named.join(", ")}.`)] : [];
  }

  cautions(banner) {
    const unkept = "This browser keeps nothing over a reload, so save the CSV now and then.";
    const unsaved = 'With no network this address will not open again. <button data-act="page">Save this page</button>';
    const { unreachable } = this.diary.day;
    return [
      ...(unreachable && !this.diary.state.ticks.length ? [banner("must", safe(unreachable))] : []),
      ...(this.diary.isKept ? [] : [banner("", unkept)]),
      ...(this.offline === "never" && !this.diary.state.ticks.length ? [banner("", unsaved)] : []),
    ];
  }

  card(position) {
    const { diary, stop, gps, shown } = this;
    const { day, standing } = diary;
    const tick = isStop(stop) && diary.tickOf(stop.name);
    const state = tick ? `${tick.done ? "Done" : "Blocked"} at ${diary.clock(tick.minute)}` : "Out of turn";
    const role = this.picked !== null && isStop(stop) ? state : isStop(stop) ? "Next stop" : "Head back to";
    const title = isStop(stop) ? `<b>#${stop.number}</b> <span>${safe(stop.name)}</span>` : this.endName;
    const saving = isStop(stop) || this.picked !== null ? "" : '<button data-act="csv">Save the day as CSV</button>';
    const straight = heading(position ?? day.stops[standing.here].xy, stop.xy);
    const way = (diary.cost(standing.here, shown) * day.speed * 1000) / 60;
    const last = heading(day.stops[standing.here].xy, stop.xy).metres;
    const isWinding = way > 1.05 * last + 2 || legOf(day, standing.here, shown).length > 2;
    const from = `from ${safe(titled(day.stops[standing.here]))}`;
    const source = position
      ? `From your position, ±${Math.round(gps.fix.accuracy)} m.`
      : `Measured ${from}. ${gps.trouble}`;
    const up = gps.course === null ? "North is up." : "The way you walk is up.";
    const [angle, next] = [Math.round(straight.degrees - (gps.course ?? 0)), titled(day.stops[standing.next])];
    const turned = `style="rotate:${angle}deg" aria-label="${straight.words}"`;
    return `<small>${role}${stop.must ? " · must-visit" : ""}</small>
      <h2>${title}${isStop(stop) ? "" : ` <small>(<span>${safe(stop.name)}</span>)</small>`}</h2>
      <p class="way">${position ? ARROW.replace("role", `${turned} role`) : ""}
        <span>${metresText(straight.metres)}, ${straight.words}</span>
        ${day.onEarth ? `<a href="${mapsLink(stop)}">Maps app</a>` : ""}</p>
      ${isWinding ? `<p class="winding">Not straight: the way is ${metresText(way)} ${from}. See the map.</p>` : ""}
      <p class="source">${source} ${position ? up : ""}</p>
      ${this.picked === null ? saving : `<button data-act="next">Back to ${safe(next)}</button>`}`;
  }

  figures() {
    const { day, state, spent } = this.diary;
    const inHand = Math.floor(this.lastCall - spent);
    const pairs = {
      "Time in hand": inHand > 0 ? span(inHand) : "none",
      "Turn back by": this.diary.clock(Math.floor(elapsedBy(day, this.lastCall) + 1e-6)),
      Done: `${state.ticks.filter((tick) => tick.done).length}`,
    };
    return Object.entries(pairs)
      .map(([name, value]) => `<div><dt>${name}</dt><dd>${value}</dd></div>`)
      .join("");
  }

  drawEntry() {
    const [section, entry] = [this.root.querySelector(".entry"), this.diary.entryOf(this.stop.name)];
    section.hidden = !isStop(this.stop);
    for (const input of section.querySelectorAll("[data-key]")) {
      const text = entry[input.dataset.key] ?? "";
      if (input.value !== text) input.value = text;
    }
  }

  list() {
    const { day, standing } = this.diary;
    const item = (stop, index) => {
      const tick = this.diary.tickOf(stop.name);
      const waiting = !day.plan.order.includes(index)
        ? "left out"
        : stop.usual === null && index < this.diary.planned.stops.length
          ? "some days"
          : "";
      const state = tick ? `${tick.done ? "✓" : "✕"} ${this.diary.clock(tick.minute)}` : waiting;
      const kind = index === standing.next ? "next" : tick ? "ticked" : "";
      const must = stop.must ? " (must)" : "";
      return `<button data-stop="${index}" class="${kind}"><span>${safe(titled(stop))}${must}</span>${state}</button>`;
    };
    return day.stops.map((stop, index) => (isStop(stop) ? item(stop, index) : "")).join("");
  }

  about() {
    const { plan, budget } = this.diary.day;
    const made = plan.made === undefined ? "As planned" : `Planned afresh at ${this.diary.clock(plan.made)}`;
    const stops = `about ${Math.round(plan.stops)} ${plan.made === undefined ? "" : "more "}stops`;
    const offline = this.offline === "ready" ? " This page opens with no network." : "";
    return `${made}: ${stops}, and a chance of ${plan.risk} of being back after ${this.diary.clock(budget)}.${offline}`;
  }
}

new Pocket(document.getElementById("pocket"), JSON.parse(document.getElementById("data").textContent));
