// Ties the parts together: every choice goes into the address, and the page follows the address.

const data = JSON.parse(byId("data").textContent);
const NOTHING = { area: undefined, route: undefined, other: undefined };
const FULL_METER = 1.25;
const MOST_NAMED = 12;
let variant, routeIndex;

const chooseArea = (n) => choose({ ...NOTHING, area: routeIndex.areas[n]?.id });
const chooseRoutes = (a, b = a) => choose({ ...NOTHING, route: routeIndex.routes[a].id, other: a !== b && routeIndex.routes[b].id });

function meter({ utilisation, band }) {
  const fill = `width:${Math.min(utilisation / FULL_METER, 1) * 100}%;background:${data.bands[band].colour}`;
  return element("span", { class: "meter", style: `--limit:${data.limit / FULL_METER * 100}%` }, element("i", { style: fill }));
}

const drawingIn = ({ drawings }) => drawings.find(({ view }) => view === address().view) ?? drawings[0];

/** Return the replay, with its own copy of each drawing: the plan changes those in the document. */
function replayOf(runs) {
  data.indexes.forEach(({ drawings }, n) => drawings.forEach((drawing) => {
    const svg = byId("frame").querySelector(`[data-drawing="${n} ${drawing.view}"]`);
    drawing.marks = svg.querySelector(".marks").cloneNode(true);
    drawing.rails = [...svg.querySelectorAll(".track [data-area]")].map((path) => path.getAttribute("d")).join("");
  }));
  byId("replay").hidden = false;
  return new Replay(runs, (name) => drawingIn(data.indexes[data.variants.find((each) => each.name === name).index]));
}

const replay = data.runs.length ? replayOf(data.runs) : undefined;
const plan = new Plan(data.bands, chooseArea);
const grid = new Grid(data.kinds, chooseArea, chooseRoutes);
const areaTable = new Table(byId("areas"), "area", [
  { heading: "area", key: "name" },
  { heading: "utilisation", key: "utilisation", digits: 3, decorate: meter },
  { heading: "state", key: "state" },
  { heading: "trains", key: "trains", digits: null },
  { heading: "capacity", key: "capacity", digits: null },
  { heading: "interval s", key: "interval", digits: 1 },
  { heading: "kind", key: "kind" },
  { heading: "equipment", key: "equipment" },
], { key: "utilisation", sign: -1 }, chooseArea);
const routeTable = new Table(byId("routes"), "route", [
  { heading: "route", key: "id" },
  { heading: "from", key: "entry" },
  { heading: "to", key: "exit" },
  { heading: "length m", key: "length", digits: 0 },
  { heading: "excludes", key: "excludes", digits: 0 },
  { heading: "switches", key: "switches" },
], {}, chooseRoutes);

function showVariant(chosen) {
  variant = chosen;
  const number = data.variants.indexOf(variant);
  byId("variant-choice").elements[number].checked = true;
  for (const cards of document.querySelectorAll("[data-variant]")) cards.hidden = Number(cards.dataset.variant) !== number;
  if (routeIndex !== data.indexes[variant.index]) {
    routeIndex = data.indexes[variant.index];
    const excludes = (route) => route.conflicts.reduce((sum, count, n) => (n % 3 === 1 ? sum + count : sum), 0);
    routeTable.fill(routeIndex.routes.map((route) => ({ ...route, excludes: excludes(route) })));
  }
  areaTable.fill(routeIndex.areas.map((area, n) => ({ ...area, ...variant.loads[n] })));
  const isLine = (n) => routeIndex.areas[n].kind === "line";
  const load = (n) => variant.loads[n].utilisation;
  grid.offer(routeIndex, [...routeIndex.areas.keys()].sort((a, b) => isLine(a) - isLine(b) || load(b) - load(a)));
}

const named = (look, text) => element("b", {}, element("i", { class: `swatch ${look}` }), text);

function listing(names) {
  const more = names.length - MOST_NAMED;
  return names.slice(0, MOST_NAMED).join(", ") + (more > 0 ? ` and ${figure(more)} more` : "");
}

// Each of these returns the words for a selection, its layers of track, and the track to look at.

function aboutArea(n) {
  const { name, kind, track } = routeIndex.areas[n];
  const { equipment, trains, capacity, utilisation, state } = variant.loads[n];
  const load = capacity === null ? "no train passes." :
    `utilisation ${figure(utilisation, 2)} (${state}), with ${figure(trains, 1)} trains; it can take ${figure(capacity, 1)}.`;
  return [[element("b", {}, `${kind} ${name}`), `, equipment ${equipment}: ${load}`], { area: [track] }, [track]];
}

function aboutRoute(route, conflicts) {
  const others = [...conflicts.keys()].map((n) => routeIndex.routes[n]);
  const words = [named("route", route.id), `, ${figure(route.length)} m, excludes `, named("excluded", counted(others.length, "route"))];
  if (others.length) words.push(`: ${listing(others.map(({ id }) => id))}`);
  return [words, { excluded: others.map(({ track }) => track), route: [route.track] }, [route.track]];
}

function aboutPair(route, other, kind) {
  const shared = route.sections.filter((n) => other.sections.includes(n)).map((n) => routeIndex.sections[n]);
  const words = [named("route", route.id), " and ", named("excluded", other.id)];
  words.push(kind ? ` exclude each other (${kind}). ` : " can be set together.");
  if (shared.length) words.push("They share ", named("shared", counted(shared.length, "section")), `: ${listing(shared.map(({ id }) => id))}`);
  const layers = { shared: shared.map(({ track }) => track), route: [route.track], excluded: [other.track] };
  return [words, layers, [route.track, other.track]];
}

function follow() {
  const wanted = address();
  const called = (name) => data.variants.find((each) => each.name === name);
  const next = called(wanted.variant) ?? called(data.opening);
  if (next !== variant) showVariant(next);
  const drawing = drawingIn(routeIndex);
  byId("view-choice").hidden = routeIndex.drawings.length < 2;
  for (const option of byId("view-choice").elements) {
    option.checked = option.value === drawing.view;
    option.parentNode.hidden = !routeIndex.drawings.some(({ view }) => view === option.value);
  }
  plan.show(variant, routeIndex, drawing);
  replay?.show();

  const indexOf = (list, name) => list.findIndex(({ id }) => id === name);
  const chosen = [wanted.route, wanted.other].map((name) => indexOf(routeIndex.routes, name)).filter((n) => n >= 0);
  const area = indexOf(routeIndex.areas, wanted.area);
  const [route, other] = chosen.map((n) => routeIndex.routes[n]);
  const conflicts = route ? conflictsOf(route, data.kinds) : new Map();
  const hint = "Choose an area, a route or a conflict to see it here. Drag to move; pinch, or click and scroll, to zoom.";
  let about = [[hint], {}, []];
  if (other) about = aboutPair(route, other, conflicts.get(chosen[1]));
  else if (route) about = aboutRoute(route, conflicts);
  else if (area >= 0) about = aboutArea(area);
  const [words, layers, focus] = about;
  byId("selection").replaceChildren(...words);
  byId("selection").className = focus.length ? "" : "hint quiet";
  byId("clear").hidden = !focus.length;
  byId("load-key").style.visibility = route ? "hidden" : "";
  plan.light(layers, focus);
  areaTable.mark((n) => (n === area ? "current" : ""));
  routeTable.mark((n) => (chosen.includes(n) ? "current" : !other && conflicts.has(n) ? "excluded" : ""));
  grid.show(area >= 0 ? area : undefined, chosen);
}

byId("variant-choice").addEventListener("change", ({ target }) => choose({ variant: data.variants[target.value].name }));
byId("view-choice").addEventListener("change", ({ target }) => choose({ view: target.value }));
byId("clear").addEventListener("click", () => choose(NOTHING));
addEventListener("keydown", ({ key, target }) => key === "Escape" && !target.value && !byId("clear").hidden && choose(NOTHING));
addEventListener("popstate", follow);
byId("study").hidden = false;
follow();
