"""Changing the tracks of a finished draft: cutting them, and making two of them cross."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

from junctura.formats.draft import Draft
from junctura.formats.signalled.passages import TrackEnd
from junctura.layout.geometry import drawn_length, part_of
from junctura.layout.segments import round_distance

SAME_PLACE_M = 1.0
"""No track is cut this near to its end or to another cut: positions are often rounded."""

POINT_PARTS = ("signals", "detectors", "derailers", "level_crossings")
_PROFILES = ("speed", "speed_backward", "gradient")


def node_and_port(draft: Draft, end: TrackEnd) -> tuple[str, str]:
    """Return what a track end is joined to. A buffer or boundary has no port."""
    place = draft.data["tracks"][end.track][end.key]
    node, _, port = (place, "", "") if place in draft.data["nodes"] else place.rpartition(".")
    return node, port


def ends_by_node(draft: Draft) -> dict[str, dict[str, TrackEnd]]:
    """Return the track end at each port of each node."""
    ends: defaultdict[str, dict[str, TrackEnd]] = defaultdict(dict)
    for end in (TrackEnd(track, side) for track in draft.data["tracks"] for side in (0, 1)):
        node, port = node_and_port(draft, end)
        ends[node][port] = end
    return ends


def point_groups(draft: Draft) -> Iterator[dict[str, dict[str, Any]]]:
    """Yield each mapping of elements that have a track and an offset."""
    yield from (draft.data[part] for part in POINT_PARTS if part in draft.data)
    yield from (station["stops"] for station in draft.data.get("stations", {}).values())


class TrackCuts:
    """Cuts tracks at links, and then finds the old places on the new tracks."""

    def __init__(self, draft: Draft, places: Iterable[tuple[str, float]]) -> None:
        self._draft = draft
        wanted = defaultdict(set)
        for track, offset_m in places:
            wanted[track].add(offset_m)
        self._bounds = {name: self._spaced(name, offsets) for name, offsets in wanted.items()}
        self._pieces = {name: self._cut(name, bounds) for name, bounds in self._bounds.items()}
        for point in (each for group in point_groups(draft) for each in group.values()):
            if bounds := self._bounds.get(point["track"]):
                index = bisect_right(bounds, point["offset"], hi=len(bounds) - 1) - 1
                point["offset"] = round_distance(point["offset"] - bounds[index])
                point["track"] = self._pieces[point["track"]][index]

    def node_at(self, track: str, offset_m: float) -> str:
        index, pieces = self._nearest(track, offset_m), self._pieces[track]
        end = TrackEnd(pieces[index - 1], 1) if index else TrackEnd(pieces[0], 0)
        return node_and_port(self._draft, end)[0]

    def between(self, track: str, from_m: float, to_m: float) -> list[str]:
        """Return the tracks between two of the places."""
        pieces = self._pieces[track]
        if from_m <= 0 and to_m >= self._bounds[track][-1]:
            return pieces
        return pieces[self._nearest(track, from_m) : self._nearest(track, to_m)]

    def cross(self, links: Sequence[str], name: str, line: int | None, label: str | None) -> None:
        """Replace two links by one crossing."""
        one, other = (self._draft.data["nodes"].pop(link) for link in links)
        at = one.get("at") or other.get("at")
        node = self._draft.add("nodes", name, line, kind="crossing", at=at, name=label)
        for number, link in enumerate(links, 1):
            for port, end in self._ends[link].items():
                self._draft.data["tracks"][end.track][end.key] = f"{node}.{port}{number}"

    @cached_property
    def _ends(self) -> dict[str, dict[str, TrackEnd]]:
        return ends_by_node(self._draft)

    def _nearest(self, track: str, offset_m: float) -> int:
        bounds = self._bounds[track]
        return min(range(len(bounds)), key=lambda index: abs(bounds[index] - offset_m))

    def _spaced(self, track: str, offsets: Iterable[float]) -> list[float]:
        bounds, length_m = [0.0], self._draft.data["tracks"][track]["length"]
        for at_m in sorted(offsets):
            if bounds[-1] + SAME_PLACE_M < at_m < length_m - SAME_PLACE_M:
                bounds.append(at_m)
        return [*bounds, length_m]

    def _cut(self, name: str, bounds: Sequence[float]) -> list[str]:
        if len(bounds) == 2:
            return [name]
        draft, pieces = self._draft, []
        nodes = (node_and_port(draft, TrackEnd(name, side))[0] for side in (0, 1))
        first, last = (draft.data["nodes"][node].get("at") for node in nodes)
        track = draft.data["tracks"].pop(name)
        line = [tuple(p) for p in (first, *track.get("via", ()), last)] if first and last else []
        scale, start = drawn_length(line) / bounds[-1], track["from"]
        for number, (from_m, to_m) in enumerate(pairwise(bounds), 1):
            drawn = [list(p) for p in part_of(line, from_m * scale, to_m * scale)] if scale else []
            keys = {key: _slice(track[key], from_m, to_m) for key in _PROFILES if key in track}
            keys |= {"from": start, "length": round_distance(to_m - from_m), "via": drawn[1:-1]}
            if to_m < bounds[-1]:
                link = draft.add("nodes", f"{name}@{to_m:g}", kind="link", at=drawn and drawn[-1])
                keys["to"], start = f"{link}.a", f"{link}.b"
            pieces.append(draft.add("tracks", f"{name}.{number}", **track | keys))
        return pieces


def _slice(profile: Any, from_m: float, to_m: float) -> Any:
    """Return the part of a profile between two offsets, counted from the first.

    >>> _slice([[0, 80], [40, 30], [70, 60]], 50, 100)
    [[0.0, 30], [20.0, 60]]
    """
    if not isinstance(profile, list):
        return profile
    rows = {round_distance(max(at - from_m, 0)): value for at, value in profile if at < to_m}
    return [list(row) for row in rows.items()]
