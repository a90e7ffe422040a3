"""What a short run shows: how often rounds are made, and which area causes the waiting."""

import math
from collections import Counter
from collections.abc import Sequence

from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.model import Model
from junctura.simulation.trains import Runner


def rounds_a_second(starts_s: Sequence[float], from_s: float, to_s: float) -> float:
    """Return the rate at which rounds began. Whole rounds are timed, as there may be few.

    >>> rounds_a_second([5, 15, 25, 35], 10, 40)
    0.1
    """
    within_s = [at_s for at_s in starts_s if at_s > from_s]
    counted = (len(within_s) + 1) / (to_s - from_s) * bool(within_s)
    timed = (len(within_s) - 1) / (within_s[-1] - within_s[0]) if within_s[1:] else counted / 2
    return min(counted, timed)


def waiting_cause(model: Model, dispatcher: Dispatcher, from_s: float) -> int | None:
    """Return the area that costs most waiting. A wait behind a waiting train shares its cause."""
    waited_s = Counter[int]()
    causes: dict[Runner, tuple[float, int]] = {}
    for train, timed, ask_s, grant_s, _, cause in dispatcher.grants:
        if grant_s <= ask_s or not (cause or timed.move.spacing_s):
            continue
        if cause:
            other, block = cause
            until_s, area = causes.get(other, (-math.inf, -1))
            area = area if until_s > ask_s else model.scenario.blocks.homes(block)[0]
        else:  # It was held back until there was room at the end of its flow.
            area = timed.move.stage.timing.reservations[-1].area
        causes[train] = grant_s, area
        waited_s[area] += round(grant_s - ask_s) * (grant_s > from_s)
    return max(waited_s, key=waited_s.__getitem__, default=None)
