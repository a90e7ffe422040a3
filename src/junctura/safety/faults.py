"""Which sensor, by missing one train, can let another run into it? Found by trying each."""

import math
from collections.abc import Iterator, Sequence
from itertools import product

from msgspec.structs import replace

from junctura.safety.curves import Curve
from junctura.safety.hauls import Haul
from junctura.safety.replay import PICKUP_M, replay
from junctura.safety.separation import separation
from junctura.safety.trips import Trip
from junctura.safety.wiring import Line, Sensor, Wiring, drawn_in

MAX_SECTIONS_AFFECTED = 2
"""A sensor affects no more sections than this on either side of its own."""


def dangerous_sensors(
    wiring: Wiring, hauls: Sequence[Haul], curves: Sequence[Curve], braking_m: float
) -> list[str]:
    """Return the sensors whose single miss ends in a collision with a stalled train."""
    dangerous: dict[str, None] = {}
    # The logic ignores lengths, so one trial serves every sensor with the same neighbours.
    tried: dict[object, bool] = {}
    for haul, curve, line in zip(hauls, curves, wiring.lines, strict=True):
        for number, sensor in line.sensors():
            part = _part_about(line, number)
            row = tuple((each.role, each is sensor) for _, each in part.sensors())
            if row not in tried:
                blocks = ((0, n) for n in range(len(part.controls)))
                clear = {block: frozenset([block, drawn_in(block)]) for block in blocks}
                alone = Wiring(wiring.blocking, (part,), clear)
                tried[row] = any(
                    separation([haul], trips, replay(alone, trips, braking_m)).collisions
                    for trips in _trials(part, curve, sensor)
                )
            dangerous |= {sensor.id: None} if tried[row] else {}
    return list(dangerous)


def _part_about(line: Line, number: int) -> Line:
    first, *rest = line.controls[
        max(number - MAX_SECTIONS_AFFECTED, 0) : number + MAX_SECTIONS_AFFECTED
    ]
    if first is not line.controls[0]:
        first = replace(first, request=Sensor("", "start", first.start_m), clear=None)
    end = line.release(min(number + MAX_SECTIONS_AFFECTED, len(line.controls)) - 1)
    return Line((first, *rest), end if end is line.end else replace(end, role="end"))


def _trials(line: Line, curve: Curve, sensor: Sensor) -> Iterator[list[Trip]]:
    """Yield two trains: the leader stalls short of some sensor, and either one goes unseen."""
    missed, first = frozenset([sensor.id]), line.controls[0]
    behind_s = float(curve.reaches_s(first.exit.at_m) - curve.reaches_s(first.start_m))
    for number, leader_unseen in product(range(len(line.controls)), (False, True)):
        stalls = {line.release(number).at_m - PICKUP_M: math.inf}
        yield [
            Trip(0, curve, 0.0, stalls, missed if leader_unseen else frozenset()),
            Trip(0, curve, behind_s, unseen=frozenset() if leader_unseen else missed),
        ]
