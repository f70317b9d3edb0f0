// Small helpers for markup built from strings. Users' text always goes through `safe`.

export const safe = (text) => String(text).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
let magnification = 1;
export const px = (value) => (magnification * value).toFixed(1);
export const short = (text, most) => (text.length > most ? `…${text.slice(1 - most)}` : text);

// Returns what `paint` draws, with every coordinate multiplied by `factor`. Type is sized by the style sheet.
export function magnified(factor, paint) {
  magnification = factor;
  try {
    return paint();
  } finally {
    magnification = 1;
  }
}

export function line(x1, y1, x2, y2, kind, more = "") {
  return `<line x1="${px(x1)}" y1="${px(y1)}" x2="${px(x2)}" y2="${px(y2)}" class="${kind}" ${more}/>`;
}

export function box(x, y, width, height, kind, more = "") {
  const size = `width="${px(Math.max(width, 0))}" height="${px(Math.max(height, 0))}"`;
  return `<rect x="${px(x)}" y="${px(y)}" ${size} class="${kind}" ${more}/>`;
}

export function dot(x, y, radius, kind, more = "") {
  return `<circle cx="${px(x)}" cy="${px(y)}" r="${px(radius)}" class="${kind}" ${more}/>`;
}

export function diamond(x, y, radius, kind, more = "") {
  const r = px(radius * 1.25);
  return `<path d="M${px(x)} ${px(y)}m-${r} 0l${r} -${r}l${r} ${r}l-${r} ${r}z" class="${kind}" ${more}/>`;
}

export function label(x, y, text, kind = "") {
  return `<text x="${px(x)}" y="${px(y)}" class="${kind}">${safe(text)}</text>`;
}

export function polyline(points, kind) {
  return `<polyline points="${points.map(([x, y]) => `${px(x)},${px(y)}`).join(" ")}" class="${kind}"/>`;
}

// Places points in a box with one scale on both axes, y upwards.
export function fitPoints(xs, ys, width, height, margin) {
  const [left, right, low, high] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const fitting = Math.min((width - 2 * margin) / (right - left), (height - 2 * margin) / (high - low));
  const scale = Number.isFinite(fitting) ? fitting : 200;
  return { scale, x: width / 2 - (scale * (left + right)) / 2, y: height / 2 + (scale * (low + high)) / 2 };
}

export function zoomAbout(view, x, y, factor) {
  view.x = x + (view.x - x) * factor;
  view.y = y + (view.y - y) * factor;
  view.scale *= factor;
}

export function pointerIn(element, event) {
  const frame = element.getBoundingClientRect();
  return [event.clientX - frame.left, event.clientY - frame.top];
}

// The one element that a component draws in, made on first use.
export function rootOf(parent, kind) {
  let root = parent.querySelector(`.${kind}`);
  if (!root) {
    root = parent.appendChild(document.createElement("div"));
    root.className = `sopcc ${kind}`;
  }
  return root;
}

export function zoomByWheel(svg, zoom) {
  const turn = (event) => {
    event.preventDefault();
    zoom(Math.exp(-event.deltaY / 400), ...pointerIn(svg, event));
  };
  svg.addEventListener("wheel", turn, { passive: false });
}
