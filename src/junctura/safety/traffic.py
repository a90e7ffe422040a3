"""The combined traffic of hauls that share track: its headway, closest follower and train order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import Struct

from junctura.safety.conflict_points import Neighbours
from junctura.safety.curves import Curve
from junctura.safety.gaps import TrainPair
from junctura.safety.hauls import Haul
from junctura.safety.pairs import Spread, Stock
from junctura.safety.trips import Trip

STREAM_TRAINS = 20
"""The fewest trains that a replay sends over the busiest track."""
TRAINS_A_HAUL = 4


class HaulService(Struct, frozen=True):
    """A haul with the trains that work it."""

    haul: Haul
    trains_per_s: float
    stock: Stock


class JointTraffic(Struct, frozen=True):
    """The interval of all trains on a haul's busiest track, which begins at `from_m`."""

    interval_s: float
    from_m: float


def joint_traffic(rates: Sequence[float], neighbours: Sequence[Neighbours]) -> list[JointTraffic]:
    """Return the joint traffic of each haul, given how many trains a second each one has."""
    joints = []
    for own, each in zip(rates, neighbours, strict=True):
        totals = {
            at_m: own + sum(rates[s.other] for s in each.shared if s.from_m <= at_m < s.to_m)
            for at_m in sorted({0.0, *(shared.from_m for shared in each.shared)})
        }
        from_m = max(totals, key=totals.__getitem__)
        joints.append(JointTraffic(1 / totals[from_m], from_m))
    return joints


def closest_pair(
    number: int, spreads: Sequence[Spread], neighbours: Neighbours, joint: JointTraffic
) -> TrainPair:
    """Return a haul's slowest train, and the earliest that any other can be behind it.

    Trains come in any order. By their slowest time they are due an interval apart, where they join
    the haul or where its busiest track begins.
    """
    slow, fast = spreads[number].slow, spreads[number].fast
    at_m, time_s = fast.at_m, fast.time_s + joint.interval_s
    for shared in neighbours.shared:
        other = spreads[shared.other]
        due_m = np.clip([shared.from_m, joint.from_m], shared.from_m, shared.to_m)
        lead_s = (slow.reaches_s(due_m) - other.slow.reaches_s(due_m + shared.shift_m)).min()
        theirs_s = other.fast.reaches_s(at_m + shared.shift_m) + lead_s + joint.interval_s
        there = (at_m >= shared.from_m) & (at_m <= shared.to_m)
        time_s = np.where(there, np.minimum(time_s, theirs_s), time_s)
    return TrainPair(slow, Curve(at_m, np.minimum.accumulate(time_s[::-1])[::-1]))


def stream(
    services: Sequence[HaulService], joints: Sequence[JointTraffic], spreads: Sequence[Spread]
) -> list[Trip]:
    """Return trains that are due evenly on their busiest track, a fast one behind each slow one."""
    groups = defaultdict(list)
    for number, (service, joint) in enumerate(zip(services, joints, strict=True)):
        part = service.haul.range_at(joint.from_m)
        groups[part.segment.index, round(joint.from_m - part.origin_m)].append(number)
    trips = []
    for members in groups.values():
        rates = {number: services[number].trains_per_s for number in members}
        slots = max(STREAM_TRAINS, TRAINS_A_HAUL * len(members))
        for slot, number in enumerate(_in_turn(rates, slots)):
            spread = spreads[number]
            slowest, *others = spread.curves
            curves = [slowest, *reversed(others)]
            due_s = slot / sum(rates.values())
            ready_s = due_s - float(spread.slow.reaches_s(joints[number].from_m))
            trips.append(Trip(number, curves[slot % len(curves)], ready_s))
    return trips


def _in_turn(rates: dict[int, float], slots: int) -> Iterator[int]:
    """Share the slots in proportion to the rates, giving each haul one first."""
    allocated = dict.fromkeys(rates, 0)
    for _ in range(slots):
        number = min(rates, key=lambda n: allocated[n] / rates[n])
        allocated[number] += 1
        yield number
