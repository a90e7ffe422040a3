"""Reads GeoJSON into a format 1 document."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from msgspec import structs

from junctura.common.errors import input_error, listing
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.geojson.features import Shape, member, shapes_in
from junctura.formats.geojson.own import is_own, read_own
from junctura.formats.geojson.reference import in_metres, stated_crs
from junctura.formats.geojson.writer import REST
from junctura.formats.inventory import State
from junctura.formats.lines.layers import level_of
from junctura.formats.lines.sketch import NodeMark, Sketch, SketchLine, SketchMark
from junctura.formats.lines.topology import document_of, refuse_out_of_use
from junctura.formats.lines.words import mark_called, state_called, words_of
from junctura.formats.osm.extract import CREDIT
from junctura.formats.osm.points import Marked, marks_of, outline_marks
from junctura.formats.osm.tags import TRACK_TYPES, Tags, as_in_use, is_yes, railway_of
from junctura.formats.osm.vocabulary import account_for
from junctura.formats.osm.ways import WayReader, chosen_track
from junctura.formats.source import Source
from junctura.layout.document import Document

LAYER_KEY = "source_layer"
"""The property that holds the name of a feature's layer in a GIS file."""
_KIND_KEYS = ("railway", "part", "kind", "type", "class", "fclass", "layer", LAYER_KEY)
_FACING_KEYS = ("facing", "direction", "railway:signal:direction")
_HEADING_KEYS = ("bearing", "azimuth", "direction")
_CREDIT_KEYS = ("attribution", "copyright")
_NOT_TRACK_KEYS = ("highway", "waterway", "building", "barrier", "power")
_STATION = re.compile(r"(?:rail(?:way)? |train )?(station|halt|stop|tram stop|platform)s?")


def read_geojson(source: Source, data: Mapping[str, Any], choices: Choices) -> Document:
    if is_own(data, choices):
        return read_own(source, data)
    return read_features(data, Draft(source.name, choices.include), choices)


def read_features(data: Mapping[str, Any], draft: Draft, choices: Choices) -> Document:
    """Read any collection of features as lines of track, with the points and areas beside them."""
    lines, points, areas = (list(map(_as_tagged, each)) for each in shapes_in(data, draft))
    track = _track_among(lines, choices, draft)
    # An export from OpenStreetMap has lost its node ids, but equal coordinates stand for them.
    from_osm = all(line.is_from_osm for line in track)
    reader = WayReader(line.tags for line in track)
    strokes = [reader.stroke(_bare_stroke(line, from_osm), line.tags) for line in track]
    reader.report(draft)
    elsewhere = {xy for line in lines for xy in line.points}
    elsewhere -= {xy for line in track for xy in line.points}
    found = [*_points(points, draft, from_osm), *_outlines(lines, areas, draft)]
    marks = [mark for _, marks in found for mark in marks or ()]
    marks = [structs.replace(m, key=m.at) if from_osm or m.at in elsewhere else m for m in marks]
    account_for([line.tags for line in track], found, draft)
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


def _as_tagged(shape: Shape) -> Shape:
    """Tag a feature whose kind or layer names a station, a platform or a type of railway."""
    called = (words_of(shape.tags.get(key, "")) for key in _KIND_KEYS)
    found = next(filter(None, map(_STATION.fullmatch, called)), None)
    if "railway" not in shape.tags and shape.tags.get("fclass") in TRACK_TYPES:
        return structs.replace(shape, tags={**shape.tags, "railway": shape.tags["fclass"]})
    if "railway" in shape.tags or not found:
        return shape
    railway = "stop" if "platform" in shape.tags and len(shape.positions) == 1 else found[1]
    return structs.replace(shape, tags={**shape.tags, "railway": railway.replace(" ", "_")})


def _track_among(lines: Sequence[Shape], choices: Choices, draft: Draft) -> list[Shape]:
    """Return the lines of track that are to be read, with their tags as if in use."""
    types = {line.id: as_in_use(line.tags, "rail")[1].get("railway") for line in lines}
    untagged = [line for line in lines if not types[line.id]]
    if choices.railway or not {None, "platform", "platform_edge"}.issuperset(types.values()):
        chosen = chosen_track({line.id: line.tags for line in lines}, choices, draft)
        track = [structs.replace(each, tags=chosen[each.id]) for each in lines if each.id in chosen]
        others = [line.id for line in untagged]
    else:
        others = [line.id for line in untagged if not line.tags.keys().isdisjoint(_NOT_TRACK_KEYS)]
        track = [line for line in untagged if line.tags.keys().isdisjoint(_NOT_TRACK_KEYS)]
        states = {line.id: _state(line.tags) for line in track}
        track = [line for line in track if draft.inventory.admits(states[line.id], line.id)]
        if not track:
            refuse_out_of_use(states.values(), draft)
            fix = "export the centre line of each track as a LineString"
            raise input_error("no-tracks", "the file holds no lines of track", fix, file=draft.file)
    if others:
        message = f"left out lines that are not tagged as railway: {listing(others)}"
        draft.report("note", "dropped", others[0], message)
    return track


def _bare_stroke(line: Shape, from_osm: bool) -> SketchLine:
    points = line.points
    heights_m = [position[2] for position in line.positions if position[2:]]
    return SketchLine(
        line.id,
        points,
        keys=points if from_osm else (),
        heights_m=heights_m if len(heights_m) == len(points) else (),
        level=level_of(line.tags.get(LAYER_KEY, "")),
        separate=line.named and not from_osm,
    )


def _outlines(lines: Sequence[Shape], areas: Sequence[Shape], draft: Draft) -> Iterator[Marked]:
    for line in lines:
        if railway_of(line.tags) not in TRACK_TYPES:
            yield line.tags, outline_marks(line.id, line.points, line.tags, draft)
    for area in areas:
        marks = outline_marks(area.id, area.points, area.tags, draft)
        draft.inventory.skip("polygon", count=marks is None)
        yield area.tags, marks or []


def _points(points: Sequence[Shape], draft: Draft, from_osm: bool) -> Iterator[Marked]:
    # Among signals that are tagged in full, one that is not is a board.
    in_full = from_osm or any(
        key.startswith("railway:signal:") and key not in _FACING_KEYS
        for point in points
        for key in point.tags
    )
    unknown = []
    for point in points:
        tags = point.tags
        bare = SketchMark(point.id, point.points[0], name=tags.get("name", ""))
        marks = marks_of(bare, tags, draft)
        if marks is None and not (in_full and "railway" in tags):
            marks = _marks_by_name(bare, tags, draft)
        yield tags, marks
        if marks is None and from_osm:
            yield {}, [NodeMark(bare.id, bare.at)]
        elif marks is None and "railway" not in tags:
            called = next((tags[key] for key in _KIND_KEYS if key in tags), "")
            unknown += [] if called else [point.id]
            draft.inventory.skip(called, count=bool(called))
    if unknown:
        message = f"left out points that do not say what they are: {listing(unknown)}"
        fix = "give each a `kind`, such as signal"
        draft.report("note", "dropped", unknown[0], message, fix=fix)


def _marks_by_name(bare: SketchMark, tags: Tags, draft: Draft) -> list[SketchMark] | None:
    called = " ".join(tags[key] for key in _KIND_KEYS if key in tags)
    facing = ";".join(tags.get(key, "") for key in _FACING_KEYS)
    if not (mark := mark_called(bare, called, facing, _heading(tags))):
        return None
    if isinstance(mark, NodeMark):
        mark = structs.replace(mark, sprung=is_yes(tags, "sprung"))
    return [mark] if draft.inventory.admits(_state(tags), bare.id) else []


def _state(tags: Tags) -> State | None:
    """Return the state that a feature's tags give, or the name of its kind or layer."""
    called = " ".join(tags[key] for key in _KIND_KEYS if key in tags)
    return as_in_use(tags)[0] or state_called(called)


def _heading(tags: Tags) -> float | None:
    """A map counts degrees clockwise from north."""
    for key in _HEADING_KEYS:
        with suppress(ValueError):
            if math.isfinite(degrees := float(tags.get(key, ""))):
                return math.radians(90 - degrees)
    return None
