"""The least separation of replayed trains, from positions alone, as a check on the logic."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

import numpy as np
from msgspec import Struct

from junctura.safety.curves import Curve
from junctura.safety.gaps import SLACK_M
from junctura.safety.hauls import Haul, HaulRange
from junctura.safety.trips import ReplayRecord, Trip


class Separation(Struct, frozen=True):
    least_gap_m: float
    """From head to head, of trains that run the same way; infinite if none followed another."""
    collisions: int
    """Pairs of trains that touched, or fouled one switch or crossing at once."""


class _Body(Struct, frozen=True):
    haul: Haul
    trace: Curve
    until_s: float


def separation(hauls: Sequence[Haul], trips: Sequence[Trip], record: ReplayRecord) -> Separation:
    end_s = max((float(trace.time_s[-1]) for trace in record.traces if trace), default=0.0)
    bodies = [
        _Body(hauls[trip.haul], trace, float(trace.time_s[-1]) if arrived else end_s)
        for trip, trace, arrived in zip(trips, record.traces, record.arrived, strict=True)
        if trace
    ]
    pairs = [_between(one, other) for one, other in combinations(bodies, 2)]
    least_m = min((pair.least_gap_m for pair in pairs), default=math.inf)
    return Separation(least_m, sum(pair.collisions for pair in pairs))


def _between(one: _Body, other: _Body) -> Separation:
    from_s = max(one.trace.time_s[0], other.trace.time_s[0])
    to_s = min(one.until_s, other.until_s)
    if from_s >= to_s:
        return Separation(math.inf, 0)
    times_s = np.union1d(one.trace.time_s, other.trace.time_s).clip(from_s, to_s)
    own_m, their_m = one.trace.position_m(times_s), other.trace.position_m(times_s)
    own_train_m, their_train_m = one.haul.train.length_m, other.haul.train.length_m

    def on(zone: tuple[float, float], theirs: bool) -> "np.typing.NDArray[np.bool_]":
        head_m, train_m = (their_m, their_train_m) if theirs else (own_m, own_train_m)
        return np.asarray((head_m > zone[0] + SLACK_M) & (head_m - train_m < zone[1] - SLACK_M))

    least_m, touched = math.inf, False
    for own, theirs in product(one.haul.ranges, other.haul.ranges):
        if own.segment.undirected != theirs.segment.undirected:
            continue
        own_on, their_on = on((own.from_m, own.to_m), False), on((theirs.from_m, theirs.to_m), True)
        head_m, their_head_m = own_m - own.origin_m, their_m - theirs.origin_m
        if own.segment is theirs.segment:
            # On one haul the gap also counts while a switch lies between the two.
            counted = (own_on & their_on) | (own is theirs)
            least_m = min(least_m, abs(head_m - their_head_m)[counted].min(initial=math.inf))
        else:
            their_head_m = own.segment.length_m - their_head_m + their_train_m
        ahead_m = (head_m - their_head_m)[own_on & their_on]
        # A train may stop right at another's tail: the margin is part of the braking distance.
        overlap_m = np.minimum(own_train_m - ahead_m, their_train_m + ahead_m)
        touched |= bool((overlap_m > 2 * SLACK_M).any())
    for (own, zone), (theirs, their_zone) in product(_fouling(one.haul), _fouling(other.haul)):
        if own.segment.end[0] == theirs.segment.end[0] and own.segment is not theirs.segment:
            touched |= bool((on(zone, False) & on(their_zone, True)).any())
    return Separation(float(least_m), int(touched))


def _fouling(haul: Haul) -> Iterator[tuple[HaulRange, tuple[float, float]]]:
    """Yield the range before each node of a haul, and the node's two clearance points."""
    for before, after in pairwise(haul.ranges):
        from_m = before.origin_m + before.segment.clear_to_m
        yield before, (from_m, after.origin_m + after.segment.clear_from_m)
