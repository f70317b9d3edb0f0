// Ticks off stops. Each tick is stored on the device first, and sent until the server has it.
import { clamp, rootOf, safe } from "./draw.js";

const STORE = "sopcc-day";
const clock = (minutes) =>
  [Math.floor(minutes / 60) % 24, minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");

function stored(token) {
  try {
    return JSON.parse(localStorage.getItem(`${STORE}-${token ?? localStorage.getItem(STORE)}`));
  } catch {
    return null;
  }
}

class Ticker {
  constructor(root) {
    this.root = root;
    root.onclick = (event) => this.act(event.target.closest("[data-act]")?.dataset.act);
    root.oninput = () => (this.typed = true);
    this.timer = setInterval(() => this.keepUp(), 3000);
    // Offline, Streamlit puts up a dialog that blocks the page just when ticks matter. This page has no other.
    this.dialogs = new MutationObserver(() =>
      document.querySelector("[role=dialog] button[aria-label=Close]")?.click(),
    );
    this.dialogs.observe(document.body, { childList: true, subtree: true });
  }

  update(data, setStateValue) {
    Object.assign(this, { data, setStateValue });
    const own = this.day?.token === data.token ? this.day : stored(data.token);
    this.day = data.scenario && !(own?.revision > data.revision) ? data : own;
    if (data.scenario) this.store();
    this.draw();
    if (!this.asked) this.keepUp();
    this.asked = true;
  }

  get unsent() {
    return Boolean(this.day) && (!this.data.scenario || this.day.revision > this.data.revision);
  }

  // A device keeps its three latest days.
  store() {
    try {
      const days = Object.keys(localStorage).filter(
        (key) => key.startsWith(`${STORE}-`) && !key.endsWith(this.day.token),
      );
      const age = (key) => JSON.parse(localStorage.getItem(key)).saved;
      for (const old of days.sort((a, b) => age(b) - age(a)).slice(2)) localStorage.removeItem(old);
      localStorage.setItem(`${STORE}-${this.day.token}`, JSON.stringify({ ...this.day, saved: Date.now() }));
      localStorage.setItem(STORE, this.day.token);
      this.kept = true;
    } catch {
      this.kept = false;
    }
  }

  keepUp() {
    if (this.unsent) {
      const { token, revision, ticks, scenario, ahead } = this.day;
      this.setStateValue("progress", {
        token,
        revision,
        ticks,
        scenario,
        ahead: ahead.map((stop) => stop.name),
        sent: Date.now(),
      });
    }
    const time = this.root.querySelector("input");
    if (time && !this.typed) time.value = clock(this.day.begins + this.suggestedMinute());
  }

  get remaining() {
    const ticked = new Set(this.day.ticks.map(([name]) => name));
    return this.day.ahead.filter((stop) => !ticked.has(stop.name));
  }

  sinceStart(hours, minutes) {
    return (60 * hours + minutes - this.day.begins + 1440) % 1440;
  }

  // The device's clock, unless it lies outside the working day, as when rehearsing at a desk.
  suggestedMinute() {
    const now = new Date();
    const minute = this.sinceStart(now.getHours(), now.getMinutes());
    const latest = this.day.ticks.at(-1)?.[2] ?? 0;
    return Math.round(
      minute >= latest && minute <= this.day.budget + 120 ? minute : Math.max(latest, this.remaining[0]?.leave ?? 0),
    );
  }

  act(name) {
    if (!name) return;
    let { ticks, ahead } = this.day;
    if (name === "undo") {
      const undone = ticks.at(-1)[0];
      [ticks, ahead] = [ticks.slice(0, -1), [{ name: undone }, ...ahead.filter((stop) => stop.name !== undone)]];
    } else {
      const time = this.root.querySelector("input");
      if (!time.reportValidity()) return;
      const minute = this.sinceStart(...time.value.split(":").map(Number));
      const early = minute > (1440 + this.day.budget) / 2;
      ticks = [...ticks, [this.remaining[0].name, name === "done", early ? 0 : clamp(minute, 0, 1440)]];
    }
    this.day = { ...this.day, ticks, ahead, revision: this.day.revision + 1 };
    this.typed = false;
    this.store();
    this.draw();
    this.keepUp();
  }

  draw() {
    const { day, root } = this;
    if (!day) {
      root.innerHTML =
        '<p class="state">No day is under way on this device. ' +
        "Plan one on the Field page, and press “Start the day”.</p>";
      return;
    }
    const time = this.typed ? root.querySelector("input").value : clock(day.begins + this.suggestedMinute());
    const [next, ...later] = this.remaining;
    const last = day.ticks.at(-1);
    const warning = this.kept === false ? " This browser keeps nothing, so save the day now and then." : "";
    const state = this.unsent
      ? "Saved on this device. Waiting for a fresh plan; until then, keep to this order."
      : day.outlook;
    root.innerHTML = `<div class="card"><small>${next ? "Next stop" : "No more stops. Head back to"}</small>
        <h2>${safe(next?.name ?? day.goal)}</h2><p>${this.unsent ? "" : safe(next?.way ?? day.wayBack)}</p>
        ${
          next
            ? `<label>Time now <input type="time" required value="${time}"></label>
        <div class="controls"><button class="primary" data-act="done">✓ Done</button>
        <button data-act="blocked">✕ Blocked</button></div>`
            : ""
        }
      </div>
      <p class="state" role="status">${safe(state)}${warning}</p>
      ${
        later.length
          ? `<p class="later"><b>Then</b> ${safe(
              later
                .slice(0, 6)
                .map((stop) => stop.name)
                .join(", "),
            )}${later.length > 6 ? ` and ${later.length - 6} more` : ""}</p>`
          : ""
      }
      ${
        last
          ? `<p class="ticked"><span>${day.ticks.length} ticked. Last: ${safe(last[0])},
        ${last[1] ? "done" : "blocked"} at ${clock(day.begins + Math.round(last[2]))}</span>
        <button data-act="undo">Undo</button></p>`
          : ""
      }`;
    Object.assign(root.dataset, { ticks: day.ticks.length, unsent: this.unsent });
  }
}

export default function mountTicker({ parentElement, data, setStateValue }) {
  const root = rootOf(parentElement, "ticker");
  (root.ticker ??= new Ticker(root)).update(data, setStateValue);
  return () => {
    clearInterval(root.ticker.timer);
    root.ticker.dialogs.disconnect();
    root.ticker = null;
  };
}
