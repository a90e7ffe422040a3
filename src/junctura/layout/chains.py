"""The tracks of a graph that a user has built or edited: chains of edges through signals."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import networkx as nx
from msgspec import Struct

from junctura.layout.graph import Attributes

MARK_KINDS = ("signal", "detector")


class GraphPiece(Struct, eq=False):
    """An edge, from the end at which it starts. `directed` tells that the graph says which."""

    nodes: tuple[str, str]
    ports: tuple[str | None, str | None]
    attributes: Attributes
    directed: bool

    def __str__(self) -> str:
        return f"the edge from {self.nodes[0]} to {self.nodes[1]}"


PieceChain = list[tuple[GraphPiece, bool]]
"""The pieces of one track in order, each with whether it runs in the track's direction."""


def track_pieces(graph: "nx.Graph[Any]") -> dict[str, list[GraphPiece]]:
    """Return the pieces at each node. A piece from a node back to itself is listed twice."""
    at_node = defaultdict(list)
    for one, other, attributes in graph.edges(data=True):
        piece = _piece(str(one), str(other), attributes, graph.is_directed())
        for node in piece.nodes:
            at_node[node].append(piece)
    return at_node


def chains(at_node: Mapping[str, list[GraphPiece]], marks: set[str]) -> Iterator[PieceChain]:
    """Yield the chain of pieces from each node that is no mark, through marks, to the next."""
    walked: set[GraphPiece] = set()
    for start in (node for node in at_node if node not in marks):
        for piece in at_node[start]:
            chain, node = PieceChain(), start
            while piece not in walked:
                walked.add(piece)
                chain.append((piece, piece.nodes[0] == node))
                node = piece.nodes[chain[-1][1]]
                if node in marks:
                    piece = next((each for each in at_node[node] if each is not piece), piece)
            if chain:
                yield _in_own_direction(chain)


def _piece(one: str, other: str, attributes: Attributes, directed: bool) -> GraphPiece:
    """Adjacency decides: a port counts only if it names a node that the edge really has."""
    flat = [(attributes.get(key), attributes.get(f"{key}_port")) for key in ("from", "to")]
    stated = attributes.get("ports") or flat
    if isinstance(stated, Mapping):
        return GraphPiece((one, other), (stated.get(one), stated.get(other)), attributes, directed)
    (start, start_port), (end, end_port) = ((str(node), port) for node, port in stated)
    if one != other and (start == other or end == one):
        one, other = other, one
    ports = (start_port if start == one else None, end_port if end == other else None)
    return GraphPiece((one, other), ports, attributes, directed or start == one or end == other)


def _in_own_direction(chain: PieceChain) -> PieceChain:
    """A one-way piece sets the track's direction, or else the first whose direction is stated."""
    _, forward = max(chain, key=lambda e: (bool(e[0].attributes.get("one_way")), e[0].directed))
    return chain if forward else [(piece, not along) for piece, along in reversed(chain)]
