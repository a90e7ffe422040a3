"""Speed limits and gradients that a source gives over ranges, as the profiles of format 1."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from junctura.formats.draft import Draft
from junctura.layout.schema.layout_file import Description
from junctura.layout.segments import DIGITS, lowest_steps, round_distance

BOTH_WAYS = ("forward", "backward")

Rank = Literal["line", "fallback", "restriction"]
"""A fallback holds only where no value for the line does. A restriction only lowers either."""


class ProfileRange(NamedTuple):
    """A value, in km/h or per mille, between two offsets of a track, which may lie off it."""

    track: str
    from_m: float
    to_m: float
    value: float


class Profiles:
    """Gathers ranges for the tracks of a draft. Where they overlap, the lowest value holds."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._ranges: defaultdict[tuple[str, str, Rank], list[ProfileRange]] = defaultdict(list)
        self._legs: dict[str, float] = {}

    def limit(
        self, held: ProfileRange, facings: Iterable[str] = BOTH_WAYS, rank: Rank = "line"
    ) -> None:
        for facing in facings:
            self._ranges[held.track, facing, rank].append(held)

    def limit_leg(self, port: str, km_h: float | None) -> None:
        """Limit the speed on a leg such as `W1.diverging`, out to its clearance point."""
        if km_h and km_h > 0:
            self._legs[port] = km_h

    def slope(self, held: ProfileRange, rank: Rank = "line") -> None:
        self._ranges[held.track, "gradient", rank].append(held)

    def write(self) -> None:
        for name, track in self._draft.data["tracks"].items():
            length_m = track["length"]
            for key in ("from", "to"):
                if km_h := self._legs.get(track[key]):
                    end_m, reach_m = length_m * (key == "to"), self._clearance_m(track[key])
                    held = ProfileRange(name, end_m - reach_m, end_m + reach_m, km_h)
                    self.limit(held, rank="restriction")
            forward, backward = (_profile(self._held(name, w), length_m, "none") for w in BOTH_WAYS)
            if forward != "none":
                track["speed"] = forward
            if backward != forward:
                track["speed_backward"] = backward
            if gradient := _profile(self._held(name, "gradient"), length_m, 0.0):
                track["gradient"] = gradient

    def _held(self, track: str, key: str) -> list[ProfileRange]:
        line, fallbacks = self._ranges[track, key, "line"], self._ranges[track, key, "fallback"]
        held = [*line, *self._ranges[track, key, "restriction"]]
        for from_m, to_m in _gaps(line) if fallbacks else ():
            held += (
                each._replace(from_m=max(each.from_m, from_m), to_m=min(each.to_m, to_m))
                for each in fallbacks
                if each.from_m < to_m and each.to_m > from_m
            )
        return held

    def _clearance_m(self, port: str) -> float:
        node = self._draft.data["nodes"][port.rpartition(".")[0]]
        return float(node.get("clearance") or Description(nodes={}, tracks={}).clearance_m)


def _gaps(ranges: Iterable[ProfileRange]) -> Iterator[tuple[float, float]]:
    """Yield the parts of a track on which none of the ranges gives a value."""
    reached_m = -math.inf
    for each in sorted(each for each in ranges if math.isfinite(each.value)):
        if each.from_m > reached_m:
            yield reached_m, each.from_m
        reached_m = max(reached_m, each.to_m)
    yield reached_m, math.inf


def _profile(ranges: list[ProfileRange], length_m: float, unset: object) -> object:
    """Return one value for the whole track, or pairs of an offset and the value from there on.

    >>> _profile([ProfileRange("t", 0, 60, 80), ProfileRange("t", 40, 50, 30)], 100, "none")
    [[0.0, 80], [40.0, 30], [50.0, 80], [60.0, 'none']]
    """

    def on_track(at_m: float) -> float:
        return round_distance(min(max(at_m, 0.0), length_m))

    clipped = ((on_track(r.from_m), on_track(r.to_m), round(r.value, DIGITS)) for r in ranges)
    rows = [
        [max(0.0, from_m), unset if math.isinf(value) else value]
        for from_m, to_m, value in lowest_steps(clipped, math.inf)
        if to_m > 0 and (from_m <= 0 or from_m < round_distance(length_m))
    ]
    return rows if len(rows) > 1 else rows[0][1]
