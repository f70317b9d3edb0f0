// A result's words and Plotly figures. Figures are updated in place, so none goes blank while results come in.
import { rootOf } from "./draw.js";

const GRID = "rgba(128, 140, 155, 0.22)";
const AXIS = { gridcolor: GRID, zerolinecolor: "rgba(128, 140, 155, 0.6)", title: { standoff: 8 }, automargin: true };
const TEMPLATE = {
  layout: {
    font: { color: "#1b2733", size: 12, family: '"Source Sans", "Source Sans Pro", Arial, sans-serif' },
    paper_bgcolor: "rgba(0, 0, 0, 0)",
    plot_bgcolor: "rgba(0, 0, 0, 0)",
    colorway: ["#1683CC", "#E69F00", "#009E73", "#CC79A7"],
    hoverlabel: { bgcolor: "#24313f", bordercolor: "#24313f", font: { color: "#fff" } },
    modebar: { bgcolor: "rgba(0, 0, 0, 0)", color: "#8090a0", activecolor: "#1683CC" },
    xaxis: AXIS,
    yaxis: AXIS,
  },
};
// Seven inches wide at 300 dots an inch.
const PRINT = { width: 700, scale: 3 };

function loadPlotly(address) {
  window.sopccPlotly ??= new Promise((resolve, reject) => {
    if (window.Plotly) return resolve(window.Plotly);
    const tag = Object.assign(document.createElement("script"), { src: address });
    tag.onload = () => resolve(window.Plotly);
    tag.onerror = () => {
      window.sopccPlotly = null;
      reject(new Error("The charts' script could not be loaded. Reload the page."));
    };
    document.head.append(tag);
  });
  return window.sopccPlotly;
}

const plainTitle = (figure) => new DOMParser().parseFromString(figure.layout.title.text, "text/html").body.textContent;

function save(Plotly, cell, format) {
  const [plot, title] = [cell.querySelector(".plot"), cell.figure.layout.title.text];
  const layout = { ...structuredClone(plot.layout), paper_bgcolor: "#fff" };
  // The picture cannot use the page's font. A legend that was measured in that narrower one would be cut off.
  layout.font = { ...layout.font, family: "Arial, Helvetica, sans-serif" };
  layout.legend = { ...layout.legend, maxheight: 1 };
  layout.title = { text: title, font: { size: 15 }, x: 0.01, y: 1, yanchor: "top", pad: { t: 10 } };
  if (layout.meta?.note) layout.title.subtitle = { text: layout.meta.note, font: { size: 11 } };
  layout.margin = { l: 12, r: 24, b: 12, t: (title ? 52 : 12) + (layout.meta?.note ? 16 : 0) };
  const words = plainTitle(cell.figure)
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? ["chart"];
  const size = {
    width: PRINT.width,
    height: Math.max(layout.height + 40, 340),
    scale: format === "png" ? PRINT.scale : 1,
  };
  return Plotly.downloadImage({ data: plot.data, layout }, { format, filename: words.join("-"), ...size });
}

function newCell() {
  const cell = document.createElement("figure");
  const button = (format, title) => `<button data-format="${format}" title="${title}">${format.toUpperCase()}</button>`;
  const saves = button("svg", "Save as SVG") + button("png", "Save as a PNG for print, 2,100 pixels wide");
  cell.innerHTML = `<figcaption><b></b><span class="saves">${saves}</span></figcaption><div class="plot"></div>`;
  return cell;
}

function paint(Plotly, cell) {
  const [plot, { data, layout }] = [cell.querySelector(".plot"), structuredClone(cell.figure)];
  const stamp = `${plot.clientWidth} ${cell.text}`;
  if (!plot.clientWidth || stamp === cell.painted) return;
  cell.painted = stamp;
  const isMap = layout.dragmode === "pan";
  const config = {
    displaylogo: false,
    displayModeBar: isMap,
    modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d"]],
  };
  const own = { template: TEMPLATE, width: plot.clientWidth, uirevision: layout.title.text || "untitled" };
  // A finger that drags over a chart should scroll the page.
  const touch = matchMedia("(pointer: coarse)").matches && !isMap ? { dragmode: false } : {};
  Plotly.react(plot, data, { ...layout, ...own, ...touch, title: { text: "" } }, config);
}

function arrange(grid, figures, across) {
  grid.style.setProperty("--across", across);
  grid.style.setProperty("--across-narrow", across > 2 ? 2 : 1);
  while (grid.children.length > figures.length) grid.lastChild.remove();
  figures.forEach((figure, place) => {
    const cell = grid.children[place] ?? grid.appendChild(newCell());
    Object.assign(cell, { figure, text: JSON.stringify(figure) });
    cell.classList.toggle("map", figure.layout.dragmode === "pan");
    cell.querySelector("b").textContent = plainTitle(figure);
    cell.querySelector(".plot").style.height = `${figure.layout.height}px`;
  });
}

// The server has escaped this markup.
function write(element, markup) {
  if (markup === undefined || element.markup === markup) return;
  const open = element.querySelector("details")?.open;
  element.innerHTML = element.markup = markup;
  if (open) element.querySelector("details")?.setAttribute("open", "");
}

export default function mountCharts({ parentElement, data }) {
  const root = rootOf(parentElement, "charts");
  if (!root.firstChild) root.innerHTML = '<div class="above"></div><div class="grid"></div><div class="below"></div>';
  const [above, grid, below] = root.children;
  write(above, data.above);
  write(below, data.below);
  arrange(grid, JSON.parse(data.figures), data.across);
  if (!grid.firstChild) return;
  const draw = (Plotly) => {
    const paintAll = () => {
      for (const cell of grid.children) paint(Plotly, cell);
    };
    root.watcher ??= new ResizeObserver(() => requestAnimationFrame(paintAll));
    root.watcher.observe(grid);
    grid.onclick = ({ target }) =>
      target.dataset?.format && save(Plotly, target.closest("figure"), target.dataset.format);
    paintAll();
  };
  loadPlotly(data.plotly).then(draw, (error) => (above.textContent = above.markup = error.message));
}
