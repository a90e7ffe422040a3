"""When one type of train is where on many paths. Most keep its top speed all the way."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from junctura.interlocking.paths import Path
from junctura.layout.directed import DirectedSegment
from junctura.layout.schema.track import Track
from junctura.layout.schema.trains import Train
from junctura.motion.bulk.arrays import Floats, Indices
from junctura.motion.bulk.covers import Stretches
from junctura.motion.trajectory import Running, run


class Runnings:
    """Answers as `Running` does, for a point on each of many paths."""

    def __init__(
        self, paths: Sequence[Path], ranges: Stretches, train: Train, tracks: Mapping[str, Track]
    ) -> None:
        self._top_m_s = train.speed_m_s
        slow = np.array([_may_slow(segment, train, tracks) for segment in ranges.segments])
        self._is_slowed = np.isin(np.arange(len(paths)), ranges.path[slow[ranges.segment]])
        slowed = np.flatnonzero(self._is_slowed).tolist()
        self._slowed = {number: run(paths[number], train, tracks) for number in slowed}

    def reaches(self, path: Indices, at_m: Floats) -> Floats:
        return self._asked(Running.reaches, path, at_m, at_m / self._top_m_s)

    def speed_at(self, path: Indices, at_m: Floats) -> Floats:
        return self._asked(Running.speed_at, path, at_m, np.full(len(path), self._top_m_s))

    def _asked(
        self, ask: Callable[[Running, float], float], path: Indices, at_m: Floats, steady: Floats
    ) -> Floats:
        slowed = self._is_slowed[path]
        runnings = map(self._slowed.__getitem__, path[slowed].tolist())
        steady[slowed] = list(map(ask, runnings, at_m[slowed].tolist()))
        return steady


def _may_slow(segment: DirectedSegment, train: Train, tracks: Mapping[str, Track]) -> bool:
    limits = (tracks[span.track].speeds(span.forward) or () for span in segment.spans)
    return any(speed_m_s < train.speed_m_s for profile in limits for _, speed_m_s in profile)
