"""From the coordinates of a GeoJSON file, whatever they count, to planar metres."""

import math
from collections.abc import Mapping
from statistics import median
from typing import Any

from msgspec import structs

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.geojson.features import member
from junctura.formats.lines.projection import Projection, is_on_earth, moved_by, projected
from junctura.formats.lines.scale import unit_m
from junctura.formats.lines.sketch import Sketch
from junctura.formats.lines.window import cropped, read_window

LONGEST_STEP_DEGREES = 1.0
"""No railway is mapped in straight steps of a hundred kilometres, so longer ones are metres."""


def stated_crs(data: Mapping[str, Any]) -> str:
    """Return the `crs` member of older GeoJSON, which GIS programs still write."""
    crs = member(data, "crs")
    properties = member(crs, "properties")
    if code := member(properties, "code"):
        return f"EPSG:{code}"
    return str(crs if isinstance(crs, str) else member(properties, "name") or "").strip()


def in_metres(sketch: Sketch, crs: str, choices: Choices, draft: Draft) -> Sketch:
    window = read_window(choices.bbox)
    if choices.drawing_units is not None or crs.upper().startswith(("LOCAL_CS", "ENGCRS")):
        scale = 1.0 if choices.drawing_units is None else unit_m(choices.drawing_units)
        sketch = cropped(sketch, window, draft.file)
        return moved_by(lambda points: [(x * scale, y * scale) for x, y in points], sketch)
    projection = Projection(crs, draft.file) if crs else None
    if not (projection and projection.is_planar) and not _is_in_degrees(sketch):
        message = "the coordinates are not longitudes and latitudes; took them as planar metres"
        fix = "name their system in a `crs` member, or their unit with --drawing-units"
        draft.report("warning", "drawing-units", "", message, fix=fix)
        return cropped(sketch, window, draft.file)
    if not projection:
        return projected(cropped(sketch, window, draft.file), draft)
    in_degrees = cropped(moved_by(projection.to_degrees, sketch), window, draft.file)
    if projection.is_planar and projection.is_true_at(sketch.strokes[0].points[0]):
        kept = moved_by(projection.from_degrees, in_degrees) if window else sketch
        return structs.replace(kept, crs=projection.name)
    return projected(in_degrees, draft)


def _is_in_degrees(sketch: Sketch) -> bool:
    """Go by most of the lines, so that a stray one decides nothing."""
    on_earth = sum(all(map(is_on_earth, stroke.points)) for stroke in sketch.strokes)
    steps = (max(map(math.dist, s.points, s.points[1:])) for s in sketch.strokes)
    return 2 * on_earth > len(sketch.strokes) and median(steps) < LONGEST_STEP_DEGREES
