"""From levels and columns to the trace of each segment, with room for what stands beside it."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.layout.names import is_code
from junctura.report.drawing.fixtures import Fixture, fixtures_of, labels_of
from junctura.report.drawing.schematic import spacing
from junctura.report.drawing.schematic.network import Edge
from junctura.report.drawing.schematic.spacing import TRACK_STEPS, Dimensions, leaves_towards
from junctura.report.drawing.schematic.stacking import stacked_parts
from junctura.report.drawing.schematic.sweep import Joint, Piece
from junctura.report.drawing.shapes import SMALL_TEXT_PX, text_width
from junctura.report.drawing.symbols import room_for
from junctura.report.drawing.traces import Trace, TrackPlan, measured

ROOMY = Dimensions(
    step_px=15, climb_px=18, shortest_px=34, px_per_root_m=3.2, longest_px=260,
    jog_cost=16, names_tracks=True,
)  # fmt: skip
COMPACT = Dimensions(
    step_px=11, climb_px=9, shortest_px=16, px_per_root_m=2.0, longest_px=260,
    jog_cost=4.4, names_tracks=False,
)  # fmt: skip
MAX_SEGMENTS_ROOMY = 50
END_MARGIN_PX = 20
FIXTURE_GAP_PX = 8
BRIDGE_GAP_PX = 9
NARROWEST_PX = 860
"""A small layout is drawn out to about this width, which gives its labels room."""
_BEND_POINTS = 12

_Point = tuple[float, XY]
"""A distance along a segment, and where it is drawn."""


class _Packing(NamedTuple):
    """The distance and the least x of each group of fixtures on an edge, and their total width."""

    places: Sequence[tuple[float, float]]
    width_px: float


class _LabelWidths(NamedTuple):
    nodes: Mapping[str, float]
    segments: Sequence[float]


def schematic_plan(layout: Layout) -> TrackPlan:
    on_segment: defaultdict[int, list[Fixture]] = defaultdict(list)
    for fixture in fixtures_of(layout):
        on_segment[fixture.undirected].append(fixture)
    points: defaultdict[int, list[list[_Point]]] = defaultdict(list)
    bridges: defaultdict[int, set[XY]] = defaultdict(set)
    top_px = 0.0
    stacked, note = stacked_parts(layout)
    sizes = ROOMY if len(layout.segments) <= 2 * MAX_SEGMENTS_ROOMY else COMPACT
    labels = _label_widths(layout, sizes)
    for joints in stacked:
        canvas = _Canvas(joints, on_segment, labels, sizes, top_px)
        for edge in canvas.pieces:
            points[edge.undirected].append(canvas.points_of(edge))
            bridges[edge.undirected] |= canvas.bridges_of(edge)
        top_px += sizes.step_px * (canvas.levels.lowest + 2 * TRACK_STEPS)
    traces = [_trace(points[segment], bridges[segment]) for segment in range(len(points))]
    return TrackPlan(traces, automatic=True, note=note)


def _label_widths(layout: Layout, sizes: Dimensions) -> _LabelWidths:
    nodes, tracks = labels_of(layout.description.nodes), labels_of(layout.description.tracks)
    named = {
        track: text_width(label, SMALL_TEXT_PX) + END_MARGIN_PX
        for track, label in tracks.items()
        if sizes.names_tracks and not is_code(label)
    }
    return _LabelWidths(
        {node: 0 if is_code(label) else text_width(label) for node, label in nodes.items()},
        [
            min(sum(named.get(span.track, 0) for span in segment.spans), sizes.longest_px)
            for segment in layout.segments[::2]
        ],
    )


def _trace(edges: list[list[_Point]], bridges: set[XY]) -> Trace:
    joined = [point for edge in sorted(edges) for point in edge]
    distinct = [next(same) for _, same in groupby(joined, key=lambda point: point[1])]
    at_m, points = zip(*distinct[:-1], joined[-1], strict=True)

    def beside(n: int, other: int) -> float:
        share = BRIDGE_GAP_PX / math.dist(points[n], points[other])
        return float(at_m[n] + share * (at_m[other] - at_m[n]))

    gaps = ((beside(n, n - 1), beside(n, n + 1)) for n, at in enumerate(points) if at in bridges)
    return Trace(points, at_m, tuple(gaps))


class _Canvas:
    """One connected network, spaced out."""

    def __init__(
        self,
        joints: Sequence[Joint],
        on_segment: Mapping[int, Sequence[Fixture]],
        labels: _LabelWidths,
        sizes: Dimensions,
        top_px: float,
    ) -> None:
        self._joints, self._grid, self._top_px = joints, sizes, top_px
        self.pieces: defaultdict[Edge, list[Piece]] = defaultdict(list)
        for piece in (piece for joint in joints for piece in joint.east):
            self.pieces[piece.edge].append(piece)
        fixtures = {
            edge: _on_edge(edge, on_segment.get(edge.undirected, ())) for edge in self.pieces
        }
        self._packings = {edge: _packed(edge, each) for edge, each in fixtures.items()}
        self._homes = {edge: self._home(edge, each) for edge, each in fixtures.items()}
        pieces = [piece for each in self.pieces.values() for piece in each]
        slanted = dict.fromkeys(p for p in pieces if self._slants(p) and not self._is_home(p))
        self.levels = spacing.find_levels(joints, slanted, sizes)
        labels_px = {
            n: labels.nodes[joint.node] + END_MARGIN_PX
            for n, joint in enumerate(joints)
            if joint.kind in ("boundary", "buffer")
        }

        def columns(zoom: float) -> list[float]:
            widths = {p: self._width_px(p, p in slanted, labels, zoom) for p in pieces}
            return spacing.find_columns(joints, self.levels, widths, slanted, labels_px)

        self._columns = columns(1)
        if sizes is ROOMY and max(self._columns) < NARROWEST_PX:
            self._columns = columns(NARROWEST_PX / max(self._columns))

    def points_of(self, edge: Edge) -> list[_Point]:
        """Return the line of an edge, in the direction of its segment."""
        line: list[XY] = []
        known = {0: edge.west_m}
        for piece in self.pieces[edge]:
            west, east = self._leg(piece, piece.west, 1), self._leg(piece, piece.east, -1)
            line += west
            if self._is_home(piece):
                (start_px, y), row = west[-1], self._packings[edge]
                slack_px = east[-1][0] - start_px - row.width_px
                for at_m, least_px in row.places:
                    known[len(line)] = at_m
                    share = abs(at_m - edge.west_m) / edge.length_m
                    line.append((start_px + least_px + share * slack_px, y))
            line += east[::-1]
        known[len(line) - 1] = edge.east_m
        distances, start = [edge.west_m], 0
        for end in list(known)[1:]:
            distances += measured(line[start : end + 1], known[start], known[end])[1:]
            start = end
        return list(zip(distances, line, strict=True))[:: 1 if edge.east_m > edge.west_m else -1]

    def bridges_of(self, edge: Edge) -> set[XY]:
        """Return the points at which an edge is taken across a level track."""
        later = self.pieces[edge][1:]
        return {self._at(p.west) for p in later if p not in self._joints[p.west].level}

    def _at(self, joint: int) -> XY:
        return self._columns[joint], self._top_px + self._grid.step_px * self.levels.joints[joint]

    def _leg(self, piece: Piece, joint: int, sign: int) -> list[XY]:
        """Return the line from a joint to the level of its piece: straight, or round at a bend."""
        x, y = self._at(joint)
        rise = self._grid.step_px * (self.levels.pieces[piece] - self.levels.joints[joint])
        reach = sign * self.levels.climb_px(piece, joint)
        if self._joints[joint].kind != "bend":
            stub = sign * self.levels.stub_px(piece, joint)
            return [(x, y), (x + stub, y), (x + reach, y + rise)]
        angles = (math.pi / 2 * n / _BEND_POINTS for n in range(_BEND_POINTS))
        arc = [(x + reach * (1 - math.cos(a)), y + rise * math.sin(a)) for a in angles]
        return [*arc, (x + reach, y + rise)]

    def _slants(self, piece: Piece) -> bool:
        west, east = self._joints[piece.west], self._joints[piece.east]
        through = leaves_towards(west, piece) * leaves_towards(east, piece) < 0
        return through and "bend" not in (west.kind, east.kind)

    def _home(self, edge: Edge, fixtures: Sequence[Fixture]) -> Piece | None:
        """Return the piece that carries an edge's fixtures. A crossover without any has none."""
        level = [piece for piece in self.pieces[edge] if not self._slants(piece)]
        if level:
            return max(level, key=lambda piece: piece.east - piece.west)
        return self.pieces[edge][0] if any(each.kind != "detector" for each in fixtures) else None

    def _is_home(self, piece: Piece) -> bool:
        return self._homes[piece.edge] is piece

    def _width_px(
        self, piece: Piece, slanted: bool, labels: _LabelWidths, zoom: float
    ) -> tuple[float, float]:
        """Return the least width of a piece, and the one that suits its length."""
        sizes = self._grid
        climbs_px = sum(self.levels.climb_px(piece, n) for n in (piece.west, piece.east))
        if slanted:
            return climbs_px, 0
        if not self._is_home(piece):
            return climbs_px + sizes.shortest_px, 0
        ends = (self._joints[n] for n in (piece.west, piece.east))
        names_px = sum(labels.nodes[j.node] / 2 for j in ends if j.kind == "junction")
        row_px = self._packings[piece.edge].width_px
        track_px = labels.segments[piece.edge.undirected]
        level_px = max(sizes.shortest_px, names_px + FIXTURE_GAP_PX, row_px, track_px)
        natural_px = min(sizes.px_per_root_m * math.sqrt(piece.edge.length_m), sizes.longest_px)
        suited_px = max(
            sizes.shortest_px + natural_px, climbs_px + level_px + natural_px / 2 * bool(row_px)
        )
        return math.ceil(climbs_px + level_px), round(zoom * suited_px)


def _on_edge(edge: Edge, fixtures: Sequence[Fixture]) -> list[Fixture]:
    low_m, high_m = sorted((edge.west_m, edge.east_m))
    within = (fixture for fixture in fixtures if low_m <= fixture.at_m <= high_m)
    return sorted(within, key=lambda fixture: abs(fixture.at_m - edge.west_m))


def _packed(edge: Edge, fixtures: Sequence[Fixture]) -> _Packing:
    """Pack fixtures from the west. Those on different sides of the track may overlap."""
    places = []
    free_px = {-1: END_MARGIN_PX, 0: END_MARGIN_PX / 2, 1: END_MARGIN_PX}
    for at_m, together in groupby(fixtures, key=lambda fixture: fixture.at_m):
        rooms = [room_for(each, each.along == (edge.east_m > edge.west_m)) for each in together]
        x = max(free_px[0], *(free_px[room.side] + room.west_px for room in rooms))
        free_px[0] = x + FIXTURE_GAP_PX
        for room in rooms:
            free_px[room.side] = max(free_px[room.side], x + room.east_px + FIXTURE_GAP_PX)
        places.append((at_m, x))
    return _Packing(places, max(free_px.values()) + END_MARGIN_PX / 2 if places else 0.0)
