"""Where do the signals and detectors of a bare track plan go?"""

from collections.abc import Callable, Iterator, Sequence

from msgspec import Struct, structs

from junctura.capacity import pairwise
from junctura.capacity.bottleneck import PAIRWISE, rank
from junctura.capacity.occupancy import Loads
from junctura.common.errors import Assumption
from junctura.common.ranges import tidy
from junctura.common.result import Result
from junctura.interlocking.areas import AreaKind, Areas
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LENGTH, LIMIT
from junctura.motion.demand import Demand
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.new_variant import with_variant
from junctura.studies.place_signals.braking import braking_on
from junctura.studies.place_signals.design import Design, with_signals
from junctura.studies.place_signals.draft import (
    PlacedDetector,
    PlacedSignal,
    SignalDraft,
    stripped,
    where_added,
)
from junctura.studies.sufficiency import Overload, Sufficiency, check_demand

SIGNALLED = "signalled"
FALLBACK_LIMIT_SHARES = (0.8, 0.6, 0.4, 0.0)
"""If a simulation falls short, blocks are laid out for these shares of the limit in turn."""


class SignalledArea(Struct, frozen=True):
    id: str
    name: str
    kind: AreaKind
    utilisation: float


class Unsignalled(Struct, frozen=True):
    """An entry to a junction that has no room for a signal; the signal before protects it."""

    area: str
    track: str


class Placement(Result, frozen=True, kw_only=True):
    """What was added, and the load on each area with it, the bottleneck first."""

    feasible: bool
    """Every area is within the limit, and no simulation falls short of the demand."""
    checked: bool
    """A simulation was run on these signals."""
    overload: Overload | None
    """What that carried, if it was too little even with more signals."""
    variant: str
    written_variant: str
    """The variant of `layout` that has these figures: `signalled`, if `variant` uses no signals."""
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

    Args:
        layout: The layout. Its own signals and detectors stay, unless `replace` is set.
        demand: A factor on every flow, or tonnes, as in "12000 t/d".
        limit: The highest utilisation allowed.
        variant: The variant whose equipment and traffic the signals are for.
        braking_distance: In m. Replaces the one that is worked out from the trains.
        replace: Takes out the layout's signals and detectors first.

    Returns:
        What was added, each area's utilisation with it, and the new `layout`.

    >>> import junctura
    >>> place_signals(junctura.example("cross-cut-junction"), replace=True).feasible
    True
    """
    highest = LIMIT.option("limit", limit)
    given_m = (
        None if braking_distance is None else LENGTH.option("braking-distance", braking_distance)
    )
    base = stripped(layout) if replace else layout
    bare = prepare(base, variant)
    factor, start = Demand.on(bare).factor(demand), _signalled(bare)
    braking, braking_assumption = braking_on(start, given_m)

    def designed(aim: float) -> _Proposal:
        return _proposal(base, bare, Design(base, start, braking, factor, aim))

    found, check = _carrying(designed, factor, highest)
    design, loads = found.design, found.loads
    areas = [
        SignalledArea(area.id, area.name, area.kind, utilisation)
        for area, utilisation in zip(start.areas.areas, loads.utilisations(factor), strict=True)
    ]
    areas.sort(key=lambda area: rank(area.utilisation, area.kind, area.id))
    return Placement(
        name=layout.name,
        feasible=tidy(areas[0].utilisation) <= highest and not check.overload,
        checked=check.checked,
        overload=check.overload,
        variant=start.variant,
        written_variant=loads.scenario.variant,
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
            *loads.scenario.assumptions,
            *loads.assumptions,
            PAIRWISE,
            check.assumption,
        ),
        _layout=found.layout,
    )


def draft_signals(layout: Layout, variant: str, demand: float, limit: float) -> SignalDraft:
    """Return what `place_signals` tries first, for a caller that runs its own simulation."""
    start = _signalled(prepare(layout, variant))
    return Design(layout, start, braking_on(start, None)[0], demand, limit).draft


def _signalled(bare: Scenario) -> Scenario:
    return structs.replace(bare, equipment=with_signals(bare))


class _Proposal(Struct, frozen=True):
    """A design, the layout that is written for it, and the loads that `capacity` finds there."""

    design: Design
    layout: Layout
    loads: Loads


def _proposal(base: Layout, bare: Scenario, design: Design) -> _Proposal:
    written, variant = design.draft.laid_over(base, bare.variant), bare.variant
    if (equipment := with_signals(bare)) != bare.equipment:
        chosen = structs.replace(bare, equipment=equipment)
        written, variant = with_variant(written, SIGNALLED, chosen), SIGNALLED
    return _Proposal(design, written, Loads(prepare(written, variant)))


def _carrying(
    designed: Callable[[float], _Proposal], demand: float, limit: float
) -> tuple[_Proposal, Sufficiency]:
    """Return the design for the limit, or one with more signals if only that carries the demand."""

    def checked(proposal: _Proposal) -> Sufficiency:
        within = tidy(max(proposal.loads.utilisations(demand))) <= limit
        return check_demand(proposal.loads.scenario, demand, limit) if within else Sufficiency()

    first = designed(limit)
    check, tried = checked(first), {first.design.draft}
    for share in FALLBACK_LIMIT_SHARES if check.overload else ():
        if (more := designed(limit * share)).design.draft not in tried:
            tried.add(more.design.draft)
            if (again := checked(more)).is_confirmed:
                return more, again
    return first, check


def _unsignalled(areas: Areas, segments: Sequence[DirectedSegment]) -> Iterator[Unsignalled]:
    for segment in sorted(segments, key=lambda segment: segment.index):
        yield Unsignalled(areas.areas[areas.of_node[segment.end[0]]].id, segment.spans[-1].track)


def _equipment_assumptions(scenario: Scenario) -> Iterator[Assumption]:
    if not all(kind.signals for kind in scenario.equipment):
        usual = scenario.layout.default_variants["equipped"]
        message = (
            f"Where variant {scenario.variant} has equipment without signals, junctions are taken "
            f"to have {usual.equipment} and lines {usual.lines}. The layout gets that as "
            f"variant {SIGNALLED}"
        )
        yield Assumption("signalled", message)
