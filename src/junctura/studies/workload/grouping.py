"""Grouping elements on parallel tracks that a dispatcher treats as one: a road, or a line."""

from collections.abc import Mapping

import shapely

from junctura.layout.geometry import XY
from junctura.layout.sections import joined_groups

SIDE_BY_SIDE_M = 30.0
"""Points nearer to each other than this lie on the tracks of one line."""


def side_by_side(names: Mapping[str, str], places: Mapping[str, XY]) -> list[list[str]]:
    """Group the ids in `names` that have the same name, or whose places are close.

    >>> side_by_side({"a": "", "b": "", "c": "x", "d": "x"}, {"a": (0, 0), "b": (0, 4)})
    [['a', 'b'], ['c', 'd']]
    """
    pairs = [(id, id) for id in names]
    first: dict[str, str] = {}
    pairs += [(first.setdefault(name, id), id) for id, name in names.items() if name]
    if ids := list(places):
        points = [shapely.Point(places[id]) for id in ids]
        near = shapely.STRtree(points).query(points, "dwithin", SIDE_BY_SIDE_M)
        pairs += [(ids[i], ids[j]) for i, j in near.T.tolist()]
    return [sorted(group) for group in joined_groups(pairs)]
