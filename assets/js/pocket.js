// The page for the field. It needs no server: the plan's rule runs here.
import { pointerIn, safe } from "./draw.js";
import { bannersOf } from "./pocket-banners.js";
import { skippedLine, tickWord, titled, toldLines, wayLines } from "./pocket-card.js";
import { Diary } from "./pocket-diary.js";
import { askServer, download, homeFile, pageFile, recordsAt } from "./pocket-home.js";
import { drawField } from "./pocket-map.js";
import { Gps, onGrid } from "./pocket-place.js";
import { elapsedBy, isStop } from "./pocket-rule.js";

const canShare = () => navigator.canShare?.({ files: [new File([""], "day.csv", { type: "text/csv" })] });

function inputFor({ name, kind, options }) {
  const key = `data-key="value ${safe(name)}"`;
  if (kind !== "choice") return `<input ${key} ${kind === "number" ? 'inputmode="decimal"' : ""} autocomplete="off">`;
  return `<select ${key}><option></option>${options.map((word) => `<option>${safe(word)}</option>`).join("")}</select>`;
}

function skeleton(day) {
  const button = (act, text) => `<button data-act="${act}">${text}</button>`;
  return `<main>
    <header><h1>${safe(day.name || "The day")}</h1><time></time></header>
    <div class="banners" role="alert"></div>
    <section class="card" aria-live="polite"></section>
    <dl class="figures"></dl>
    <section class="entry"></section>
    <section class="field"><svg role="img" aria-label="Map of the stops"></svg>${button("zoom", "")}</section>
    <details class="list"><summary>All stops</summary><div></div></details>
    <details class="adding"><summary>Add a task</summary><form>
      <label class="wide"><span>What is to be done</span><input name="task" required maxlength="200"></label>
      <label><span>Minutes</span><input name="minutes" type="number" min="0" max="1440" value="15" required></label>
      <label><span>Where</span><select name="where"></select></label>
      <label class="wide"><span>Note for the task</span><input name="told" maxlength="2000"></label>
      <button>Add it</button></form></details>
    <details class="more"><summary>Take the day home, and more</summary>
      <div class="buttons">${button("csv", "Save CSV")}${day.onEarth ? button("geojson", "Save GeoJSON") : ""}
        ${canShare() ? button("share", "Share CSV") : ""}
        ${day.app ? button("fresh", "Ask for a fresh plan") : ""}
        ${button("page", "Save this page")}${button("again", "Start again")}</div>
      <p class="news" role="status"></p><p class="about"></p>
    </details></main>
    <nav>${button("undo", "Undo")}${button("blocked", "✕ Blocked")}${button("done", "✓ Done")}</nav>`;
}

class Pocket {
  constructor(root, planned) {
    Object.assign(this, {
      root,
      diary: new Diary(planned),
      picked: null,
      close: Boolean(planned.stops[0].parking),
      offline: "",
    });
    this.gps = new Gps(planned.onEarth, () => this.draw());
    root.innerHTML = skeleton(planned);
    // A second tap in a row is a slip of the thumb, and would tick the next stop too.
    root.onclick = (event) => event.detail < 2 && this.act(event);
    root.oninput = ({ target: { dataset, value } }) =>
      dataset.key && this.diary.write(this.stop.name, dataset.key, value);
    root.onsubmit = (event) => this.addTask(event);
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
      const { installing, active } = await navigator.serviceWorker.register("worker.js");
      const failed = new Promise((_, reject) =>
        installing?.addEventListener("statechange", () => installing.state === "redundant" && !active && reject()),
      );
      await Promise.race([navigator.serviceWorker.ready, failed]);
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
    else if (act === "later") diary.tick(stop.name, false, null, true);
    else if (act === "undo") diary.undo(this.undoable.name);
    else if (act === "zoom") this.close = !this.close;
    else if (act === "now") diary.startNow();
    else if (act === "csv" || act === "geojson") download(homeFile(diary, act));
    else if (act === "share") this.share(homeFile(diary, "csv"));
    else if (act === "page") download(pageFile(diary));
    else if (act === "fresh") this.askAfresh();
    else if (act === "again" && confirm("Forget every tick and note of this day?")) diary.startAgain();
    if (act === "later") this.planAround(`${stop.name} is put off.`, "The plan goes on without it.");
    if (["done", "blocked", "later", "undo", "next", "again"].includes(act)) this.pick(null);
    this.draw();
  }

  share(file) {
    navigator.share({ files: [file] }).catch((error) => error.name === "AbortError" || download(file));
  }

  addTask(event) {
    event.preventDefault();
    const [{ diary, gps }, { task, minutes, where, told }] = [this, event.target.elements];
    const [name, { stops }] = [task.value.trim().replace(/\s+/g, " "), diary.day];
    const isTaken = !name || stops.some((stop) => stop.name === name) || diary.day.otherNames.includes(name);
    task.setCustomValidity(isTaken ? "Give it a name that no other task has." : "");
    task.oninput = () => task.setCustomValidity("");
    if (!task.reportValidity()) return;
    const fix = where.value === "here" && gps.fix;
    const gaps = stops.map((stop) => (fix ? Math.hypot(...onGrid(fix, stop).map((at, i) => at - stop.xy[i])) : 0));
    const near = fix
      ? gaps.indexOf(Math.min(...gaps))
      : where.value === "here"
        ? diary.standing.here
        : Number(where.value);
    const { field, parking, xy, place } = stops[near];
    const position = fix ? { xy: onGrid(fix, stops[near]), place: [fix.lon, fix.lat] } : { xy, place };
    diary.addTask({ name, stay: minutes.valueAsNumber, note: told.value, near, field, parking, ...position });
    event.target.reset();
    event.target.closest("details").open = false;
    const alone = "So it is not in the plan, and the times do not allow for it. Pick it under All stops to tick it.";
    this.planAround(`${name} is recorded.`, alone);
  }

  // Plans the rest of the day if the app can be reached, and otherwise says what holds `without` that.
  async planAround(said, without) {
    const [{ diary }, turn] = [this, (this.asked = {})];
    const tell = (text) =>
      turn === this.asked && Object.assign(this, { notice: text, noticeAt: diary.state.ticks.length }).draw();
    tell(`${said} A fresh plan is on its way. Go on meanwhile.`);
    scrollTo(0, 0);
    try {
      if (!diary.day.app) throw new Error("This page has no app to ask.");
      // An answer is of no use if more was ticked while it was on its way.
      for (let isTaken = false; !isTaken && turn === this.asked; ) {
        const question = diary.question();
        isTaken = diary.takeFresh(question, await askServer(diary.day.app, question));
      }
      tell(`${said} The rest of the day is planned afresh.`);
    } catch (error) {
      tell(`${said} The rest of the day cannot be planned afresh. ${error.message} ${without}`);
    }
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
    this.put(".banners", bannersOf(this).join(""));
    this.put(".card", this.card(position));
    this.put(".figures", this.figures());
    this.drawEntry();
    const map = this.root.querySelector(".field svg");
    const room = this.root.querySelector("nav").getBoundingClientRect().top - map.getBoundingClientRect().top - scrollY;
    if (!this.root.querySelector(".entry :focus")) map.style.height = `${Math.min(Math.max(room - 6, 190), 420)}px`;
    const { marks, spots } = drawField(diary, this.shown, position, this.close, map.clientWidth, map.clientHeight);
    this.spots = spots;
    this.put(".field svg", marks);
    this.put("[data-act=zoom]", this.close ? (stop.parking ? "All fields" : "Whole field") : "Closer");
    this.put(".adding select", this.places());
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

  // The time from which the sheet's rule leads only home, unless the way back needs an earlier one.
  get lastCall() {
    const { day, standing } = this.diary;
    const [onward, resort] = day.plan.options[day.plan.order.indexOf(standing.next)]?.slice(-2) ?? [];
    return Math.min(this.turnAt, resort?.[1] === day.plan.order.length - 1 ? onward[0] : Infinity);
  }

  // The minute by which to be at the next stop, if it is a must-visit with a set time. Otherwise, the minute at which
  // to leave it for the first such stop after it.
  get appointment() {
    const { diary } = this;
    const { day, standing, cost } = diary;
    const next = day.stops[standing.next];
    if (next.must && Number.isFinite(next.closes) && diary.minute <= diary.minuteOf(next.latest))
      return [`Be at #${next.number} by`, diary.minuteOf(next.latest)];
    const ahead = day.plan.order.slice(day.plan.order.indexOf(standing.next, 1) + 1);
    const due = ahead.find((i) => day.stops[i].must && Number.isFinite(day.stops[i].closes) && !standing.ticked.has(i));
    if (due === undefined) return null;
    const { closes, latest, number } = day.stops[due];
    const way = day.margin * cost(standing.next, due);
    const by = Math.min(elapsedBy(day, closes - way), diary.minuteOf(latest) - way || Infinity); // lunch gives way
    return closes - way < this.lastCall ? [`Leave for #${number} by`, by] : null;
  }

  card(position) {
    const { diary, stop, gps, shown } = this;
    const { day, standing } = diary;
    const tick = isStop(stop) && diary.tickOf(stop.name);
    const state = tick ? `${tickWord(tick)} at ${diary.clock(tick.minute)}` : "Out of turn";
    const role = this.picked !== null && isStop(stop) ? state : isStop(stop) ? "Next stop" : "Head back to";
    const title = isStop(stop) ? `<b>#${stop.number}</b> <span>${safe(stop.name)}</span>` : this.endName;
    const back = `<button data-act="next">Back to ${safe(titled(day.stops[standing.next]))}</button>`;
    const later = isStop(stop) && !tick ? '<button data-act="later" class="later">Not today</button>' : "";
    const saving = isStop(stop) ? "" : '<button data-act="csv">Save the day as CSV</button>';
    const field = isStop(stop) && stop.field && stop.field !== stop.name ? ` · ${safe(stop.field)}` : "";
    const endsAt = isStop(stop) ? "" : ` <small>(<span>${safe(stop.name)}</span>)</small>`;
    return `${later}<small>${role}${field}${stop.must ? " · must-visit" : ""}</small>
      <h2 class="${stop.name.length > 10 ? "long" : ""}">${title}${endsAt}</h2>
      ${toldLines(diary, stop)}${wayLines(diary, shown, gps, position)}
      ${this.picked === null ? skippedLine(diary) + saving : back}`;
  }

  figures() {
    const { day, state } = this.diary;
    const [what, by] = this.appointment ?? ["Turn back by", elapsedBy(day, this.lastCall)];
    const pairs = {
      [what]: this.diary.clock(Math.floor(by + 1e-6)),
      "Be back by": this.diary.clock(day.budget),
      Done: `${state.ticks.filter((tick) => tick.done).length}`,
    };
    return Object.entries(pairs)
      .map(([name, value]) => `<div><dt>${name}</dt><dd>${value}</dd></div>`)
      .join("");
  }

  // Where a new task can be: here, or in any field.
  places() {
    const { stops } = this.diary.day;
    const firsts = stops.flatMap(({ field }, i) =>
      field && stops.findIndex((one) => one.field === field) === i ? [i] : [],
    );
    const options = firsts.map((i) => `<option value="${i}">${safe(stops[i].field)}</option>`);
    return `<option value="here">Here</option>${options.join("")}`;
  }

  drawEntry() {
    const [section, entry] = [this.root.querySelector(".entry"), this.diary.entryOf(this.stop.name)];
    section.hidden = !isStop(this.stop);
    const values = recordsAt(this.diary.day, this.stop).map(
      (record) => `<label><span>${safe(record.name)}</span>${inputFor(record)}</label>`,
    );
    this.put(
      ".entry",
      `<label><span>Bag number</span><input data-key="bag" autocomplete="off"></label>${values.join("")}
      <label class="wide"><span>Note</span><textarea data-key="note" rows="1"></textarea></label>`,
    );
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
        ? stop.isAdded
          ? "added"
          : "left out"
        : stop.usual === null && index < this.diary.planned.stops.length
          ? "if time"
          : "";
      const state = tick ? `${tick.done ? "✓" : "✕"} ${this.diary.clock(tick.minute)}` : waiting;
      const kind = index === standing.next ? "next" : tick ? "ticked" : "";
      const must = stop.must ? " (must)" : "";
      const heading = stop.field && stop.field !== day.stops[index - 1].field ? `<h3>${safe(stop.field)}</h3>` : "";
      const text = `<span>${safe(titled(stop))}${must}</span>${state}`;
      return `${heading}<button data-stop="${index}" class="${kind}">${text}</button>`;
    };
    return day.stops.map((stop, index) => (isStop(stop) ? item(stop, index) : "")).join("");
  }

  about() {
    const { plan, budget } = this.diary.day;
    const made = plan.made === undefined ? "As planned" : `Planned afresh at ${this.diary.clock(plan.made)}`;
    const stops = `about ${Math.round(plan.stops)} ${plan.made === undefined ? "" : "more "}stops`;
    const hasDeadline = this.diary.day.stops.some((stop) => stop.must && (stop.closes ?? null) !== null);
    const missing = hasDeadline ? ", or of missing a time that you must keep" : "";
    const failing = `being back after ${this.diary.clock(budget)}${missing}`;
    const offline = this.offline === "ready" ? " This page opens with no network." : "";
    return `${made}: ${stops}, and a chance of ${plan.risk} of ${failing}.${offline}`;
  }
}

new Pocket(document.getElementById("pocket"), JSON.parse(document.getElementById("data").textContent));
