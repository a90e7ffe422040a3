"""What a plan shows: the track alone, the load on it, a route or a flow."""

from collections.abc import Sequence

from msgspec import structs

from junctura.common.errors import input_error, listing, suggestion
from junctura.interlocking.areas import Area, find_areas
from junctura.interlocking.flows import find_flows
from junctura.layout.model import Layout
from junctura.report.drawing.extents import Extent, area_extents, merged, way_extents
from junctura.report.drawing.paints import (
    EXCLUDED,
    FADED,
    JUNCTION,
    PLAIN,
    ROUTE,
    Badge,
    Paint,
    Subject,
    load_band,
    load_pens,
)
from junctura.report.words import counted


def track_subject(layout: Layout) -> Subject:
    return Subject(layout.name, [Paint(_all_track(layout), PLAIN)])


def load_subject(layout: Layout, variant: str | None) -> Subject:
    from junctura.report.views.capacity import verdict
    from junctura.studies.capacity import assess_capacity

    result = assess_capacity(layout, variant=variant)
    state = layout.as_in(result.variant)
    areas = find_areas(state)
    loads = {area.id: area.utilisation for area in result.areas}
    utilisations = [loads[area.id] for area in areas.areas]
    paints, badges = load_paints(
        areas.areas, area_extents(state, areas), utilisations, result.limit
    )
    answer = verdict(result.areas[0], result.period_s, result.limit, result.assumed_traffic)
    basis = f"This rests on {counted(len(result.assumptions), 'assumption')}, which "
    basis += "the capacity command lists."
    title = f"{layout.name}: utilisation of variant {result.variant}"
    return Subject(title, paints, badges, [*load_pens(result.limit), JUNCTION], [answer, basis])


def load_paints(
    areas: Sequence[Area],
    extents: Sequence[Sequence[Extent]],
    utilisations: Sequence[float],
    limit: float,
) -> tuple[list[Paint], list[Badge]]:
    """Return the paint of each area, the most loaded on top, and the figures of those in use.

    A band under each junction shows how far it reaches.
    """
    pens = load_pens(limit)
    junctions = (each for area, each in zip(areas, extents, strict=True) if area.kind != "line")
    paints, badges = [Paint([extent for each in junctions for extent in each], JUNCTION)], []
    for n in sorted(range(len(areas)), key=utilisations.__getitem__):
        pen = pens[load_band(utilisations[n], limit)]
        paints.append(Paint(extents[n], pen, n))
        if utilisations[n]:
            is_line = areas[n].kind == "line"
            badges.append(Badge(n, extents[n], is_line, load_figure(utilisations[n]), pen))
    return paints, badges[::-1]


def load_figure(utilisation: float) -> str:
    """Return a utilisation in as many characters as a badge has room for."""
    return f"{utilisation:.2f}" if utilisation < 10 else f"{utilisation:.0f}"


def route_subject(layout: Layout, name: str) -> Subject:
    from junctura.report.route_index import route_and_rivals

    route, rivals = route_and_rivals(layout, name)
    excluded = merged(way_extents(each for rival in rivals for each in rival.ranges))
    own = way_extents(route.ranges)
    paints = [Paint(_all_track(layout), FADED), Paint(excluded, EXCLUDED), Paint(own, ROUTE)]
    switches = "".join(f", {switch} {position}" for switch, position in route.switches.items())
    note = (
        f"From {route.entry.id} to {route.exit.id}: {route.length_m:,.0f} m{switches}. "
        f"It excludes {counted(len(rivals), 'other route')}."
    )
    return Subject(f"{layout.name}: route {name}", paints, (), [ROUTE, EXCLUDED], [note], own)


def flow_subject(layout: Layout, name: str) -> Subject:
    flows = find_flows(layout, find_areas(layout))
    if name not in flows.stated:
        fix = suggestion(name, flows.stated)
        raise input_error("unknown-name", f"there is no flow {name}", fix, element=name)
    flow, paths = flows.stated[name], [each.path for each in flows.paths if each.flow == name]
    own = merged(way_extents(part for path in paths for part in path.ranges))
    stops = list(dict.fromkeys(stop.place for stop in paths[0].stops))
    note = f"From {flow.origin} to {flow.destination}: {paths[0].length_m:,.0f} m"
    note += f", stopping at {listing(stops)}" * bool(stops)
    note += f", shared over {len(paths)} paths" * (len(paths) > 1)
    warnings = [f"Warning: {each.message}." for each in flows.warnings if each.element == name]
    pen = structs.replace(ROUTE, meaning="the flow")
    paints = [Paint(_all_track(layout), FADED), Paint(own, pen)]
    return Subject(f"{layout.name}: flow {name}", paints, (), [pen], [f"{note}.", *warnings], own)


def _all_track(layout: Layout) -> list[Extent]:
    return [Extent(segment.undirected, 0.0, segment.length_m) for segment in layout.segments[::2]]
