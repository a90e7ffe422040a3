// One variant in the replay: its plan with trains and signals, its graph, and its list of trains.

const HEAD_ARROW = "M-10 -7L2 0L-10 7Z";
// On a crowded map, assumed signals appear once its tracks begin to part, or from this zoom.
const SIGNALS_FROM_SHARE = 0.2;
const SIGNALS_FROM_ZOOM = 8;
const NAME_ABOVE_PX = 15;
const MOST_TRAINS_LISTED = 16;
const MOST_NAMED_ON_PLAN = 12;

/** Return the line of a part of a segment, in its own direction. */
function directedLine(drawing, part) {
  const [line] = linesOf(drawing, [part]);
  return part[1] > part[2] ? line.reverse() : line;
}

function headingOf(line) {
  const [x, y] = line.at(-1);
  const [x0, y0] = line.findLast(([a, b]) => a !== x || b !== y) ?? [x - 1, y];
  return Math.atan2(y - y0, x - x0) * 180 / Math.PI;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

class Pane {
  /** `replay` is told when the reader chooses a train or a time, or moves the plan. */
  constructor(root, replay) {
    const part = (name) => root.querySelector(`.${name}`);
    Object.assign(this, { root, replay, part, frame: part("frame"), buttons: new Map() });
    steer(this.frame, () => this.viewport, (_, dx, dy) => this.choose(this.trainAt(dx, dy)));
  }

  show(run, drawing) {
    if (run === this.run && drawing === this.viewport.drawing) return;
    const layers = ["rails", "reserved", "obstacle", "bodies", "labels"].map((name) => [name, element("g", { class: name })]);
    this.layers = Object.fromEntries(layers);
    const { rails, reserved, obstacle, bodies, labels } = this.layers;
    const marks = drawing.marks.cloneNode(true);
    for (const mark of marks.querySelectorAll("[data-area]")) mark.remove();
    const stated = new Map([...marks.querySelectorAll("[data-signal]")].map((mark) => [mark.dataset.signal, mark]));
    this.lamps = run.signals.map(({ id, track }) => (track ? marks.appendChild(assumedSignal(drawing, track)) : stated.get(id)));
    rails.append(element("path", { d: drawing.rails }));
    const svg = element("svg", { "aria-hidden": "true" }, obstacle, reserved, rails, marks, bodies, labels);
    this.frame.querySelector("svg").replaceWith(svg);
    Object.assign(this, { run, trains: [], viewport: new Viewport(svg, drawing, () => this.replay.moved(this)) });
    this.graph = new Graph(this.part("graph"), run, (time) => this.replay.seek(time));
    this.part("origin").textContent = run.origin;
    this.part("variant").textContent = run.variant;
    this.viewport.refresh();
  }

  choose(name) {
    this.chosen = name === this.chosen ? undefined : name;
    this.draw(this.time);
    const line = this.trains.find((train) => train.name === this.chosen)?.line;
    if (line) this.viewport.reveal(boxOf([line]));
  }

  trainAt(dx, dy) {
    const { x, y, zoom } = this.viewport;
    const distances = this.trains.map(({ line }) => (line ? distanceTo([line], x + dx / zoom, y + dy / zoom) : Infinity));
    const least = Math.min(...distances);
    return least * zoom < 2 * PICK_PX ? this.trains[distances.indexOf(least)].name : undefined;
  }

  draw(time) {
    const { run, viewport: { drawing } } = this;
    Object.assign(this, { time, trains: run.at(time) });
    for (const train of this.trains.filter(({ place }) => place)) {
      const { path, head } = train.place;
      const parts = trackBetween(path, head - path.trainLength, head);
      if (parts.length) train.line = parts.flatMap((each) => directedLine(drawing, each));
    }
    const chosen = this.trains.find(({ name }) => name === this.chosen);
    const obstacle = chosen?.wait && obstacleOf(chosen, this.trains);
    const lit = (blocks) => element("path", { d: pathOf(linesOf(drawing, blocks.map((n) => run.blocks[n].track))) });
    this.layers.reserved.replaceChildren(lit(this.trains.flatMap(({ holds }) => holds)));
    this.layers.obstacle.replaceChildren(lit(obstacle ? [obstacle.block] : []));
    run.signals.forEach(({ proceeds }, n) =>
      this.lamps[n]?.setAttribute("class", proceeds.some((times) => during(times, time)) ? "proceed" : "danger"));
    this.drawTrains(obstacle?.train);
    this.graph.draw(time, this.trains, this.chosen);
    this.list();
    this.report(chosen);
  }

  drawTrains(inTheWay) {
    const shown = this.trains.filter(({ line }) => line);
    const look = ({ name, wait, place }) =>
      [wait && "waiting", place.path.loaded && "loaded", name === this.chosen && "current"].filter(Boolean).join(" ");
    this.layers.bodies.replaceChildren(...shown.map((train) => element("g", { class: look(train), "data-train": train.name },
      element("path", { class: "casing", d: pathOf([train.line]) }), element("path", { class: "body", d: pathOf([train.line]) }))));
    const size = 1 / this.viewport.zoom;
    this.layers.labels.replaceChildren(...shown.map((train) => {
      const label = element("g", { class: look(train), transform: `translate(${train.line.at(-1)}) scale(${size})` },
        element("path", { d: HEAD_ARROW, transform: `rotate(${headingOf(train.line)})` }));
      const named = shown.length <= MOST_NAMED_ON_PLAN || [this.chosen, inTheWay].includes(train.name);
      if (named) label.append(element("text", { y: -NAME_ABOVE_PX }, train.name));
      return label;
    }));
  }

  /** Keep each train's button while it is listed, so that the focus stays on it during play. */
  list() {
    const onLayoutFirst = [...this.trains.filter(({ place }) => place), ...this.trains.filter(({ place, wait }) => wait && !place)];
    const listed = new Map(onLayoutFirst.slice(0, MOST_TRAINS_LISTED).map((train) => [train.name, train]));
    for (const [name, button] of this.buttons) {
      if (listed.has(name) || button === document.activeElement) continue;
      button.remove();
      this.buttons.delete(name);
    }
    for (const name of listed.keys()) {
      if (this.buttons.has(name)) continue;
      this.buttons.set(name, this.part("trains").appendChild(element("button", {}, name)));
      this.buttons.get(name).addEventListener("click", () => this.choose(name));
    }
    for (const [name, button] of this.buttons) {
      button.classList.toggle("waiting", Boolean(listed.get(name)?.wait));
      button.setAttribute("aria-pressed", name === this.chosen);
    }
  }

  report(chosen) {
    const { run, trains, time } = this;
    const [inside, held] = [trains.filter(({ place }) => place), trains.filter(({ wait }) => wait)];
    const outside = held.filter(({ place }) => !place).length;
    const { journeys, tonnes, waited } = run.totals(time);
    const now = `${counted(inside.length, "train")} on the layout, ${figure(held.length - outside)} of them waiting${outside ? `; ${figure(outside)} waiting outside` : ""}`;
    const done = `${counted(journeys, "journey")}${tonnes ? `, ${figure(tonnes)} t delivered` : ""}, ${duration(waited)} of waiting`;
    setText(this.part("tally"), `${now}. So far: ${done}.`);
    let words = "Choose a train to see what it is doing, or what it waits for.";
    if (chosen) words = `${chosen.name}${chosen.place ? ` (flow ${chosen.place.path.flow})` : ""} ${stateOf(chosen, trains, run, time)}.`;
    else if (this.chosen !== undefined) words = `${this.chosen} is not on the layout.`;
    setText(this.part("state"), words);
    this.part("state").classList.toggle("quiet", this.chosen === undefined);
  }
}

/** Return the mark of a signal that the study assumes, at the end of some track. */
function assumedSignal(drawing, track) {
  const line = directedLine(drawing, track);
  const symbol = byId("assumed-signal").cloneNode(true);
  symbol.removeAttribute("id");
  symbol.setAttribute("transform", `rotate(${headingOf(line)})`);
  const transform = `translate(${line.at(-1).map((n) => n.toFixed(4)).join(" ")})`;
  return element("g", { transform, "data-zoom": Math.min(drawing.boldFrom * SIGNALS_FROM_SHARE, SIGNALS_FROM_ZOOM) }, symbol);
}
