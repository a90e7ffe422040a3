// The replay's time-distance graph, with a cursor at the time on show.

const GRAPH = { width: 620, height: 210, left: 8, right: 84, top: 8, bottom: 22 };
const PLACE_NAME_PX = 13;
const LONGEST_PLACE_NAME = 12;
const TICKS_MIN = [1, 2, 5, 10, 15, 30, 60];
const MOST_TICKS = 8;

class Graph {
  constructor(svg, run, onSeek) {
    const { width, height, left, right, top, bottom } = GRAPH;
    const distances = run.trains.flatMap(({ points }) => points.filter(([, path]) => path >= 0).map((point) => point[3]));
    const [low, high] = [Math.min, Math.max].map((most) => distances.reduce((a, b) => most(a, b), distances[0] ?? 0));
    Object.assign(this, { run, plotWidth: width - left - right });
    this.y = (distance) => height - bottom - (distance - low) / (high - low || 1) * (height - top - bottom);
    this.lines = new Map(run.trains.map((train) => [train.name, element("path", { class: "line", d: this.lineOf(train) })]));
    this.cursor = element("path", { class: "cursor", d: `M0 0V${height - bottom}` });
    this.heads = element("path", { class: "heads" });
    const plot = element("svg", { x: left, width: this.plotWidth, height }, ...this.lines.values());
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    svg.replaceChildren(...this.ticks(), ...this.places(low, high), plot, this.cursor, this.heads);
    svg.onpointerdown = svg.onpointermove = ({ buttons, clientX }) => {
      const box = svg.getBoundingClientRect();
      if (buttons) onSeek(((clientX - box.left) * width / box.width - left) / this.plotWidth * run.end);
    };
  }

  x(time) { return time / this.run.end * this.plotWidth; }

  lineOf({ points }) {
    const isOn = (point) => point?.[1] >= 0 && point[2] <= this.run.paths[point[1]].length;
    const steps = points.map((point, n) =>
      (isOn(point) ? `${isOn(points[n - 1]) ? "L" : "M"}${this.x(point[0]).toFixed(1)} ${this.y(point[3]).toFixed(1)}` : ""));
    // A train that is still on the layout at its last point stands there to the end.
    return steps.join("") + (isOn(points.at(-1)) && points.at(-1)[0] < this.run.end ? `H${this.plotWidth}` : "");
  }

  *ticks() {
    const step = 60 * (TICKS_MIN.find((minutes) => this.run.end / 60 / minutes <= MOST_TICKS) ?? TICKS_MIN.at(-1));
    for (let time = 0; time <= this.run.end; time += step) {
      const x = GRAPH.left + this.x(time);
      yield element("path", { class: "rule", d: `M${x} ${GRAPH.top}V${GRAPH.height - GRAPH.bottom}` });
      yield element("text", { x, y: GRAPH.height - 6, "text-anchor": time ? "middle" : "start" }, clockTime(time).slice(0, -3));
    }
  }

  *places(low, high) {
    const named = [];
    for (const [name, distance] of this.run.places) {
      const y = this.y(distance);
      if (distance < low - 1 || distance > high + 1 || named.some((other) => Math.abs(other - y) < PLACE_NAME_PX)) continue;
      named.push(y);
      const short = name.length > LONGEST_PLACE_NAME ? `${name.slice(0, LONGEST_PLACE_NAME - 1)}…` : name;
      yield element("path", { class: "rule", d: `M${GRAPH.left} ${y}h${this.plotWidth}` });
      yield element("text", { x: GRAPH.left + this.plotWidth + 5, y: y + 4 }, short);
    }
  }

  draw(time, trains, chosen) {
    const x = GRAPH.left + this.x(time);
    this.cursor.setAttribute("transform", `translate(${x})`);
    this.heads.setAttribute("d", trains.filter(({ place }) => place).map(({ place }) => `M${x} ${this.y(place.distance)}h0`).join(""));
    for (const [name, line] of this.lines) line.classList.toggle("current", name === chosen);
  }
}
