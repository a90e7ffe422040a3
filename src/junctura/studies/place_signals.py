"""Where do the signals and detectors of a bare track plan go?"""

from collections.abc import Iterator, Sequence

from msgspec import Struct, structs

from junctura.capacity import pairwise
from junctura.interlocking.areas import AreaKind
from junctura.layout.fields import LENGTH, LIMIT
from junctura.layout.findings import Assumption
from junctura.layout.model import Layout
from junctura.layout.variants import EQUIPPED
from junctura.motion.equipment import Equipment, catalogue
from junctura.studies.demand import Demand
from junctura.studies.loads import Loads
from junctura.studies.placing.blocks import Blocks, Counts
from junctura.studies.placing.braking import braking_on
from junctura.studies.placing.draft import (
    Draft,
    PlacedDetector,
    PlacedSignal,
    drafted,
    stripped,
    where_added,
)
from junctura.studies.placing.guards import Guards
from junctura.studies.placing.partings import inner_detectors
from junctura.studies.placing.sites import Purpose, Site, detectors_on
from junctura.studies.ranges import tidy
from junctura.studies.result import Result
from junctura.studies.scenario import Scenario, prepare
from junctura.studies.utilisation import PAIRWISE, utilisation_of


class SignalledArea(Struct, frozen=True):
    id: str
    kind: AreaKind
    utilisation: float


class Unsignalled(Struct, frozen=True):
    """A way into a junction that has no room for a signal; the signal before protects it."""

    junction: str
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
    start = _signalled(bare)
    braking, braking_assumption = braking_on(start, given_m)
    detectors = detectors_on(start.layout)
    guards = Guards(start, detectors, braking)
    blocks = Blocks(start, guards.signals_m, braking)
    borders: list[tuple[Site, Purpose]] = [(site, "clearance") for site in guards.borders()]
    borders += inner_detectors(start, detectors)

    def draft(counts: Counts) -> Draft:
        return drafted(start, guards.placed, blocks.sites(counts), borders)

    def trial(counts: Counts) -> list[float]:
        scenario = _signalled(prepare(draft(counts).laid_over(base, start.variant), variant))
        return _utilisations(scenario, factor)

    chosen = draft(blocks.fewest(trial, highest))
    written = chosen.laid_over(base, start.variant)
    final = _signalled(prepare(written, variant))
    areas = [
        SignalledArea(area.id, area.kind, utilisation)
        for area, utilisation in zip(final.areas.areas, _utilisations(final, factor), strict=True)
    ]
    areas.sort(key=lambda area: (-tidy(area.utilisation), area.kind, area.id))
    return Placement(
        name=layout.name,
        feasible=areas[0].utilisation <= highest,
        variant=start.variant,
        demand=factor,
        limit=highest,
        signals_before=len(layout.description.signals),
        detectors_before=len(layout.description.detectors),
        signals_kept=len(base.description.signals),
        detectors_kept=len(base.description.detectors),
        signals=chosen.signals,
        detectors=chosen.detectors,
        unsignalled=tuple(
            Unsignalled(
                start.areas.areas[start.areas.of_node[lane.end[0]]].id, lane.spans[-1].track
            )
            for lane in sorted(guards.left_out, key=lambda lane: lane.index)
        ),
        areas=tuple(areas),
        assumptions=(
            braking_assumption,
            *_equipment_assumptions(bare),
            *where_added(base, start.variant),
            *Demand.on(bare).assumptions(demand),
            *structs.replace(final, equipment=_with_signals(bare)).assumptions,
            PAIRWISE,
        ),
        _layout=written,
    )


def _utilisations(scenario: Scenario, demand: float) -> list[float]:
    return [demand * utilisation_of(scenario, load) for load in Loads(scenario)]


def _signalled(scenario: Scenario) -> Scenario:
    """Return the scenario with signals at work everywhere, and no block that is only assumed."""
    kinds = _with_signals(scenario)
    real = {
        k: k if k.is_moving_block else structs.replace(k, block_length_m=None) for k in set(kinds)
    }
    return structs.replace(scenario, equipment=[real[kind] for kind in kinds])


def _with_signals(scenario: Scenario) -> Sequence[Equipment]:
    kinds = catalogue(scenario.layout)
    usual = {"junction": kinds[EQUIPPED.equipment or ""], "line": kinds[EQUIPPED.lines or ""]}
    equipped = zip(scenario.areas.areas, scenario.equipment, strict=True)
    return [kind if kind.signals else usual[area.kind] for area, kind in equipped]


def _equipment_assumptions(scenario: Scenario) -> Iterator[Assumption]:
    if not all(kind.signals for kind in scenario.equipment):
        message = (
            f"Where variant {scenario.variant} has equipment without signals, junctions are taken "
            f"to have {EQUIPPED.equipment} and lines {EQUIPPED.lines}"
        )
        yield Assumption("signalled", message)
    message = "Only real signals count here; `capacity` assumes blocks on long lines that have none"
    yield Assumption("real-blocks", message)
