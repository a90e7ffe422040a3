"""How do speed, demand, payload, train length, equipment and the fleet change the load?"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from itertools import islice, product

from junctura.capacity import pairwise
from junctura.capacity.bottleneck import PAIRWISE
from junctura.common.errors import Assumption, input_error
from junctura.common.options import refuse_unused, whole_number
from junctura.common.parallel import Progress, run_all, workers
from junctura.common.ranges import MAX_POINTS, Values, read_values
from junctura.common.result import Result
from junctura.layout.model import Layout
from junctura.layout.schema.fields import AMOUNT, LIMIT
from junctura.simulation.replications import MAX_REPLICATIONS, pooled
from junctura.simulation.simulate import MAX_FLEET
from junctura.studies.sweep.grid import Grid
from junctura.studies.sweep.points import (
    KNEE_GAIN,
    Knee,
    Point,
    knees_of,
    point_at,
    with_outcomes,
)
from junctura.studies.sweep.simulations import CANNOT_RUN, Outcome, SweepRun, simulated
from junctura.studies.sweep.timing import TimedCase, timed


class Sweep(Result, frozen=True, kw_only=True):
    limit: float
    period_s: float
    replications: int
    """How often each point was simulated, if at all."""
    points: tuple[Point, ...]
    knees: tuple[Knee, ...]


def sweep(
    layout: Layout,
    *,
    speed: Values | None = None,
    demand: Values | None = None,
    payload: Values | None = None,
    train_length: Values | None = None,
    variants: Sequence[str] = (),
    limit: float | str = pairwise.LIMIT,
    simulate: bool = False,
    fleet: Values | None = None,
    replications: int | None = None,
    arrivals: str | None = None,
    periods: float | str | None = None,
    seed: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Return the utilisation and capacity of each variant at every combination of some values.

    Values are numbers, text with units, lists, "5,10,15", or "5:25:5" for from, to and step. If
    none are given, the speed is swept.

    Args:
        layout: The layout. Without `traffic`, flows between its ends are assumed.
        speed: Top speeds, in km/h.
        demand: Factors on every flow, or tonnes, as in "8000 t/d".
        payload: Payloads of each loaded train, in t.
        train_length: Lengths of every train, in m.
        variants: The variants to sweep: by default all.
        limit: The highest utilisation allowed, as a share of 1.
        simulate: Simulate each point too. `fleet` and `replications` imply this.
        fleet: Numbers of trains in all fleets together.
        replications: The number of simulations of each point.
        arrivals: How simulated trains arrive, as in `simulate`.
        periods: The number of traffic periods in each simulation: 20 by default.
        seed: The seed of the first simulation of each point: 0 by default.
        jobs: The number of processes that share the work.
        scheduler: The address of a Dask scheduler to send the work to.
        executor: A `concurrent.futures.Executor` to do the work. The result is the same on any.
        progress: Called with the amount of work done and the total.

    Returns:
        The `points`, and the `knees`: the speeds beyond which more speed gains little.

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> points = junctura.sweep(junction, speed="5:15:5", variants=["equipped"]).points
    >>> [point.speed_km_h for point in points]
    [5.0, 10.0, 15.0]
    """
    highest, sizes = LIMIT.option("limit", limit), _fleet_sizes(fleet)
    repeats = int(simulate or fleet is not None)
    if replications is not None:
        repeats = whole_number("replications", replications, 1, MAX_REPLICATIONS)
    if not repeats:
        refuse_unused("is only for simulations", arrivals=arrivals, periods=periods, seed=seed)
    grid = Grid(layout, variants, speed, demand, payload, train_length, usual_speeds=not repeats)
    if repeats * len(sizes) * sum(len(case.settings) for case in grid.cases) > MAX_POINTS:
        raise input_error("bad-option", f"the sweep has more than {MAX_POINTS:,} simulations")
    seeds = range(seed or 0, (seed or 0) + repeats)
    with workers(jobs, scheduler, executor) as pool:
        found = run_all(timed, grid.cases, pool, None if repeats else progress)
        cases = list(zip(grid.cases, found, strict=True))
        runs = [
            SweepRun(case=case, setting=s, fleet=size, arrivals=arrivals, periods=periods, seed=n)
            for case, each in cases
            if each.areas
            for s, size, n in product(case.settings, sizes, seeds)
        ]
        answers = run_all(simulated, runs, pool, progress) if runs else []
    points = [point_at(case, s, each, highest) for case, each in cases for s in case.settings]
    if repeats:
        points = list(_with_simulations(points, (each for each, _ in answers), sizes, repeats))
    knees = tuple(knees_of(cases))
    return Sweep(
        name=layout.name,
        limit=highest,
        period_s=grid.cases[0].scenario.flows.period_s,
        replications=repeats,
        points=tuple(points),
        knees=knees,
        assumptions=(
            *_assumptions(grid, found, knees, [assumed for _, assumed in answers]),
            *_what_is_simulated(grid, repeats, arrivals, fleet is not None),
        ),
    )


def _with_simulations(
    points: Sequence[Point], outcomes: Iterator[Outcome], sizes: Sequence[int | None], repeats: int
) -> Iterator[Point]:
    for point in points:
        runs = point.utilisation is not None
        by_fleet = {n: pooled([*islice(outcomes, repeats)]) if runs else CANNOT_RUN for n in sizes}
        yield from with_outcomes(point, by_fleet)


def _fleet_sizes(fleet: Values | None) -> Sequence[int | None]:
    sizes = read_values("fleet", AMOUNT, fleet)
    return [whole_number("fleet", size, 1, MAX_FLEET) for size in sizes] or [None]


def _assumptions(
    grid: Grid,
    found: Sequence[TimedCase],
    knees: Sequence[Knee],
    of_runs: Sequence[Sequence[Assumption]],
) -> Iterator[Assumption]:
    own = dict.fromkeys((*grid.assumptions, *(a for each in found for a in each.assumptions)))
    yield from (*own, PAIRWISE)
    if knees:
        message = f"Speed gains little where doubling it would add under {KNEE_GAIN:.0%}"
        yield Assumption("knee", message)
    # Runs repeat assumptions with other figures, so only the first of each is kept.
    told = {each.code for each in own} - {"assumed-traffic"} | {"speed"}
    for each in (each for assumed in of_runs for each in assumed):
        if each.code not in told:
            told.add(each.code)
            yield Assumption(each.code, f"In the simulations: {each.message}", each.elements)


def _what_is_simulated(
    grid: Grid, repeats: int, arrivals: str | None, sized: bool
) -> Iterator[Assumption]:
    fleets = sized or any(case.scenario.layout.description.traffic.fleets for case in grid.cases)
    if not repeats:
        message = (
            "These figures are not checked by simulation, and are too high where areas hinder each "
            "other. `capacity` checks one point, and --simulate runs each"
        )
        yield Assumption("capacity-unchecked", message)
    if fleets:
        message = "Demand scales the trains of the flows, and so the utilisation, but no fleet: "
        if repeats and str(arrivals or "fleet").casefold() == "fleet":
            message += "a simulated fleet runs without a break, and hauls the same at any demand"
        else:
            message += "enough locomotives are taken for granted. --fleet sweeps their number"
        yield Assumption("demand-and-fleets", message)
