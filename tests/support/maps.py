"""Maps and drawings made inside a test."""

import io
import json
from collections import Counter
from xml.sax.saxutils import quoteattr

import ezdxf

from junctura import find_routes
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.lines.sketch import Sketch, SketchLine
from junctura.formats.lines.topology import document_of
from junctura.layout.model import build_layout

# One degree of the WGS 84 ellipsoid at the equator, where these maps lie.
EAST_M, NORTH_M = 111_319.491, 110_574.276
RAIL = {"railway": "rail"}


def joined(*lines, marks=(), snap=None):
    """Return the layout of bare lines, each a list of points with or without heights."""
    strokes = [
        line
        if isinstance(line, SketchLine)
        else SketchLine(f"t{n}", [p[:2] for p in line], heights_m=[p[2] for p in line if p[2:]])
        for n, line in enumerate(lines, 1)
    ]
    return build_layout(document_of(Sketch(strokes, marks), Draft("plan"), Choices(snap=snap)))


def kinds(layout):
    return dict(Counter(node.kind for node in layout.description.nodes.values()))


def said(layout, code):
    """Return all that the findings of one code say."""
    return "\n".join(str(finding) for finding in layout.findings if finding.code == code)


def journeys(layout):
    """Return the pairs of ids that a route joins."""
    return {(route.entry, route.exit) for route in find_routes(layout).routes}


def reaches(layout):
    """Return the pairs of ends that a train can run between, as their places to the metre."""
    at = {name: tuple(map(round, node.at)) for name, node in layout.description.nodes.items()}
    return {tuple(sorted((at[entry], at[exit]))) for entry, exit in journeys(layout)}


def degrees(point):
    return [9 + point[0] / EAST_M, point[1] / NORTH_M, *point[2:]]


def osm_xml(nodes, ways):
    """`nodes` maps an id to x, y in metres and any tags; `ways`, an id to nodes and any tags."""

    def tags(given):
        return "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in given.items())

    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for name, (x, y, *rest) in nodes.items():
        lon, lat = degrees((x, y))
        inner = tags(rest[0]) if rest else ""
        lines.append(f'<node id="{name}" lat="{lat:.9f}" lon="{lon:.9f}">{inner}</node>')
    for name, (members, *rest) in ways.items():
        inner = "".join(f'<nd ref="{each}"/>' for each in members) + tags(RAIL | dict(*rest))
        lines.append(f'<way id="{name}">{inner}</way>')
    return "\n".join([*lines, "</osm>"])


def feature(coordinates, properties=None, kind=None):
    kind = kind or ("LineString" if isinstance(coordinates[0], list | tuple) else "Point")
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    data = {"type": "FeatureCollection", **members, "features": features}
    return json.dumps(data, ensure_ascii=False, indent=1)


def new_drawing(version="R2010", units=6):
    drawing = ezdxf.new(version, units=units)
    return drawing, drawing.modelspace()


def dxf_bytes(drawing, binary=False):
    stream = io.BytesIO() if binary else io.StringIO()
    drawing.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else drawing.encode(stream.getvalue())
