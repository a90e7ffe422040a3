// The replay's clock and controls. Its panes show the same time, and move together.

const OPENING_TRIALS = 60;
const WIDE_PLAN = 2.3;

class Replay {
  constructor(runs, drawingOf) {
    Object.assign(this, { runs: runs.map((each) => new Run(each)), drawingOf, end: runs[0].end, playing: false });
    this.panes = [...document.querySelectorAll("#replay .pane")].map((root) => new Pane(root, this));
    this.chosen = this.panes.map((pane) => this.runs[pane.part("choice").selectedIndex]);
    this.time = this.busiestTime();
    this.panes.forEach((pane, n) => pane.part("choice").addEventListener("change", ({ target }) => {
      this.chosen[n] = this.runs[target.selectedIndex];
      this.show();
    }));
    byId("side-by-side")?.addEventListener("change", () => this.show());
    byId("play").addEventListener("click", () => this.toggle());
    byId("time").max = this.end;
    byId("time").addEventListener("input", ({ target }) => this.seek(target.valueAsNumber));
    byId("replay").addEventListener("keydown", (event) => {
      if (event.key !== " " || !event.target.matches(".frame, #time")) return;
      event.preventDefault();
      this.toggle();
    });
    zoomButtons(byId("replay"), () => this.shown.at(-1).viewport);
  }

  /** Return a time at which the most trains run or wait on the layout, with most of the replay to come. */
  busiestTime() {
    const times = Array.from({ length: OPENING_TRIALS }, (_, n) => Math.round(this.end / 3 * (1 - n / OPENING_TRIALS)));
    const counts = times.map((time) => this.chosen.flatMap((run) => run.at(time)).filter(({ place, wait }) => place && (place.speed || wait)).length);
    return times[counts.indexOf(Math.max(...counts))];
  }

  show() {
    this.shown = byId("side-by-side")?.checked ? this.panes : this.panes.slice(-1);
    const [left, top, right, bottom] = this.drawingOf(this.chosen.at(-1).variant).box;
    byId("panes").className = this.shown.length > 1 && right - left < WIDE_PLAN * (bottom - top) ? "abreast" : "";
    this.panes.forEach((pane, n) => {
      pane.root.hidden = !this.shown.includes(pane);
      pane.show(this.chosen[n], this.drawingOf(this.chosen[n].variant));
    });
    this.seek(this.time);
  }

  moved(pane) {
    if (this.isMoving || !pane.viewport?.zoom) return;
    this.isMoving = true;
    const { drawing, x, y, zoom } = pane.viewport;
    for (const each of this.shown.filter(({ viewport }) => viewport?.drawing === drawing)) {
      if (each !== pane) each.viewport.moveTo(x, y, zoom);
      each.draw(this.time);
    }
    this.isMoving = false;
  }

  seek(time) {
    this.time = Math.min(Math.max(time, 0), this.end);
    byId("time").value = this.time;
    byId("time").setAttribute("aria-valuetext", clockTime(this.time));
    byId("clock").textContent = clockTime(this.time);
    for (const pane of this.shown) pane.draw(this.time);
  }

  toggle() {
    this.playing = !this.playing;
    byId("play").textContent = this.playing ? "Pause" : "Play";
    // A screen reader would never finish the changing speeds.
    for (const pane of this.panes) pane.part("state").setAttribute("aria-live", this.playing ? "off" : "polite");
    cancelAnimationFrame(this.request);
    if (!this.playing) return;
    if (this.time >= this.end) this.seek(0);
    let last;
    const step = (now) => {
      this.seek(this.time + (now - (last ?? now)) / 1000 * byId("speed").value);
      last = now;
      if (this.time < this.end) this.request = requestAnimationFrame(step);
      else this.toggle();
    };
    this.request = requestAnimationFrame(step);
  }
}
