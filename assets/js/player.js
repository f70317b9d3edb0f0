// The player: keeps the position, takes the controls, and has each panel draw the frame.
import { drawArms } from "./arms-panel.js";
import { clamp, counted, label, pointerIn, rootOf } from "./draw.js";
import { drawEvidence } from "./evidence-panel.js";
import { drawMap, vertexTip } from "./map-panel.js";
import { runningLines, sentence } from "./narration.js";
import { drawCosts, listStops } from "./plan-panels.js";
import { ICONS, playerMarkup } from "./player-markup.js";
import { framesOf, sceneOf } from "./timeline.js";
import { TreePanel, nodeTip } from "./tree-panel.js";

const HOLD = { elimination: 2200, decision: 1800, move: 1300 };
const KEYS = { " ": "toggle", ArrowLeft: "back", ArrowRight: "forward", Home: "home", End: "end", e: "elimination", d: "decision", p: "phases" };

class Player {
  constructor(root, data) {
    const record = JSON.parse(data.record);
    const frames = framesOf(record);
    Object.assign(this, { root, data, record, frames, speed: 1, byPhase: Boolean(data.phase < 3), owed: 0 });
    this.index = clamp(data.frame ?? 0, 0, frames.length - 1);
    this.phase = data.phase ?? 3;
    root.innerHTML = playerMarkup(record, frames, Boolean(data.link));
    root.classList.toggle("compact", Boolean(data.compact));
    root.classList.toggle("still", Boolean(data.still));
    root.tabIndex = 0;
    this.find = (selector) => root.querySelector(selector);
    const redraw = () => (this.stale = true);
    if (record.kind === "tree") this.tree = new TreePanel(this.find("[data-panel=tree]"), redraw);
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
    const taken = mine ? target.matches("select, input[type=text]") || (event.key === " " && target.matches("button"))
      : target.closest?.("input, textarea, select, button, a, summary, [role=slider], [role=tab], canvas");
    const act = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!act || taken || event.ctrlKey || event.metaKey || event.altKey || this.data.still || !this.root.offsetParent) return;
    event.preventDefault();
    this.act(act);
  }

  act(name) {
    const last = this.frames.length - 1;
    const jump = () => {
      const next = this.frames.findIndex((frame, i) => i > this.index && frame.event === name);
      const found = next >= 0 ? next : this.frames.findIndex((frame) => frame.event === name);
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
      phases: () => Object.assign(this, { byPhase: Boolean(this.tree) && !this.byPhase, phase: this.byPhase || !this.tree ? 3 : 0 }),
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
    this.find(".sentence").ariaLive = playing ? "off" : "polite";
    this.root.dataset.playing = playing;
  }

  goTo(index) {
    Object.assign(this, { index, phase: this.byPhase ? 0 : 3, stale: true });
    this.play(false);
  }

  advance(direction) {
    const phase = this.phase + direction;
    const index = this.index + direction;
    if (this.byPhase && this.frames[this.index].pulling && phase >= 0 && phase <= 3) this.phase = phase;
    else if (this.frames[index]) Object.assign(this, { index, phase: this.byPhase && direction > 0 ? 0 : 3 });
    this.stale = true;
  }

  // Milliseconds on the current frame. Long searches run faster, and turning points are held.
  dwell() {
    const frame = this.frames[this.index];
    const steps = (frame.search ?? this.record).board?.action.length ?? 0;
    if (this.record.kind === "plan") return (frame.event === "elimination" ? 2400 : 1000) / this.speed;
    return (HOLD[frame.event] ?? (this.byPhase ? 1100 : Math.min(90, 14000 / steps))) / this.speed;
  }

  tick(now) {
    if (this.playing) this.owed += Math.min(now - (this.then ?? now), 100);
    this.then = now;
    while (this.playing && this.owed >= this.dwell()) {
      this.owed -= this.dwell();
      if (this.index < this.frames.length - 1) this.advance(1);
      else if (this.data.compact) Object.assign(this, { index: 0, stale: true });
      else this.play(false);
    }
    if (this.stale) this.draw();
    this.request = requestAnimationFrame((next) => this.tick(next));
  }

  draw() {
    const { record, root } = this;
    const frame = this.frames[this.index];
    const scene = (this.scene = sceneOf(record, frame, this.phase, this.byPhase));
    const needsSearch = (draw) => (...given) => (scene.board ? draw(...given) : label(given[2] / 2, given[3] / 2, "This search was not recorded", "middle muted"));
    const painters = {
      map: (_, __, width, height) => drawMap(record, scene.moving ? { legs: scene.legs } : scene, width, height),
      costs: drawCosts,
      arms: needsSearch(drawArms),
      evidence: needsSearch(drawEvidence),
      tree: needsSearch((...given) => this.tree.draw(...given)),
    };
    // Sizes are all read before anything is written, so that the page is laid out once.
    const sized = [...root.querySelectorAll("[data-panel]")].map((svg) => [svg, svg.clientWidth, svg.clientHeight]);
    for (const [svg, width, height] of sized) {
      const marks = width ? painters[svg.dataset.panel](record, scene, width, height) : "";
      if (marks !== svg.marks) svg.innerHTML = svg.marks = marks;
    }
    if (record.kind === "plan") {
      const list = this.find(".stops ol");
      list.innerHTML = listStops(record, scene);
      list.scrollTop = (list.querySelector(".current")?.offsetTop ?? 0) - 50;
    }
    const running = runningLines(scene);
    for (const item of root.querySelectorAll("[data-line]")) item.classList.toggle("running", running.includes(item.dataset.line));
    const said = this.find(".sentence");
    said.textContent = this.data.still ? "" : sentence(record, scene);
    said.dataset.event = frame.event ?? "";
    if (this.tree) this.find(".size").textContent = scene.nodes ? `${counted(scene.nodes.filter((node) => node.visits).length, "node")}` : "";
    this.find("[data-act=phases]")?.setAttribute("aria-pressed", this.byPhase);
    this.find(".scrub input").value = this.index;
    this.find("output").textContent = `${this.index + 1} / ${this.frames.length}`;
    Object.assign(root.dataset, { frame: this.index, phase: this.phase });
    this.stale = false;
  }

  hover(event) {
    const [node, vertex] = [this.scene?.nodes && this.tree.nodeAt(event), event.target.dataset.vertex];
    const tip = this.find(".tip");
    tip.hidden = node === undefined && vertex === undefined;
    if (tip.hidden) return;
    tip.innerHTML = node === undefined ? vertexTip(this.record.map, Number(vertex)) : nodeTip(this.record, this.scene, node);
    const [x, y] = pointerIn(this.root, event);
    tip.style.left = `${Math.min(x + 14, this.root.clientWidth - tip.offsetWidth)}px`;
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

export default function mountPlayer({ parentElement, data }) {
  const root = rootOf(parentElement, "player");
  if (root.player?.data.id !== data.id) {
    root.player?.close();
    root.player = new Player(root, data);
  }
  root.player.data = data;
  return () => root.player?.close();
}
