"""What the whole layout sustains in simulation, at the stated mix, with as many trains as help.

Trains that come and go are always ready, and are let in so that they keep the mix. Fleets that stay
on the layout run freely, in several sizes. Their locomotives can be moved from round to round, so
the layout can work to any blend of those runs, and the best blend at the stated mix is its figure.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np
from msgspec import Struct

from junctura.interlocking.rounds import fleet_faults
from junctura.layout.schema.traffic import Fleet
from junctura.motion.blocking_times import BlockingTimes
from junctura.simulation import arrivals
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.measures import rounds_a_second, waiting_cause
from junctura.simulation.model import Model
from junctura.simulation.placement import points_from
from junctura.simulation.precedence import Precedence
from junctura.simulation.trains import Runner, TrainSource

EFFORT = 150_000
"""The grants that one check may simulate. Effort is counted, not timed, so results repeat."""
MAX_SEARCHED = 500_000
"""The states that one check may search to rule out deadlock."""
MEASURED_TRAINS = 100
MARGIN = 0.02
"""A run measures so many trains, or rounds, and its figure is then good to about that share."""
WARM_UP_ROUNDS = 3
"""Before it measures, it runs for so many times the longest journey or round."""
LEAD_TRAINS = 2
"""How many trains a flow may get ahead of its share."""
WORTH_A_TRAIN = 1.01
FRUITLESS_TRIES = 3
"""The search for the best fleets ends after so many runs in a row that gain less than that."""
SEED = 0

_NO_TRAINS = 1e-9
_LOOKS_A_ROUND = 4
_NEARLY_LOWEST = 1.1

_Sizes = tuple[int, ...]


class Sustained(Struct, frozen=True):
    """The factor on the traffic that the layout carries, and the area that holds it to that."""

    factor: float
    cause: int | None = None


class _Measured(Struct, frozen=True):
    """One run: the factor that each source reached, and the trains on the layout at its end."""

    factors: list[float]
    cause: int | None
    trains: int


class _Mix:
    """Counts the trains of each source, and keeps those from outside near their share."""

    def __init__(self, planned: Sequence[float], fleets: Sequence[int], most: float) -> None:
        self._planned, self._fleets, self._most = planned, fleets, most
        self.starts_s: list[list[float]] = [[] for _ in planned]
        self.total = 0

    def allows(self, train: Runner, on_layout: int) -> bool:
        if not train.point.is_outside:
            return True
        counts, planned = list(map(len, self.starts_s)), self._planned
        share = (counts[train.source] - LEAD_TRAINS * (not self._fleets)) / planned[train.source]
        if self._fleets:
            return share <= sum(counts[n] for n in self._fleets) / sum(
                planned[n] for n in self._fleets
            )
        due = min((n + 1) / each for n, each in zip(counts, planned, strict=True))
        return share < due and on_layout <= self._most

    def count(self, train: Runner, at_s: float) -> None:
        self.starts_s[train.source].append(at_s)
        self.total += 1


def sustained(
    times: BlockingTimes, enough: float = math.inf, services: float = 1.0
) -> Sustained | None:
    """Return the most that a simulation sustains; None if it cannot be run, or would take too long.

    The search ends as soon as it reaches a factor of `enough`. Services do not grow with that
    factor: they run at even intervals, `services` times as often as stated.
    """
    if fleet_faults(times.scenario.layout):
        return None
    check = _Check(times, services)
    if not check.planned or check.least_effort > EFFORT:
        return None
    return check.best_fleets(enough) if check.model.sizes else check.best_count(enough)


class _Check:
    def __init__(self, times: BlockingTimes, services: float) -> None:
        self.model, self.effort = Model(times), EFFORT
        self.planned: list[float] = []
        self._cycles_s: list[float] = []
        self._legs: list[int] = []
        self._grants = 0.0
        model, stated = self.model, times.scenario.layout.description.traffic.fleets
        left = {name: flow.trains for name, flow in model.flows.items()}
        rounds = times.scenario.flows.rounds
        self._services: dict[int, float] = {}
        """By source, the interval between its trains."""
        courses = []
        users = Counter(flow for fleet in rounds.values() for flow in fleet.flows)
        for name, fleet in rounds.items():
            if trains := min(model.flows[flow].trains / users[flow] for flow in fleet.flows):
                courses.append((name, fleet, trains, name in stated))
                for flow in fleet.flows:
                    left[flow] -= trains
        for name, trains in left.items():
            if trains > _NO_TRAINS:
                courses.append((name, Fleet((name,), 0), trains, False))
        output = {name for name, flow in model.scenario.flows.stated.items() if not flow.service}
        for course in (each for each in courses if output.intersection(each[1].flows)):
            self._add(*course)
        for name, fleet, trains, _ in courses:
            if output.isdisjoint(fleet.flows):
                self._services[len(model.sources)] = model.period_s / (trains * services)
                start = model.courses.lay(model.from_outside(fleet.flows))[0]
                model.sources.append(TrainSource(name, start, iter(())))

    def _add(self, name: str, fleet: Fleet, trains: float, is_fleet: bool) -> None:
        model = self.model
        self.planned.append(trains)
        self._legs.append(len(fleet.flows))
        self._cycles_s.append(sum(model.flows[f].timings[0].trajectory.end_s for f in fleet.flows))
        self._grants += trains * sum(
            len(model.flows[f].timings[0].reservations) for f in fleet.flows
        )
        if is_fleet and model.courses.is_closed(fleet.flows):
            model.add_fleet(name, fleet, 1)
            starts = model.rounds[len(model.sources) - 1]
        else:
            starts = model.courses.lay(model.from_outside(fleet.flows))
            model.sources.append(TrainSource(name, starts[0], iter(()), eager=True))
        for move in (move for point in starts for move in point.moves):
            move.is_paced = True

    @property
    def least_effort(self) -> float:
        """About the grants of one run: its measured trains, and a warm-up at the stated traffic."""
        warm_periods = WARM_UP_ROUNDS * max(self._cycles_s) / self.model.period_s
        return self._grants * (MEASURED_TRAINS / sum(self.planned) + warm_periods)

    def best_count(self, enough: float) -> Sustained | None:
        """Let in all trains that can enter; then fewer, which may hinder each other less."""
        if not (first := self._run(math.inf)):
            return None
        best, most = min(first.factors), first.trains
        while best < enough and (most := most * 2 // 3) and (found := self._run(most)):
            if min(found.factors) < best * WORTH_A_TRAIN:
                break
            best = min(found.factors)
        return Sustained(best, first.cause)

    def best_fleets(self, enough: float) -> Sustained | None:
        runs: dict[_Sizes, _Measured | None] = {}
        best, prices, fruitless = 0.0, [1.0] * len(self.planned), 0
        while best < enough and fruitless < FRUITLESS_TRIES and self.effort > 0:
            if not (sizes := next((s for s in self._fleets(runs, prices) if s not in runs), None)):
                break
            self.model.sizes = dict(zip(self.model.sizes, sizes, strict=True))
            runs[sizes] = self._run(math.inf)
            if runs[sizes]:
                factor, prices = best_blend([run.factors for run in runs.values() if run])
                fruitless = 0 if factor >= best * WORTH_A_TRAIN else fruitless + 1
                best = max(best, factor)
        found = [run for run in runs.values() if run]
        if not found or (self.effort <= 0 and best < enough and not fruitless):
            return None
        if best < enough and (mixed := self._run_to_mix(runs)):
            best = best_blend([run.factors for run in (*found, mixed)])[0]
        # A queue shows its cause best when the layout is busiest.
        busiest = max(
            found, key=lambda run: (run.cause is not None, np.dot(run.factors, self.planned))
        )
        return Sustained(best, busiest.cause)

    def _run_to_mix(self, runs: dict[_Sizes, _Measured | None]) -> _Measured | None:
        """Run the most promising fleets again, with precedence for those behind their share."""
        model = self.model
        whole = {sizes: min(run.factors) for sizes, run in runs.items() if run and all(sizes)}
        if len(model.sizes) < 2 or not whole:
            return None
        model.sizes = dict(zip(model.sizes, max(whole, key=whole.__getitem__), strict=True))
        points = {n: points_from(starts) for n, starts in model.rounds.items()}
        intervals_s = {n: model.period_s / (self.planned[n] * self._legs[n]) for n in points}
        return self._run(math.inf, Precedence(points, intervals_s))

    def _fleets(
        self, runs: dict[_Sizes, _Measured | None], prices: Sequence[float]
    ) -> Iterator[_Sizes]:
        """Yield the sizes worth trying next: more trains for the rounds that hold the rest back."""
        sources = list(self.model.sizes)
        yield (1,) * len(sources)
        found = {sizes: run for sizes, run in runs.items() if run}
        if not runs[(1,) * len(sources)]:
            yield from (tuple(int(n == own) for n in sources) for own in sources)
        for sizes in sorted(found, key=lambda each: -np.dot(found[each].factors, prices))[:1]:
            factors = [found[sizes].factors[n] for n in sources]
            needy = max(range(len(sources)), key=lambda n: (prices[sources[n]], -factors[n]))
            more = [size + (1 + size // 3) * (n == needy) for n, size in enumerate(sizes)]
            yield tuple(
                size + (size // 3 or 1) * (f <= min(factors) * _NEARLY_LOWEST)
                for size, f in zip(sizes, factors, strict=True)
            )
            yield tuple(more)
            yield tuple(size + (n == needy) for n, size in enumerate(sizes))
            for rich in sorted(range(len(sources)), key=lambda n: -factors[n]):
                if rich != needy and sizes[rich]:
                    yield tuple(size + (n == needy) - (n == rich) for n, size in enumerate(sizes))

    def _run(self, most: float, precedence: Precedence | None = None) -> _Measured | None:
        """Simulate once. Returns None if the fleets have no room, or the effort is spent."""
        model = self.model
        mix = _Mix(self.planned, [n for n, size in model.sizes.items() if size], most)
        for n, source in enumerate(model.sources):
            if n in self._services:
                tickets = arrivals.even(self._services[n], (n + 1) / len(model.sources))
                model.sources[n] = TrainSource(source.name, source.start, tickets)
            elif n not in model.sizes:
                tickets = arrivals.poisson(1 / self.planned[n], SEED, source.name)
                model.sources[n] = TrainSource(source.name, source.start, tickets, eager=True)
        dispatcher = model.dispatcher(pace=mix, precedence=precedence)
        if model.line_up(dispatcher, only_clear=True):
            return None
        warm_s = WARM_UP_ROUNDS * max(self._cycles_s)
        if not self._run_until(dispatcher, warm_s, lambda: mix.total > 0):
            return None
        from_s, wanted = dispatcher.now_s, mix.total + max(MEASURED_TRAINS, mix.total)
        if not self._run_until(dispatcher, from_s, lambda: mix.total >= wanted):
            return None
        cause = waiting_cause(model, dispatcher, from_s)
        return _Measured(self._factors(mix, from_s, dispatcher.now_s), cause, dispatcher.on_layout)

    def _factors(self, mix: _Mix, from_s: float, to_s: float) -> list[float]:
        periods = (to_s - from_s) / self.model.period_s
        counts = [sum(at_s > from_s for at_s in own) for own in mix.starts_s]
        overall = sum(counts) / sum(self.planned) / periods
        # A source that is held to its share has that of all, unless it has clearly fallen behind.
        return [
            rounds_a_second(mix.starts_s[n], from_s, to_s) * self.model.period_s / planned
            if n in self.model.sizes
            else min(overall, (trains + LEAD_TRAINS + 2) / planned / periods)
            for n, (trains, planned) in enumerate(zip(counts, self.planned, strict=True))
        ]

    def _run_until(
        self, dispatcher: Dispatcher, until_s: float, is_done: Callable[[], bool]
    ) -> bool:
        step_s = max(self._cycles_s) / _LOOKS_A_ROUND
        for end_s in count(max(dispatcher.now_s, 0.0) + step_s, step_s):
            granted = len(dispatcher.grants)
            dispatcher.run(end_s)
            self.effort -= len(dispatcher.grants) - granted
            if self.model.states_searched > MAX_SEARCHED:
                self.effort = -1
            if self.effort < 0 or dispatcher.stalled:
                break
            if end_s >= until_s and is_done():
                return True
        return False


def best_blend(runs: Sequence[Sequence[float]]) -> tuple[float, list[float]]:
    """Return the most that all sources reach by a blend of runs, and how much each holds it back.

    >>> factor, prices = best_blend([[2.0, 0.5], [0.5, 2.0]])
    >>> round(factor, 6), [round(price, 6) for price in prices]
    (1.25, [0.5, 0.5])
    """
    factors = np.array(runs)
    if len(runs) == 1 or factors.shape[1] == 1:
        best = factors[factors.min(axis=1).argmax()]
        return float(best.min()), (best == best.min()).astype(float).tolist()
    from scipy.optimize import linprog

    # The unknowns are the share of the time for each run, and the factor.
    answer = linprog(
        [*[0] * len(runs), -1],
        A_ub=np.column_stack([-factors.T, np.ones(factors.shape[1])]),
        b_ub=np.zeros(factors.shape[1]),
        A_eq=[[*[1] * len(runs), 0]],
        b_eq=[1],
    )
    return float(-answer.fun), (-answer.ineqlin.marginals).tolist()
