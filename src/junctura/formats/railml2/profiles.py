"""railML 2 speed and gradient changes. Each holds until the next, on whichever track that is."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise, product
from typing import NamedTuple

from junctura.formats.draft import Draft
from junctura.formats.railml2.topology import FACINGS, CutTrack
from junctura.formats.signalled.plan import Lookahead
from junctura.formats.signalled.profiles import BOTH_WAYS, ProfileRange, Profiles, Rank
from junctura.formats.signalled.railml import as_number, is_true, number, warn, word
from junctura.formats.signalled.speed_profiles import SpeedProfiles
from junctura.formats.xml_text import Element, attribute, descendants

END_KM_H = 999
"""Before railML 2.3, a speed this high stood for the end of a restriction."""

_Changes = defaultdict[tuple[str, bool], dict[float, float]]
"""For a track and whether one runs forward on it, the new value at each offset."""
_Place = tuple[str, bool, float]


class _Layer(NamedTuple):
    """The speed changes that end one another."""

    profile: str
    rank: Rank
    both_ways: bool


def add_speeds(draft: Draft, profiles: Profiles, root: Element, tracks: Sequence[CutTrack]) -> None:
    speeds, lookahead, known = _attribute_speeds(root), Lookahead(draft), SpeedProfiles(draft, root)
    layers: defaultdict[_Layer, _Changes] = defaultdict(lambda: defaultdict(dict))
    for track in tracks:
        _add_track_speed(profiles, track, speeds)
        for change in descendants(track.element, "speedChange"):
            if is_true(change, "mandatoryStop"):
                effect = "trains run through; give their flows `stops` there"
                draft.inventory.skip("speedChange@mandatoryStop", change.sourceline, effect=effect)
            profile, direction = attribute(change, "profileRef") or "", word(change, "dir")
            limit, pos = _limit(draft, change, speeds), track.clamped(draft, change)
            if limit and pos is not None and (rank := known.rank(change, [profile])):
                category = word(change, "etcsTrainCategory") or word(change, "trainCategory")
                layer = _Layer(profile or category, rank, direction not in FACINGS)
                _add_change(layers[layer], track, pos, limit, forward=direction != "down")
    for layer, changes in layers.items():
        # A profile that lies over another ends altogether, and leaves the other in force.
        is_base = layer.rank == "line" and layer.profile in ("", *known.defined)
        if is_base or len({each.profile for each in layers}) == 1:
            _restore_after_restrictions(lookahead, changes)
        _carry_over_switches(changes, tracks)
        for held, forward in _in_force(lookahead, changes, only=True if layer.both_ways else None):
            profiles.limit(
                held, BOTH_WAYS if layer.both_ways else [BOTH_WAYS[not forward]], layer.rank
            )
    known.report()


def add_gradients(draft: Draft, profiles: Profiles, tracks: Sequence[CutTrack]) -> None:
    """A change for the direction `down` holds towards the track's begin, and rises that way."""
    changes: dict[bool, _Changes] = {True: defaultdict(dict), False: defaultdict(dict)}
    for track in tracks:
        for change in descendants(track.element, "gradientChange"):
            pos, slope = track.clamped(draft, change), number(draft, change, "slope")
            if pos is not None and slope is not None:
                up = word(change, "dir") != "down"
                _add_change(changes[up], track, pos, slope if up else 0.0 - slope, forward=up)
    lookahead = Lookahead(draft)
    for up, each in changes.items():
        _carry_over_switches(each, tracks)
        for held, _ in _in_force(lookahead, each, only=up):
            profiles.slope(held, "line" if up else "fallback")
    if changes[False]:
        message = "a positive slope with dir='down' is taken to rise towards the track's begin"
        draft.report("note", "guessed", "", message)


def _add_change(
    changes: _Changes, track: CutTrack, pos: float, value: float, *, forward: bool
) -> None:
    piece = track.piece_at(pos, last=forward)
    changes[piece.id, forward][pos - piece.from_pos] = value


def _carry_over_switches(changes: _Changes, tracks: Sequence[CutTrack]) -> None:
    """A track keeps its own value over a trailing switch, whatever the branch brings in."""
    for track, forward in product(tracks, (True, False)):
        for before, piece in pairwise(track.pieces if forward else track.pieces[::-1]):
            if steps := changes.get((before.id, forward)):
                start_m = 0.0 if forward else piece.to_pos - piece.from_pos
                last = (max if forward else min)(steps)
                changes[piece.id, forward].setdefault(start_m, steps[last])


def _add_track_speed(profiles: Profiles, track: CutTrack, speeds: Mapping[str, float]) -> None:
    """The infraAttributes of a whole track give its speed where no speedChange does."""
    for group in descendants(track.element, "infraAttrGroupRef"):
        if km_h := speeds.get(attribute(group, "ref") or ""):
            for piece in track.pieces:
                profiles.limit(ProfileRange(piece.id, 0.0, math.inf, km_h), rank="fallback")


def _restore_after_restrictions(lookahead: Lookahead, changes: _Changes) -> None:
    """Give each `end` the limit that held before the restriction which it ends."""
    limits = {(*way, at_m): km_h for way, steps in changes.items() for at_m, km_h in steps.items()}
    restored_by = defaultdict(list)
    for end in (place for place, km_h in limits.items() if math.isinf(km_h)):
        for start in _changes_behind(lookahead, changes, end):
            for earlier in _changes_behind(lookahead, changes, start):
                restored_by[earlier].append(end)
    # The earlier change may be an `end` itself. Of several, the lowest gets there first.
    for place in sorted(restored_by, key=limits.__getitem__):
        waiting = [place] if math.isfinite(limits[place]) else []
        while waiting:
            for track, forward, at_m in restored_by.pop(waiting.pop(), ()):
                if math.isinf(changes[track, forward][at_m]):
                    changes[track, forward][at_m] = limits[place]
                    waiting.append((track, forward, at_m))


def _changes_behind(lookahead: Lookahead, changes: _Changes, place: _Place) -> Iterator[_Place]:
    """Yield the last change that a train has passed, on each path to a place."""
    waiting, seen = [place], set[tuple[str, bool]]()
    while waiting:
        track, forward, at_m = waiting.pop()
        steps = changes.get((track, forward), ())
        if passed := [each for each in steps if (each < at_m if forward else each > at_m)]:
            yield track, forward, (max if forward else min)(passed)
            continue
        behind = set(lookahead.onward(track, not forward)) - seen
        seen |= behind
        waiting += [(each, not away, _far_end(not away)) for each, away in behind]


def _in_force(
    lookahead: Lookahead, changes: _Changes, *, only: bool | None
) -> Iterator[tuple[ProfileRange, bool]]:
    """Yield where each value holds, and for which direction. Where two meet, the lower goes on.

    With `only`, a value does not pass onto a track that is run in the other direction.
    """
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
        for track, forward in lookahead.onward(before, along):
            if (track, forward) in entered or only not in (None, forward):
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
    return limit if limit < END_KM_H else math.inf
