// The player: keeps the position on the timeline, takes the controls, and has each lane draw its frame.
import { clamp, pointerIn, rootOf, safe } from "./draw.js";
import { Lane } from "./lane.js";
import { ICONS, playerMarkup } from "./player-markup.js";
import { framesOf, momentsOf } from "./timeline.js";

const HOLD = { elimination: 2200, decision: 1800, move: 1300 };
const KEYS = {
  " ": "toggle",
  ArrowLeft: "back",
  ArrowRight: "forward",
  Home: "home",
  End: "end",
  e: "elimination",
  d: "decision",
  p: "phases",
};

class Player {
  constructor(root, data) {
    const records = data.records.map((text) => JSON.parse(text));
    const frames = records.map(framesOf);
    const moments = momentsOf(frames);
    const single = records.length === 1;
    Object.assign(this, { root, data, moments, speed: data.speed ?? 1, owed: 0 });
    this.byPhase = single && (data.byPhase ?? data.phase < 3);
    this.index = clamp(data.frame ?? 0, 0, moments.length - 1);
    this.phase = this.byPhase ? data.phase : 3;
    root.innerHTML = playerMarkup(records, moments, data);
    const truthful = records.some((record) => record.searches?.some((search) => search?.truth));
    for (const [name, on] of Object.entries({ compact: data.compact, still: data.still, duel: !single, truthful })) {
      root.classList.toggle(name, Boolean(on));
    }
    root.tabIndex = 0;
    root.dataset.settings = records[0].settings;
    this.find = (selector) => root.querySelector(selector);
    const redraw = () => (this.stale = true);
    this.lanes = [...root.querySelectorAll(".lane")].map(
      (element, i) => new Lane(element, records[i], frames[i], redraw),
    );
    this.tree = single ? this.lanes[0].tree : undefined;
    this.find("select").value = this.speed;
    root.onclick = (event) => this.act(event.target.closest("[data-act]")?.dataset.act);
    root.onpointermove = (event) => this.hover(event);
    root.onpointerleave = () => (this.find(".tip").hidden = true);
    this.find(".scrub input").oninput = (event) => this.goTo(Number(event.target.value));
    this.find("select").onchange = (event) => (this.speed = Number(event.target.value));
    this.onKey = (event) => this.key(event);
    document.addEventListener("keydown", this.onKey);
    this.resizes = new ResizeObserver(redraw);
    this.resizes.observe(root);
    this.play((data.autoplay ?? data.frame == null) && !matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.request = requestAnimationFrame((now) => this.tick(now));
  }

  close() {
    cancelAnimationFrame(this.request);
    document.removeEventListener("keydown", this.onKey);
    this.resizes.disconnect();
    this.root.player = null;
  }

  // Keys work anywhere on the page, except where they already mean something.
  key(event) {
    const path = event.composedPath();
    const target = path[0];
    const mine = path.includes(this.root);
    const taken = mine
      ? target.matches("select, input[type=text]") || (event.key === " " && target.matches("button"))
      : target.closest?.("input, textarea, select, button, a, summary, [role=slider], [role=tab], canvas");
    const act = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!act || taken || event.ctrlKey || event.metaKey || event.altKey || this.data.still || !this.root.offsetParent)
      return;
    event.preventDefault();
    this.act(act);
  }

  act(name) {
    const last = this.moments.length - 1;
    const jump = () => {
      const next = this.moments.findIndex((frame, i) => i > this.index && frame.event === name);
      const found = next >= 0 ? next : this.moments.findIndex((frame) => frame.event === name);
      if (found >= 0) this.goTo(found);
    };
    const step = (direction) => {
      this.play(false);
      this.advance(direction);
    };
    ({
      toggle: () => {
        if (!this.playing && this.index === last) this.goTo(0);
        this.play(!this.playing);
      },
      back: () => step(-1),
      forward: () => step(1),
      home: () => this.goTo(0),
      end: () => this.goTo(last),
      elimination: jump,
      decision: jump,
      phases: () =>
        Object.assign(this, {
          byPhase: Boolean(this.tree) && !this.byPhase,
          phase: this.byPhase || !this.tree ? 3 : 0,
        }),
      zoomIn: () => this.tree.zoom(1.5),
      zoomOut: () => this.tree.zoom(1 / 1.5),
      fit: () => this.tree.reset(),
      enlarge: () => this.find(".panels").classList.toggle("enlarged"),
      link: () => this.copyLink(),
    })[name]?.();
    this.stale = true;
  }

  play(playing) {
    Object.assign(this, { playing, owed: 0 });
    this.find("[data-act=toggle]").innerHTML = playing ? ICONS.pause : ICONS.play;
    for (const said of this.root.querySelectorAll(".sentence")) said.ariaLive = playing ? "off" : "polite";
    this.root.dataset.playing = playing;
  }

  goTo(index) {
    Object.assign(this, { index, phase: this.byPhase ? 0 : 3, stale: true });
    this.play(false);
  }

  // A safety pull only rolls out.
  hasPhases() {
    const frame = this.lanes[0].frames[this.index];
    return frame.pulling && frame.search?.board.action[frame.step] !== "check";
  }

  advance(direction) {
    const phase = this.phase + direction;
    const index = this.index + direction;
    if (this.byPhase && this.hasPhases() && phase >= 0 && phase <= 3) this.phase = phase;
    else if (this.moments[index]) Object.assign(this, { index, phase: this.byPhase && direction > 0 ? 0 : 3 });
    this.stale = true;
  }

  // Milliseconds on the current frame. Long searches run faster, and turning points are held.
  dwell() {
    const { at, event } = this.moments[this.index];
    if (this.lanes.every(({ record }) => record.kind === "plan"))
      return (event === "elimination" ? 2400 : 1000) / this.speed;
    const steps = this.lanes.map(
      ({ record, frames }, lane) => (frames[at[lane]].search ?? record).board?.action.length ?? 0,
    );
    return (HOLD[event] ?? (this.byPhase ? 1100 : Math.min(90, 12000 / Math.max(...steps)))) / this.speed;
  }

  tick(now) {
    if (this.playing) this.owed += Math.min(now - (this.lastTick ?? now), 100);
    this.lastTick = now;
    while (this.playing && this.owed >= this.dwell()) {
      this.owed -= this.dwell();
      if (this.index < this.moments.length - 1) this.advance(1);
      else if (this.data.compact) Object.assign(this, { index: 0, stale: true });
      else this.play(false);
    }
    if (this.stale) this.draw();
    this.request = requestAnimationFrame((next) => this.tick(next));
  }

  draw() {
    const { root, lanes } = this;
    const phase = this.byPhase && this.hasPhases() ? this.phase : 3;
    for (const lane of lanes) lane.measure();
    for (const [i, lane] of lanes.entries()) lane.draw(this.moments[this.index].at[i], phase, this.byPhase);
    this.find("[data-act=phases]")?.setAttribute("aria-pressed", this.byPhase);
    this.find(".scrub input").value = this.index;
    this.find("output").textContent = `${this.index + 1} / ${this.moments.length}`;
    Object.assign(root.dataset, { frame: this.index, phase: this.phase });
    this.stale = false;
  }

  hover(event) {
    const [title, ...lines] = this.lanes.map((lane) => lane.tipAt(event)).find(Boolean) ?? [];
    const tip = this.find(".tip");
    tip.hidden = title === undefined;
    if (tip.hidden) return;
    tip.innerHTML = [`<b>${safe(title)}</b>`, ...lines.map(safe)].join("<br>");
    const [x, y] = pointerIn(this.root, event);
    tip.style.left = `${Math.max(Math.min(x + 14, this.root.clientWidth - tip.offsetWidth), 0)}px`;
    tip.style.top = `${y + 14}px`;
  }

  // The address bar gets the link too: the clipboard is closed to pages that are not served securely.
  async copyLink() {
    this.play(false);
    const link = `${location.origin}${location.pathname}?${this.data.link}&frame=${this.index}&phase=${this.phase}`;
    history.replaceState(history.state, "", link);
    const button = this.find("[data-act=link]");
    try {
      await navigator.clipboard.writeText(link);
      button.textContent = "Copied";
    } catch {
      button.textContent = "In the address bar";
    }
    setTimeout(() => (button.textContent = "Copy link"), 2500);
  }
}

// `data.mission` names what is played. With the truth added to the same mission, the player keeps its place.
export default function mountPlayer({ parentElement, data }) {
  const root = rootOf(parentElement, "player");
  const before = root.player ?? root.lastPlayer;
  if (root.player?.data.id !== data.id) {
    const { index: frame, phase, byPhase, speed, playing: autoplay } = before ?? {};
    const same = data.mission && before?.data.mission === data.mission;
    root.player?.close();
    root.player = root.lastPlayer = new Player(root, same ? { ...data, frame, phase, byPhase, speed, autoplay } : data);
  }
  root.player.data = data;
  return () => root.player?.close();
}
