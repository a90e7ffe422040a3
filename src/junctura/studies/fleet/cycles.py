"""The cycle of a round: the least that it can take, and its parts in a run."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache

from msgspec import Struct

from junctura.interlocking.rounds import terminal_stop
from junctura.layout.schema.traffic import Fleet
from junctura.motion.scenario import Scenario
from junctura.simulation.trains import Grant, Runner
from junctura.simulation.wait_graph import TimedMove, WaitingPoint


class Cycle(Struct, frozen=True, kw_only=True):
    """The mean time for one round, and the parts that add up to it."""

    cycle_s: float = 0.0
    running_s: float = 0.0
    """On the move, and reversing."""
    loading_s: float = 0.0
    tipping_s: float = 0.0
    stops_s: float = 0.0
    """At the `stops` of its flows."""
    switching_s: float = 0.0
    """Standing at switches that are thrown by hand."""
    waiting_s: float = 0.0
    """All that other trains cost it, with braking and starting again."""


def least_cycle_s(starts: Collection[WaitingPoint]) -> float:
    """Return the time for a round that begins at these points, alone and on its quickest tracks."""

    @cache
    def onward_s(point: WaitingPoint) -> float:
        return min(
            move.timed_for(None).ask_after_s + (0.0 if move.to in starts else onward_s(move.to))
            for move in point.moves
        )

    return min(map(onward_s, starts))


def mean_cycle(
    scenario: Scenario,
    fleet: Fleet,
    starts: Collection[WaitingPoint],
    grants: Iterable[Grant],
    from_s: float,
) -> Cycle:
    """Return the mean of the whole rounds that a fleet's trains began after a time."""
    laps = defaultdict[Runner, list[tuple[float, list[TimedMove]]]](list)
    for train, timed, ask_s, *_ in grants:
        if timed.move.start in starts and ask_s >= from_s:
            laps[train].append((ask_s, []))
        if train in laps:
            laps[train][-1][1].append(timed)
    if not (count := sum(len(own) - 1 for own in laps.values())):
        return Cycle()
    moves = [timed for own in laps.values() for _, lap in own[:-1] for timed in lap]
    cycle_s = sum(own[-1][0] - own[0][0] for own in laps.values()) / count
    alone_s = sum(timed.move.timed_for(None).ask_after_s for timed in moves) / count
    stood_s = _stood_s(scenario, fleet, moves)
    parts_s = [stood_s[reason] / count for reason in ("loading", "tipping", "stop", "switches")]
    return Cycle(
        cycle_s=cycle_s,
        running_s=alone_s - sum(parts_s),
        **dict(zip(("loading_s", "tipping_s", "stops_s", "switching_s"), parts_s, strict=True)),
        waiting_s=max(round(cycle_s - alone_s, 6), 0.0),
    )


def _stood_s(scenario: Scenario, fleet: Fleet, moves: Sequence[TimedMove]) -> dict[str, float]:
    """Sum the stops of the flows that these moves complete, by their reason."""
    stood_s = defaultdict[str, float](float)
    ended = Counter(timed.move.stage.timing for timed in moves if not timed.move.stage.following)
    for timing, trains in ended.items():
        name, stops = timing.flow.flow, [*timing.path.stops]
        if scenario.layout.is_boundary(timing.flow.destination):
            stops.append(terminal_stop({name: fleet}, name, scenario.flows.stated[name]))
        for stop in stops:
            stood_s[stop.reason] += trains * stop.dwell_s
    return stood_s
