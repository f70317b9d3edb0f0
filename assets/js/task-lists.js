// The plan's three lists, with a timeline beside them and a button to argue with each task.
import { rootOf, safe } from "./draw.js";

const percent = (share) => `${(100 * Math.min(Math.max(share, 0), 1)).toFixed(2)}%`;

function span(data, kind, from, to, title) {
  const place = `left:${percent(from / data.length)};right:${percent(1 - to / data.length)}`;
  return `<i class="${kind}" style="${place}" title="${safe(title)}"></i>`;
}

function timeline(data, task) {
  const { opens, closes, start, wait, minutes } = task;
  let marks = task.window && closes >= 0 ? span(data, "window", opens, closes, `Begin ${task.window}`) : "";
  if (start !== null && wait >= 0.5) marks += span(data, "wait", start - wait, start, `Wait ${Math.round(wait)} min`);
  if (start !== null) marks += span(data, "work", start, start + minutes, `${Math.round(minutes)} min`);
  return `<span class="track">${marks}</span>`;
}

function row(data, task) {
  const facts = task.facts.length ? `<small>${safe(task.facts.join(" "))}</small>` : "";
  const note = task.note ? `<small class="note">${safe(task.note)}</small>` : "";
  const buttons = task.buttons.map(
    ([choice, text]) =>
      `<button data-task="${safe(task.name)}" data-choice="${choice}"
        aria-label="${text}: ${safe(task.name)}">${text}</button>`,
  );
  const heading = task.heading ? `<li class="field">${safe(task.heading)}</li>` : "";
  return `${heading}<li><time>${safe(task.when)}</time>
    <span class="what"><b>${safe(task.title)}</b>${task.tag ? ` <em>${task.tag}</em>` : ""}${facts}${note}</span>
    ${timeline(data, task)}<span class="buttons">${buttons.join("")}</span></li>`;
}

function section(data, { title, about, tasks, count }) {
  const more = count > tasks.length ? `<li class="field">The Tasks tab has ${count - tasks.length} more.</li>` : "";
  return `<section aria-label="${title}"><h3>${title} <small>${safe(about)}</small></h3>
    <ul>${tasks.map((task) => row(data, task)).join("")}${more}</ul></section>`;
}

class TaskLists {
  constructor(root) {
    Object.assign(this, { root, pending: [], sent: 0, client: String(Math.random()) });
    root.innerHTML = '<div class="top"></div><div class="lists" tabindex="0"></div>';
    root.onclick = ({ target }) => {
      const { task, choice, list } = target.dataset;
      if (list) this.showList(list);
      if (task === undefined) return;
      this.pending.push({ name: task, choice, number: ++this.sent });
      this.setStateValue("edits", { client: this.client, list: [...this.pending] });
      target.disabled = true;
    };
  }

  showList(index) {
    const lists = this.root.querySelector(".lists");
    const section = lists.children[index];
    if (lists.scrollHeight > lists.clientHeight) lists.scrollTop = section.offsetTop - lists.offsetTop;
    else section.scrollIntoView();
  }

  update(data, setStateValue) {
    this.setStateValue = setStateValue;
    this.pending = this.pending.filter((edit) => edit.number > (data.done[this.client] ?? 0));
    const ticks = data.ticks.map(([at, text]) => `<span style="left:${percent(at / data.length)}">${text}</span>`);
    const jumps = data.lists.map(({ title, count }, i) => `<button data-list="${i}">${title} · ${count}</button>`);
    const top = `<div class="controls">${jumps.join("")}<span class="key"><i class="work"></i>work
      <i class="wait"></i>wait <i class="window"></i>may begin</span></div>
      <div class="axis"><span class="track">${ticks.join("")}</span></div>`;
    const lists = data.lists.map((list) => section(data, list)).join("");
    for (const [element, markup] of [top, lists].map((markup, i) => [this.root.children[i], markup]))
      if (element.markup !== markup || !this.pending.length) this.replace(element, markup);
    Object.assign(this.root.dataset, { final: data.final, pending: this.pending.length });
  }

  // Drawing the same list again would lose the keyboard's focus.
  replace(element, markup) {
    if (element.markup !== markup) element.innerHTML = element.markup = markup;
    else for (const button of element.querySelectorAll(":disabled")) button.disabled = false;
  }
}

export default function mountTaskLists({ parentElement, data, setStateValue }) {
  const root = rootOf(parentElement, "task-lists");
  (root.lists ??= new TaskLists(root)).update(data, setStateValue);
}
