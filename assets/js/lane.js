// One record's sentence and panels. Two lanes stand side by side.
import { armTip, drawArms } from "./arms-panel.js";
import { asides, verdict } from "./asides.js";
import { drawBounds } from "./bounds-panel.js";
import { drawCards } from "./cards-panel.js";
import { label, magnified } from "./draw.js";
import { drawEvidence } from "./evidence-panel.js";
import { runningLines } from "./listing.js";
import { drawMap, vertexTip } from "./map-panel.js";
import { rewardAfter, sentence } from "./narration.js";
import { counted, figure } from "./numbers.js";
import { drawCosts, listStops } from "./plan-panels.js";
import { gradeOf, sheetMarkup, sheetOf } from "./sheet.js";
import { sceneOf } from "./timeline.js";
import { TreePanel, nodeTip } from "./tree-panel.js";
import { hasFailed } from "./windows.js";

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
    if (panel === "map") return drawMap(record, scene, width, height);
    if (panel === "costs") return drawCosts(record, scene, width, height);
    if (!scene.board) return label(width / 2, height / 2, "This search was not recorded", "middle muted");
    if (panel === "tree") return this.tree.draw(record, scene, width, height);
    const draw = { arms: drawArms, evidence: drawEvidence, cards: drawCards, bounds: drawBounds }[panel];
    return draw(record, scene, width, height);
  }

  // `view` has the `phase`, `byPhase` and `magnification`. By hand it also has the `stage`, whether it
  // `isAsking` its question, and the student's `pick`.
  draw(index, view) {
    const { record } = this;
    const scene = (this.scene = sceneOf(record, this.frames[index], view.phase, view.byPhase, view.stage));
    this.sheet = view.stage && sheetOf(record, scene);
    scene.showsRewards = view.magnification !== 1 || record.kind === "story";
    scene.isAsking = view.isAsking;
    if (scene.isAsking) [scene.litNodes, scene.branch] = [scene.litNodes?.slice(0, -1), scene.branch?.slice(0, -1)];
    if (this.tree) this.tree.magnification = view.magnification;
    for (const [svg, width, height] of this.sized) {
      const paint = () => this.paint(svg.dataset.panel, width / view.magnification, height / view.magnification);
      const marks = width ? magnified(view.magnification, paint) : "";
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
    if (this.sheet) this.workOut(scene, view.pick);
    else if (!view.isStill) this.narrate(scene);
    if (record.kind !== "bandit") this.count(scene);
  }

  sheetAt(index, stage) {
    return sheetOf(this.record, sceneOf(this.record, this.frames[index], stage.phase, true, stage));
  }

  workOut(scene, pick) {
    const { sheet } = this;
    const [body, said] = [this.find(".sheet > div"), this.find(".sentence")];
    const grade = pick && gradeOf(sheet, pick);
    const response = { right: "Right. ", close: "Close enough. ", wrong: `Not ${pick}. ` }[grade] ?? "";
    this.write(".sentence", scene.isAsking ? `${sheet.question} Click your pick.` : response + sheet.said.trim());
    this.write(".sheet h3 span", sheet.title);
    this.judge(scene);
    if (scene.isAsking) said.dataset.event = "question";
    else if (grade) said.dataset.event = grade === "wrong" ? "wrong" : "right";
    else said.dataset.event = (scene.stage.phase === 3 && scene.event) || "";
    const markup = sheetMarkup(sheet, scene.isAsking, pick);
    if (markup === body.markup) return;
    body.innerHTML = body.markup = markup;
    const [rows, chosen] = [body.querySelector(".rows"), body.querySelector(".chosen")];
    if (chosen && (sheet.rows.length > 4 || scene.showsRewards))
      rows.scrollTop = chosen.offsetTop - rows.clientHeight / 2;
  }

  judge(scene) {
    const [kind, words] = verdict(this.record, scene.isAsking ? { ...scene, event: null } : scene) ?? ["", ""];
    this.write(".verdict", words);
    this.find(".verdict").dataset.kind = kind;
  }

  narrate(scene) {
    this.write(".sentence", sentence(this.record, scene).trim());
    this.write(".asides", asides(this.record, scene, this.frames).join(" "));
    this.find(".sentence").dataset.event = hasFailed(this.record, scene.legs) ? "failure" : (scene.event ?? "");
    this.judge(scene);
  }

  count(scene) {
    const { record } = this;
    const unmade = scene.pulling && !scene.pulled && scene.phase < 2 ? record.rollouts : 0;
    const rollouts = counted(
      scene.before + scene.spent - unmade,
      record.rules?.evaluate === "own" ? "iteration" : "rollout",
    );
    const decision = scene.legs + (scene.moving ? 0 : 1);
    this.write(".running-rollouts", rollouts);
    this.write(".running-reward", `reward ${figure(rewardAfter(record, scene.legs))}`);
    const costs = scene.stage?.kind === "roll-out" ? "drawn" : "average";
    const caption = scene.stage ? `+rewards, and ${costs} costs` : `decision ${decision} · ${rollouts}`;
    this.write(".map small", record.kind === "tree" ? caption : "");
    this.write(".size", scene.nodes ? counted(scene.nodes.filter((node) => node.visits).length, "node") : "");
  }

  // A title and lines of text for whatever is under the pointer.
  tipAt(event) {
    const { record, scene } = this;
    if (!scene || scene.isAsking || !this.element.contains(event.target)) return null;
    const node = scene.nodes && this.tree.nodeAt(event);
    if (node !== undefined) return nodeTip(record, scene, node);
    const [vertex, arm] = [event.target.dataset.vertex, event.target.closest("[data-arm]")?.dataset.arm];
    if (vertex !== undefined) return vertexTip(record.map, Number(vertex));
    return arm === undefined ? null : armTip(record, scene, Number(arm));
  }
}
