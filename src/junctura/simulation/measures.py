"""What a short run shows: how often rounds are made, and which area causes the waiting."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.model import Model
from junctura.simulation.trains import Runner


class _Spell(NamedTuple):
    """From this time on, a train runs or stands in an area, or waits because of one."""

    from_s: float
    area: int
    is_wait: bool = False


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
    """Return the area that costs most waiting, which may not be where the trains stand.

    A wait is charged to the block that the train waits for. But until the other train has taken
    that block, it is charged to where that one is. A wait behind a waiting train shares its cause.
    """
    waited_s, taken_s, left_s = Counter[int](), dict[int, float](), dict[str, float]()
    history = defaultdict[Runner, list[_Spell]](list)
    for train, timed, ask_s, grant_s, _, cause in dispatcher.grants:
        stage, shares_s = timed.move.stage, Counter[int]()
        since_s = ask_s
        if grant_s > ask_s and timed.move.spacing_s:
            # It was held back until there was room at the end of its flow.
            left_at_s = left_s.get(stage.timing.flow.flow, -math.inf)
            since_s = (
                min(max(ask_s, left_at_s + timed.move.spacing_s), grant_s) if cause else grant_s
            )
            shares_s[stage.timing.reservations[-1].area] = round(since_s - ask_s)
        if timed.move.spacing_s:
            left_s[stage.timing.flow.flow] = grant_s
        if grant_s > since_s and cause:
            other, block = cause
            home = model.scenario.blocks.homes(block)[0]
            shares_s += _shares_s(history[other], since_s, grant_s, taken_s.get(block, ask_s), home)
        if shares_s:
            history[train].append(_Spell(ask_s, shares_s.most_common(1)[0][0], is_wait=True))
            waited_s.update(shares_s if grant_s > from_s else ())
        history[train].append(_Spell(grant_s, stage.timing.reservations[stage.number].area))
        taken_s.update(dict.fromkeys(timed.move.needs, grant_s))
    return max(waited_s, key=waited_s.__getitem__, default=None)


def _shares_s(
    spells: Sequence[_Spell], from_s: float, to_s: float, taken_s: float, home: int
) -> Counter[int]:
    """Divide a wait among areas, by the spells of the train that it was for."""
    shares_s, until_s = Counter[int](), to_s
    for spell in reversed(spells):
        if (start_s := max(spell.from_s, from_s)) < until_s:
            if spell.is_wait:
                return Counter({spell.area: round(to_s - from_s)})
            shares_s[spell.area if spell.from_s < taken_s else home] += round(until_s - start_s)
            until_s = start_s
        if until_s <= from_s:
            break
    shares_s[home] += round(until_s - from_s)
    return shares_s
