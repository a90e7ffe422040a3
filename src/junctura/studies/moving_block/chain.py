"""A chain with named states, and its solution in the units that people use."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from msgspec import Struct

from junctura.capacity.headways import Floats
from junctura.common.errors import input_error, listing
from junctura.common.units import HOUR_S, SHARE, Quantity
from junctura.layout.schema.fields import DURATION
from junctura.studies.moving_block import solver

PROBABILITY = Quantity(SHARE, least=0, most=1)
TIMES_S = tuple(hours * HOUR_S for hours in (0.1, 1, 10, 100, 1_000, 10_000))

Times = Sequence[float | str] | float | str


class Transition(Struct, frozen=True):
    source: str
    target: str
    rate_per_h: float


class State(Struct, frozen=True):
    """`probability` holds in the long run; `over_time` has one for each of the result's times."""

    id: str
    meaning: str
    probability: float
    over_time: tuple[float, ...]


class Chain(Struct, frozen=True):
    """States with their meanings, and the rate per second from each to each."""

    meanings: Mapping[str, str]
    rates: Floats

    @classmethod
    def of(cls, meanings: Mapping[str, str], rates: Iterable[tuple[str, str, float]]) -> "Chain":
        index = {state: number for number, state in enumerate(meanings)}
        matrix = np.zeros((len(index), len(index)))
        for source, target, rate in rates:
            matrix[index[source], index[target]] += rate
        return cls(meanings, matrix)

    @property
    def transitions(self) -> tuple[Transition, ...]:
        ids = list(self.meanings)
        return tuple(
            Transition(ids[i], ids[j], float(self.rates[i, j]) * HOUR_S)
            for i, j in np.argwhere(self.rates).tolist()
        )

    def states(self, start: str, times_s: Sequence[float], file: str = "") -> tuple[State, ...]:
        """Solve the chain, or refuse it if its long run depends on where it starts."""
        ids = list(self.meanings)
        if len(closed := solver.closed_classes(self.rates)) > 1:
            traps = [f"({listing([ids[n] for n in group])})" for group in closed]
            message = (
                f"the chain has no single steady state: it never leaves {listing(traps, 'or')}"
            )
            fix = "give a rate above zero out of all of these but one"
            raise input_error("no-steady-state", message, fix, file=file)
        steady = solver.steady_state(self.rates).tolist()
        later = [solver.probabilities_at(self.rates, ids.index(start), each) for each in times_s]
        return tuple(
            State(state, self.meanings[state], steady[n], tuple(float(each[n]) for each in later))
            for n, state in enumerate(ids)
        )

    def mean_time_h(self, start: str, targets: Sequence[str]) -> float | None:
        """Return the mean time to the first of the targets; None if that may never come."""
        index = list(self.meanings).index
        time_s = solver.mean_time(self.rates, index(start), [index(each) for each in targets])
        return time_s / HOUR_S if math.isfinite(time_s) else None


def read_times(time: Times) -> Sequence[float]:
    times = [time] if isinstance(time, float | int | str) else time
    return sorted(DURATION.option("time", each) for each in times) or TIMES_S
