"""What should be built next?"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import count
from operator import call

from msgspec import Struct

from junctura.capacity import pairwise
from junctura.common.errors import Assumption, input_error, listing
from junctura.common.parallel import Progress, run_all, workers
from junctura.common.result import Result
from junctura.layout.model import Layout
from junctura.layout.schema.fields import LIMIT
from junctura.motion.equipment import catalogue
from junctura.motion.scenario import prepare
from junctura.studies.capacity import Capacity, assess
from junctura.studies.improve.costs import price_assumptions
from junctura.studies.improve.proposals import Baseline, Proposal, SegmentPart
from junctura.studies.improve.search import MAX_LINES, Search
from junctura.studies.improve.shortlist import MARGIN, Proven, leaders, ranked, runners_up
from junctura.studies.improve.signalling import usual_offer
from junctura.studies.improve.stands import find_stands
from junctura.studies.improve.variants import with_variants
from junctura.studies.improve.works import WorkKind
from junctura.studies.plan.candidates import cost_assumptions, kinds_on_offer

_STAGES = (0, 30, 35, 80, 100)
"""The progress, in per cent, around two rounds of screening and two of simulating."""
_METHOD = Assumption(
    "improve",
    f"Works are tried on up to {MAX_LINES} of the most loaded lines, wherever the track has room: "
    f"the ground is not known. New track has the speeds and gradients of the track beside it. "
    f"Each option stands alone, so gains do not add up, and each may need more trains",
)


class Improvement(Struct, frozen=True, kw_only=True):
    """One thing to build. `track` and `offset_m` give its middle on the layout as it is."""

    kind: WorkKind
    track: str
    offset_m: float
    description: str
    cost: float
    gain: float
    """The whole layout's capacity with it over that without: in tonnes, or else in trains."""
    variant: str
    capacity_trains: float
    capacity_tonnes: float
    checked: bool
    """False where a simulation would take too long, so that the pairwise figure stands alone."""
    limiting_area: str | None
    """What limits the layout then, by its id in the variant."""
    limiting_area_name: str | None


class Improvements(Result, frozen=True, kw_only=True):
    """The options that gain more than the margin, best first, and every loop that is too short."""

    variant: str
    period_s: float
    limit: float
    capacity_trains: float
    capacity_tonnes: float
    bottleneck: str | None
    limiting_area: str | None
    limiting_area_name: str | None
    """These five are of the layout as it is, as `assess_capacity` gives them."""
    margin: float
    worthwhile: bool
    """Whether any option gains more than the margin."""
    screened: int
    simulated: int
    options: tuple[Improvement, ...]
    _layout: Layout
    _parts: Sequence[Sequence[SegmentPart]]

    @property
    def layout(self) -> Layout:
        """The layout with its own variants, and one for each option."""
        return self._layout

    @property
    def parts(self) -> Sequence[Sequence[SegmentPart]]:
        """For drawings: the track that each option concerns."""
        return self._parts


def improve(
    layout: Layout,
    *,
    variant: str | None = None,
    limit: float | str = pairwise.LIMIT,
    equipment: Sequence[str] = (),
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Improvements:
    """Return the changes that raise the whole layout's capacity most, each with its cost.

    Passing loops, longer loops, second tracks, signals and equipment are screened with the pairwise
    model, and the best are simulated.

    Args:
        layout: The layout, with its traffic.
        variant: The variant to improve on: by default `equipped`, or else the last.
        limit: The highest utilisation allowed, as a share of 1.
        equipment: The kinds on offer: by default all, with moving block only if the layout names
            it.
        jobs: The number of processes that share the work.
        scheduler: The address of a Dask scheduler to send the work to.
        executor: A `concurrent.futures.Executor` to do the work. The result is the same on any.
        progress: Called with the amount of work done and the total.

    Returns:
        The `options`, and a `layout` that has each as a variant. A gain is the ratio of the
        capacities that `assess_capacity` gives for the option and for `variant`.

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> junctura.improve(junction, variant="unequipped").worthwhile
    True
    """
    wanted = [equipment] if isinstance(equipment, str) else equipment
    offer = (
        [each.name for each in kinds_on_offer(layout, wanted)] if wanted else usual_offer(layout)
    )
    scenario = prepare(layout, variant)
    today = assess(scenario, LIMIT.option("limit", limit), thorough=True)
    _require_capacity(layout, today)
    base = Baseline(layout, scenario, find_stands(scenario), today, offer)
    search = Search(base)
    with workers(jobs, scheduler, executor) as pool:
        answers = run_all(call, list(search.tasks()), pool, _stage(progress, 0))
        joint = search.joint_tasks([each for found, _ in answers for each in found])
        answers += run_all(call, list(joint), pool, _stage(progress, 1))
        proposals = [proposal for found, _ in answers for _, proposal in found]
        proven = _prove(base, leaders(proposals), pool, _stage(progress, 2))
        proven += _prove(base, runners_up(proposals, proven), pool, _stage(progress, 3))
    best = ranked(proven)
    named = dict(zip(_names(best, layout.variant_names), best, strict=True))
    return Improvements(
        name=layout.name,
        variant=scenario.variant,
        period_s=today.period_s,
        limit=today.limit,
        capacity_trains=today.layout_capacity_trains or 0.0,
        capacity_tonnes=today.layout_capacity_tonnes or 0.0,
        bottleneck=today.bottleneck,
        limiting_area=today.limiting_area,
        limiting_area_name=_limiting_name(today),
        margin=MARGIN,
        worthwhile=any(each.gain > 1 + MARGIN for each in best),
        screened=len(proposals),
        simulated=sum(each.capacity.layout_capacity_checked for each in proven),
        options=tuple(_option(name, each) for name, each in named.items()),
        assumptions=(
            _METHOD,
            *(each for _, untried in answers for each in untried),
            *price_assumptions(layout),
            *_equipment_assumptions(layout, offer),
            *today.assumptions,
        ),
        _layout=with_variants(
            layout, {name: each.proposal.variant for name, each in named.items()}
        ),
        _parts=[each.proposal.outline.parts for each in best],
    )


def _require_capacity(layout: Layout, today: Capacity) -> None:
    if today.layout_capacity_trains is None:
        message = "there is no traffic to grow, and what is worth building depends on it"
        fix = "give `traffic` a flow with `trains` above 0 that is no `service`"
        raise input_error("no-traffic", message, fix, file=layout.document.file)
    if not today.layout_capacity_trains:
        message = f"the layout carries no output at {_limiting_name(today)}, so it has no gain"
        fix = "run fewer `service` trains there, or raise the limit; `capacity` shows the load"
        raise input_error("no-capacity", message, fix, file=layout.document.file)


def _equipment_assumptions(layout: Layout, offer: Sequence[str]) -> Iterator[Assumption]:
    kinds = catalogue(layout)
    yield from cost_assumptions(layout, [kinds[name] for name in offer])
    if others := [name for name in kinds if name not in offer]:
        message = f"Equipment not on offer, unless named by --equipment: {listing(others)}"
        yield Assumption("equipment-offer", message)


def _stage(progress: Progress | None, n: int) -> Progress:
    def tell(done: int, total: int) -> None:
        if progress:
            share = done / total if total else 1
            progress(round(_STAGES[n] + share * (_STAGES[n + 1] - _STAGES[n])), _STAGES[-1])

    return tell


def _prove(
    base: Baseline, proposals: Sequence[Proposal], pool: Executor | None, progress: Progress
) -> list[Proven]:
    capacities = run_all(base.simulated, proposals, pool, progress)
    return [
        Proven(proposal, capacity, base.gain(capacity))
        for proposal, capacity in zip(proposals, capacities, strict=True)
    ]


def _names(options: Sequence[Proven], variants: Sequence[str]) -> Iterator[str]:
    taken = set(variants)
    for kind in (each.proposal.outline.kind for each in options):
        taken.add(name := next(n for k in count(1) if (n := f"{kind}_{k}") not in taken))
        yield name


def _option(name: str, proven: Proven) -> Improvement:
    proposal, after = proven.proposal, proven.capacity
    track, offset_m = proposal.outline.position
    return Improvement(
        kind=proposal.outline.kind,
        track=track,
        offset_m=offset_m,
        description=proposal.outline.description,
        cost=proposal.cost,
        gain=proven.gain,
        variant=name,
        capacity_trains=after.layout_capacity_trains or 0.0,
        capacity_tonnes=after.layout_capacity_tonnes or 0.0,
        checked=after.layout_capacity_checked,
        limiting_area=after.limiting_area,
        limiting_area_name=_limiting_name(after),
    )


def _limiting_name(capacity: Capacity) -> str | None:
    return next((area.name for area in capacity.areas if area.id == capacity.limiting_area), None)
