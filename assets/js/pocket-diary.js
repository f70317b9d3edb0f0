// All that happens on the day. It is written to the device at every change, and nowhere else.
import { costsOf, follow, spentBy } from "./pocket-rule.js";

const MINUTE = 60000;
const blank = () => ({ ticks: [], entries: {}, fresh: [], latest: null, began: null, added: [] });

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
    const { fresh, latest, ticks, added } = this.state;
    const day = { ...this.planned, ...latest, plan: fresh.at(-1) ?? this.planned.plan };
    day.stops = [...day.stops, ...added.filter((task) => !day.stops.some((stop) => stop.name === task.name))];
    // Lunch keeps its time of day when the day is started at another.
    const [lunch, length] = [day.lunch[0] + this.planned.begins - this.begins, day.lunch[1]];
    this.day = { ...day, lunch: lunch + length > 0 && lunch < day.budget ? [lunch, length] : [0, 0] };
    this.cost = costsOf(this.day);
    this.standing = follow(this.day, this.cost, ticks);
  }

  // The time of day, in minutes after midnight, at which the day began.
  get begins() {
    const began = new Date(this.began);
    return 60 * began.getHours() + began.getMinutes();
  }

  // The moment at which the day began: the nearest one with its time of day, until something is ticked.
  // A day that was only tried out, and is over, is forgotten.
  get began() {
    const { began, ticks } = this.state;
    const { begins, budget } = this.planned;
    if (began && (ticks.length || Math.abs(Date.now() - began) < budget * MINUTE)) return began;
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
    return spentBy(this.day, this.lunchEnds === null ? this.minute : this.state.ticks.at(-1).minute);
  }

  momentOf(minute) {
    return new Date(this.began + minute * MINUTE);
  }

  clock(minute, hours = this.day.clockHours) {
    const time = this.momentOf(minute).toTimeString().slice(0, 5);
    const hour = Number(time.slice(0, 2));
    return hours === 12 ? `${((hour + 11) % 12) + 1}${time.slice(2)} ${hour < 12 ? "am" : "pm"}` : time;
  }

  // A time of day as minutes since the day began, or NaN where there is none.
  minuteOf(time) {
    return ((time ?? NaN) - this.begins + 1440) % 1440;
  }

  // The minutes until a stop may begin, by the time of day.
  waitFor({ earliest }) {
    const minutes = (((earliest ?? NaN) - this.begins - this.minute + 2160) % 1440) - 720;
    return Math.max(minutes, 0) || 0;
  }

  addTask(task) {
    const number = String(1 + Math.max(0, ...this.day.stops.map((stop) => Number(stop.number) || 0)));
    this.change((state) => state.added.push({ ...task, number, must: false, usual: null, isAdded: true }));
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

  tick(name, done, fix, isPutOff = false) {
    const [began, minute] = [this.began, Math.round(100 * this.minute) / 100];
    this.change((state) => {
      state.began = began;
      state.ticks = [
        ...state.ticks.filter((tick) => tick.name !== name),
        { name, done, minute, time: Date.now(), fix, isPutOff },
      ];
    });
  }

  undo(name) {
    this.change((state) => {
      state.ticks = state.ticks.filter((tick) => tick.name !== name);
      if (!state.ticks.length && this.begins === this.planned.begins) state.began = null;
    });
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
      minute: this.minute,
      begins: this.begins,
      added: this.state.added.map(({ name, near, place, stay, note }) => ({
        name,
        near: stops[near].name,
        place,
        minutes: stay,
        note,
      })),
      ticks: this.state.ticks.map(({ name, done, minute }) => [name, done, minute]),
      numbers: stops.map((stop) => stop.number),
      names: stops.map((stop) => stop.name),
      ahead: plan.order.slice(this.standing.cursor + 1, -1).map((stop) => stops[stop].name),
    };
  }

  // False if more was ticked while the answer was on its way.
  takeFresh(question, { stops, costs, plan }) {
    const asked = ({ ticks, added }) => JSON.stringify([ticks, added]);
    if (asked(question) !== asked(this.question())) return false;
    const [known, began] = [this.day.stops, this.began];
    const merged = (stop, i) => (known[i] && !known[i].isAdded ? known[i] : { ...stop, isAdded: known[i]?.isAdded });
    this.change((state) => {
      state.began = began;
      state.latest = { stops: stops.map(merged), costs };
      const since = spentBy(this.day, question.minute);
      state.fresh.push({ ...plan, after: question.ticks.map(([name]) => name), since, made: question.minute });
    });
    return true;
  }
}
