"""What all the flows of a scenario reserve: the incidence matrix that every study reads."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from junctura.common.errors import Assumption
from junctura.interlocking.incidence import Incidence
from junctura.interlocking.paths import FlowPath
from junctura.motion.reservations import Occupation, reserve
from junctura.motion.scenario import Scenario


class Reservations:
    """What each path of a scenario reserves."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.plan = scenario, scenario.block_plan()
        self.flows: Sequence[FlowPath] = scenario.paths
        self.paths = [reserve(flow.path, self.plan) for flow in self.flows]

    def incidence(self, *, by_flow: bool = False) -> Incidence:
        """Return the incidence matrix: a row for each path, or for each flow with all its paths."""
        rows = defaultdict[object, list[Occupation]](list)
        for n, (flow, reserved) in enumerate(zip(self.flows, self.paths, strict=True)):
            rows[flow.flow if by_flow else n] += reserved.occupations
        own = [[each.block for each in row if each.covers] for row in rows.values()]
        overlap = [[each.block for each in row if not each.covers] for row in rows.values()]
        ids = self.plan.layout.section_ids
        return Incidence.of(own, overlap, [ids[block.section] for block in self.plan.table.blocks])

    @property
    def assumptions(self) -> Iterator[Assumption]:
        areas, equipment = self.plan.areas.areas, self.plan.equipment
        if any(kind.signals for kind in equipment):
            yield self.scenario.signalling
        reservations = [each for path in self.paths for each in path.reservations]
        assumed = {each.area for each in reservations if each.signal == ""}
        if unguarded := tuple(sorted(areas[n].id for n in assumed if areas[n].kind == "junction")):
            message = "A signal is assumed at each edge of a junction that no main signal guards"
            yield Assumption("unguarded-junction", message, unguarded)
        by_spacing = defaultdict(set)
        for cover in (cover for path in self.paths for cover in path.covers):
            if cover.signal and not cover.signal.id:
                by_spacing[equipment[cover.area].assumed_spacing()].add(areas[cover.area].id)
        for message, lines in by_spacing.items():
            yield Assumption("assumed-blocks", message, tuple(sorted(lines)))
        for after_s in sorted(
            {equipment[r.area].overlap_release_s for r in reservations if r.overlap}
        ):
            message = (
                f"A route is set with its overlap, which goes straight at a facing switch and is "
                f"released once the train has stood for {after_s:g} s. Where detectors are not all "
                f"known, one is assumed at its end on a line"
            )
            yield Assumption("overlap", message)
