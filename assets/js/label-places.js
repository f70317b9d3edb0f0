// Puts short labels on a map where they cover least.
import { label } from "./draw.js";

const [LETTER, HALF_HEIGHT] = [6.2, 7];

export class LabelPlaces {
  // Whatever lies outside the map counts as covered.
  constructor(width, height) {
    this.taken = [];
    for (const x of [-width, 2 * width]) this.reserve(x, 0, width, 2 * height);
    for (const y of [-height, 2 * height]) this.reserve(0, y, 2 * width, height);
  }

  // Marks a box as covered, by its centre and its half width and height.
  reserve(x, y, across, down) {
    this.taken.push([x, y, across, down]);
  }

  overlap(x, y, across) {
    const shared = ([otherX, otherY, otherAcross, otherDown]) =>
      Math.max(across + otherAcross - Math.abs(x - otherX), 0) *
      Math.max(HALF_HEIGHT + otherDown - Math.abs(y - otherY), 0);
    return this.taken.reduce((sum, box) => sum + shared(box), 0);
  }

  // `centres(across)` lists the places to try, best first, for a label of that half width.
  // One that `mayGo` is left out where it would be unreadable.
  place(text, kind, centres, mayGo = false) {
    const across = (LETTER * text.length) / 2 + 1;
    const cost = ([x, y]) => this.overlap(x, y, across);
    const [x, y] = centres(across).reduce((best, other) => (cost(other) < cost(best) ? other : best));
    if (mayGo && cost([x, y]) > 0.8 * across * HALF_HEIGHT) return "";
    this.reserve(x, y, across, HALF_HEIGHT);
    return label(x, y + 4, text, `middle halo ${kind}`);
  }

  beside([x, y], radius, text, kind, mayGo) {
    return this.place(
      text,
      kind,
      (across) => [
        [x + radius + across + 1, y],
        [x - radius - across - 1, y],
        [x, y - radius - HALF_HEIGHT - 1],
        [x, y + radius + HALF_HEIGHT + 1],
      ],
      mayGo,
    );
  }

  along([x1, y1], [x2, y2], text, kind) {
    const shares = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74];
    return this.place(text, kind, () => shares.map((share) => [x1 + share * (x2 - x1), y1 + share * (y2 - y1)]));
  }
}
