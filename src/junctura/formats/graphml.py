"""The layout's graph as GraphML. Lists and tables, which GraphML lacks, are JSON text."""

import io
import json
import re
from collections.abc import Mapping
from typing import Any

import networkx as nx

from junctura.common.naming import unique
from junctura.formats.source import Source
from junctura.layout.document import Document
from junctura.layout.from_graph import graph_document
from junctura.layout.graph import PROFILES
from junctura.layout.model import Layout

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def graphml_of(layout: Layout) -> bytes:
    """Return the graph with points as `x` and `y`, lines as WKT, and each edge's own direction."""
    graph: nx.MultiGraph[str] = nx.MultiGraph()
    graph.graph.update(_plain(layout.graph.graph))
    ids = dict(zip(layout.graph, unique(map(_legal, layout.graph)), strict=True))
    for name, attributes in layout.graph.nodes(data=True):
        point = dict(zip("xy", attributes["at"] or (), strict=False))
        graph.add_node(ids[name], **_plain({**attributes, **point, "at": None}))
    # A GraphML key has one type, so a profile that changes along any edge is text on all.
    edges = [edge for *_, edge in layout.graph.edges(data=True)]
    varying = [key for key in PROFILES if any(isinstance(edge[key], tuple) for edge in edges)]
    for number, attributes in enumerate(edges):
        (start, start_port), (end, end_port) = attributes["ports"]
        line = attributes["geometry"]
        flat = {
            **attributes,
            "ports": None,
            "from": ids[start],
            "from_port": start_port,
            "to": ids[end],
            "to_port": end_port,
            "geometry": line.wkt if line else None,
            **{key: json.dumps(attributes[key]) for key in varying if attributes[key]},
        }
        graph.add_edge(ids[start], ids[end], f"e{number}", **_plain(flat))
    file = io.BytesIO()
    nx.write_graphml(graph, file, named_key_ids=True)
    return file.getvalue()


def read_graphml(source: Source, checked: bytes) -> Document:
    """Read GraphML, given as XML that has passed the checks for size and entities."""
    try:
        graph = nx.read_graphml(io.BytesIO(checked), force_multigraph=True)
    except (nx.NetworkXError, ValueError, KeyError) as problem:
        message, fix = f"the GraphML cannot be read: {problem}", "write it anew with networkx"
        raise source.input_error("unknown-format", message, fix) from None
    return graph_document(graph, source.name)


def _plain(attributes: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: _flat(value)
        for key, value in attributes.items()
        if value not in (None, "") and not (key in PROFILES and value == 0)
    }


def _flat(value: Any) -> Any:
    if isinstance(value, dict | list | tuple):
        return json.dumps(value)
    return _legal(value) if isinstance(value, str) else value


def _legal(text: str) -> str:
    return _NOT_IN_XML.sub("\ufffd", text)
