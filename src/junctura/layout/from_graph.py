"""From a networkx graph to a layout, by way of format 1 data, so that the same checks apply."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from itertools import accumulate
from typing import Any

import networkx as nx

from junctura.common.errors import Finding, InputError, Level, input_error, listing, suggestion
from junctura.common.naming import unique
from junctura.layout.chains import MARK_KINDS, GraphPiece, PieceChain, chains, track_pieces
from junctura.layout.document import Document, Origin
from junctura.layout.geometry import XY, drawn_length
from junctura.layout.graph import TRACK_PARTS, Attributes, profile_steps
from junctura.layout.model import Layout, build_layout
from junctura.layout.schema.fields import DISTANCE
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.shapes import keys_of

NODE_KEYS = {key: key for key in ("kind", "at", "name", "hand", "sprung")} | {
    "clearance_m": "clearance"
}
SIGNAL_KEYS = {"name": "name", "facing": "facing", "signal_kind": "kind", "overlap_m": "overlap"}
EDGE_KEYS = {
    "length_m": "length",
    "speed_km_h": "speed",
    "speed_backward_km_h": "speed_backward",
    "gradient_permille": "gradient",
}
"""The key in a layout file for each attribute. An edge may use either name."""

_TRACK_KEYS = ("name", "normal", "use")
_ONE_SIDED = (
    *("one_way", "normal", "gradient", "gradient_permille"),
    *("speed_backward", "speed_backward_km_h"),
)
_OTHER_PARTS = keys_of(Description).keys() - {*TRACK_PARTS}
_KNOWN = {
    "node": {*NODE_KEYS, *SIGNAL_KEYS, "track", "offset_m", "assumed", "x", "y"},
    "edge": {
        *EDGE_KEYS, *EDGE_KEYS.values(), *_TRACK_KEYS, "one_way", "geometry", "ports", "from", "to",
        "from_port", "to_port", "track", "track_number", "offset_m", "section", "id",
    },
    "graph": {*_OTHER_PARTS, "node_default", "edge_default"},
}  # fmt: skip
_DIGITS = 9
_STRAIGHT_M = 1e-6


def from_graph(graph: "nx.Graph[Any]") -> Layout:
    """Return the layout that a networkx graph describes.

    Args:
        graph: Any networkx graph with the attributes of `Layout.graph`. Nodes need a `kind`, and
            edges a `length_m` in m and, at switches, `ports`.

    Returns:
        The checked layout. Its offsets, sections and assumed detectors are derived anew from the
        adjacency and the lengths.

    Raises:
        InputError: With findings as for a file, if the graph is not a valid layout.

    >>> import junctura
    >>> graph = junctura.example("plain-haul").graph.copy()
    >>> graph.edges["loading", "shaft", 0]["length_m"] = 2500
    >>> junctura.find_routes(from_graph(graph)).routes[0].length_m
    2500.0
    """
    if not isinstance(graph, nx.Graph):
        message = f"from_graph needs a networkx graph, not a {type(graph).__name__}"
        raise input_error("bad-value", message, "give it a layout's `graph`, or a copy of that")
    return build_layout(graph_document(graph))


def graph_document(graph: "nx.Graph[Any]", file: str = "") -> Document:
    """Return a graph as format 1 data. Attributes may be flat, as GraphML holds them."""
    reader = _GraphReader(graph, file)
    if any(finding.level == "error" for finding in reader.findings):
        raise InputError(reader.findings)
    return Document(reader.data, (Origin(file, {}),), tuple(reader.findings))


class _GraphReader:
    def __init__(self, graph: "nx.Graph[Any]", file: str) -> None:
        self.findings: list[Finding] = []
        self._file = file
        self._nodes = {str(name): _node(attributes) for name, attributes in graph.nodes(data=True)}
        self._places: dict[str, dict[str, Any]] = {}
        self._moved = defaultdict[str, list[tuple[float, str, float, float]]](list)
        self._report_unused(graph)
        others = {k: _unpacked(deepcopy(v)) for k, v in graph.graph.items() if k in _OTHER_PARTS}
        marks = {name for name, node in self._nodes.items() if node.get("kind") in MARK_KINDS}
        tracks = self._tracks(graph, marks)
        for key in others.keys() - {"variants"}:
            self._move(others[key])
        nodes = {n: _keys(node, NODE_KEYS) for n, node in self._nodes.items() if n not in marks}
        self.data = {"nodes": nodes, "tracks": tracks, **dict(self._marks()), **others}

    def _add(self, level: Level, code: str, element: str, message: str, fix: str) -> None:
        self.findings.append(Finding(level, code, element, message, fix, self._file))

    def _report_unused(self, graph: "nx.Graph[Any]") -> None:
        holders = {
            "node": self._nodes.values(),
            "edge": [attributes for *_, attributes in graph.edges(data=True)],
            "graph": [graph.graph],
        }
        for noun, each in holders.items():
            for key in sorted({str(key) for held in each for key in held} - _KNOWN[noun]):
                message = f"the {noun} attribute {key} is not used"
                self._add(
                    "warning", "not-read", key, message, suggestion(key, sorted(_KNOWN[noun]))
                )

    def _tracks(self, graph: "nx.Graph[Any]", marks: set[str]) -> dict[str, Attributes]:
        try:
            at_node = track_pieces(graph)
        except (TypeError, ValueError):
            fix = 'write them as (("W1", "toe"), ("west", "end")): a node and a port for each end'
            raise input_error("bad-value", "an edge's `ports` cannot be read", fix) from None
        if odd := sorted(name for name in marks if len(at_node[name]) != 2):
            message = f"a signal or detector needs two edges, one on each side: see {listing(odd)}"
            fix = "put a boundary, buffer, link or switch where tracks end or meet"
            raise input_error("open-port", message, fix, element=odd[0], file=self._file)
        found = list(chains(at_node, marks))
        found.sort(key=lambda chain: chain[0][0].attributes.get("track_number", math.inf))
        names = unique(map(_track_id, found))
        tracks = {name: self._track(name, chain) for name, chain in zip(names, found, strict=True)}
        if ring := sorted(marks - self._places.keys()):
            message = f"{listing(ring)} lie on a ring that has no other node"
            self._add("error", "open-port", ring[0], message, "put a `link` node into the ring")
        return tracks

    def _track(self, name: str, chain: PieceChain) -> Attributes:
        lengths_m = [self._length_m(piece) for piece, _ in chain]
        offsets_m = [round(at_m, _DIGITS) for at_m in accumulate(lengths_m, initial=0.0)]
        for (piece, forward), from_m, length_m in zip(chain, offsets_m, lengths_m, strict=False):
            self._places[piece.nodes[not forward]] = {"track": name, "offset": from_m}
            if "offset_m" in (old := piece.attributes):
                self._moved[old.get("track", name)].append(
                    (old["offset_m"], name, from_m, length_m)
                )
        self._check_direction(name, chain)
        one_way = {forward for piece, forward in chain if piece.attributes.get("one_way")}
        if len(one_way) > 1:
            message = f"track {name} is one-way in both directions"
            self._add("error", "bad-value", name, message, "turn one of its edges round")
        track = {"from": _end(*chain[0], 0), "to": _end(*chain[-1], 1), "length": offsets_m[-1]}
        for piece, _ in reversed(chain):
            track |= _keys(piece.attributes, {key: key for key in _TRACK_KEYS})
        track |= {"one_way": bool(one_way), "via": _via(chain)}
        track |= self._profiles(name, chain, offsets_m)
        return {key: value for key, value in track.items() if value or key == "length"}

    def _check_direction(self, name: str, chain: PieceChain) -> None:
        """An undirected graph gives an edge's nodes in the order in which they were added."""
        unsure = [piece for piece, _ in chain if not piece.directed]
        has_signal = any(self._nodes[n].get("kind") == "signal" for p in unsure for n in p.nodes)
        is_one_sided = any(piece.attributes.get(key) for piece in unsure for key in _ONE_SIDED)
        if is_one_sided or (has_signal and len(unsure) == len(chain)):
            start, end = _end(*chain[0], 0), _end(*chain[-1], 1)
            message = f"nothing says which way track {name} runs; took it from {start} to {end}"
            fix = "give its edges `ports`, or `from` and `to`; or use a directed graph"
            self._add("warning", "guessed-direction", name, message, fix)

    def _length_m(self, piece: GraphPiece) -> float:
        stated, ends = _stated(piece, "length_m"), [self._nodes[n]["at"] for n in piece.nodes]
        try:
            if stated is None and all(ends):
                return drawn_length(_line(piece) or ends)
            return DISTANCE.read(stated if isinstance(stated, str | None) else float(stated))
        except (TypeError, ValueError) as problem:
            fault = "has no length" if stated is None else f"has length '{stated}', which {problem}"
            self._add(
                "error", "no-length", piece.nodes[0], f"{piece} {fault}", "set its `length_m`"
            )
            return 0.0

    def _profiles(self, name: str, chain: PieceChain, offsets_m: Sequence[float]) -> Attributes:
        found: dict[str, dict[float, float]] = {"speed": {}, "speed_backward": {}, "gradient": {}}
        for (piece, forward), from_m, to_m in zip(chain, offsets_m, offsets_m[1:], strict=False):
            speed = _stated(piece, "speed_km_h")
            backward = _stated(piece, "speed_backward_km_h")
            speeds = [speed, speed if backward is None else backward][:: 1 if forward else -1]
            profiles = [math.inf if each is None else each for each in speeds]
            for key, profile in zip(
                found, (*profiles, _stated(piece, "gradient_permille") or 0), strict=True
            ):
                sign = -1 if key == "gradient" and not forward else 1
                try:
                    for low_m, high_m, value in profile_steps(_tuples(profile), to_m - from_m):
                        at_m = from_m + low_m if forward else max(to_m - high_m, from_m)
                        if low_m < to_m - from_m:
                            found[key][round(at_m, _DIGITS)] = sign * float(value)
                except (TypeError, ValueError):
                    message = f"{piece} has a {key} that cannot be read: '{profile}'"
                    self._add(
                        "error", "bad-value", name, message, "give a number, or pairs of them"
                    )
        rows = {key: _changes(values) for key, values in found.items()}
        if rows["speed_backward"] == rows["speed"]:
            del rows["speed_backward"]
        unstated = {"speed": [[0.0, "none"]], "gradient": [[0.0, 0.0]]}
        return {key: each for key, each in rows.items() if each != unstated.get(key)}

    def _marks(self) -> Iterator[tuple[str, dict[str, Attributes]]]:
        for kind, keys in (("signal", SIGNAL_KEYS), ("detector", {"name": "name"})):
            marks = {
                name: self._places.get(name, {}) | _keys(node, keys)
                for name, node in self._nodes.items()
                if node.get("kind") == kind and not node.get("assumed")
            }
            if marks:
                yield f"{kind}s", marks

    def _move(self, data: Any) -> None:
        """Shift the elements on a track, so each keeps its distance from the start of its edge."""
        if not isinstance(data, dict):
            return
        if isinstance(data.get("track"), str) and (edges := self._moved.get(data["track"])):
            offset_m = DISTANCE.option("offset", data.get("offset", 0))
            before = [edge for edge in edges if edge[0] <= offset_m] or [min(edges)]
            old_m, track, from_m, length_m = max(before, key=lambda edge: (edge[0], edge[3]))
            at_m = round(from_m + min(max(offset_m - old_m, 0.0), length_m), _DIGITS)
            data.update(track=track, offset=at_m)
        for inner in data.values():
            self._move(inner)


def _node(attributes: Attributes) -> Attributes:
    at = attributes.get("at")
    if at is None and "x" in attributes and "y" in attributes:
        at = attributes["x"], attributes["y"]
    return attributes | {"at": at.tolist() if hasattr(at, "tolist") else at}  # type: ignore[union-attr]


def _keys(attributes: Attributes, keys: Mapping[str, str]) -> Attributes:
    values = ((key, attributes.get(name)) for name, key in keys.items())
    return {key: v for key, v in values if v is not None and v is not False and v != ""}


def _stated(piece: GraphPiece, key: str) -> Any:
    """Return an attribute, preferring its layout-file name, which only the user can have set."""
    return _unpacked(piece.attributes.get(EDGE_KEYS[key], piece.attributes.get(key)))


def _unpacked(value: Any) -> Any:
    """GraphML holds lists and tables as JSON text."""
    if isinstance(value, str) and value.startswith(("[[", '{"', "{}")):
        with suppress(ValueError):
            return json.loads(value)
    return value


def _tuples(profile: Any) -> Any:
    return tuple(map(tuple, profile)) if isinstance(profile, list | tuple) else profile


def _changes(values: Mapping[float, float]) -> list[list[float | str]]:
    rows = sorted(values.items())
    kept = (row for n, row in enumerate(rows) if not n or row[1] != rows[n - 1][1])
    return [[at_m, "none" if value == math.inf else value] for at_m, value in kept]


def _track_id(chain: PieceChain) -> str:
    named = (piece.attributes.get("track") for piece, _ in chain)
    (first, forward), (last, onward) = chain[0], chain[-1]
    return str(next(filter(None, named), f"{first.nodes[not forward]}-{last.nodes[onward]}"))


def _end(piece: GraphPiece, forward: bool, side: int) -> str:
    node, port = piece.nodes[side == forward], piece.ports[side == forward]
    return node if port in (None, "", "end") else f"{node}.{port}"


def _line(piece: GraphPiece) -> list[XY]:
    import shapely

    line = piece.attributes.get("geometry")
    line = shapely.from_wkt(line, on_invalid="ignore") if isinstance(line, str) else line
    return [(x, y) for x, y in shapely.get_coordinates(line).tolist()]


def _via(chain: PieceChain) -> list[XY]:
    """Return the bends of a track. A signal on straight track is none."""
    lines = [
        _line(piece)[:: 1 if forward else -1]
        for piece, forward in chain
        if piece.attributes.get("geometry") is not None
    ]
    lines = [line for line in lines if drawn_length(line)]
    via: list[XY] = []
    for line, following in zip(lines, [*lines[1:], None], strict=False):
        via += line[1:-1]
        corner = [line[-2], line[-1], following[1]] if following else []
        if corner and drawn_length(corner) - math.dist(corner[0], corner[2]) > _STRAIGHT_M:
            via.append(line[-1])
    return via
