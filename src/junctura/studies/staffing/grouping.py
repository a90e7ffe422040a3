"""Things on parallel tracks that are one thing to a dispatcher: a road, or a line out."""

from collections.abc import Mapping

import networkx as nx
import shapely

from junctura.layout.geometry import XY

SIDE_BY_SIDE_M = 30.0
"""Points nearer to each other than this lie on the tracks of one line."""


def side_by_side(names: Mapping[str, str], places: Mapping[str, XY]) -> list[list[str]]:
    """Group the ids in `names` that have the same name, or whose places are close.

    >>> side_by_side({"a": "", "b": "", "c": "x", "d": "x"}, {"a": (0, 0), "b": (0, 4)})
    [['a', 'b'], ['c', 'd']]
    """
    together: nx.Graph[str] = nx.Graph()
    together.add_nodes_from(names)
    first: dict[str, str] = {}
    together.add_edges_from((first.setdefault(name, id), id) for id, name in names.items() if name)
    if ids := list(places):
        points = [shapely.Point(places[id]) for id in ids]
        near = shapely.STRtree(points).query(points, "dwithin", SIDE_BY_SIDE_M)
        together.add_edges_from((ids[i], ids[j]) for i, j in near.T.tolist())
    return [sorted(group) for group in nx.connected_components(together)]
