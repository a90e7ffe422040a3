"""railML 2 speed and gradient changes. Each holds until the next, on whichever track that is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush

from junctura.formats.draft import Draft
from junctura.formats.railml2.topology import CutTrack
from junctura.formats.signalled.plan import Lookout
from junctura.formats.signalled.profiles import BOTH_WAYS, ProfileRange, Profiles
from junctura.formats.signalled.railml import as_number, number, warn, word
from junctura.formats.xml_text import Element, attribute, descendants

_Changes = defaultdict[tuple[str, bool], dict[float, float]]
"""For a track and whether one runs forward on it, the new value at each offset."""


def add_speeds(draft: Draft, profiles: Profiles, root: Element, tracks: Sequence[CutTrack]) -> None:
    speeds, lookout = _attribute_speeds(root), Lookout(draft)
    of_profile: defaultdict[tuple[str | None, bool], _Changes] = defaultdict(
        lambda: defaultdict(dict)
    )
    for track in tracks:
        for change in descendants(track.element, "speedChange"):
            limit, direction = _limit(draft, change, speeds), word(change, "dir")
            if limit and (pos := track.clamped(draft, change)) is not None:
                forward, both = direction != "down", direction not in ("up", "down")
                piece = track.piece_at(pos, last=forward)
                changes = of_profile[attribute(change, "profileRef"), both]
                changes[piece.id, forward][pos - piece.from_pos] = limit
    for (_, both), changes in of_profile.items():
        for held, forward in _in_force(lookout, changes, only_up=both):
            profiles.limit(held, BOTH_WAYS if both else [BOTH_WAYS[not forward]])


def add_gradients(draft: Draft, profiles: Profiles, tracks: Sequence[CutTrack]) -> None:
    changes: _Changes = defaultdict(dict)
    for track in tracks:
        for change in descendants(track.element, "gradientChange"):
            pos, slope = track.clamped(draft, change), number(draft, change, "slope")
            if pos is not None and slope is not None:
                piece = track.piece_at(pos, last=True)
                changes[piece.id, True][pos - piece.from_pos] = slope
    for held, _ in _in_force(Lookout(draft), changes, only_up=True):
        profiles.slope(held)


def _in_force(
    lookout: Lookout, changes: _Changes, *, only_up: bool
) -> Iterator[tuple[ProfileRange, bool]]:
    """Yield where each value holds, and for which direction. Where two meet, the lower goes on."""
    leaving = []
    for (track, forward), steps in changes.items():
        starts = sorted(steps, reverse=not forward)
        for start, end in zip(starts, [*starts[1:], _far_end(forward)], strict=True):
            yield ProfileRange(track, min(start, end), max(start, end), steps[start]), forward
        leaving.append((steps[starts[-1]], track, forward))
    heapify(leaving)
    entered = set()
    while leaving:
        value, before, along = heappop(leaving)
        for track, forward in lookout.onward(before, along):
            if (track, forward) in entered or (only_up and not forward):
                continue
            entered.add((track, forward))
            steps = changes.get((track, forward), {})
            ends = (
                _far_end(not forward),
                (min if forward else max)(steps, default=_far_end(forward)),
            )
            yield ProfileRange(track, min(ends), max(ends), value), forward
            if not steps:
                heappush(leaving, (value, track, forward))


def _far_end(forward: bool) -> float:
    return math.inf if forward else -math.inf


def _attribute_speeds(root: Element) -> dict[str, float]:
    """Return the lowest speed of each infraAttributes, to which a speedChange may refer."""
    speeds = {}
    for group in descendants(root, "infraAttributes"):
        limits = (as_number(attribute(speed, "vMax")) for speed in descendants(group, "speed"))
        if lowest := min(filter(None, limits), default=None):
            speeds[attribute(group, "id") or ""] = lowest
    return speeds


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
