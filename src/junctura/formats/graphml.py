"""The layout's graph as GraphML, for graph tools. It is no layout file: it cannot be read back."""

import io
import re
from collections.abc import Mapping
from typing import Any

import networkx as nx

from junctura.common.naming import unique
from junctura.layout.model import Layout

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def graphml_of(layout: Layout) -> bytes:
    """Return the graph with points as `x` and `y`, lines as WKT, and each edge's own direction."""
    graph: nx.MultiGraph[str] = nx.MultiGraph(name=_legal(layout.name))
    ids = dict(zip(layout.graph, unique(map(_legal, layout.graph)), strict=True))
    for name, attributes in layout.graph.nodes(data=True):
        point = dict(zip("xy", attributes["at"] or (), strict=False))
        graph.add_node(ids[name], **_plain({**attributes, **point, "at": None}))
    for number, (_, _, attributes) in enumerate(layout.graph.edges(data=True)):
        (start, start_port), (end, end_port) = attributes["ports"]
        line = attributes["geometry"]
        flat = {
            **attributes,
            "ports": None,
            "from": ids[start],
            "from_port": start_port,
            "to": ids[end],
            "to_port": end_port,
            "one_way": layout.description.tracks[attributes["track"]].one_way,
            "geometry": line.wkt if line else None,
        }
        graph.add_edge(ids[start], ids[end], f"e{number}", **_plain(flat))
    file = io.BytesIO()
    nx.write_graphml(graph, file, named_key_ids=True)
    return file.getvalue()


def _plain(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _legal(value) if isinstance(value, str) else value
        for key, value in attributes.items()
        if value not in (None, "")
    }


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)
