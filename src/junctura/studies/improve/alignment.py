"""A length of track with its speeds, gradients and centre line, which can be cut and joined."""

import math
from itertools import groupby
from typing import Any

from msgspec import Struct, structs

from junctura.common.units import KM_H, PER_MILLE
from junctura.layout.geometry import XY, Line, bearing, drawn_length, part_of
from junctura.layout.model import Layout
from junctura.layout.schema.fields import Profile
from junctura.layout.segments import round_distance


class Alignment(Struct, frozen=True):
    """Every profile begins at offset 0. A speed of infinity is no limit."""

    length_m: float
    speed: Profile
    speed_backward: Profile
    gradient: Profile
    line: Line | None

    @classmethod
    def of(cls, layout: Layout, name: str) -> "Alignment":
        track, joined = layout.description.tracks[name], layout.tracks[name]
        speed, backward = (_from_zero(track.speeds(way), math.inf) for way in (True, False))
        return cls(joined.length_m, speed, backward, _from_zero(track.gradient, 0.0), joined.line)

    @property
    def profiles(self) -> tuple[Profile, Profile, Profile]:
        return self.speed, self.speed_backward, self.gradient

    @property
    def scale(self) -> float:
        """The drawn length of one metre."""
        return drawn_length(self.line or ()) / self.length_m

    def part(self, from_m: float, to_m: float) -> "Alignment":
        speed, backward, gradient = (_part(each, from_m, to_m) for each in self.profiles)
        line = self.line and part_of(self.line, from_m * self.scale, to_m * self.scale)
        return Alignment(round_distance(to_m - from_m), speed, backward, gradient, line)

    def facing(self, forward: bool) -> "Alignment":
        """Return the alignment as it is, or as seen from its other end."""
        if forward:
            return self
        backward, speed, fall = (_mirrored(each, self.length_m) for each in self.profiles)
        gradient = tuple((at_m, 0.0 - value) for at_m, value in fall)
        return Alignment(self.length_m, speed, backward, gradient, self.line and self.line[::-1])

    def then(self, other: "Alignment") -> "Alignment":
        """Return this alignment with another joined to its end."""
        speed, backward, gradient = (
            (*own, *((self.length_m + at_m, value) for at_m, value in theirs))
            for own, theirs in zip(self.profiles, other.profiles, strict=True)
        )
        line = self.line and other.line and (*self.line, *other.line[1:])
        length_m = round_distance(self.length_m + other.length_m)
        return Alignment(length_m, speed, backward, gradient, line)

    def limited_like(self, other: "Alignment") -> "Alignment":
        """Return this alignment with no higher speeds than hold at the start of another."""
        speed, backward = (
            tuple((at_m, min(value, theirs[0][1])) for at_m, value in own)
            for own, theirs in zip(self.profiles[:2], other.profiles, strict=False)
        )
        return structs.replace(self, speed=speed, speed_backward=backward)

    def beside(self, left: float, taper: float, joins: tuple[bool, bool]) -> "Alignment":
        """Return it drawn further left, with a taper at each end that `joins` this one."""
        if not (line := self.line):
            return self
        drawn = drawn_length(line)
        taper = min(taper, drawn / 3)
        middle = part_of(line, taper * joins[0], drawn - taper * joins[1])
        neighbours = zip((middle[0], *middle), (*middle[1:], middle[-1]), strict=False)
        moved = (_left_of(at, *pair, left) for at, pair in zip(middle, neighbours, strict=True))
        return structs.replace(self, line=(*line[: joins[0]], *moved, *line[-1:] * joins[1]))

    def data(self) -> dict[str, Any]:
        """Return the keys of a track in format 1, with None for each that is to be left out."""
        speed, backward = _written(self.speed, KM_H), _written(self.speed_backward, KM_H)
        return {
            "length": plain_number(self.length_m),
            "via": [plain_point(at) for at in (self.line or ())[1:-1]] or None,
            "speed": None if speed == "none" else speed,
            "speed_backward": None if backward == speed else backward,
            "gradient": _written(self.gradient, PER_MILLE) or None,
        }


def plain_number(value: float) -> float:
    """Return a number as one would write it in a file: rounded, and whole if it can be."""
    value = round_distance(value)
    return int(value) if value.is_integer() else value


def plain_point(at: XY) -> list[float]:
    return [plain_number(each) for each in at]


def _from_zero(profile: Profile, unset: float) -> Profile:
    return profile if profile and not profile[0][0] else ((0.0, unset), *profile)


def _part(profile: Profile, from_m: float, to_m: float) -> Profile:
    first = next(value for at_m, value in reversed(profile) if at_m <= from_m)
    return ((0.0, first), *((at_m - from_m, v) for at_m, v in profile if from_m < at_m < to_m))


def _mirrored(profile: Profile, length_m: float) -> Profile:
    steps = _part(profile, 0.0, length_m)
    ends_m = [*(at_m for at_m, _ in steps[1:]), length_m]
    return tuple((length_m - end_m, v) for end_m, (_, v) in zip(ends_m, steps, strict=True))[::-1]


def _written(profile: Profile, unit: float) -> Any:
    rows = [
        [plain_number(next(steps)[0]), "none" if math.isinf(value) else plain_number(value / unit)]
        for value, steps in groupby(profile, key=lambda step: step[1])
    ]
    return rows if rows[1:] else rows[0][1]


def _left_of(at: XY, before: XY, after: XY, distance: float) -> XY:
    angle = bearing(before, after)
    return at[0] - distance * math.sin(angle), at[1] + distance * math.cos(angle)
