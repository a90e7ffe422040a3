// Symbols and labels. They keep their size, and only those in sight are in the document.

const MARK_REACH_PX = 160;
const SMALLEST_FIGURE = 0.6;
const FIGURE_PX = [36, 18];
const LETTER_EMS = 0.58;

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

/** Leave out each figure or name that would cover an earlier one, now that they are drawn larger. */
function apart(marks, size) {
  const [boxes, covered] = [[], new Set()];
  const figuresFirst = marks.toSorted((a, b) => !a.mark.dataset.area - !b.mark.dataset.area);
  for (const { mark, x, y } of figuresFirst) {
    const text = mark.querySelector("text");
    if (!text) continue;
    const [dx, dy, height] = ["x", "y", "font-size"].map((name) => Number(text.getAttribute(name)));
    const width = mark.dataset.area ? FIGURE_PX[0] : text.textContent.length * height * LETTER_EMS;
    const left = dx - width * ["start", "middle", "end"].indexOf(text.getAttribute("text-anchor")) / 2;
    const box = [x + left * size, y + (dy - FIGURE_PX[1]) * size, x + (left + width) * size, y + dy * size];
    if (boxes.some((other) => [0, 1].every((n) => box[n] < other[n + 2] && other[n] < box[n + 2]))) covered.add(mark);
    else boxes.push(box);
  }
  return marks.filter(({ mark }) => !covered.has(mark));
}
