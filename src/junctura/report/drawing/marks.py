"""The symbols and labels that a plan should carry, the most important first."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise

import numpy as np
import shapely
from msgspec import structs

from junctura.layout.geometry import XY, bearing, drawn_length, point_along
from junctura.layout.model import Layout
from junctura.layout.names import is_code
from junctura.layout.schema.node_kinds import NODE_KINDS, KindName
from junctura.report.drawing.extents import Extent, extent_on, is_forward
from junctura.report.drawing.fixtures import SIGNAL_KINDS, Fixture, fixtures_of, labels_of
from junctura.report.drawing.placing import Candidate, Spot
from junctura.report.drawing.shapes import (
    MUTED,
    SMALL_TEXT_PX,
    Anchor,
    Box,
    Shape,
    Text,
    text_width,
    turned,
)
from junctura.report.drawing.standing import Side, signal_sides, stand_of
from junctura.report.drawing.stations import platform_zoom
from junctura.report.drawing.symbols import (
    BLADE_PX,
    NEXT_HEAD_PX,
    PLATFORM_SIDE_PX,
    SIGNAL_LENGTH_PX,
    SIGNAL_SIDE_PX,
    blade,
    platform,
    platform_outline,
    slip,
    symbol,
)
from junctura.report.drawing.traces import TrackPlan

MINOR_KINDS = ("detector", "road", "derailer")
"""A plan is not enlarged only to find room for these."""
AT_NODE_M = 0.5
APART_PX = 8.0
"""Switches that are drawn closer than this are not named, as nobody could tell which is which."""
_BESIDE_PX = 12.0
_SHARES = (0.5, 0.35, 0.65, 0.2, 0.8)
"""Where along a track its label or arrow is tried."""


class Marks:
    """Symbols are placed first, then their `labels`, then `extras`: arrows and track names."""

    def __init__(self, layout: Layout, plan: TrackPlan, window: Box | None = None) -> None:
        self._layout, self._plan = layout, plan
        self._in_view = plan.segments_in(window)
        self.symbols: list[Candidate] = []
        self.labels: list[Candidate] = []
        self.extras: list[Candidate] = []
        self.kinds: list[str] = []
        """The kind of each symbol."""
        fixtures = [each for each in fixtures_of(layout) if each.undirected in self._in_view]
        self._add_nodes()
        for fixture, side in zip(fixtures, signal_sides(plan, fixtures), strict=True):
            self._add_fixture(fixture, side)
        self._add_tracks()

    def _add_symbol(
        self, kind: str, shapes: Sequence[Shape], at: XY, shift: XY = (0, 0), zoom: float = 1
    ) -> int:
        self.kinds.append(kind)
        spots = [Spot(at, shift, on_track=True)]
        self.symbols.append(
            Candidate(shapes, spots, zoom, forced=True, optional=kind in MINOR_KINDS)
        )
        return len(self.symbols) - 1

    def _add_nodes(self) -> None:
        places: dict[str, XY] = {}
        headings: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for segment in self._layout.segments:
            line = self._plan.traces[segment.undirected].points[:: 1 if is_forward(segment) else -1]
            node, port = segment.start
            places[node] = line[0]
            ahead = next((point for point in line if point != line[0]), line[0])
            headings[node][port] = bearing(line[0], ahead)
        in_view = {s.start[0] for s in self._layout.segments if s.undirected in self._in_view}
        nodes, apart_px = self._layout.description.nodes, _distances_apart(places)
        for name, label in labels_of(nodes).items():
            kind, role = nodes[name].kind, NODE_KINDS[nodes[name].kind].role
            if role == "link" or name not in in_view:
                continue
            at, leaving = places[name], headings[name]
            if role == "end":
                outwards = leaving["end"] + math.pi
                self._add_symbol(kind, symbol(kind, outwards), at)
                text = Text((0, 0), label, style="bold" if kind == "boundary" else "normal")
                spots = [
                    _towards(at, outwards, 18 if kind == "boundary" else 10),
                    *_around(at),
                ]
            else:
                if shapes := _junction_symbol(kind, leaving):
                    self._add_symbol(kind, shapes, at)
                text, spots = Text((0, 0), label), _around(at)
            # A name further off might be taken for that of a switch on the next track.
            if self._plan.automatic or role == "crossing":
                spots += _further(at)
            if not is_code(label):
                zoom = APART_PX / apart_px.get(name, APART_PX) if role != "end" else 1
                self.labels.append(Candidate([text], spots, zoom))

    def _add_fixture(self, fixture: Fixture, side: Side) -> None:
        at, heading = stand_of(self._plan, fixture)
        if fixture.kind == "platform":
            self._add_platform(fixture, at, heading)
            return
        dx, dy = self._shift(fixture, heading)
        left, up = turned([(0, -2 * SIGNAL_SIDE_PX if side.left else 0)], heading)[0]
        shapes = symbol(fixture.kind, heading)
        number = self._add_symbol(fixture.kind, shapes, at, (dx + left, dy + up), side.zoom)
        if fixture.kind in SIGNAL_KINDS:
            self.symbols[number] = structs.replace(self.symbols[number], signal=fixture.id)
        if not fixture.label or is_code(fixture.label):
            return
        if fixture.kind in SIGNAL_KINDS:
            text = Text((0, 0), fixture.label, style="bold")
            spots = _beside_signal(at, heading, -1 if side.left else 1)
        else:
            text = Text((0, 0), fixture.label, size=SMALL_TEXT_PX)
            spots = _around(at, _BESIDE_PX / 2) + _further(at)
        spots = [spot._replace(offset=(spot.offset[0] + dx, spot.offset[1] + dy)) for spot in spots]
        self.labels.append(
            Candidate([text], spots, needs=number, optional=fixture.kind in MINOR_KINDS)
        )

    def _add_platform(self, fixture: Fixture, at: XY, heading: float) -> None:
        sides = turned([(0, -PLATFORM_SIDE_PX), (0, PLATFORM_SIDE_PX)], heading)
        shapes, zoom = platform(fixture.label, heading), platform_zoom(self._plan)
        # A slanting platform's bounding box meets its own track, so its outline is tested instead.
        outline = np.array(platform_outline(fixture.label, heading)) + at
        clear = [s for s in sides if not self._plan.meets(shapely.Polygon(outline + s))]
        spots = [*(Spot(at, s, on_track=True) for s in clear), *(Spot(at, s) for s in sides)]
        self.kinds.append(fixture.kind)
        self.symbols.append(Candidate(shapes, spots, zoom, optional=True))

    def _shift(self, fixture: Fixture, heading: float) -> XY:
        """Move a symbol aside from another at the same point, as no scale would separate them."""
        if fixture.kind in SIGNAL_KINDS:
            return turned([(fixture.rank * NEXT_HEAD_PX, 0)], heading)[0]
        trace = self._plan.traces[fixture.undirected]
        inwards = (fixture.at_m < AT_NODE_M) - (fixture.at_m > trace.at_m[-1] - AT_NODE_M)
        along_px = 0 if self._plan.automatic else inwards * _BESIDE_PX
        return turned([(along_px, 0)], trace.heading_at(fixture.at_m))[0]

    def _add_tracks(self) -> None:
        tracks = self._layout.description.tracks
        labels, arrows = labels_of(tracks), []
        for name, track in tracks.items():
            segment, span = self._layout.spans[name][0]
            if segment.undirected not in self._in_view:
                continue
            line = self._plan.line_of(extent_on(segment, span.from_m, span.to_m))
            if track.one_way:
                level = _longest_level(line) if self._plan.automatic else ()
                straight = level if drawn_length(level) else max(pairwise(line), key=drawn_length)
                start, end = straight[0], straight[-1]
                spots = [Spot(at, on_track=True) for at in _along((start, end), _SHARES)]
                arrows.append(
                    Candidate(symbol("one_way", bearing(start, end)), spots, optional=True)
                )
            if not is_code(labels[name]):
                self.extras.append(self._track_label(labels[name], line))
        self.extras[:0] = arrows

    def _track_label(self, label: str, line: Sequence[XY]) -> Candidate:
        text = Text((0, 0), label, size=SMALL_TEXT_PX, colour=MUTED, style="italic")
        if self._plan.automatic:
            line = _longest_level(line)
        spots = [Spot(at, (0, dy)) for at in _along(line, _SHARES[:3]) for dy in (-11, 11)]
        if self._plan.automatic:  # beyond a utilisation figure on the track
            spots += [Spot(spots[0].at, (0, dy)) for dy in (-16, 16)]
        # A name that is longer than its track would seem to be the neighbour's.
        zoom = (text_width(label, SMALL_TEXT_PX) + BLADE_PX) / (drawn_length(line) or 1)
        return Candidate([text], spots, least_zoom=zoom, optional=True)


def area_spots(plan: TrackPlan, extents: Sequence[Extent], is_line: bool) -> list[Spot]:
    """Return the spots for an area's figure: on a line, and over or under a junction."""
    lines = sorted(map(plan.line_of, extents), key=drawn_length, reverse=True)
    longest = _longest_level(lines[0]) if plan.automatic else lines[0]
    on_track = [Spot(at, on_track=True) for at in _along(longest, _SHARES)]
    if is_line:
        return on_track + [Spot(spot.at, (0, dy)) for spot in on_track for dy in (-28, 28)]
    xs = sorted(x for line in lines for x, _ in line)
    middle = (xs[0] + xs[-1]) / 2
    near = sorted((at for line in lines for at in _along(line, (0, 0.5, 1))),
                  key=lambda at: (round(abs(at[0] - middle) / _BESIDE_PX), at[1]))  # fmt: skip
    beside = [Spot(at, (0, dy)) for at in near[:4] for dy in (-16, -30, 16, 30)]
    return beside + on_track


def _junction_symbol(kind: KindName, leaving: Mapping[str, float]) -> list[Shape]:
    if "toe" in leaving:
        legs = (heading for port, heading in leaving.items() if port not in ("toe", "straight"))
        return [blade(leaving["straight"], heading) for heading in legs]
    turns = NODE_KINDS[kind].passages[2:]
    return [slip(*(leaving[port] for port in passage.ports)) for passage in turns]


def _towards(at: XY, heading: float, distance_px: float) -> Spot:
    """Return the spot for a label that lies wholly beyond a point, in some direction."""
    cos, sin = math.cos(heading), math.sin(heading)
    anchor: Anchor = "middle" if abs(cos) < 0.3 else "start" if cos > 0 else "end"
    return Spot(at, (distance_px * cos, (distance_px + 5) * sin), anchor)


def _around(at: XY, aside_px: float = 2) -> list[Spot]:
    anchors: tuple[tuple[Anchor, float], ...] = (("middle", 0), ("end", -1), ("start", 1))
    beside = [Spot(at, (dx * aside_px, dy * _BESIDE_PX), a) for a, dx in anchors for dy in (-1, 1)]
    level = [_towards(at, heading, BLADE_PX + 4) for heading in (0, math.pi)]
    return [*beside, *level]


def _further(at: XY) -> list[Spot]:
    return [Spot(at, (0, sign * n * _BESIDE_PX)) for n in (2, 2.5) for sign in (-1, 1)]


def _distances_apart(places: Mapping[str, XY]) -> dict[str, float]:
    """Return how far each node is from the nearest that stands elsewhere."""
    points, names = shapely.points(list(places.values())), list(places)
    (found, _), distances = shapely.STRtree(points).query_nearest(
        points, exclusive=True, return_distance=True
    )
    return {names[n]: distance for n, distance in zip(found, distances, strict=True)}


def _beside_signal(at: XY, heading: float, side: int) -> list[Spot]:
    """Return the spots behind a signal's foot, beside it, beyond its head, and level with it."""
    spots = []
    for point, turn in (
        ((0.0, side * SIGNAL_SIDE_PX), math.pi),
        ((SIGNAL_LENGTH_PX / 2, side * (SIGNAL_SIDE_PX + 3)), side * math.pi / 2),
        ((SIGNAL_LENGTH_PX, side * SIGNAL_SIDE_PX), 0),
    ):
        (x, y), label = turned([point], heading)[0], _towards(at, heading + turn, 4)
        spots.append(label._replace(offset=(x + label.offset[0], y + label.offset[1])))
    x, y = turned([(SIGNAL_LENGTH_PX / 2, side * SIGNAL_SIDE_PX)], heading)[0]
    return [
        *spots,
        Spot(at, (x - _BESIDE_PX - 2, y), "end"),
        Spot(at, (x + _BESIDE_PX + 2, y), "start"),
    ]


def _along(line: Sequence[XY], shares: Sequence[float]) -> list[XY]:
    length = drawn_length(line)
    return [point_along(line, share * length) for share in shares]


def _longest_level(line: Sequence[XY]) -> Sequence[XY]:
    """Return the longest level part of a line in a schematic; a point if it has none."""
    return max((list(part) for _, part in groupby(line, key=lambda at: at[1])), key=drawn_length)
