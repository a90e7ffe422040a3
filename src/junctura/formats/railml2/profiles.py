"""railML 2 speed and gradient changes, as ranges on the pieces of a track."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from junctura.formats.draft import Draft
from junctura.formats.railml2.topology import CutTrack
from junctura.formats.signalled.profiles import BOTH_WAYS, Profiles, Range
from junctura.formats.signalled.railml import as_number, number, warn, word
from junctura.formats.xml_text import Element, attribute, descendants

_DIRECTIONS = {"up": ("forward",), "down": ("backward",)}


def attribute_speeds(root: Element) -> dict[str, float]:
    """Return the lowest speed of each infraAttributes, to which a speedChange may refer."""
    speeds = {}
    for group in descendants(root, "infraAttributes"):
        limits = (as_number(attribute(speed, "vMax")) for speed in descendants(group, "speed"))
        if lowest := min(filter(None, limits), default=None):
            speeds[attribute(group, "id") or ""] = lowest
    return speeds


def add_speeds(
    draft: Draft, profiles: Profiles, track: CutTrack, speeds: Mapping[str, float]
) -> None:
    """Each change holds until the next of its speed profile. One for both ways holds upwards."""
    steps: defaultdict[tuple[str, bool, str | None], dict[float, float]] = defaultdict(dict)
    for change in descendants(track.element, "speedChange"):
        limit = _limit(draft, change, speeds)
        if limit and (pos := track.clamped(draft, change)) is not None:
            direction = word(change, "dir")
            for facing in _DIRECTIONS.get(direction, BOTH_WAYS):
                steps[facing, direction == "down", attribute(change, "profileRef")][pos] = limit
    for (facing, downward, _), limits in steps.items():
        for held in _ranges(track, limits, downward=downward):
            profiles.limit(held, [facing])


def add_gradients(draft: Draft, profiles: Profiles, track: CutTrack) -> None:
    steps = {}
    for change in descendants(track.element, "gradientChange"):
        pos, slope = track.clamped(draft, change), number(draft, change, "slope")
        if pos is not None and slope is not None:
            steps[pos] = slope
    for held in _ranges(track, steps, downward=False):
        profiles.slope(held)


def _limit(draft: Draft, change: Element, speeds: Mapping[str, float]) -> float | None:
    if word(change, "vMax") == "end":
        return math.inf
    limit = speeds.get(attribute(change, "profileRef") or "") or as_number(
        attribute(change, "vMax")
    )
    if limit is None or limit <= 0:
        warn(draft, "dropped", change, "gives no speed above zero, and is left out")
        return None
    return limit


def _ranges(track: CutTrack, steps: Mapping[float, float], *, downward: bool) -> Iterator[Range]:
    """Yield where each value holds: from its position to the next, on every piece between."""
    starts = sorted(steps, reverse=downward)
    for start, end in zip(starts, [*starts[1:], -math.inf if downward else math.inf], strict=False):
        low, high = sorted((start, end))
        for piece in track.pieces:
            if low < piece.to_pos and high > piece.from_pos:
                yield Range(piece.id, low - piece.from_pos, high - piece.from_pos, steps[start])
