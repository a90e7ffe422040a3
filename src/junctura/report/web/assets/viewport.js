// Pan and zoom.

const ZOOM_STEP = 1.6;
const PAN_STEP_PX = 60;
const DRAG_PX = 4;
const THINNEST = 0.3;
const ONE_LINE_SHARE = 0.04;
const ONE_LINE_THINNING = 0.8;

class Viewport {
  constructor(svg, drawing, onMove = () => {}) {
    Object.assign(this, { svg, drawing, onMove });
    const [left, top, right, bottom] = drawing.box;
    svg.style.aspectRatio = `${right - left} / ${bottom - top}`;
    this.marks = new Marks(svg.querySelector(".marks"), drawing.dense);
  }

  /** Return the magnification at which a box fills the frame. */
  filling([left, top, right, bottom]) {
    const { width, height } = this.svg.getBoundingClientRect();
    return Math.min(width / (right - left), height / (bottom - top));
  }

  get least() { return this.filling(this.drawing.box); }

  fit() { this.lookAt(this.drawing.box, 0); }

  lookAt([left, top, right, bottom], zoom) {
    this.moveTo((left + right) / 2, (top + bottom) / 2, zoom);
  }

  /** Bring a box into view, unless it can be made out already. */
  reveal(box) {
    const zoom = Math.min(0.8 * this.filling(box), this.drawing.closest);
    const inside = box.every((edge, n) => (n < 2 ? edge >= this.edges[n] : edge <= this.edges[n]));
    const lost = this.drawing.dense || this.zoom < 0.5;
    if (lost && zoom > 2 * this.zoom) this.lookAt(box, this.drawing.perMetre ? zoom : Math.min(zoom, 1));
    else if (!inside) this.lookAt(box, Math.min(zoom, this.zoom));
  }

  pan(dx, dy) { this.moveTo(this.x + dx / this.zoom, this.y + dy / this.zoom, this.zoom); }

  /** Zoom about a point, which is given in pixels from the middle of the frame. */
  zoomBy(factor, dx = 0, dy = 0) {
    const zoom = this.allowed(this.zoom * factor);
    const shift = 1 / this.zoom - 1 / zoom;
    this.moveTo(this.x + dx * shift, this.y + dy * shift, zoom);
  }

  allowed(zoom) { return Math.max(Math.min(zoom, 3 * this.drawing.closest), this.least); }

  moveTo(x, y, zoom) {
    const [left, top, right, bottom] = this.drawing.box;
    const { width, height } = this.svg.getBoundingClientRect();
    if (!width) return;
    this.zoom = this.allowed(zoom);
    const [across, down] = [width / 2 / this.zoom, height / 2 / this.zoom];
    const within = (at, low, high) => (low > high ? (low + high) / 2 : Math.min(Math.max(at, low), high));
    this.x = within(x, left + across, right - across);
    this.y = within(y, top + down, bottom - down);
    this.edges = [this.x - across, this.y - down, this.x + across, this.y + down];
    this.fitted = this.zoom <= this.least;
    this.svg.setAttribute("viewBox", `${this.edges[0]} ${this.edges[1]} ${2 * across} ${2 * down}`);
    this.svg.parentNode.classList.toggle("zoomed", !this.fitted);
    this.svg.parentNode.classList.toggle("thinned", this.drawing.boldFrom > 1 && this.thinning < 0.5);
    for (const layer of this.svg.querySelectorAll(":scope > :not(.marks)")) layer.style.setProperty("--thinning", this.thinning.toFixed(1));
    this.marks.draw(this.zoom, this.edges);
    this.drawScale();
    this.onMove();
  }

  refresh() { this.fitted ?? true ? this.fit() : this.pan(0, 0); }

  /** Paper has another shape than the frame, so leave out the empty margins of a whole plan. */
  trim() {
    const [left, top, right, bottom] = this.drawing.box;
    if (this.fitted) this.svg.setAttribute("viewBox", `${left} ${top} ${right - left} ${bottom - top}`);
  }

  /** Track is drawn thinner where it lies close together, unless that would not part it anyway. */
  get thinning() {
    const share = this.zoom / this.drawing.boldFrom;
    return share < ONE_LINE_SHARE && !this.drawing.dense ? ONE_LINE_THINNING : Math.max(Math.min(share, 1), THINNEST);
  }

  drawScale() {
    const bar = this.svg.parentNode.querySelector(".scale-bar");
    bar.hidden = !this.drawing.perMetre;
    if (bar.hidden) return;
    const perMetre = this.drawing.perMetre * this.zoom;
    const power = 10 ** Math.floor(Math.log10(120 / perMetre));
    const metres = power * ([5, 2].find((step) => step * power * perMetre <= 120) ?? 1);
    bar.style.width = `${metres * perMetre}px`;
    bar.textContent = metres >= 1000 ? `${metres / 1000} km` : `${Number(metres.toPrecision(1))} m`;
  }
}

/** Let mouse, fingers and keys move whichever viewport is in the frame. */
function steer(frame, viewport, onTap) {
  const fromMiddle = (x, y) => {
    const box = frame.getBoundingClientRect();
    return [x - box.left - box.width / 2, y - box.top - box.height / 2];
  };
  const pointers = new Map();
  let travelled = 0;
  frame.addEventListener("pointerdown", (event) => {
    pointers.set(event.pointerId, [event.clientX, event.clientY]);
    travelled = 0;
  });
  addEventListener("pointermove", ({ pointerId, clientX: x, clientY: y }) => {
    if (!pointers.has(pointerId)) return;
    const [lastX, lastY] = pointers.get(pointerId);
    const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
    pointers.set(pointerId, [x, y]);
    travelled += Math.hypot(x - lastX, y - lastY);
    if (!other) return viewport().pan(lastX - x, lastY - y);
    const apart = (a, b) => Math.hypot(a - other[0], b - other[1]) || 1;
    viewport().zoomBy(apart(x, y) / apart(lastX, lastY), ...fromMiddle(...other));
  });
  for (const end of ["pointerup", "pointercancel"]) addEventListener(end, (event) => pointers.delete(event.pointerId));
  frame.addEventListener("click", (event) => travelled < DRAG_PX && onTap(event.target, ...fromMiddle(event.clientX, event.clientY)));
  frame.addEventListener("dblclick", (event) => viewport().zoomBy(2, ...fromMiddle(event.clientX, event.clientY)));
  frame.addEventListener("wheel", (event) => {
    // Until the plan is clicked, the wheel scrolls the page as it does elsewhere.
    if (!(event.ctrlKey || event.metaKey || document.activeElement === frame)) return;
    event.preventDefault();
    const notches = Math.max(-1, Math.min(1, event.deltaMode ? event.deltaY : event.deltaY / 100));
    viewport().zoomBy(ZOOM_STEP ** -notches, ...fromMiddle(event.clientX, event.clientY));
  }, { passive: false });

  const keys = {
    "+": () => viewport().zoomBy(ZOOM_STEP),
    "=": () => viewport().zoomBy(ZOOM_STEP),
    "-": () => viewport().zoomBy(1 / ZOOM_STEP),
    0: () => viewport().fit(),
    ArrowLeft: () => viewport().pan(-PAN_STEP_PX, 0),
    ArrowRight: () => viewport().pan(PAN_STEP_PX, 0),
    ArrowUp: () => viewport().pan(0, -PAN_STEP_PX),
    ArrowDown: () => viewport().pan(0, PAN_STEP_PX),
  };
  frame.addEventListener("keydown", (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  new ResizeObserver(() => viewport().refresh()).observe(frame);
}

function zoomButtons(section, viewport) {
  const on = (name, act) => section.querySelector(`.zoom-${name}`).addEventListener("click", act);
  on("in", () => viewport().zoomBy(ZOOM_STEP));
  on("out", () => viewport().zoomBy(1 / ZOOM_STEP));
  on("fit", () => viewport().fit());
}
