"""From a sketch to a format 1 document, step by step."""

import math
from collections.abc import Iterable
from itertools import chain

from msgspec import structs

from junctura.common import units
from junctura.common.errors import input_error, listing
from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.inventory import State
from junctura.formats.lines.clutter import drop_slivers, drop_strays, drop_symbols, drop_tracings
from junctura.formats.lines.crossings import join_crossing, join_touching
from junctura.formats.lines.ends import end_at_buffers, part_cusps
from junctura.formats.lines.junctions import spread_fans
from junctura.formats.lines.marks import add_marks, place_marks
from junctura.formats.lines.mesh import Mesh, MeshEdge
from junctura.formats.lines.nearby import TOUCH_M, Nearby
from junctura.formats.lines.nodes import add_nodes
from junctura.formats.lines.sketch import Sketch, StationMark
from junctura.formats.lines.snapping import snap_ends
from junctura.formats.lines.stations import add_stations
from junctura.formats.lines.tracks import add_tracks, find_joints
from junctura.layout.document import Document
from junctura.layout.schema.fields import LONGEST_M

SNAP_M = 0.5
"""The default snapping distance: above a drawing error, well below the spacing of two tracks."""
SNAP = units.Quantity(units.LENGTH, least=0, most=100)


def document_of(sketch: Sketch, draft: Draft, choices: Choices) -> Document:
    """Join the lines of a sketch in planar metres, and add all that it holds to the draft."""
    snap_m = SNAP_M if choices.snap is None else SNAP.option("snap", choices.snap)
    sketch = _sound(sketch, draft)
    stations = [mark for mark in sketch.marks if isinstance(mark, StationMark)]
    others = [mark for mark in sketch.marks if not isinstance(mark, StationMark)]
    mesh = Mesh(structs.replace(sketch, marks=others))
    _require_track(mesh, draft)
    nearby = _join(mesh, draft, max(snap_m, TOUCH_M), is_joined=sketch.is_joined)
    place_marks(nearby)
    end_at_buffers(mesh, draft)
    part_cusps(mesh, draft)
    spread_fans(mesh, draft)
    if sketch.crs:
        draft.data["crs"] = sketch.crs
    chains = mesh.chains(find_joints(mesh))
    ports = add_nodes(mesh, draft, {end for each in chains for end in each.ends}, sketch.labels)
    approaches, places = add_tracks(mesh, draft, chains, ports, _lengths_m(mesh, sketch))
    add_marks(mesh, draft, approaches)
    add_stations(nearby, draft, stations, places)
    # Nothing tells whether a map or a plan shows every signal.
    draft.data["signals_complete"] = False
    return draft.document()


def _sound(sketch: Sketch, draft: Draft) -> Sketch:
    """Leave out lines and marks whose coordinates are not numbers or are out of range."""

    def fit(values: Iterable[float]) -> bool:
        sizes = list(map(abs, values))
        return max(sizes, default=0) <= LONGEST_M and not math.isnan(sum(sizes))

    strokes, faulty = [], []
    for stroke in sketch.strokes:
        if fit(chain(stroke.heights_m, *stroke.points)):
            strokes.append(stroke)
        else:
            faulty.append(stroke.id)
    if faulty := faulty + [mark.id for mark in sketch.marks if not fit(mark.at)]:
        message = f"left out what has impossible coordinates: {listing(faulty)}"
        draft.report("warning", "dropped", faulty[0], message, fix="check the units of the file")
    return structs.replace(sketch, strokes=strokes, marks=[m for m in sketch.marks if fit(m.at)])


def _join(mesh: Mesh, draft: Draft, snap_m: float, *, is_joined: bool) -> Nearby:
    """Join the lines that meet, and return an index of the result."""
    if is_joined:
        nearby = Nearby(mesh)  # Crossings of joined lines are only reported, so it stays true.
        join_crossing(nearby, draft, is_joined=True)
        snap_ends(nearby, draft, snap_m, is_joined=True)
    else:
        drop_symbols(mesh, draft, snap_m)
        drop_tracings(mesh, snap_m)
        join_touching(mesh)
        # A shorter line may be all that bridges the gap between two others.
        drop_strays(mesh, draft, snap_m, shortest_m=2 * snap_m)
        join_crossing(Nearby(mesh), draft, is_joined=False)
        drop_slivers(mesh, snap_m)
        drop_strays(mesh, draft, snap_m)
        snap_ends(Nearby(mesh), draft, snap_m, is_joined=False)
        drop_slivers(mesh, snap_m)
        drop_strays(mesh, draft, snap_m)
        _require_track(mesh, draft)
        nearby = Nearby(mesh)
    if names := list(mesh.doubled):
        message = f"where lines run twice over the same track, took it once: {listing(names)}"
        draft.report("note", "duplicate", names[0], message)
    return nearby


def refuse_out_of_use(states: Iterable[State | None], draft: Draft) -> None:
    """Raise InputError if no track is left to read because all of it is in these states."""
    if found := sorted(set(filter(None, states))):
        fix = f"to read it, add --include {','.join(found)}"
        message = f"all the track is {listing(found, 'or')}"
        raise input_error("no-tracks", message, fix, file=draft.file)


def _require_track(mesh: Mesh, draft: Draft) -> None:
    if not mesh.edges:
        fix = "check the units of the file, and that it holds centre lines"
        raise input_error("no-tracks", "no line is long enough to be track", fix, file=draft.file)


def _lengths_m(mesh: Mesh, sketch: Sketch) -> dict[MeshEdge, float]:
    if not sketch.geodesic:
        return {edge: mesh.edge_m(edge) for edge in mesh.edges}
    from junctura.formats.lines.projection import Projection

    pairs = [(edge.start, edge.end) for edge in mesh.edges]
    lengths_m = Projection(sketch.crs).distances_m(mesh.points, pairs)
    return dict(zip(mesh.edges, lengths_m, strict=True))
