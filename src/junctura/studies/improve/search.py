"""Screening with the quick model: which proposals there are, each at its best place."""

from collections.abc import Iterator, Sequence
from functools import partial

from junctura.common.errors import Assumption, InputError
from junctura.layout.directed import DirectedSegment
from junctura.studies.improve.proposals import Baseline, Proposal, propose_works
from junctura.studies.improve.signalling import propose_equipment, propose_signals
from junctura.studies.improve.works import Survey, Work

MAX_LINES = 8
"""Works are tried on so many of the most loaded lines."""
LOADED_SHARE = 0.5
"""A line counts as loaded from this share of the bottleneck's utilisation."""
TIED_SHARE = 0.9
"""Lines from this share of it must be relieved together, or little is gained."""
LOOP_STEPS = (1 / 4, 1 / 8, 1 / 16, 1 / 32)
"""A loop starts in the middle of its line, and is tried these shares of it to either side."""

Found = tuple[Sequence[Work], Proposal]
Findings = tuple[list[Found], list[Assumption]]


class Search:
    """`tasks` can be run in any process. Each returns proposals, and what it could not try."""

    def __init__(self, base: Baseline) -> None:
        self._base, self._today, self._survey = base, base.today, Survey(base.scenario)
        self._lines = self._loaded_lines()

    def tasks(self) -> Iterator[partial[Findings]]:
        base, survey = self._base, self._survey
        yield partial(_without_works, base, "equipment")
        yield partial(_without_works, base, "signals")
        for segment in self._lines:
            if not (segment.barred or survey.layout.segments[segment.opposite].barred):
                yield partial(_best_loop, base, survey, segment)
            for work in survey.second_tracks(segment):
                yield partial(_best_of, base, [[work]])
        for ways in survey.longer_loops():
            yield partial(_best_of, base, [[work] for work in ways])

    def joint_tasks(self, found: Sequence[Found]) -> Iterator[partial[Findings]]:
        """Where several lines are the bottleneck alike, try the same work on all of them."""
        highest = max(self._lines.values(), default=0.0)
        loads = sorted(self._lines.items(), key=lambda each: -each[1])
        tied = [segment.undirected for segment, load in loads if load >= TIED_SHARE * highest]
        worst_first = sorted(found, key=lambda each: -each[1].pressure)
        for kind in ("loop", "second_track"):
            own = (works[0] for works, proposal in worst_first if proposal.outline.kind == kind)
            best = {work.segment // 2: work for work in own}
            if len(works := [best[segment] for segment in tied if segment in best]) > 1:
                yield partial(_best_of, self._base, [works])

    def _loaded_lines(self) -> dict[DirectedSegment, float]:
        """Return the lines that are loaded, or meet the limiting area, with their utilisation."""
        scenario, today = self._base.scenario, self._today
        areas, loads = scenario.areas, {area.id: area.utilisation for area in today.areas}
        lines = []
        for segment in filter(areas.is_line, scenario.layout.segments[::2]):
            own = areas.of_segment[segment.undirected]
            near = (own, areas.of_node[segment.start[0]], areas.of_node[segment.end[0]])
            limits = any(areas.areas[n].id == today.limiting_area for n in near)
            load = loads[areas.areas[own].id]
            if load and (limits or load >= LOADED_SHARE * today.areas[0].utilisation):
                lines.append((not limits, -load, segment.index))
        segments = scenario.layout.segments
        return {segments[index]: -load for _, load, index in sorted(lines)[:MAX_LINES]}


def _without_works(base: Baseline, kind: str) -> Findings:
    propose = propose_signals if kind == "signals" else propose_equipment
    try:
        return [((), each) for each in propose(base)], []
    except InputError as error:
        message = f"No option of {kind} was tried: {error.findings[0].message}"
        return [], [Assumption("not-tried", message)]


def _best_of(base: Baseline, choices: Sequence[Sequence[Work]]) -> Findings:
    found = [(works, each) for works in choices if (each := propose_works(base, works))]
    return sorted(found, key=lambda each: each[1].pressure)[:1], []


def _best_loop(base: Baseline, survey: Survey, segment: DirectedSegment) -> Findings:
    """Close in on the place where a loop evens out the load best."""
    tried: dict[Work, Proposal | None] = {}

    def pressure(share: float) -> float:
        if (work := survey.loop(segment, share)) and work not in tried:
            tried[work] = propose_works(base, [work])
        return proposal.pressure if work and (proposal := tried[work]) else float("inf")

    best = 0.5
    for step in LOOP_STEPS:
        best = min((best, best - step, best + step), key=pressure)
    work = survey.loop(segment, best)
    return [([work], proposal)] if work and (proposal := tried[work]) else [], []
