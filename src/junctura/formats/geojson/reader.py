"""Reads GeoJSON into a format 1 document."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from msgspec import structs

from junctura.common.errors import listing
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.geojson.features import Shape, member, shapes_in
from junctura.formats.geojson.own import is_own, read_own
from junctura.formats.geojson.reference import in_metres, stated_crs
from junctura.formats.geojson.writer import REST
from junctura.formats.lines.sketch import NodeMark, Sketch, SketchLine, SketchMark
from junctura.formats.lines.topology import document_of
from junctura.formats.lines.words import mark_called
from junctura.formats.osm.extract import CREDIT
from junctura.formats.osm.tags import Tagging, Tags, chosen_railways, railway_of
from junctura.formats.source import Source
from junctura.layout.document import Document

_KIND_KEYS = ("railway", "part", "kind", "type", "class", "layer")
_FACING_KEYS = ("facing", "direction", "railway:signal:direction")
_HEADING_KEYS = ("bearing", "azimuth", "direction")
_CREDIT_KEYS = ("attribution", "copyright")
_NOT_TRACK_KEYS = ("highway", "waterway", "building", "barrier", "power")


def read_geojson(source: Source, data: Mapping[str, Any], choices: Choices) -> Document:
    if is_own(data, choices):
        return read_own(source, data)
    draft, tagging = Draft(source.name), Tagging()
    lines, points = shapes_in(data, draft)
    track = _track_among(lines, choices, draft)
    if not track:
        fix = "export the centre line of each track as a LineString"
        raise source.input_error("no-tracks", "the GeoJSON file holds no lines of track", fix)
    # An export from OpenStreetMap has lost its node ids, but equal coordinates stand for them.
    from_osm = all(line.is_from_osm for line in track)
    strokes = [tagging.stroke(_bare_stroke(line, from_osm), line.tags) for line in track]
    elsewhere = {p[:2] for line in lines for p in line.positions}
    elsewhere -= {p[:2] for line in track for p in line.positions}
    marks = _marks(points, tagging, draft, from_osm)
    marks = [structs.replace(m, key=m.at) if from_osm or m.at in elsewhere else m for m in marks]
    tagging.report(draft)
    if credit := _credit(data, track):
        draft.data["credit"] = credit
    sketch = in_metres(Sketch(strokes, marks), stated_crs(data), choices, draft)
    return document_of(sketch, draft, choices)


def _credit(data: Mapping[str, Any], track: Sequence[Shape]) -> str:
    """Return the credit that the file states, in the usual words if it is to OpenStreetMap."""
    members = (member(member(data, REST), "credit"), *(member(data, k) for k in _CREDIT_KEYS))
    stated = next((each.strip() for each in members if isinstance(each, str)), "")
    if "openstreetmap" in stated.lower():
        return CREDIT
    return "; ".join(filter(None, (stated, CREDIT * any(line.is_from_osm for line in track))))


def _track_among(lines: Sequence[Shape], choices: Choices, draft: Draft) -> list[Shape]:
    if choices.railway or any("railway" in line.tags for line in lines):
        railways = chosen_railways((line.tags for line in lines), choices, draft)
        track = [line for line in lines if railway_of(line.tags) in railways]
        others = [line.id for line in lines if not railway_of(line.tags)]
    else:
        track = [line for line in lines if line.tags.keys().isdisjoint(_NOT_TRACK_KEYS)]
        others = [line.id for line in lines if not line.tags.keys().isdisjoint(_NOT_TRACK_KEYS)]
    if others:
        message = f"left out lines that are not tagged as railway: {listing(others)}"
        draft.report("note", "dropped", others[0], message)
    return track


def _bare_stroke(line: Shape, from_osm: bool) -> SketchLine:
    points = [(position[0], position[1]) for position in line.positions]
    heights_m = [position[2] for position in line.positions if position[2:]]
    return SketchLine(
        line.id,
        points,
        keys=points if from_osm else (),
        heights_m=heights_m if len(heights_m) == len(points) else (),
        separate=line.named and not from_osm,
    )


def _marks(
    points: Sequence[Shape], tagging: Tagging, draft: Draft, from_osm: bool
) -> list[SketchMark]:
    # Among signals that are tagged in full, one that is not is a board.
    in_full = from_osm or any(
        key.startswith("railway:signal:") and key not in _FACING_KEYS
        for point in points
        for key in point.tags
    )
    marks, unknown = [], []
    for point in points:
        tags, ((x, y, *_),) = point.tags, point.positions
        bare = SketchMark(point.id, (x, y), name=tags.get("name", ""))
        mark = tagging.mark(bare, tags) if in_full or railway_of(tags) != "signal" else None
        if not mark and not (in_full and "railway" in tags):
            called = " ".join(tags[key] for key in _KIND_KEYS if key in tags)
            facing = ";".join(tags.get(key, "") for key in _FACING_KEYS)
            mark = mark_called(bare, called, facing, _heading(tags))
        if not mark and from_osm:
            mark = NodeMark(bare.id, bare.at)
        marks += [mark] if mark else []
        unknown += [] if mark else [point.id]
    if unknown:
        message = f"left out points that do not say what they are: {listing(unknown)}"
        draft.report(
            "note", "dropped", unknown[0], message, fix="give each a `kind`, such as signal"
        )
    return marks


def _heading(tags: Tags) -> float | None:
    """A map counts degrees clockwise from north."""
    for key in _HEADING_KEYS:
        with suppress(ValueError):
            if math.isfinite(degrees := float(tags.get(key, ""))):
                return math.radians(90 - degrees)
    return None
