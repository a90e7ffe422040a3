"""The steps of a placement: protect the junctions, cut the lines, and tune the bottleneck."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec import structs

from junctura.capacity.occupancy import Loads
from junctura.layout.model import Layout
from junctura.motion.equipment import Equipment, catalogue
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.place_signals.block_signals import Blocks, Counts
from junctura.studies.place_signals.draft import SignalDraft, drafted
from junctura.studies.place_signals.home_signals import BrakingDistance, Guards
from junctura.studies.place_signals.inner_detectors import inner_detectors
from junctura.studies.place_signals.sites import Purpose, Site, detectors_on

MIN_SETBACK_GAIN = 1.001
"""A signal leaves its clearance point only to raise the layout's capacity by this factor."""
MAX_SETBACKS = 6
"""The most equal steps by which a signal is set back, while each step raises capacity."""


class Design:
    """Works out a placement on a layout, whose variant `start` has signals at work everywhere."""

    def __init__(
        self, layout: Layout, start: Scenario, braking: BrakingDistance, demand: float, limit: float
    ) -> None:
        self._layout, self._start, self._demand = layout, start, demand
        detectors = detectors_on(start.layout)
        self.guards = Guards(start, detectors, braking)
        self._borders: list[tuple[Site, Purpose]] = [
            *((site, "clearance") for site in self.guards.borders()),
            *inner_detectors(start, detectors),
        ]
        self._blocks = Blocks(start, self.guards.signals_m, braking)
        counts = self._blocks.fewest(self._trial, limit)
        self._tune(counts)
        self.draft = self._draft(counts)

    def _draft(self, counts: Counts) -> SignalDraft:
        return drafted(self._start, self.guards, self._blocks.sites(counts), self._borders)

    def _trial(self, counts: Counts) -> list[float]:
        """Return each area's utilisation, from the layout as it would be written."""
        variant = self._start.variant
        scenario = prepare(self._draft(counts).laid_over(self._layout, variant), variant)
        scenario = structs.replace(scenario, equipment=list(map(_real, self._start.equipment)))
        return Loads(scenario).utilisations(self._demand)

    def _tune(self, counts: Counts) -> None:
        """Set back the signals of a line that is the bottleneck, where that raises capacity.

        A signal that stands further back shortens the line's last block, which costs nothing.
        """
        guards, best = self.guards, self._trial(counts)
        # All the lines between two passing places have the same figure.
        worst = {n for n, each in enumerate(best) if math.isclose(each, max(best))}
        area_of = self._start.areas.of_segment
        for segment in [each for each in guards.placed if area_of[each.undirected] in worst]:
            best_m, back_m = guards.signals_m[segment.index][-1], guards.further_back_m(segment)
            for at_m in np.unique(np.linspace(best_m, back_m, MAX_SETBACKS + 1))[-2::-1].tolist():
                guards.move(segment, at_m)
                if max(found := self._trial(counts)) * MIN_SETBACK_GAIN >= max(best):
                    break
                best, best_m = found, at_m
            guards.move(segment, best_m)


def with_signals(scenario: Scenario) -> Sequence[Equipment]:
    """Return each area's equipment, or the usual kind where its own has no signals."""
    kinds, variant = catalogue(scenario.layout), scenario.layout.default_variants["equipped"]
    usual = {"junction": kinds[variant.equipment or ""], "line": kinds[variant.lines or ""]}
    equipped = zip(scenario.areas.areas, scenario.equipment, strict=True)
    return [kind if kind.signals else usual[area.kind] for area, kind in equipped]


def _real(kind: Equipment) -> Equipment:
    """Return a kind that assumes no blocks, so that only the signals on the ground count."""
    return kind if kind.is_moving_block else structs.replace(kind, block_length_m=None)
