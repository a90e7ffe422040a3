"""The levels and columns of a schematic: each made compact by a linear program."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog

from junctura.report.drawing.schematic.sweep import Joint, Piece

TRACK_STEPS = 4
"""Levels from one track to the next. Crossovers and the middle of a scissors lie between."""
STUB_PX = 22
"""A track that changes its level runs on straight for this far beside a switch."""
ALIGNED_PX = 170
"""Buffer stops that lie this near to each other are drawn in line."""
MAX_EXTENSION_PX = 700
"""A boundary that lies further than this from the margin is not carried out to it."""
CLEAR_PX = 22
"""The least room between two things on one level."""
_TALL_STEPS, _TALL_PENALTY = 2 * TRACK_STEPS, 1.5
"""A leg that climbs further than this costs so much more for each level beyond."""
_SLANT_WEIGHT = 20
"""How much worse it is to stretch a crossover, which then shows a step, than a level track."""
_SHORT_PENALTY = 4
"""The cost of drawing a track shorter than suits its length: less than that of such a step."""


class Dimensions(NamedTuple):
    step_px: int
    """The height of a level."""
    climb_px: int
    """The width that a leg takes to climb one level."""
    shortest_px: int
    px_per_root_m: float
    """A long track is drawn longer than a short one, but only by the root of its length."""
    longest_px: int
    jog_cost: float
    """The cost of each level by which a straight track steps aside. A leg costs 1 for each."""
    names_tracks: bool
    """Whether tracks are made long enough for their names."""


class Apart(NamedTuple):
    """`high` is at least `least` beyond `low`, and each unit between them costs `weight`.

    With a `penalty`, the rule may be broken at that cost for each unit.
    """

    low: int
    high: int
    least: float
    weight: float = 0.0
    penalty: float = 0.0


class Levels(NamedTuple):
    """The level of each joint and each piece, counted downwards."""

    joints: Sequence[int]
    pieces: Mapping[Piece, int]
    jogs: Collection[tuple[Piece, int]]
    """The pieces that leave a joint level, but then change to another level."""
    sizes: Dimensions

    @property
    def lowest(self) -> int:
        return max(*self.joints, *self.pieces.values())

    def stub_px(self, piece: Piece, joint: int) -> int:
        return STUB_PX if (piece, joint) in self.jogs else 0

    def climb_px(self, piece: Piece, joint: int) -> int:
        """Return the width from a joint to where a piece has reached its own level."""
        steps = abs(self.pieces[piece] - self.joints[joint])
        return self.stub_px(piece, joint) + self.sizes.climb_px * steps


def leaves_towards(joint: Joint, piece: Piece) -> int:
    """Return -1 if a piece leaves a joint upwards, 1 if downwards, and 0 if it runs level."""
    if piece in joint.level:
        return 0
    side = joint.west if piece in joint.west else joint.east
    return -1 if piece is side[0] else 1


def find_levels(joints: Sequence[Joint], slanted: Collection[Piece], sizes: Dimensions) -> Levels:
    """Return the levels. The `slanted` pieces only lead from one track to another."""
    pieces = [piece for joint in joints for piece in joint.east]
    number = {piece: n for n, piece in enumerate(pieces, len(joints))}
    rules = []
    for n, joint in enumerate(joints):
        for piece in (*joint.west, *joint.east):
            towards = leaves_towards(joint, piece)
            low, high = (number[piece], n) if towards < 0 else (n, number[piece])
            if not towards:
                penalty = sizes.jog_cost if joint.kind == "junction" else 0
                rules += [
                    Apart(low, high, 0, penalty=penalty),
                    Apart(high, low, 0, penalty=penalty),
                ]
            else:
                halfway = TRACK_STEPS // 2 if joint.level == [] else TRACK_STEPS
                rules.append(Apart(low, high, 1 if piece in slanted else halfway, 1))
                rules.append(Apart(high, low, -_TALL_STEPS, penalty=_TALL_PENALTY))
        if joint.kind == "junction":
            gaps = {piece: 1 if piece in slanted else TRACK_STEPS for piece in joint.stack}
            rules += [Apart(number[piece], n, gaps[piece]) for piece in joint.above]
            rules += [Apart(n, number[piece], gaps[piece]) for piece in joint.below]
        rules += [Apart(number[a], number[b], 1, 0.01) for a, b in pairwise(joint.stack)]
        tracks = [piece for piece in joint.stack if piece not in slanted]
        rules += [Apart(number[a], number[b], TRACK_STEPS) for a, b in pairwise(tracks)]
    for piece in slanted:
        ends = (piece.west, piece.east)[:: leaves_towards(joints[piece.west], piece)]
        scissors = not all(joints[n].level for n in ends)
        rules.append(Apart(ends[0], ends[1], TRACK_STEPS // 2 if scissors else TRACK_STEPS))
        rules.append(Apart(ends[1], ends[0], -_TALL_STEPS, penalty=_TALL_PENALTY))
        if scissors:
            # Between tracks that lie far apart, this draws the crossing towards the middle.
            rules += [
                Apart(ends[0], ends[1], n * TRACK_STEPS // 2, penalty=0.05) for n in range(2, 7)
            ]
    levels = [round(level) for level in _tightest(len(joints) + len(pieces), rules)]
    for n, joint in enumerate(joints):
        if joint.kind == "bend":
            levels[n] = sum(levels[number[piece]] for piece in (*joint.west, *joint.east)) // 2
    jogs = {
        (piece, n)
        for n, joint in enumerate(joints)
        for piece in joint.level
        if levels[number[piece]] != levels[n]
    }
    return Levels(levels[: len(joints)], {p: levels[n] for p, n in number.items()}, jogs, sizes)


class _Occupied(NamedTuple):
    """A part of one level, from an offset beside one joint to an offset beside another."""

    west: int
    west_px: float
    east: int
    east_px: float


def find_columns(
    joints: Sequence[Joint],
    levels: Levels,
    widths_px: Mapping[Piece, tuple[float, float]],
    slanted: Collection[Piece],
    labels_px: Mapping[int, float],
) -> list[float]:
    """Return the x of each joint. Things that share a level keep their order, so none collide.

    Each piece has a least width and one that suits it. `labels_px` is the room for the name beyond
    each end.

    An end with nothing beyond it is carried out: a boundary to the margin, a buffer stop in line
    with its neighbours.
    """
    rules = []
    for piece, (least_px, suited_px) in widths_px.items():
        weight = _SLANT_WEIGHT if piece in slanted else 1
        rules.append(Apart(piece.west, piece.east, least_px, weight))
        if suited_px > least_px:
            rules.append(Apart(piece.west, piece.east, suited_px, penalty=_SHORT_PENALTY))
    blocked = set()
    for taken in _occupied_by_level(joints, levels, labels_px):
        for one, other in pairwise(taken):
            if one.east != other.west:
                least = one.east_px - other.west_px + CLEAR_PX
                rules.append(Apart(one.east, other.west, least, 0.01))
                blocked |= {(one.east, 1), (other.west, -1)}
    columns = _tightest(len(joints), rules)
    for sign in (-1, 1):
        ends = [n for n in labels_px if bool(joints[n].west) == (sign > 0)]
        margin = line = max(sign * x for x in columns)
        for n in sorted(ends, key=lambda n: -sign * columns[n]):
            if line - sign * columns[n] > ALIGNED_PX:
                line = sign * columns[n]
            if (n, sign) not in blocked:
                near = margin - sign * columns[n] <= MAX_EXTENSION_PX
                columns[n] = sign * (margin if joints[n].kind == "boundary" and near else line)
    return columns


def _occupied_by_level(
    joints: Sequence[Joint], levels: Levels, labels_px: Mapping[int, float]
) -> list[list[_Occupied]]:
    taken: defaultdict[int, list[_Occupied]] = defaultdict(list)
    for piece, level in levels.pieces.items():
        west_px, east_px = (levels.climb_px(piece, n) for n in (piece.west, piece.east))
        taken[level].append(_Occupied(piece.west, west_px, piece.east, -east_px))
        for n, sign in ((piece.west, 1), (piece.east, -1)):
            start, stub_px = levels.joints[n], levels.stub_px(piece, n)
            for passed in range(start, level, 1 if level > start else -1):
                share = (passed - start) / (level - start)
                if joints[n].kind == "bend":
                    share = 1 - math.sqrt(1 - share**2)
                offset_px = sign * round(stub_px + share * (levels.climb_px(piece, n) - stub_px))
                taken[passed].append(_Occupied(n, offset_px, n, offset_px))
    for n, width_px in labels_px.items():
        reach = (0.0, width_px) if joints[n].west else (-width_px, 0.0)
        taken[levels.joints[n]].append(_Occupied(n, reach[0], n, reach[1]))
    return [sorted(each) for each in taken.values()]


def _tightest(count: int, rules: Sequence[Apart]) -> list[float]:
    """Return values from 0 up that keep all the rules at the least cost."""
    low, high, least, weight, penalty = (np.array(column) for column in zip(*rules, strict=True))
    rows = np.tile(np.arange(len(rules)), 2)
    signs = np.repeat([1.0, -1.0], len(rules))
    matrix = sparse.csr_array((signs, (rows, np.append(low, high))), shape=(len(rules), count))
    (soft,) = np.nonzero(penalty)
    shortfalls = -sparse.eye_array(len(rules), format="csc")[:, soft]
    costs = np.append(-(weight @ matrix), penalty[soft])
    values = linprog(costs, sparse.hstack([matrix, shortfalls]), -least, method="highs-ds").x[
        :count
    ]
    return [round(float(value), 3) for value in values - values.min()]
