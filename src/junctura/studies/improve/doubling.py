"""Laying a second track beside part of a segment: a passing loop, double track or a second stub."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from string import ascii_lowercase

import shapely
from msgspec import Struct

from junctura.interlocking.areas import is_leg
from junctura.layout.directed import DirectedSegment
from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.layout.schema.traffic import split_place
from junctura.layout.segments import Span
from junctura.studies.improve.alignment import Alignment
from junctura.studies.improve.editor import Data, Editor, Position

SPACING = 1.3
"""Parallel tracks are drawn so many clearance widths apart."""
SCHEMATIC_SPACING = 0.1
"""In a diagram, they are this share of the new track's drawn length apart."""
COPIED_PARTS = ("signals", "detectors", "derailers", "level_crossings", "safety_sections")
"""What the new track needs wherever the old one has it."""


class _Piece(Struct, frozen=True):
    """A track of the edited layout. Its alignment runs in the direction of the segment."""

    track: str
    forward: bool
    alignment: Alignment
    is_doubled: bool


def new_clearance_m(layout: Layout) -> float:
    """Return the distance to the clearance point of a new switch: the usual one on the layout."""
    known = layout.clearances.distance_m
    legs_m = [at_m for port, at_m in known.items() if is_leg(layout, port)]
    return median(legs_m or [layout.description.clearance_m])


def double(editor: Editor, segment: DirectedSegment, from_m: float, to_m: float) -> None:
    """Lay a second track between two points of a segment, neither of them at a node.

    It has the speeds and gradients of the first. If `to_m` is the buffer at the segment's end, it
    ends at a buffer of its own.
    """
    for node, _ in (segment.start, segment.end):
        if node in editor.layout.tracks_at and len(editor.layout.tracks_at[node]) > 2:
            editor.name_ports(node)
    spans = [span for span in segment.spans if span.from_m < to_m and span.to_m > from_m]
    before, *pieces = (piece for span in spans for piece in _cut(editor, span, from_m, to_m))
    after = None if pieces[-1].is_doubled else pieces.pop()
    twins = list(_twins(editor, pieces, is_stub=after is None))
    stem = spans[0].track
    _add_switch(editor, f"{stem}_W1", (before, pieces[0], twins[0]), at_end=False)
    for one, other in pairwise(twins):
        link = editor.add_node(f"{one.track}_end", "link", _point(one, at_end=True))
        _join(editor, one, link, at_end=True)
        _join(editor, other, link, at_end=False)
    if after:
        _add_switch(editor, f"{stem}_W2", (after, pieces[-1], twins[-1]), at_end=True)
    else:
        buffer = editor.add_node(f"{segment.end[0]}_new", "buffer", _point(twins[-1], at_end=True))
        _join(editor, twins[-1], buffer, at_end=True)
        _stop_short_of(editor, segment.end[0], pieces[-1].track)
    for piece, twin in zip(pieces, twins, strict=True):
        _copy_elements(editor, piece.track, twin.track)
        _share_stops(editor, piece.track, twin.track)


def _cut(editor: Editor, span: Span, from_m: float, to_m: float) -> list[_Piece]:
    """Cut a track where either point lies on it. The piece at its `from` end keeps the id."""
    track, whole = span.track, Alignment.of(editor.layout, span.track)
    cuts_m = sorted(span.offset_of(at) for at in (from_m, to_m) if span.from_m < at < span.to_m)
    bounds_m = [0.0, *cuts_m, whole.length_m]
    suffixes = ascii_lowercase[1 : len(cuts_m) + 1]
    names = [track, *(editor.add_track(f"{track}_{each}", track) for each in suffixes)]
    pieces = []
    for name, (low_m, high_m) in zip(names, pairwise(bounds_m), strict=True):
        part = whole.part(low_m, high_m)
        is_doubled = from_m < span.place_of((low_m + high_m) / 2) < to_m
        pieces.append(_Piece(name, span.forward, part.facing(span.forward), is_doubled))
        if cuts_m:
            editor.lay(name, part)

    def position(offset_m: float) -> Position:
        n = bisect_right(cuts_m, offset_m)
        return names[n], offset_m - bounds_m[n]

    def piece_for(flow: str, place: str) -> str:
        if place != track:
            return place
        stated = editor.flows[flow]
        stands = track in (stated["from"], stated["to"], *stated.get("stops", ()))
        offset_m = editor.standing_offset(flow, track)
        if offset_m is not None and (stands or stated.get("reverse") or "any_of" in stated):
            return position(offset_m)[0]
        # A flow that only passes must stay free to take either track.
        return min(pieces, key=lambda piece: piece.is_doubled).track

    editor.relocate({track: position})
    editor.rename_places(piece_for)
    return pieces if span.forward else pieces[::-1]


def _twins(editor: Editor, pieces: Sequence[_Piece], *, is_stub: bool) -> Iterator[_Piece]:
    described = editor.layout.description
    spacing, taper = SPACING * described.clearance_width_m, SPACING * new_clearance_m(editor.layout)
    if described.schematic:
        drawn = sum(each.alignment.scale * each.alignment.length_m for each in pieces)
        spacing = taper = SCHEMATIC_SPACING * drawn
    spacing *= _free_side(editor.layout, pieces, spacing, taper)
    for piece in pieces:
        joins = piece is pieces[0], piece is pieces[-1] and not is_stub
        alignment = piece.alignment.beside(spacing, taper, joins)
        name = editor.add_track(f"{piece.track}_new", piece.track)
        editor.data["tracks"][name].pop("name", None)
        editor.lay(name, alignment.facing(piece.forward))
        yield _Piece(name, piece.forward, alignment, True)


def _free_side(layout: Layout, pieces: Sequence[_Piece], spacing: float, taper: float) -> int:
    """Return 1 for the left or -1 for the right, whichever keeps further from other track."""
    drawn = shapely.MultiLineString([each.line for each in layout.tracks.values() if each.line])

    def room(side: int) -> float:
        lines = (
            each.alignment.beside(side * spacing, taper, (False, False)).line for each in pieces
        )
        middles = (
            shapely.LineString(line).interpolate(0.5, normalized=True) for line in lines if line
        )
        return round(min((each.distance(drawn) / spacing for each in middles), default=1.0), 1)

    return max((1, -1), key=room)


def _add_switch(editor: Editor, name: str, arms: Sequence[_Piece], *, at_end: bool) -> None:
    """Join the toe, straight and diverging tracks, at the start or the end of the two legs."""
    toe, straight, diverging = arms
    name = editor.add_node(name, "switch", _point(straight, at_end=at_end))
    editor.data["nodes"][name]["clearance"] = new_clearance_m(editor.layout)
    _join(editor, toe, f"{name}.toe", at_end=not at_end)
    _join(editor, straight, f"{name}.straight", at_end=at_end)
    _join(editor, diverging, f"{name}.diverging", at_end=at_end)


def _join(editor: Editor, piece: _Piece, port: str, *, at_end: bool) -> None:
    editor.join(piece.track, at_end=at_end == piece.forward, port=port)


def _point(piece: _Piece, *, at_end: bool) -> XY | None:
    line = piece.alignment.line
    return line[-1 if at_end else 0] if line else None


def _stop_short_of(editor: Editor, buffer: str, track: str) -> None:
    """Let flows name a buffer by its track, as only tracks can stand in for each other."""
    editor.rename_places(lambda _, place: track if place == buffer else place)


def _copy_elements(editor: Editor, track: str, twin: str) -> None:
    for part, name, element in list(editor.elements_on(track)):
        if part == "level_crossings":
            element.setdefault("road", name)
        if part in COPIED_PARTS:
            editor.add(part, f"{name}_new", element | {"track": twin})
        elif part == "stations":
            editor.data[part][name]["stops"][twin] = element | {"track": twin}


def _share_stops(editor: Editor, track: str, twin: str) -> None:
    """Spread the flows that name a track over it and its twin."""
    fleets = editor.data["traffic"].get("fleets", {}).values()
    in_fleets = {name for fleet in fleets for name in fleet["flows"]}
    tracks = editor.data["tracks"]
    for name, flow in editor.flows.items():
        named = _shareable(flow, in_fleet=name in in_fleets)
        if own := next((at for at in named if split_place(at, tracks)[0] == track), None):
            flow["any_of"] = [*(flow.get("any_of") or [own]), twin + own.removeprefix(track)]


def _shareable(flow: Data, *, in_fleet: bool) -> list[str]:
    """A flow has one `any_of`. Only a fleet's train sets out again from wherever it arrived."""
    named = [*flow.get("via", ()), *flow.get("stops", ()), *[flow["to"]] * in_fleet]
    fixed = {flow["from"], *[flow["to"]] * (not in_fleet)}
    return flow.get("any_of") or [place for place in named if place not in fixed]
