// Present mode: the player fills the screen in large type, and the teacher turns its panels on one at a time.

// Panels are laid out for type of 11 px. This factor makes that a little over 20 px in a window of 1366 × 768.
const magnificationNow = () => Math.max(1.85 * Math.min(innerWidth / 1366, innerHeight / 768), 1);
const MOST_PANELS = 3; // more would be too narrow for such type

// Each switch's name, and the class of what it shows: in the overview, and then by hand.
const SWITCHES = [
  ["Words", "words", "words"],
  ["Map", "map", "map"],
  ["Tree", "tree", "cards"],
  ["Arms", "arms", "arms"],
  ["Arms", "bounds", "bounds"],
  ["Working", null, "sheet"],
  ["Evidence", "evidence", null],
  ["Algorithm", "algorithm", null],
  ["Costs", "costs", null],
  ["Stops", "stops", null],
];

export class Presenter {
  constructor(root, redraw) {
    Object.assign(this, { root, redraw, isOn: false, shown: [] });
    this.onFullscreen = () => !document.fullscreenElement && this.leave();
    document.addEventListener("fullscreenchange", this.onFullscreen);
  }

  get magnification() {
    return this.isOn ? magnificationNow() : 1;
  }

  close() {
    this.leave();
    document.removeEventListener("fullscreenchange", this.onFullscreen);
  }

  // Where a browser refuses the full screen, the player still fills the window.
  enter(byHand) {
    Object.assign(this, { isOn: true, byHand });
    const names = this.switches().map(({ name }) => name);
    this.shown = ["Words", byHand && names.includes("Tree") ? "Tree" : names[1]];
    this.root.requestFullscreen?.().catch(() => {});
    this.root.focus();
    this.redraw();
  }

  leave() {
    if (!this.isOn) return;
    this.isOn = false;
    if (document.fullscreenElement) document.exitFullscreen().catch(() => {});
    this.redraw();
  }

  switches() {
    return SWITCHES.map(([name, ...kinds]) => ({ name, kind: kinds[Number(this.byHand)] })).filter(
      ({ kind }) => kind && this.root.querySelector(`.words.${kind}, section.${kind}`),
    );
  }

  // One more panel than fits takes the place of the one that has been on longest.
  flip(number) {
    const offered = this.switches().map(({ name }) => name);
    const name = offered[number - 1];
    if (!this.isOn || !name) return;
    const shown = this.shown.includes(name) ? this.shown.filter((other) => other !== name) : [...this.shown, name];
    const most = this.root.classList.contains("duel") ? 1 : this.byHand ? 2 : MOST_PANELS;
    const panels = shown.filter((one) => one !== "Words" && offered.includes(one)).slice(-most);
    this.shown = shown.filter((one) => one === "Words" || panels.includes(one));
    this.redraw();
  }

  arrange(byHand) {
    const { root } = this;
    if (this.isOn && byHand !== this.byHand) {
      this.byHand = byHand;
      const names = this.switches().map(({ name }) => name);
      const words = this.shown.filter((name) => name === "Words");
      this.shown = [...words, ...(byHand ? [names.includes("Tree") ? "Tree" : names[1], "Working"] : [names[1]])];
    }
    root.classList.toggle("presenting", this.isOn);
    root.style.setProperty("--px", `${this.magnification}px`);
    const switches = this.isOn ? this.switches() : [];
    const on = switches.filter(({ name }) => this.shown.includes(name));
    for (const part of root.querySelectorAll(".words, section"))
      part.classList.toggle(
        "on",
        on.some(({ kind }) => part.classList.contains(kind)),
      );
    const buttons = switches.map(
      (one, i) =>
        `<button data-act="flip" data-number="${i + 1}" aria-pressed="${on.includes(one)}">` +
        `<kbd>${i + 1}</kbd>${one.name}</button>`,
    );
    const markup = this.isOn ? `${buttons.join("")}<button data-act="present" class="leave">Leave</button>` : "";
    const bar = root.querySelector(".switches");
    if (markup === bar.markup) return;
    if (bar.matches(":focus-within")) root.focus();
    bar.innerHTML = bar.markup = markup;
  }
}
