"""Closed fleets: trains that run a round of flows again and again, and stay on the track."""

from collections.abc import Iterator, Mapping
from heapq import heapify, heapreplace

from msgspec import structs

from junctura.common.errors import InputError
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import Fleet
from junctura.simulation.choices import Ways, reversal_s
from junctura.simulation.stages import Leg, Stage, find_stages
from junctura.simulation.wait_graph import Courses, Stand


def check_fleets(layout: Layout) -> None:
    """Refuse every fleet whose flows do not make a round."""
    errors = [
        layout.document.finding(
            "error", code, ("traffic", "fleets", name), f"fleet {name} {problem}", fix
        )
        for name, fleet in layout.description.traffic.fleets.items()
        for code, problem, fix in _faults(layout, fleet)
    ]
    if errors:
        raise InputError(errors)


def fleet_sizes(fleets: Mapping[str, Fleet], total: int | None) -> dict[str, int]:
    """Return the trains of each fleet: as stated, or `total` dealt out in the same proportions."""
    if total is None:
        return {name: fleet.trains for name, fleet in fleets.items()}
    sizes = dict.fromkeys(fleets, 0)
    weights = [
        fleet.trains or not any(f.trains for f in fleets.values()) for fleet in fleets.values()
    ]
    # Sainte-Laguë's rule, by which no fleet shrinks as the total grows.
    claims = [
        (-float(weight), n, name)
        for n, (weight, name) in enumerate(zip(weights, fleets, strict=True))
    ]
    heapify(claims)
    for _ in range(total):
        _, n, name = claims[0]
        sizes[name] += 1
        heapreplace(claims, (-weights[n] / (2 * sizes[name] + 1), n, name))
    return sizes


def is_closed(layout: Layout, fleet: Fleet) -> bool:
    """Tell whether a fleet's whole round lies on the layout."""
    return not any(layout.is_boundary(_ends(layout, name)[1]) for name in fleet.flows)


def lay_round(layout: Layout, fleet: Fleet, ways: Mapping[str, Ways], courses: Courses) -> Stand:
    """Lay a fleet's course, and return the stand at which its trains first ask to enter."""
    if is_closed(layout, fleet):
        return _lay_closed(layout, fleet, ways, courses)
    names = fleet.flows
    # A train that passes a boundary is loaded or tipped beyond it, and then enters anew.
    begins = [n for n in range(len(names)) if layout.is_boundary(_ends(layout, names[n - 1])[1])]
    starts = [Stand() for _ in begins]
    for n, (begin, end) in enumerate(
        zip(begins, [*begins[1:], begins[0] + len(names)], strict=True)
    ):
        journeys = _journeys(layout, fleet, ways, range(begin, end))
        courses.add(*journeys, starts[n], starts[(n + 1) % len(starts)])
    return starts[0]


def _lay_closed(layout: Layout, fleet: Fleet, ways: Mapping[str, Ways], courses: Courses) -> Stand:
    """Lay two rounds. A train in the second is put back into the first whenever that is safe.

    So the look-ahead, which proves that all trains can end their courses, sees a whole round ahead.
    """
    start, legs = Stand(), len(fleet.flows)
    journeys, usual = _journeys(layout, fleet, ways, range(2 * legs))
    spine = courses.add(journeys, usual, start, start)
    half = sum(stage.number < legs for stage in journeys[0])
    first = {_place(stage, legs): spine[n] for n, stage in enumerate(journeys[0][:half]) if n}
    for stage, stand in zip(journeys[0][half:], spine[half:], strict=False):
        twin = first.get(_place(stage, legs))
        stand.lap_before = twin if twin and twin.holds == stand.holds else None
    return start


def _place(stage: Stage, legs: int) -> tuple[int, float, bool]:
    return stage.number % legs, stage.gate_m, stage.gate_m == stage.next_gate_m


def _journeys(
    layout: Layout, fleet: Fleet, ways: Mapping[str, Ways], positions: range
) -> tuple[list[list[Stage]], int]:
    """Return the stages of each way to run some of a round's flows, and how many are usual."""
    names = fleet.flows
    usual, spare = [], []
    for n in positions:
        own, following = ways[names[n % len(names)]], ways[names[(n + 1) % len(names)]].legs[0]
        pause_s = _pause_s(layout, fleet, own.legs[0], following)
        if runs_off := layout.is_boundary(_ends(layout, names[n % len(names)])[1]):
            # As on the layout, it asks for its way on while it still stands.
            pause_s = max(pause_s + find_stages([following])[0].ask_s, 0.0)
        # The next flow starts at one place, so only the ways that end there will do.
        legs = [
            (number < own.usual, structs.replace(leg, pause_s=pause_s, runs_off=runs_off))
            for number, leg in enumerate(own.legs)
            if _last_segment(leg) == _last_segment(own.legs[0])
        ]
        usual.append([leg for is_usual, leg in legs if is_usual])
        spare.append([leg for is_usual, leg in legs if not is_usual])
    count = max(map(len, usual))
    picks = [[legs[n % len(legs)] for legs in usual] for n in range(count)]
    picks += [
        [
            (others or legs)[n % len(others or legs)]
            for legs, others in zip(usual, spare, strict=True)
        ]
        for n in range(max(map(len, spare)))
    ]
    return list(map(find_stages, picks)), count


def _pause_s(layout: Layout, fleet: Fleet, leg: Leg, following: Leg) -> float:
    flow = layout.description.traffic.flows[leg.path.flow]
    pause_s = fleet.loading_s if flow.empty else fleet.tipping_s
    reverses = _last_segment(leg) ^ 1 == following.path.path.ranges[0].segment.index
    if reverses and leg.path.path.ends_standing:
        # The crew changes ends during a stop that is made there anyway.
        return max(pause_s, reversal_s(layout) - flow.stops.get(flow.destination, 0.0))
    return pause_s


def _last_segment(leg: Leg) -> int:
    return leg.path.path.ranges[-1].segment.index


def _ends(layout: Layout, name: str) -> tuple[str, str]:
    flow = layout.description.traffic.flows[name]
    return flow.origin, flow.destination


def _faults(layout: Layout, fleet: Fleet) -> Iterator[tuple[str, str, str]]:
    if not fleet.flows:
        yield "missing-key", "has no flows", "list those of one round, in order"
    for name, following in zip(fleet.flows, [*fleet.flows[1:], *fleet.flows[:1]], strict=True):
        end, start = _ends(layout, name)[1], _ends(layout, following)[0]
        if end != start and not (layout.is_boundary(end) and layout.is_boundary(start)):
            problem = f"ends flow {name} at {end}, but its next, {following}, starts at {start}"
            yield (
                "broken-round",
                problem,
                "list flows that lead round, each from where the last ends",
            )
    if fleet.loading_s and not any(layout.description.traffic.flows[n].empty for n in fleet.flows):
        fix = "mark the flow to the loading point `empty: true`, or give that track a stop"
        yield "bad-value", "has a loading time, but no empty flow that it could follow", fix
