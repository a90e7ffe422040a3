"""Where do the signals and detectors of a bare track plan go?"""

from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from junctura.capacity import pairwise
from junctura.capacity.bottleneck import PAIRWISE, rank
from junctura.common.errors import Assumption
from junctura.common.ranges import tidy
from junctura.common.result import Result
from junctura.interlocking.areas import AreaKind, Areas
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LENGTH, LIMIT
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.place_signals.braking import braking_on
from junctura.studies.place_signals.design import Design, with_signals
from junctura.studies.place_signals.draft import (
    PlacedDetector,
    PlacedSignal,
    stripped,
    where_added,
)


class SignalledArea(Struct, frozen=True):
    id: str
    name: str
    kind: AreaKind
    utilisation: float


class Unsignalled(Struct, frozen=True):
    """A way into a junction that has no room for a signal; the signal before protects it."""

    area: str
    track: str


class Placement(Result, frozen=True, kw_only=True):
    """What was added, and the load on each area with it, the bottleneck first."""

    feasible: bool
    variant: str
    demand: float
    limit: float
    signals_before: int
    detectors_before: int
    signals_kept: int
    detectors_kept: int
    signals: tuple[PlacedSignal, ...]
    detectors: tuple[PlacedDetector, ...]
    unsignalled: tuple[Unsignalled, ...]
    areas: tuple[SignalledArea, ...]
    _layout: Layout

    @property
    def layout(self) -> Layout:
        """The layout with the signals and detectors."""
        return self._layout


def place_signals(
    layout: Layout,
    *,
    demand: float | str = 1,
    limit: float | str = pairwise.LIMIT,
    variant: str | None = None,
    braking_distance: float | str | None = None,
    replace: bool = False,
) -> Placement:
    """Return signals and detectors that protect every junction, and the blocks that lines need.

    `demand` is a factor on every flow, or tonnes. The layout's own signals and detectors stay,
    unless `replace` is set. `braking_distance` (m) replaces the one worked out from the trains.
    """
    highest = LIMIT.option("limit", limit)
    given_m = (
        None if braking_distance is None else LENGTH.option("braking-distance", braking_distance)
    )
    base = stripped(layout) if replace else layout
    bare = prepare(base, variant)
    factor = Demand.on(bare).factor(demand)
    start = structs.replace(bare, equipment=with_signals(bare))
    braking, braking_assumption = braking_on(start, given_m)
    design = Design(base, start, braking, factor, highest)
    written = design.draft.laid_over(base, start.variant)
    areas = [
        SignalledArea(area.id, area.name, area.kind, utilisation)
        for area, utilisation in zip(start.areas.areas, design.utilisations, strict=True)
    ]
    areas.sort(key=lambda area: rank(area.utilisation, area.kind, area.id))
    return Placement(
        name=layout.name,
        feasible=tidy(areas[0].utilisation) <= highest,
        variant=start.variant,
        demand=factor,
        limit=highest,
        signals_before=len(layout.description.signals),
        detectors_before=len(layout.description.detectors),
        signals_kept=len(base.description.signals),
        detectors_kept=len(base.description.detectors),
        signals=design.draft.signals,
        detectors=design.draft.detectors,
        unsignalled=tuple(_unsignalled(start.areas, design.guards.left_out)),
        areas=tuple(areas),
        assumptions=(
            braking_assumption,
            *_equipment_assumptions(bare),
            *where_added(base, start.variant),
            *Demand.on(bare).assumptions(demand),
            *structs.replace(start, layout=written.as_in(start.variant)).assumptions,
            PAIRWISE,
        ),
        _layout=written,
    )


def _unsignalled(areas: Areas, segments: Sequence[DirectedSegment]) -> Iterator[Unsignalled]:
    for segment in sorted(segments, key=lambda segment: segment.index):
        yield Unsignalled(areas.areas[areas.of_node[segment.end[0]]].id, segment.spans[-1].track)


def _equipment_assumptions(scenario: Scenario) -> Iterator[Assumption]:
    if not all(kind.signals for kind in scenario.equipment):
        usual = scenario.layout.default_variants["equipped"]
        message = (
            f"Where variant {scenario.variant} has equipment without signals, junctions are taken "
            f"to have {usual.equipment} and lines {usual.lines}"
        )
        yield Assumption("signalled", message)
    message = "Only real signals count here; `capacity` assumes blocks on long lines that have none"
    yield Assumption("real-blocks", message)
