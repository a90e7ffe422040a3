"""Opposing trains exclude each other all the way between two places where they can pass."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.motion.blocking_times import Visit
from junctura.motion.blocks import Zone


class Exclusion(Struct, frozen=True):
    """The least interval between the clocks of two opposing trains, and the zone that sets it."""

    interval_s: float
    zone: Zone


class SingleLines:
    """Follows two opposing trains through the lines and junctions that they both take."""

    def __init__(self, trains: Sequence[Sequence[Visit]]) -> None:
        self._trains = trains
        self._known: dict[tuple[int, int, int, int], Exclusion] = {}

    def exclusion(self, first: int, visit: int, second: int, other: int) -> Exclusion:
        """Return the least interval between two trains, which meet on a line in these visits."""
        if (first, visit, second, other) not in self._known:
            one, two = self._trains[first], self._trains[second]
            common = [(visit, other)]
            for way in (1, -1):
                i, j = visit + way, other - way
                while 0 <= i < len(one) and 0 <= j < len(two) and _against(one[i], two[j]):
                    common.append((i, j))
                    i, j = i + way, j - way
            interval_s, zone = max(
                (finish_s - two[j].blocked[zone][0], zone)
                for i, j in common
                for zone, (_, finish_s) in one[i].blocked.items()
                if zone in two[j].blocked
            )
            # Every line of one single-track stretch has the same answer.
            self._known.update(
                {(first, i, second, j): Exclusion(interval_s, zone) for i, j in common}
            )
        return self._known[first, visit, second, other]


def meet_head_on(one: Visit, other: Visit) -> bool:
    """Tell whether two visits run along one line in opposite directions."""
    opposite = one.segment is not None and one.segment ^ 1 == other.segment
    return opposite and not one.blocked.keys().isdisjoint(other.blocked)


def _against(one: Visit, other: Visit) -> bool:
    """Two trains in one junction cannot pass, unless one makes a stop there out of the way."""
    if _stands_aside(one, other) or _stands_aside(other, one):
        return False
    return one.area == other.area and (
        None in (one.segment, other.segment) or one.segment != other.segment
    )


def _stands_aside(one: Visit, other: Visit) -> bool:
    return bool(one.standing) and other.blocked.keys().isdisjoint(one.standing)
