// The plan: which drawing is shown, its colours, and what is lit on it.

class Plan {
  constructor(bands, onArea) {
    Object.assign(this, { bands, frame: byId("frame"), viewports: new Map() });
    steer(this.frame, () => this.viewport, (target) => {
      const area = target.closest("[data-area]")?.dataset.area;
      if (area) onArea(Number(area));
    });
    byId("full-screen").hidden = !document.fullscreenEnabled;
    byId("full-screen").addEventListener("click", () =>
      (document.fullscreenElement ? document.exitFullscreen() : byId("plan").requestFullscreen()));
    addEventListener("beforeprint", () => this.viewport.trim());
    addEventListener("afterprint", () => this.viewport.refresh());
    new ResizeObserver(() => {
      byId("study").style.setProperty("--plan-height", `${byId("plan").offsetHeight + 8}px`);
      byId("study").style.setProperty("--toolbar-height", `${this.frame.offsetTop}px`);
    }).observe(byId("plan"));
  }

  show(variant, drawing) {
    if (variant === this.variant && drawing === this.viewport.drawing) return;
    const name = `${variant.survey} ${drawing.view}`;
    for (const part of document.querySelectorAll("[data-drawing]")) {
      part.toggleAttribute("hidden", part.dataset.drawing !== name);
    }
    const svg = this.frame.querySelector(`[data-drawing="${name}"]`);
    if (!this.viewports.has(svg)) this.viewports.set(svg, new Viewport(svg, drawing));
    Object.assign(this, { variant, viewport: this.viewports.get(svg) });
    this.viewport.refresh();
    this.colour(svg, variant.loads);
  }

  colour(svg, loads) {
    for (const part of svg.querySelectorAll("[data-area]")) {
      const load = loads[part.dataset.area];
      const { colour, width, lettering } = this.bands[load.band];
      const [plate, text] = part.children;
      (plate ?? part).setAttribute("stroke", colour);
      if (plate) {
        plate.setAttribute("fill", colour);
        text.setAttribute("fill", lettering);
        text.textContent = load.figure;
      } else {
        part.style.setProperty("--width", width);
      }
    }
  }

  /** Light some layers of track, each under its class, and bring those in `focus` into view. */
  light(layers, focus) {
    const { svg, drawing } = this.viewport;
    const paths = Object.entries(layers).map(([name, tracks]) =>
      element("path", { class: name, d: pathOf(linesOf(drawing, tracks)) }));
    svg.querySelector(".lit").replaceChildren(...paths);
    this.frame.classList.toggle("routed", "route" in layers);
    if (focus.length) this.viewport.reveal(boxOf(linesOf(drawing, focus)));
  }
}
