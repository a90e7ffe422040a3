"""The speed limit and the gradient along a path without reversals, as a train's head meets them."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence

from msgspec import Struct, structs

from junctura.interlocking.paths import Path
from junctura.layout.directed import DirectedSegment
from junctura.layout.segments import Steps, lowest_steps, round_distance


class Limit(Struct, frozen=True, gc=False):
    from_m: float
    to_m: float
    speed_m_s: float

    @property
    def length_m(self) -> float:
        return self.to_m - self.from_m


class Polyline(Struct, frozen=True, cache_hash=True):
    """A value that is linear between rising points, and constant beyond the first and the last."""

    xs: Sequence[float]
    ys: Sequence[float]

    def __post_init__(self) -> None:
        # As tuples, so that equal runs are recognised and integrated once.
        structs.force_setattr(self, "xs", tuple(self.xs))
        structs.force_setattr(self, "ys", tuple(self.ys))

    def at(self, x: float) -> float:
        """Return the value at a point.

        >>> Polyline([0, 10], [4, 2]).at(5), Polyline([0, 10], [4, 2]).at(99)
        (3.0, 2)
        """
        xs, ys, n = self.xs, self.ys, bisect_right(self.xs, x)
        if not 0 < n < len(xs):
            return ys[-1 if n else 0]
        return ys[n - 1] + (ys[n] - ys[n - 1]) * (x - xs[n - 1]) / (xs[n] - xs[n - 1])

    def next_x(self, x: float) -> float:
        """Return the first point beyond `x`; infinity if there is none."""
        n = bisect_right(self.xs, x)
        return self.xs[n] if n < len(self.xs) else math.inf


def head_limits(move: Path, base_m: float, train_m: float, top_m_s: float) -> list[Limit]:
    """Return the highest speed at each chainage: the lowest limit under the whole train."""
    posted = (
        (from_m, round_distance(to_m + train_m), speed_m_s)
        for from_m, to_m, speed_m_s in along(move, base_m, lambda segment: segment.limits)
    )
    return [Limit(*step) for step in lowest_steps(posted, top_m_s)]


def heights(move: Path, base_m: float, beyond_m: float = 0.0) -> Polyline:
    """Return the height at each chainage. The gradient at each end carries on for `beyond_m`."""
    end_m = round_distance(base_m + move.length_m)
    points = {base_m - beyond_m: 0.0}
    height_m = 0.0
    for from_m, to_m, rise in along(move, base_m, lambda segment: segment.gradients):
        from_m -= beyond_m * (from_m == base_m)
        to_m += beyond_m * (to_m == end_m)
        points[from_m] = height_m
        points[to_m] = height_m = height_m + rise * (to_m - from_m)
    points[end_m + beyond_m] = height_m
    return Polyline(list(points), list(points.values()))


def mean_gradient(move: Path, base_m: float, train_m: float) -> Polyline:
    """Return the mean gradient under the train, at each chainage of its head."""
    height = heights(move, base_m, train_m)
    heads_m = sorted({round_distance(m + shift_m) for m in height.xs for shift_m in (0, train_m)})
    heads_m = [m for m in heads_m if base_m <= m <= round_distance(height.xs[-1])]
    return Polyline(heads_m, [(height.at(m) - height.at(m - train_m)) / train_m for m in heads_m])


def along(
    move: Path, base_m: float, steps_of: Callable[[DirectedSegment], Steps]
) -> Iterator[tuple[float, float, float]]:
    """Yield the chainages between which each value of its segments holds, and the value."""
    for shift_m, part in move.measured():
        for from_m, to_m, value in steps_of(part.segment):
            from_m, to_m = max(from_m, part.from_m), min(to_m, part.to_m)
            if from_m < to_m:
                at_m = base_m + shift_m
                yield round_distance(at_m + from_m), round_distance(at_m + to_m), value
