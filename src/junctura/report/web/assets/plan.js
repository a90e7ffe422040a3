// The plan: which drawing is shown, its colours, and what is lit on it.

const PICK_PX = 10;

class Plan {
  constructor(bands, onArea) {
    Object.assign(this, { bands, frame: byId("frame"), viewports: new Map() });
    steer(this.frame, () => this.viewport, (target, dx, dy) => {
      const area = target.closest("[data-area]")?.dataset.area ?? this.areaAt(dx, dy);
      if (area !== undefined) onArea(Number(area));
    });
    zoomButtons(byId("plan"), () => this.viewport);
    byId("full-screen").hidden = !document.fullscreenEnabled;
    byId("full-screen").addEventListener("click", () =>
      (document.fullscreenElement ? document.exitFullscreen() : byId("plan").requestFullscreen()));
    addEventListener("beforeprint", () => this.viewport.trim());
    addEventListener("afterprint", () => this.viewport.refresh());
    new ResizeObserver(() => {
      const height = `${byId("plan").offsetHeight + 8}px`;
      for (const section of document.querySelectorAll("#plan ~ section")) section.style.setProperty("--plan-height", height);
      byId("plan").style.setProperty("--toolbar-height", `${this.frame.offsetTop}px`);
    }).observe(byId("plan"));
  }

  show(variant, routeIndex, drawing) {
    if (variant === this.variant && drawing === this.viewport.drawing) return;
    const name = `${variant.index} ${drawing.view}`;
    const svg = this.frame.querySelector(`[data-drawing="${name}"]`);
    if (!this.viewports.has(svg)) this.viewports.set(svg, new Viewport(svg, drawing));
    Object.assign(this, { variant, routeIndex, viewport: this.viewports.get(svg) });
    this.colour(svg.querySelector(".track"), drawing, variant.loads);
    this.viewport.marks.fill(variant.loads, this.bands);
    for (const part of document.querySelectorAll("[data-drawing]")) {
      part.toggleAttribute("hidden", part.dataset.drawing !== name);
    }
    this.viewport.refresh();
  }

  /** Draw all areas of one band as one path: thousands of paths would make zooming slow. */
  colour(track, drawing, loads) {
    drawing.outlines ??= [...track.querySelectorAll("[data-area]")].map((path) => [path.dataset.area, path.getAttribute("d")]);
    const paths = this.bands.map(({ colour, width }, band) => {
      const d = drawing.outlines.filter(([area]) => loads[area].band === band).map(([, outline]) => outline).join("");
      return element("path", { class: "band", d, stroke: colour, style: `--width:${width}` });
    });
    track.replaceChildren(...track.querySelectorAll(":not([data-area], .band)"), ...paths);
  }

  /** Return the area whose track is nearest to a point, given in pixels from the middle. */
  areaAt(dx, dy) {
    const { drawing, x, y, zoom } = this.viewport;
    drawing.areaLines ??= this.routeIndex.areas.map(({ track }) => linesOf(drawing, [track]));
    const distances = drawing.areaLines.map((lines) => distanceTo(lines, x + dx / zoom, y + dy / zoom));
    const least = Math.min(...distances);
    return least * zoom < PICK_PX ? distances.indexOf(least) : undefined;
  }

  /** Light some layers of track, each under its class, and bring those in `focus` into view. */
  light(layers, focus) {
    const { svg, drawing } = this.viewport;
    const paths = Object.entries(layers).map(([name, tracks]) =>
      element("path", { class: name, d: pathOf(linesOf(drawing, tracks)) }));
    // An area's glow goes under the track, where it cannot change the colour that states the load.
    const [under, over] = svg.querySelectorAll(".lit");
    under.replaceChildren(...paths.filter((path) => path.matches(".area")));
    over.replaceChildren(...paths.filter((path) => !path.matches(".area")));
    this.frame.classList.toggle("routed", "route" in layers);
    if (focus.length) this.viewport.reveal(boxOf(linesOf(drawing, focus)));
  }
}
