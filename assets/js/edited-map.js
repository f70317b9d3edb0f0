// A map that pans and zooms. Its edits are numbered, drawn at once, and dropped when Python acknowledges them.
import { clamp, fitPoints, pointerIn, zoomAbout, zoomByWheel } from "./draw.js";

// A subclass has `extent()` (x, y and a margin), `grabbed(event, spot)`, `dragEdit(grabbed, spot)`, `tap` and `draw`.
export class EditedMap {
  constructor(root, markup) {
    root.innerHTML = markup;
    const svg = root.querySelector("svg");
    Object.assign(this, { root, svg, pending: [], sent: 0, client: String(Math.random()) });
    svg.onpointerdown = (event) => this.press(event);
    svg.onpointermove = (event) => this.move(event);
    svg.onpointerup = (event) => this.release(event);
    svg.onpointercancel = () => (this.drag = null);
    zoomByWheel(svg, (...how) => this.zoom(...how));
    new ResizeObserver(() => svg.clientWidth !== this.width && this.fit()).observe(svg);
  }

  update(data, setStateValue) {
    const isAnother = data.origin !== this.data?.origin;
    Object.assign(this, { data, setStateValue });
    this.pending = this.pending.filter((edit) => edit.number > (data.done[this.client] ?? 0));
    if (isAnother) this.fit();
    else this.draw();
  }

  // Those that Python has not acknowledged, and the one under the pointer.
  get edits() {
    return [...this.pending, ...(this.drag?.edit ? [this.drag.edit] : [])];
  }

  send(edit) {
    this.pending.push({ ...edit, number: ++this.sent });
    this.setStateValue("edits", { client: this.client, list: [...this.pending] });
    dispatchEvent(new Event("sopcc-edit")); // see held-clicks.js
    this.draw();
  }

  fit() {
    const [xs, ys, margin] = this.extent();
    this.width = this.svg.clientWidth;
    this.view = fitPoints(xs, ys, this.width || 600, this.svg.clientHeight || 400, margin);
    this.fitted = this.view.scale;
    this.draw();
  }

  zoom(factor, x = this.svg.clientWidth / 2, y = this.svg.clientHeight / 2) {
    zoomAbout(this.view, x, y, clamp(this.view.scale * factor, this.fitted / 20, this.fitted * 1000) / this.view.scale);
    this.draw();
  }

  act(name) {
    if (name === "fit") this.fit();
    else if (name === "zoomIn" || name === "zoomOut") this.zoom(name === "zoomIn" ? 1.4 : 1 / 1.4);
  }

  press(event) {
    if (event.button) return;
    const from = pointerIn(this.svg, event);
    this.svg.setPointerCapture(event.pointerId);
    this.drag = { from, view: { ...this.view }, grabbed: this.grabbed(event, from) };
  }

  move(event) {
    const [{ drag }, [x, y]] = [this, pointerIn(this.svg, event)];
    if (drag) drag.moved ||= Math.hypot(x - drag.from[0], y - drag.from[1]) > 4;
    if (!drag?.moved) return;
    drag.edit = drag.grabbed === undefined ? null : this.dragEdit(drag.grabbed, [x, y]);
    if (!drag.edit) Object.assign(this.view, { x: drag.view.x + x - drag.from[0], y: drag.view.y + y - drag.from[1] });
    this.draw();
  }

  release(event) {
    const { drag } = this;
    this.drag = null;
    if (drag?.edit) this.send(drag.edit);
    else if (drag && !drag.moved) this.tap(pointerIn(this.svg, event), drag.grabbed);
  }
}
