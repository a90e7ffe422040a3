"""Safety sections and sensors for the surveyor, as GeoJSON and as DXF."""

import io
from collections.abc import Iterator
from typing import Any

import shapely
from msgspec.structs import asdict

from junctura.common.errors import input_error
from junctura.formats.geojson.writer import Feature, feature_collection
from junctura.layout.geometry import XY
from junctura.layout.model import Layout
from junctura.report.text import printable
from junctura.safety.results import SafetyPlan

LAYER_COLOURS = {"TRACK": 8, "SAFETY_SECTIONS": 1, "SAFETY_SENSORS": 5, "SAFETY_LABELS": 7}
"""Each layer of the drawing, with its AutoCAD colour: grey, red, blue, and black on white."""
TEXT_HEIGHT_M = 2.0
SECTION_WIDTH_M = 0.8
SENSOR_RADIUS_M = 0.6
_NOT_PROPERTIES = ("at", "line", "sensors")


def geojson_of(layout: Layout, plan: SafetyPlan) -> bytes:
    """Return a line for each section and a point for each sensor; null where nothing is drawn."""
    assumed = list(map(str, plan.assumptions))
    return feature_collection(layout, _features(plan), feasible=plan.feasible, assumptions=assumed)


def dxf_of(layout: Layout, plan: SafetyPlan) -> bytes:
    """Return a drawing in the layout's metres, with the track for reference."""
    import ezdxf.filemanagement
    import ezdxf.units

    undrawn = [each.track for each in plan.sections if each.line is None]
    if undrawn := undrawn or [each.track for each in plan.sensors if each.at is None]:
        message = f"track {undrawn[0]} has no coordinates, so its sections cannot be drawn"
        fix = "give its nodes `at`, or use --format csv, which has tracks and offsets"
        raise input_error("no-geometry", message, fix, file=layout.document.file)
    drawing = ezdxf.filemanagement.new("R2010", units=ezdxf.units.M)
    for name, colour in LAYER_COLOURS.items():
        drawing.layers.add(name, color=colour)
    space = drawing.modelspace()

    def label(text: str, at: XY, lines_up: float) -> None:
        # In DXF text, %% and \ begin codes.
        plain = printable(text).replace("%%", "% %").replace("\\", "/")
        place = (at[0], at[1] + lines_up * TEXT_HEIGHT_M)
        attributes = {"layer": "SAFETY_LABELS", "insert": place}
        space.add_text(plain, height=TEXT_HEIGHT_M, dxfattribs=attributes)

    for track in layout.tracks.values():
        if track.line:
            space.add_lwpolyline(track.line, dxfattribs={"layer": "TRACK"})
    for section in plan.sections:
        if section.line:
            attributes = {"layer": "SAFETY_SECTIONS", "const_width": SECTION_WIDTH_M}
            space.add_lwpolyline(section.line, dxfattribs=attributes)
            label(section.id + " (not feasible)" * (not plan.feasible), section.line[0], 1)
    for sensor in plan.sensors:
        if sensor.at:
            space.add_circle(sensor.at, SENSOR_RADIUS_M, dxfattribs={"layer": "SAFETY_SENSORS"})
            # The last exit sensor may lie where the haul ends.
            label(sensor.id, sensor.at, {"end": -3.5, "exit": -2}.get(sensor.role, -5))
    text = io.StringIO()
    drawing.write(text)
    return drawing.encode(text.getvalue())


def _features(plan: SafetyPlan) -> Iterator[Feature]:
    for section in plan.sections:
        line = shapely.LineString(section.line) if section.line else None
        yield line, _properties("section", asdict(section))
    for sensor in plan.sensors:
        yield shapely.Point(sensor.at) if sensor.at else None, _properties("sensor", asdict(sensor))


def _properties(kind: str, fields: dict[str, Any]) -> dict[str, Any]:
    return {"kind": kind} | {key: fields[key] for key in fields if key not in _NOT_PROPERTIES}
