"""Identifying a node's ports from the directions in which its tracks leave it."""

import math
from collections.abc import Sequence
from itertools import combinations, permutations

from msgspec import Struct

from junctura.layout.geometry import XY, angle_between, bearing, point_along, turn_between
from junctura.layout.schema.node_kinds import NodeKind

BEARING_DISTANCES_M = (10.0, 30.0, 100.0)
"""The distances at which a bearing is taken. The next is tried while the result is ambiguous."""
DISTINCT_RAD = math.radians(0.5)
SHARPEST_RAD = math.radians(70)
"""A turn sharper than this says nothing about which tracks a train can pass between."""
_TIE_DIGITS = 6


class Fit(Struct, frozen=True):
    """A port for each track, and whether the geometry leaves any doubt about them."""

    ports: tuple[str, ...]
    doubtful: bool


def leaving_bearings(lines: Sequence[Sequence[XY]]) -> list[float]:
    """Return the bearing of each line that starts at one node, from as far out as is needed."""
    tried = []
    for lookout_m in BEARING_DISTANCES_M:
        bearings = [bearing(line[0], point_along(line, lookout_m)) for line in lines]
        if _distinct(bearings) and _two_sided(bearings):
            return bearings
        tried.append(bearings)
    return next(filter(_distinct, tried), bearings)


def fit_ports(kind: NodeKind, bearings: Sequence[float], stated: Sequence[str | None]) -> Fit:
    """Give each track the port that lets trains pass most smoothly, keeping the stated ones."""
    # Trying tracks in the order of their bearings makes ties independent of the file's order.
    order = sorted((i for i, port in enumerate(stated) if not port), key=bearings.__getitem__)
    fixed = {port: i for i, port in enumerate(stated) if port}
    free = [port for port in kind.ports if port not in fixed]
    choices = [fixed | dict(zip(free, tracks, strict=True)) for tracks in permutations(order)]
    costs = [_roughness(kind, {p: bearings[i] for p, i in choice.items()}) for choice in choices]
    least = min(costs)
    best = [choice for choice, cost in zip(choices, costs, strict=True) if cost == least]
    drivable = {
        frozenset(frozenset(choice[p] for p in passage.ports) for passage in kind.passages)
        for choice in best
    }
    leaving = {port: bearings[i] for port, i in best[0].items()}
    sharp = any(abs(_turn(leaving, *passage.ports)) > SHARPEST_RAD for passage in kind.passages)
    ports = tuple(sorted(best[0], key=best[0].__getitem__))
    return Fit(ports, doubtful=sharp or len(drivable) > 1 or not _distinct(bearings))


def _distinct(bearings: Sequence[float]) -> bool:
    return all(abs(angle_between(a, b)) > DISTINCT_RAD for a, b in combinations(bearings, 2))


def _two_sided(bearings: Sequence[float]) -> bool:
    """Tell whether every two tracks leave either side by side or in opposite directions."""
    angles = [abs(angle_between(a, b)) for a, b in combinations(bearings, 2)]
    return all(min(angle, math.pi - angle) <= SHARPEST_RAD for angle in angles)


def _turn(leaving: dict[str, float], entry: str, exit: str) -> float:
    return turn_between(leaving[entry], leaving[exit])


def _roughness(kind: NodeKind, leaving: dict[str, float]) -> tuple[float, ...]:
    """Rank a choice of ports: the smaller, the better it fits the drawing."""
    turns = [abs(_turn(leaving, *passage.ports)) for passage in kind.passages]
    if kind.role == "crossing":
        # The two lines must cross, as flatly as may be; then like letters lie on one side.
        spread = abs(angle_between(leaving["a1"], leaving["a2"]))
        spread += abs(angle_between(leaving["b1"], leaving["b2"]))
        ranks = (not _lines_cross(leaving), turns[0] + turns[1], spread, sum(turns[2:]))
    elif "left" in leaving:
        left, straight, right = (_turn(leaving, "toe", p) for p in ("left", "straight", "right"))
        ranks = (False, sum(turns), not left >= straight >= right, 0.0)
    else:
        ranks = (False, sum(turns), turns[0], 0.0)
    return tuple(round(rank, _TIE_DIGITS) for rank in ranks)


def _lines_cross(leaving: dict[str, float]) -> bool:
    around = sorted(leaving, key=leaving.__getitem__)
    return abs(around.index("a1") - around.index("b1")) == 2
