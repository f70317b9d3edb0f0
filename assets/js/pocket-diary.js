// All that happens on the day. It is written to the device at every change, and nowhere else.
import { costsOf, follow, spentBy } from "./pocket-rule.js";

const MINUTE = 60000;
const blank = () => ({ ticks: [], entries: {}, fresh: [], latest: null, began: null });

export class Diary {
  constructor(planned) {
    Object.assign(this, { planned, key: `sopcc-pocket-${planned.id}`, isKept: true });
    this.load();
  }

  load() {
    let saved = null;
    try {
      saved = JSON.parse(localStorage.getItem(this.key));
    } catch {
      this.isKept = false;
    }
    this.state = { ...blank(), ...(saved ?? structuredClone(this.planned.begun)) };
    this.refresh();
  }

  change(edit) {
    edit(this.state);
    // A fresh plan holds only while the ticks that it was made after do.
    const ticked = new Set(this.state.ticks.map((tick) => tick.name));
    this.state.fresh = this.state.fresh.filter((plan) => plan.after.every((name) => ticked.has(name)));
    try {
      localStorage.setItem(this.key, JSON.stringify(this.state));
      this.isKept = true;
    } catch {
      this.isKept = false;
    }
    this.refresh();
  }

  // Stops are only ever added, so their numbers last even if the plan that brought them is undone.
  refresh() {
    const { fresh, latest, ticks } = this.state;
    this.day = { ...this.planned, ...latest, plan: fresh.at(-1) ?? this.planned.plan };
    this.cost = costsOf(this.day);
    this.standing = follow(this.day, this.cost, ticks);
  }

  // The moment at which the day began: the nearest one with its time of day, until something is ticked.
  get began() {
    if (this.state.began) return this.state.began;
    const { begins, budget } = this.planned;
    const starts = [-1, 0, 1].map((days) => {
      const start = new Date();
      start.setDate(start.getDate() + days);
      return start.setHours(0, begins, 0, 0);
    });
    const gap = (start) => Math.abs(start + (budget * MINUTE) / 2 - Date.now());
    return starts.reduce((best, start) => (gap(start) < gap(best) ? start : best));
  }

  get minute() {
    return (Date.now() - this.began) / MINUTE;
  }

  // Lunch begins with a stop that is finished in its time. Null when it is not under way.
  get lunchEnds() {
    const [[lunch, length], last] = [this.day.lunch, this.state.ticks.at(-1)?.minute];
    return last >= lunch && last < lunch + length && this.minute < last + length ? last + length : null;
  }

  get spent() {
    return spentBy(this.day, this.lunchEnds === null ? Math.max(this.minute, 0) : this.state.ticks.at(-1).minute);
  }

  momentOf(minute) {
    return new Date(this.began + minute * MINUTE);
  }

  clock(minute) {
    return this.momentOf(minute).toTimeString().slice(0, 5);
  }

  tickOf(name) {
    return this.state.ticks.find((tick) => tick.name === name);
  }

  entryOf(name) {
    return this.state.entries[`at ${name}`] ?? {};
  }

  write(name, key, text) {
    this.change((state) => (state.entries[`at ${name}`] = { ...this.entryOf(name), [key]: text }));
  }

  tick(name, done, fix) {
    const [began, minute] = [this.began, Math.round(100 * Math.max(this.minute, 0)) / 100];
    this.change((state) => {
      state.began = began;
      state.ticks = [
        ...state.ticks.filter((tick) => tick.name !== name),
        { name, done, minute, time: Date.now(), fix },
      ];
    });
  }

  undo(name) {
    this.change((state) => (state.ticks = state.ticks.filter((tick) => tick.name !== name)));
  }

  startNow() {
    this.change((state) => (state.began = Math.floor(Date.now() / MINUTE) * MINUTE));
  }

  startAgain() {
    this.change((state) => Object.assign(state, blank()));
  }

  question() {
    const { stops, plan, scenario } = this.day;
    return {
      scenario,
      minute: Math.max(this.minute, 0),
      ticks: this.state.ticks.map(({ name, done, minute }) => [name, done, minute]),
      numbers: stops.map((stop) => stop.number),
      names: stops.map((stop) => stop.name),
      ahead: plan.order.slice(this.standing.cursor + 1, -1).map((stop) => stops[stop].name),
    };
  }

  // False if more was ticked while the answer was on its way.
  takeFresh(question, { stops, costs, plan }) {
    if (JSON.stringify(question.ticks) !== JSON.stringify(this.question().ticks)) return false;
    const [known, began] = [this.day.stops, this.began];
    this.change((state) => {
      state.began = began;
      state.latest = { stops: stops.map((stop, i) => known[i] ?? stop), costs };
      const since = spentBy(this.day, question.minute);
      state.fresh.push({ ...plan, after: question.ticks.map(([name]) => name), since, made: question.minute });
    });
    return true;
  }
}
