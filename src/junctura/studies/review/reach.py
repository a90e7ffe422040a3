"""Checks that trains can get everywhere, and that routes use every switch."""

from collections.abc import Callable, Iterable, Iterator

from junctura.interlocking.routes import derive_routes
from junctura.layout.findings import Finding, listing
from junctura.layout.kinds import NODE_KINDS
from junctura.layout.lanes import Lane
from junctura.layout.model import Layout
from junctura.layout.sections import joined_groups

MOST_LANES_ROUTED = 2_000
"""In a larger layout, deriving the routes would take longer than all the checks."""

_Setting = tuple[str, str | None]


def unreachable_track(layout: Layout) -> Iterator[Finding]:
    """Find track that no train gets to from a boundary or a flow's start, even by reversing."""
    lanes, parts = layout.lanes, _parts(layout)

    def onward(lane: Lane) -> list[int]:
        return [] if lane.barred else [lane.opposite, *(turn.lane for turn in lane.turns)]

    # Where trains neither come in nor start, they are at home in the largest part.
    starts = _starts(layout) or _home(layout, parts[0])
    driven = {
        lanes[index].run for index in _spread(layout, starts, onward) if not lanes[index].barred
    }
    in_use = {lane.run for lane in _flow_starts(layout)}
    for number, part in enumerate(parts):
        tracks = [span.track for run in part for span in run.spans]
        if driven.isdisjoint(run.run for run in part) and number:
            message = f"no train can reach {_named(tracks)}: it is joined to no way in"
            fix = "connect it, give it a boundary, or remove it"
            yield layout.document.finding(
                "warning", "unreachable-track", ("tracks", tracks[0]), message, fix
            )
            continue
        if number and in_use.isdisjoint(run.run for run in part):
            message = f"nothing joins {_named(tracks)} to the rest of the layout"
            yield layout.document.finding("note", "separate-part", ("tracks", tracks[0]), message)
        for run in part:
            if run.run not in driven:
                tracks = [span.track for span in run.spans]
                message = f"no train can reach {_named(tracks)}, because of one-way track"
                fix = "check `one_way` here and before it: trains run from `from` to `to`"
                yield layout.document.finding(
                    "warning", "unreachable-track", ("tracks", tracks[0]), message, fix
                )


def unused_switches(layout: Layout) -> Iterator[Finding]:
    """Find switches that no route passes. Routes count only if their cap has cut none."""
    used = _positions_on_routes(layout)
    if used is None:
        used = _positions_in_reach(layout)
    for name, node in layout.description.nodes.items():
        positions = [each.position for each in NODE_KINDS[node.kind].passages if each.position]
        unused = [position for position in positions if (name, position) not in used]
        subject, keys = f"{node.kind.replace('_', ' ')} {name}", ("nodes", name)
        if unused and unused == positions:
            fix = "check the one-way tracks around it; a balloon or a ring needs a main signal"
            yield layout.document.finding(
                "warning", "unused-switch", keys, f"no route passes {subject}", fix
            )
        elif unused:
            message = f"no route sets {subject} {listing(unused, 'or')}"
            yield layout.document.finding("note", "unused-position", keys, message)


def _positions_on_routes(layout: Layout) -> set[_Setting] | None:
    if len(layout.lanes) > MOST_LANES_ROUTED:
        return None
    routes, cut = derive_routes(layout)
    return None if cut else {each for route in routes for each in route.switches.items()}


def _positions_in_reach(layout: Layout) -> set[_Setting]:
    """Return those with an entry before them and an exit beyond, even over one switch twice."""
    lanes = layout.lanes
    entries, exits, through = [], [], set()
    for lane in lanes:
        mains = [post.at_m for post in lane.signals if post.kind == "main"]
        starts = mains if lanes[lane.opposite].turns else [0.0, *mains]
        stops = mains if lane.turns else [*mains, lane.length_m]
        if starts and not lane.barred_between(starts[-1], lane.length_m):
            entries.append(lane)
        if stops and not lane.barred_between(0.0, stops[0]):
            exits.append(lane)
        # A lane back to its own switch would need that in two positions.
        returns = lane.start[0] == lane.end[0] and any(turn.position for turn in lane.turns)
        if not (mains or lane.barred or returns):
            through.add(lane.index)
    before = _spread(layout, entries, lambda a: [t.lane for t in a.turns if t.lane in through])
    beyond = _spread(
        layout,
        exits,
        lambda a: [t.lane ^ 1 for t in lanes[a.opposite].turns if t.lane ^ 1 in through],
    )
    return {
        (t.node, t.position) for index in before for t in lanes[index].turns if t.lane in beyond
    }


def _spread(
    layout: Layout, starts: Iterable[Lane], onward: Callable[[Lane], Iterable[int]]
) -> set[int]:
    waiting = [lane.index for lane in starts]
    reached = set(waiting)
    while waiting:
        new = set(onward(layout.lanes[waiting.pop()])) - reached
        reached |= new
        waiting += new
    return reached


def _parts(layout: Layout) -> list[list[Lane]]:
    """Return the runs of each part that hangs together, the longest part first."""
    runs = layout.lanes[::2]
    groups = joined_groups((run.start[0], run.end[0]) for run in runs)
    part_of = {node: number for number, group in enumerate(groups) for node in group}
    parts: dict[int, list[Lane]] = {}
    for run in runs:
        parts.setdefault(part_of[run.start[0]], []).append(run)
    return sorted(parts.values(), key=lambda part: -sum(run.length_m for run in part))


def _starts(layout: Layout) -> list[Lane]:
    nodes = layout.description.nodes
    ways_in = [lane for lane in layout.lanes if nodes[lane.start[0]].kind == "boundary"]
    return [lane for lane in ways_in + _flow_starts(layout) if not lane.barred]


def _flow_starts(layout: Layout) -> list[Lane]:
    description, tracks = layout.description, []
    for origin in {flow.origin for flow in description.traffic.flows.values()}:
        if signal := description.signals.get(origin):
            tracks.append(signal.track)
        else:
            tracks += [origin] if origin in layout.tracks else layout.tracks_at[origin]
    return [lane for track in tracks for lane, _ in layout.spans[track]]


def _home(layout: Layout, part: list[Lane]) -> list[Lane]:
    lanes = [lane for run in part for lane in (run, layout.lanes[run.opposite]) if not lane.barred]
    return [lane for lane in lanes if not layout.lanes[lane.opposite].turns] or lanes


def _named(tracks: list[str]) -> str:
    return f"track{'s' * (len(tracks) > 1)} {listing(tracks)}"
