"""Joining the tracks of a draft, and searching along them before there is a layout."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from heapq import heappop, heappush
from typing import Any, NamedTuple

from junctura.common.errors import InputError
from junctura.formats.draft import Draft
from junctura.formats.signalled.passages import TrackEnd
from junctura.layout.geometry import Line
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import round_distance

LONGEST_OVERLAP_M = 2_000.0


def stop_at_errors(draft: Draft) -> None:
    """Raise InputError if the tracks have errors, to avoid follow-on errors for what is on them."""
    if errors := [each for each in draft.document().findings if each.level == "error"]:
        raise InputError(errors)


def add_node(
    draft: Draft,
    name: str,
    line: int | None,
    ports: Mapping[TrackEnd, str],
    lines: Mapping[str, Line],
    /,
    **keys: Any,
) -> str:
    """Add a node where its tracks are drawn to end, and join them to its ports."""
    drawn = (lines[end.track][-end.side] for end in ports if end.track in lines)
    node = draft.add("nodes", name, line, at=list(next(drawn, ())), **keys)
    for end, port in ports.items():
        draft.data["tracks"][end.track][end.key] = f"{node}.{port}" if port else node
    return node


def free_end(draft: Draft, track: str, offset_m: float) -> TrackEnd | None:
    """Return the end of a track without a node: the nearer to an offset, if both have none."""
    stated = draft.data["tracks"][track]
    sides = (0, 1) if offset_m <= stated["length"] / 2 else (1, 0)
    ends = (TrackEnd(track, side) for side in sides)
    return next((end for end in ends if end.key not in stated), None)


def free_ends(draft: Draft) -> list[TrackEnd]:
    tracks = draft.data["tracks"]
    ends = (TrackEnd(track, side) for track in tracks for side in (0, 1))
    return [end for end in ends if end.key not in tracks[end.track]]


class TrackAhead(NamedTuple):
    """A track ahead of a signal, and how far from the signal the end that is entered lies."""

    start_m: float
    track: str
    forward: bool
    length_m: float

    def distance_to(self, offset_m: float) -> float:
        return round_distance(
            self.start_m + (offset_m if self.forward else self.length_m - offset_m)
        )


class Lookahead:
    """Looks ahead from the signals of a draft whose tracks are all joined."""

    def __init__(self, draft: Draft) -> None:
        self._data = draft.data

    def ahead(self, signal: str, reach_m: float, *, plain: bool = False) -> Iterator[TrackAhead]:
        """Yield the tracks ahead, nearest first; if `plain`, only up to the first switch."""
        tracks, stated = self._data["tracks"], self._data["signals"][signal]
        forward, length_m = stated["facing"] == "forward", tracks[stated["track"]]["length"]
        behind_m = stated["offset"] if forward else length_m - stated["offset"]
        waiting, seen = [TrackAhead(-behind_m, stated["track"], forward, length_m)], set()
        while waiting and (sight := heappop(waiting)).start_m <= reach_m:
            if (sight.track, sight.forward) in seen:
                continue
            seen.add((sight.track, sight.forward))
            yield sight
            start_m = sight.start_m + sight.length_m
            for track, forward in self.onward(sight.track, sight.forward, plain=plain):
                heappush(waiting, TrackAhead(start_m, track, forward, tracks[track]["length"]))

    def onward(self, track: str, forward: bool, *, plain: bool = False) -> list[tuple[str, bool]]:
        """Return the tracks that can follow one, and whether each is then run forward."""
        place = self._data["tracks"][track]["to" if forward else "from"]
        if place in self._data["nodes"]:
            return []
        node, _, port = place.rpartition(".")
        kind = NODE_KINDS[self._data["nodes"][node]["kind"]]
        if plain and kind.is_junction:
            return []
        ends = (self._ends.get(f"{node}.{out}") for out, _ in kind.beyond(port))
        return [(end.track, not end.side) for end in ends if end]

    def state_overlap(self, signal: str, limit: str) -> None:
        """Lengthen a signal's overlap to a detector, signal or end, if that lies ahead of it."""
        if signal not in self._data.get("signals", ()) or not (place := self._place(limit)):
            return
        sights = (each for each in self.ahead(signal, LONGEST_OVERLAP_M) if each.track == place[0])
        distances = (sight.distance_to(place[1]) for sight in sights)
        self.lengthen_overlap(signal, next((each for each in distances if each >= 0), None))

    def lengthen_overlap(self, signal: str, length_m: float | None) -> None:
        stated = self._data.get("signals", {}).get(signal)
        if stated and length_m and length_m > stated.get("overlap", 0.0):
            stated["overlap"] = length_m

    def _place(self, name: str) -> tuple[str, float] | None:
        if end := self._ends.get(name):
            return end.track, end.side * self._data["tracks"][end.track]["length"]
        found = self._data.get("detectors", {}).get(name) or self._data["signals"].get(name)
        return (found["track"], found["offset"]) if found else None

    @cached_property
    def _ends(self) -> dict[str, TrackEnd]:
        tracks = self._data["tracks"]
        ends = (TrackEnd(track, side) for track in tracks for side in (0, 1))
        return {tracks[end.track][end.key]: end for end in ends}


def state(draft: Draft, part: str, name: str, line: int | None, /, **keys: Any) -> None:
    """Add a stated route or section without its empty keys."""
    stated = draft.data.setdefault("stated", {}).setdefault(part, {})
    if name in stated:
        message = f"the id {name} stands twice among the stated {part}; kept the last"
        draft.report("warning", "duplicate-id", name, message, line)
    stated[name] = {key: value for key, value in keys.items() if value}
