// Symbols and labels. They keep their size, and only those in sight are in the document.

const MARK_REACH_PX = 160;
const SMALLEST_FIGURE = 0.6;
const FIGURE_PX = [36, 18];

class Marks {
  constructor(group, dense) {
    Object.assign(this, { group, dense, shown: [] });
    this.all = [...group.children].map((mark) => {
      const [x, y] = mark.getAttribute("transform").match(/-?[\d.]+/g).map(Number);
      return { mark, x, y, least: Number(mark.dataset.zoom ?? 1) };
    });
    group.replaceChildren();
  }

  /** Give each area's figure its value and colour. */
  fill(loads, bands) {
    for (const { mark } of this.all) {
      const load = loads[mark.getAttribute("data-area")];
      if (!load) continue;
      const [plate, text] = mark.children;
      for (const paint of ["stroke", "fill"]) plate.setAttribute(paint, bands[load.band].colour);
      text.setAttribute("fill", bands[load.band].lettering);
      text.textContent = load.figure;
    }
  }

  draw(zoom, [left, top, right, bottom]) {
    // Below full size everything shrinks together, but a map's few figures must stay legible.
    const size = 1 / Math.max(zoom, this.dense ? SMALLEST_FIGURE : 1);
    const reach = MARK_REACH_PX * size;
    let shown = this.all.filter(({ x, y, least }) =>
      least <= Math.max(zoom, 1) && x > left - reach && x < right + reach && y > top - reach && y < bottom + reach);
    if (size > 1) shown = apart(shown, size);
    for (const { mark, x, y } of shown) mark.setAttribute("transform", `translate(${x} ${y}) scale(${size})`);
    if (shown.length !== this.shown.length || shown.some((each, n) => each !== this.shown[n])) {
      this.group.replaceChildren(...shown.map(({ mark }) => mark));
    }
    this.shown = shown;
  }
}

/** Leave out each figure that would cover an earlier one, now that they are drawn larger. */
function apart(figures, size) {
  const kept = [];
  for (const { mark, x, y } of figures) {
    if (!mark.dataset.area) continue;
    const [dx, dy] = mark.firstChild.getAttribute("d").match(/-?[\d.]+/g).map(Number);
    const corner = [x + dx * size, y + dy * size];
    const covers = (other) => corner.every((at, n) => Math.abs(at - other.corner[n]) < FIGURE_PX[n] * size);
    if (!kept.some(covers)) kept.push({ mark, corner });
  }
  return figures.filter(({ mark }) => !mark.dataset.area || kept.some((each) => each.mark === mark));
}
