// The conflict table, one area at a time, and of a large area one block at a time.

const BLOCK = 36;
const MOST_LISTED = 100;  // Any other area joins the list when it is chosen in the table or on the plan.
const LETTERS = { overlap: "V", flank: "K" };
const letterOf = (kind) => LETTERS[kind] ?? kind[0].toUpperCase();

/** Return the kind of each conflict of a route, by the index of the other route. */
function conflictsOf(route, kinds) {
  const found = new Map();
  let other = 0;
  for (const [skipped, count, kind] of triples(route.conflicts)) {
    other += skipped;
    for (const end = other + count; other < end; other++) found.set(other, kinds[kind]);
  }
  return found;
}

class Grid {
  constructor(kinds, onArea, onPair) {
    Object.assign(this, { kinds, table: byId("grid"), areas: byId("grid-area") });
    this.blocks = [byId("grid-rows"), byId("grid-columns")];
    this.areas.addEventListener("change", () => onArea(Number(this.areas.value)));
    for (const block of this.blocks) block.addEventListener("change", () => this.draw());
    const pick = (cell) => cell?.dataset.pair && onPair(...cell.dataset.pair.split(" ").map(Number));
    this.table.addEventListener("click", (event) => pick(event.target.closest("td")));
    this.table.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] }[event.key];
      if (!step && event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      if (!step) return pick(event.target);
      const next = this.table.rows[event.target.parentNode.rowIndex + step[0]]?.cells[event.target.cellIndex + step[1]];
      if (next?.dataset.pair) this.enterAt(next).focus();
    });
  }

  /** Take the areas in the order given. A small layout also fits whole, as area -1. */
  offer(routeIndex, ranked) {
    const offered = ranked.filter((n) => routeIndex.areas[n].routes.length);
    if (routeIndex.routes.length <= BLOCK) offered.unshift(-1);
    Object.assign(this, { routeIndex, offered, area: undefined });
    this.areas.replaceChildren(...offered.slice(0, MOST_LISTED).map((n) => this.option(n)));
  }

  option(n) {
    if (n < 0) return new Option("the whole layout", n);
    const { kind, id, routes } = this.routeIndex.areas[n];
    return new Option(`${kind} ${id} (${counted(routes.length, "route")})`, n);
  }

  /** Show an area; with none given, the one on show if it holds the routes, else one that does. */
  show(area, chosen) {
    const routesIn = (n) => this.routeIndex.areas[n]?.routes ?? [...this.routeIndex.routes.keys()];
    const holds = (n) => chosen.every((route) => routesIn(n).includes(route)) && this.offered.includes(n);
    const kept = chosen.length ? this.area : undefined;
    area = [area, kept, ...this.offered].find((n) => n !== undefined && holds(n)) ?? this.offered[0];
    let stale = area !== this.area || !this.routes;
    if (stale) {
      Object.assign(this, { area, routes: routesIn(area) });
      if (area !== undefined && !this.areas.querySelector(`[value="${area}"]`)) this.areas.add(this.option(area));
      this.areas.value = area;
      this.offerBlocks();
    }
    chosen.forEach((route, side) => {
      const block = Math.floor(this.routes.indexOf(route) / BLOCK);
      if (block < 0 || block === this.blocks[side].selectedIndex) return;
      this.blocks[side].selectedIndex = block;
      stale = true;
    });
    this.chosen = chosen;
    stale ? this.draw() : this.mark();
  }

  offerBlocks() {
    const count = this.routes.length;
    for (const block of this.blocks) {
      block.replaceChildren(...Array.from({ length: Math.ceil(count / BLOCK) }, (_, n) =>
        new Option(`${n * BLOCK + 1} to ${Math.min((n + 1) * BLOCK, count)}`)));
      block.parentNode.hidden = count <= BLOCK;
    }
  }

  draw() {
    const { routes } = this.routeIndex;
    const [rows, columns] = this.blocks.map(({ selectedIndex: n }) => this.routes.slice(n * BLOCK, (n + 1) * BLOCK));
    const seen = new Set();
    const head = (scope, n) => element("th", { scope, "data-route": n }, element("span", {}, routes[n].id));
    const body = rows.map((a) => {
      const conflicts = conflictsOf(routes[a], this.kinds);
      return element("tr", {}, head("row", a), ...columns.map((b) => {
        const kind = conflicts.get(b);
        const title = a === b ? routes[a].id : `${routes[a].id} and ${routes[b].id}: ${kind ?? "no conflict"}`;
        const look = a === b ? "kind itself" : kind ? `kind ${kind}` : "";
        seen.add(kind);
        return element("td", { class: look, title, "aria-label": title, tabindex: -1, "data-pair": `${a} ${b}` }, kind ? letterOf(kind) : "");
      }));
    });
    const heads = element("tr", {}, element("td"), ...columns.map((n) => head("col", n)));
    this.table.replaceChildren(element("thead", {}, heads), element("tbody", {}, ...body));
    byId("grid-key").replaceChildren(...this.kinds.filter((kind) => seen.has(kind)).map((kind) =>
      element("li", {}, element("b", { class: `kind ${kind}` }, letterOf(kind)), kind)));
    this.enterAt(this.table.querySelector("[data-pair]"));
    this.mark();
  }

  mark() {
    const [a, b = a] = this.chosen;
    for (const head of this.table.querySelectorAll("th")) {
      head.classList.toggle("current", Number(head.dataset.route) === (head.scope === "row" ? a : b));
    }
    this.table.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    const cell = this.table.querySelector(`[data-pair="${a} ${b}"]`);
    if (cell) this.enterAt(cell).ariaSelected = true;
  }

  /** Make one cell the table's single stop for the Tab key. */
  enterAt(cell) {
    this.table.querySelector("[tabindex='0']")?.setAttribute("tabindex", -1);
    cell?.setAttribute("tabindex", 0);
    return cell;
  }
}
