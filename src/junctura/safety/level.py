"""A level under study: its hauls with their trains, and their sections."""

from collections.abc import Sequence
from typing import Literal

from msgspec import Struct

from junctura.layout.model import Layout
from junctura.safety import stretches as paper
from junctura.safety.conflict_points import Neighbours
from junctura.safety.gaps import SectionRoom, TrainPair
from junctura.safety.hauls import Haul
from junctura.safety.pairs import Spread
from junctura.safety.placement import Placed, SectionPlacer
from junctura.safety.traffic import HaulService, JointTraffic

Placement = Literal["fewest", "paper", "stated"]


class Level(Struct, frozen=True):
    """A mine level's hauls and their trains. Every sequence has an entry for each haul."""

    layout: Layout
    services: Sequence[HaulService]
    neighbours: Sequence[Neighbours]
    joints: Sequence[JointTraffic]
    spreads: Sequence[Spread]
    chases: Sequence[TrainPair]
    room: SectionRoom

    @property
    def hauls(self) -> list[Haul]:
        return [service.haul for service in self.services]

    @property
    def tightest(self) -> int:
        """The haul with the least gap; the longest, where no train follows another."""
        chases = self.chases
        return min(range(len(chases)), key=lambda n: (chases[n].least_gap_m(), -chases[n].length_m))


def paper_stretches(level: Level, number: int) -> paper.Stretches:
    """Return the paper's stretches for a haul.

    For computed curves, the mismatch is the one that would shrink the starting gap to the least.
    """
    chase, interval_s = level.chases[number], level.joints[number].interval_s
    speed_m_s = chase.length_m / float(chase.leader.time_s[-1])
    mismatch_m_s = level.services[number].stock.mismatch_m_s
    start_m = speed_m_s * interval_s
    if mismatch_m_s is None:
        start_m = float(chase.leader.position_m(interval_s))
        mismatch_m_s = max(start_m - chase.least_gap_m(), 0.0) * speed_m_s / chase.length_m
    return paper.stretches(start_m, speed_m_s, mismatch_m_s, chase.length_m, level.room.gap_m)


def place(level: Level, placement: Placement) -> Sequence[Sequence[Placed]]:
    """Return the sections of each haul, or raise NoPlaceError or CrowdedError."""
    placer = SectionPlacer(level.hauls, level.neighbours, level.room)
    if placement == "stated":
        _lay_stated(placer, level.layout)
    placer.lay_starts()
    if placement == "stated":
        return placer.placed
    placer.lay_guards()
    placer.lay_releases()
    if placement == "paper":
        for number, chase in enumerate(level.chases):
            lengths_m = paper_stretches(level, number).lengths_m
            fitted_m = paper.trimmed(lengths_m, chase.length_m, level.room.gap_m)
            placer.lay_at(number, paper.section_starts_m(fitted_m)[1:])
    # After the paper's rule, this adds a section only where one had to move or speeds vary.
    for number, chase in enumerate(level.chases):
        placer.divide(number, chase)
    return placer.placed


def _lay_stated(placer: SectionPlacer, layout: Layout) -> None:
    for section in layout.description.safety_sections.values():
        segment, span = layout.spans[section.track][section.facing == "backward"]
        placer.lay_on(segment, span.place_of(section.offset_m), section.length_m)
