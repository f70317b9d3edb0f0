// The player: keeps the position on the timeline, takes the controls, and has each lane draw its frame.
import { clamp, pointerIn, rootOf, safe } from "./draw.js";
import { Lane } from "./lane.js";
import { actionOf } from "./player-keys.js";
import { ICONS, playerMarkup } from "./player-markup.js";
import { Presenter } from "./present.js";
import { Quiz } from "./quiz.js";
import { canWorkByHand, stagesOf } from "./stages.js";
import { framesOf, momentsOf } from "./timeline.js";

const HOLD = { elimination: 2200, decision: 1800, move: 1300 };
const READING_TIME = 3200;

// `steps` says how finely a frame is stepped through: "whole", by "phases", or by "hand".
// `phase` is the place within the frame: one of the four phases, or one of the stages by hand.
class Player {
  constructor(root, data) {
    const records = data.records.map((text) => JSON.parse(text));
    const frames = records.map(framesOf);
    const moments = momentsOf(frames);
    const single = records.length === 1;
    Object.assign(this, { root, data, moments, speed: data.speed ?? 1, owed: 0, quiz: data.quiz ? new Quiz() : null });
    this.offers = {
      whole: true,
      phases: single && records[0].kind === "tree",
      hand: single && canWorkByHand(records[0]),
    };
    const steps = data.steps ?? (data.phase < 3 ? "phases" : "whole");
    this.steps = this.offers[steps] === true ? steps : "whole";
    this.index = clamp(data.frame ?? 0, 0, moments.length - 1);
    root.innerHTML = playerMarkup(records, moments, data);
    const truthful = records.some((record) => record.searches?.some((search) => search?.truth));
    const looks = {
      compact: data.compact,
      still: data.still,
      duel: !single,
      truthful,
      story: records[0].kind === "story",
    };
    for (const [name, on] of Object.entries(looks)) root.classList.toggle(name, Boolean(on));
    root.tabIndex = 0;
    root.dataset.settings = records[0].settings;
    this.find = (selector) => root.querySelector(selector);
    const redraw = () => this.redraw();
    this.lanes = [...root.querySelectorAll(".lane")].map(
      (element, i) => new Lane(element, records[i], frames[i], redraw),
    );
    this.tree = single ? this.lanes[0].tree : undefined;
    this.presenter = new Presenter(root, redraw);
    this.phase = clamp(data.phase ?? 0, ...this.phaseRange());
    this.listen();
    const opensPlaying = data.autoplay ?? (data.frame == null && this.steps !== "hand");
    this.play(opensPlaying && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }

  listen() {
    const { root } = this;
    root.onclick = ({ target }) => {
      const { act, number, pick } = target.closest("[data-act], [data-pick]")?.dataset ?? {};
      if (pick !== undefined) this.answer(pick);
      else if (act === "flip") this.presenter.flip(number);
      else this.act(act);
    };
    root.onpointermove = (event) => this.hover(event);
    root.onpointerleave = () => (this.find(".tip").hidden = true);
    this.find(".scrub input").oninput = (event) => this.goTo(Number(event.target.value));
    const speed = this.find("select");
    if (speed) Object.assign(speed, { value: this.speed, onchange: () => (this.speed = Number(speed.value)) });
    this.onKey = (event) => this.key(event);
    document.addEventListener("keydown", this.onKey, true);
    this.resizes = new ResizeObserver(() => {
      this.layout = null;
      this.redraw();
    });
    for (const part of [root, ...root.querySelectorAll("[data-panel]")]) this.resizes.observe(part);
  }

  close() {
    document.removeEventListener("keydown", this.onKey, true);
    this.resizes.disconnect();
    this.presenter.close();
    cancelAnimationFrame(this.request);
    this.root.player = null;
  }

  key(event) {
    const act = actionOf(event, this.root, this.presenter.isOn);
    if (!act || this.data.still || !this.root.clientWidth) return;
    event.preventDefault();
    if (act === "flip") this.presenter.flip(event.key);
    else this.act(act);
  }

  act(name) {
    const last = this.moments.length - 1;
    const jump = () => {
      const next = this.moments.findIndex((frame, i) => i > this.index && frame.event === name);
      const found = next >= 0 ? next : this.moments.findIndex((frame) => frame.event === name);
      if (found < 0) return;
      this.goTo(found);
      this.phase = this.phaseRange()[1];
    };
    const step = (direction) => {
      this.play(false);
      if (direction > 0 && this.isAsking()) this.answer(null);
      else this.advance(direction);
    };
    const stepBy = () => {
      if (!this.offers[name]) return;
      this.steps = this.steps === name ? "whole" : name;
      this.phase = this.phaseRange()[0];
      if (name === "hand") this.play(false);
    };
    ({
      toggle: () => {
        if (!this.playing && this.index === last) this.goTo(0);
        if (!this.playing && this.isAsking()) this.answer(null);
        this.play(!this.playing);
      },
      back: () => step(-1),
      forward: () => step(1),
      home: () => this.goTo(0),
      end: () => this.goTo(last),
      elimination: jump,
      decision: jump,
      phases: stepBy,
      hand: stepBy,
      quiz: () => this.switchQuiz(),
      present: () => this.switchPresenting(),
      zoomIn: () => this.tree.zoom(1.5),
      zoomOut: () => this.tree.zoom(1 / 1.5),
      fit: () => this.tree.reset(),
      link: () => this.copyLink(),
    })[name]?.();
    this.redraw();
  }

  switchPresenting() {
    this.play(false);
    if (this.presenter.isOn) this.presenter.leave();
    else if (this.find("[data-act=present]")) this.presenter.enter(this.steps === "hand");
  }

  // The quiz begins at the next question.
  switchQuiz() {
    if (this.steps !== "hand") return;
    this.quiz = this.quiz ? null : new Quiz(this.place());
    if (!this.quiz) return;
    this.play(false);
    const began = [this.index, this.phase];
    for (let tried = 0; tried < 200 && !this.isAsking(); tried++) this.advance(1);
    if (this.isAsking()) return;
    [this.index, this.phase] = began;
    this.quiz.notice = "None of the next steps has a choice that can be worked out.";
  }

  place() {
    return `${this.index} ${this.phase}`;
  }

  sheet() {
    return this.lanes[0].sheetAt(this.index, this.stages()[this.phase]);
  }

  isAsking() {
    return Boolean(this.steps === "hand" && this.quiz?.isOpen(this.place()) && this.sheet().question);
  }

  answer(pick) {
    if (!this.isAsking()) return;
    this.quiz.answer(this.place(), this.sheet(), pick);
    this.root.focus({ preventScroll: true });
    this.redraw();
  }

  play(playing) {
    Object.assign(this, { playing, owed: 0, lastTick: undefined });
    this.redraw();
    this.find("[data-act=toggle]").innerHTML = playing ? ICONS.pause : ICONS.play;
    for (const said of this.root.querySelectorAll(".sentence")) said.ariaLive = playing ? "off" : "polite";
    this.root.dataset.playing = playing;
  }

  goTo(index) {
    this.index = index;
    this.phase = this.phaseRange()[0];
    this.play(false);
  }

  stages() {
    return stagesOf(this.lanes[0].record, this.lanes[0].frames[this.index]);
  }

  // The first and the last phase of the current frame. A safety pull only rolls out.
  phaseRange() {
    if (this.steps === "hand") return [0, this.stages().length - 1];
    const frame = this.lanes[0].frames[this.index];
    const hasPhases = this.steps === "phases" && frame.pulling && frame.search.board.action[frame.step] !== "check";
    return [hasPhases ? 0 : 3, 3];
  }

  // Returns whether there was a step to take.
  advance(direction) {
    const [first, last] = this.phaseRange();
    this.redraw();
    if (this.phase + direction >= first && this.phase + direction <= last) this.phase += direction;
    else if (this.moments[this.index + direction]) {
      this.index += direction;
      this.phase = this.phaseRange()[direction > 0 ? 0 : 1];
    } else return false;
    return true;
  }

  // Milliseconds on the current frame. Long searches run faster, and turning points are held.
  dwell() {
    const { at, event } = this.moments[this.index];
    if (this.steps === "hand" || this.lanes[0].record.kind === "story") return READING_TIME / this.speed;
    if (this.lanes.every(({ record }) => record.kind === "plan"))
      return (event === "elimination" ? 2400 : 1000) / this.speed;
    const steps = this.lanes.map(
      ({ record, frames }, lane) => (frames[at[lane]].search ?? record).board?.action.length ?? 0,
    );
    return (HOLD[event] ?? (this.steps === "phases" ? 1100 : Math.min(90, 12000 / Math.max(...steps)))) / this.speed;
  }

  // A paused player asks the browser for no frames.
  redraw() {
    this.stale = true;
    this.wake();
  }

  wake() {
    this.request ??= requestAnimationFrame((now) => this.tick(now));
  }

  tick(now) {
    this.request = null;
    if (this.playing) this.owed += Math.min(now - (this.lastTick ?? now), 100);
    this.lastTick = now;
    while (this.playing && this.owed >= this.dwell()) {
      this.owed -= this.dwell();
      if (!this.advance(1) || this.isAsking()) this.play(false);
    }
    if (this.stale) this.draw();
    if (this.playing) this.wake();
  }

  draw() {
    const { root, lanes, steps } = this;
    root.classList.toggle("by-hand", steps === "hand");
    this.presenter.arrange(steps === "hand");
    const stage = steps === "hand" ? this.stages()[this.phase] : undefined;
    const view = { phase: stage?.phase ?? this.phase, byPhase: steps !== "whole", stage, isAsking: this.isAsking() };
    view.isStill = this.data.still;
    Object.assign(view, { pick: this.quiz?.pickAt(this.place()), magnification: this.presenter.magnification });
    // Measuring lays the page out, so it is done only when the panels can have changed size.
    const layout = `${steps} ${this.presenter.isOn} ${this.presenter.shown}`;
    if (layout !== this.layout) for (const lane of lanes) lane.measure();
    this.layout = layout;
    for (const [i, lane] of lanes.entries()) lane.draw(this.moments[this.index].at[i], view);
    const pressed = { phases: steps === "phases", hand: steps === "hand", quiz: Boolean(this.quiz) };
    for (const [act, isOn] of Object.entries(pressed))
      this.find(`[data-act=${act}]`)?.setAttribute("aria-pressed", isOn);
    lanes[0].write(".tally", this.quiz?.tally ?? "");
    this.find(".scrub input").value = this.index;
    this.find("output").textContent = `${this.index + 1} / ${this.moments.length}`;
    Object.assign(root.dataset, { frame: this.index, phase: this.phase, stage: stage?.kind ?? "" });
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
    const place = `frame=${this.index}&phase=${this.phase}&steps=${this.steps}${this.quiz ? "&quiz=1" : ""}`;
    const link = `${location.origin}${location.pathname}?${this.data.link}&${place}`;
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

// `data.mission` names what is played. With the reference added to the same mission, the player keeps its place.
// For another mission it keeps only the way of stepping, unless the page makes a `request` for a place.
export default function mountPlayer({ parentElement, data }) {
  const root = rootOf(parentElement, "player");
  const before = root.player ?? root.lastPlayer;
  const isAskedAnew = Boolean(data.request) && data.request !== before?.data.request;
  if (root.player?.data.id !== data.id || isAskedAnew) {
    const { index: frame, phase, steps, quiz, speed, playing: autoplay } = before ?? {};
    const isSame = !isAskedAnew && data.mission && before?.data.mission === data.mission;
    const kept = isSame ? { frame, phase, steps, quiz, autoplay } : before && data.frame == null ? { steps, quiz } : {};
    root.player?.close();
    root.player = root.lastPlayer = new Player(root, { ...data, speed, ...kept });
  }
  root.player.data = data;
  return () => root.player?.close();
}
