"""railML 2 speed and gradient changes, as profiles on the pieces of a track."""

import math
from collections.abc import Mapping
from itertools import groupby

from junctura.formats.draft import Draft
from junctura.formats.railml2.topology import CutTrack, Piece
from junctura.formats.railml2.values import as_number, number, warn, word
from junctura.formats.xml_text import Element, attribute, descendants
from junctura.layout.runs import DIGITS

_Steps = list[tuple[float, float]]
"""Each position, and the value that holds from there towards the track's end."""


def attribute_speeds(root: Element) -> dict[str, float]:
    """Return the lowest speed of each infraAttributes, to which a speedChange may refer."""
    speeds = {}
    for group in descendants(root, "infraAttributes"):
        limits = (as_number(attribute(speed, "vMax")) for speed in descendants(group, "speed"))
        if lowest := min(filter(None, limits), default=None):
            speeds[attribute(group, "id") or ""] = lowest
    return speeds


def add_profiles(draft: Draft, track: CutTrack, speeds: Mapping[str, float]) -> None:
    changes = [
        (pos, change, limit)
        for change in descendants(track.element, "speedChange")
        if (limit := _limit(draft, change, speeds))
        and (pos := track.clamped(draft, change)) is not None
    ]
    up = _lowest([each for each in changes if word(each[1], "dir") != "down"], backward=False)
    # A change for both directions holds from its position towards the track's end.
    both = _lowest([c for c in changes if word(c[1], "dir") not in ("up", "down")], backward=False)
    down = _lowest([each for each in changes if word(each[1], "dir") == "down"], backward=True)
    down = [(pos, min(_at(down, pos), _at(both, pos))) for pos in sorted(dict(down + both))]
    gradients = _gradients(draft, track)
    for piece in track.pieces:
        stated = draft.data["tracks"][piece.id]
        forward, backward = _on_piece(up, piece, math.inf), _on_piece(down, piece, math.inf)
        if forward != "none":
            stated["speed"] = forward
        if backward != forward:
            stated["speed_backward"] = backward
        if gradient := _on_piece(gradients, piece, 0.0):
            stated["gradient"] = gradient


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


def _lowest(changes: list[tuple[float, Element, float]], *, backward: bool) -> _Steps:
    """Return the lowest limit of all speed profiles, which each hold until their next change."""
    in_force: dict[str | None, float] = {}
    met: dict[float, float] = {}
    for pos, change, limit in sorted(changes, key=lambda each: each[0], reverse=backward):
        in_force[attribute(change, "profileRef")] = limit
        met[pos] = min(in_force.values())
    if not backward:
        return list(met.items())
    positions = [*met, -math.inf]
    return list(zip(positions, [math.inf, *met.values()], strict=True))[::-1]


def _gradients(draft: Draft, track: CutTrack) -> _Steps:
    steps = {}
    for change in descendants(track.element, "gradientChange"):
        pos, slope = track.clamped(draft, change), number(draft, change, "slope")
        if pos is not None and slope is not None:
            steps[pos] = slope
    return sorted(steps.items())


def _at(steps: _Steps, pos: float, unset: float = math.inf) -> float:
    return next((value for start, value in reversed(steps) if start <= pos), unset)


def _on_piece(steps: _Steps, piece: Piece, unset: float) -> object:
    """Return a profile as format 1 writes it: one value, or pairs of offset and value."""
    inner = [(pos, value) for pos, value in steps if piece.from_pos < pos < piece.to_pos]
    rows = [(piece.from_pos, _at(steps, piece.from_pos, unset)), *inner]
    profile = [
        [round(next(same)[0] - piece.from_pos, DIGITS), "none" if math.isinf(value) else value]
        for value, same in groupby(rows, key=lambda row: row[1])
    ]
    return profile if len(profile) > 1 else profile[0][1]
