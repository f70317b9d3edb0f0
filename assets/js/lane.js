// One record's sentence and panels. Two lanes stand side by side.
import { armTip, drawArms } from "./arms-panel.js";
import { asides, verdict } from "./asides.js";
import { label } from "./draw.js";
import { drawEvidence } from "./evidence-panel.js";
import { runningLines } from "./listing.js";
import { drawMap, vertexTip } from "./map-panel.js";
import { rewardAfter, sentence } from "./narration.js";
import { counted, figure } from "./numbers.js";
import { drawCosts, listStops } from "./plan-panels.js";
import { sceneOf } from "./timeline.js";
import { TreePanel, nodeTip } from "./tree-panel.js";

export class Lane {
  constructor(element, record, frames, redraw) {
    Object.assign(this, { element, record, frames });
    if (record.kind === "tree") this.tree = new TreePanel(this.find("[data-panel=tree]"), redraw);
  }

  find(selector) {
    return this.element.querySelector(selector);
  }

  write(selector, text) {
    const target = this.find(selector);
    if (target && target.textContent !== text) target.textContent = text;
  }

  // Sizes are all read before anything is written, so that the page is laid out once.
  measure() {
    this.sized = [...this.element.querySelectorAll("[data-panel]")].map((svg) => [
      svg,
      svg.clientWidth,
      svg.clientHeight,
    ]);
  }

  paint(panel, width, height) {
    const { record, scene } = this;
    if (panel === "map") return drawMap(record, scene.moving ? { legs: scene.legs } : scene, width, height);
    if (panel === "costs") return drawCosts(record, scene, width, height);
    if (!scene.board) return label(width / 2, height / 2, "This search was not recorded", "middle muted");
    if (panel === "tree") return this.tree.draw(record, scene, width, height);
    return (panel === "arms" ? drawArms : drawEvidence)(record, scene, width, height);
  }

  draw(index, phase, byPhase) {
    const { record } = this;
    const scene = (this.scene = sceneOf(record, this.frames[index], phase, byPhase));
    for (const [svg, width, height] of this.sized) {
      const marks = width ? this.paint(svg.dataset.panel, width, height) : "";
      if (marks !== svg.marks) svg.innerHTML = svg.marks = marks;
    }
    if (record.kind === "plan") {
      const list = this.find(".stops ol");
      list.innerHTML = listStops(record, scene);
      list.scrollTop = (list.querySelector(".current")?.offsetTop ?? 0) - 50;
    }
    const running = runningLines(scene);
    for (const item of this.element.querySelectorAll("[data-line]")) {
      item.classList.toggle(
        "running",
        item.dataset.line.split(" ").some((key) => running.includes(key)),
      );
    }
    if (this.find(".sentence").offsetParent) this.narrate(scene);
    if (record.kind !== "bandit") this.count(scene);
  }

  narrate(scene) {
    const [kind, words] = verdict(this.record, scene) ?? ["", ""];
    this.write(".sentence", sentence(this.record, scene).trim());
    this.write(".asides", asides(this.record, scene, this.frames).join(" "));
    this.write(".verdict", words);
    this.find(".sentence").dataset.event = scene.event ?? "";
    this.find(".verdict").dataset.kind = kind;
  }

  count(scene) {
    const { record } = this;
    const unmade = scene.pulling && !scene.pulled && scene.phase < 2 ? record.rollouts : 0;
    const rollouts = counted(scene.before + scene.spent - unmade, "rollout");
    const decision = scene.legs + (scene.moving ? 0 : 1);
    this.write(".running-rollouts", rollouts);
    this.write(".running-reward", `reward ${figure(rewardAfter(record, scene.legs))}`);
    this.write(".map small", record.kind === "tree" ? `decision ${decision} · ${rollouts}` : "");
    this.write(".size", scene.nodes ? counted(scene.nodes.filter((node) => node.visits).length, "node") : "");
  }

  // A title and lines of text for whatever is under the pointer.
  tipAt(event) {
    const { record, scene } = this;
    if (!scene || !this.element.contains(event.target)) return null;
    const node = scene.nodes && this.tree.nodeAt(event);
    if (node !== undefined) return nodeTip(record, scene, node);
    const [vertex, arm] = [event.target.dataset.vertex, event.target.closest("[data-arm]")?.dataset.arm];
    if (vertex !== undefined) return vertexTip(record.map, Number(vertex));
    return arm === undefined ? null : armTip(record, scene, Number(arm));
  }
}
