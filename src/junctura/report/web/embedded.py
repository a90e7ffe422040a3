"""The data that the page's script reads. It refers to routes, areas and sections by index."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import msgspec
import numpy as np
from markupsafe import Markup

from junctura.layout.model import Layout
from junctura.layout.names import is_code
from junctura.report.drawing.extents import Extent, section_extents, way_extents
from junctura.report.drawing.fixtures import labels_of
from junctura.report.drawing.paints import load_band
from junctura.report.drawing.scene import bold_from_zoom
from junctura.report.drawing.subjects import load_figure
from junctura.report.drawing.traces import Trace
from junctura.report.route_index import RouteIndex
from junctura.report.views.capacity import state
from junctura.report.web.drawings import Drawing
from junctura.report.words import train_digits
from junctura.studies.capacity import AreaCapacity

_METRE_DIGITS = 3


def embedded(data: Any) -> Markup:
    """Return JSON that cannot end the script element that holds it.

    >>> print(embedded(["</script>"]))
    ["\\u003c/script>"]
    """
    return Markup(msgspec.json.encode(data).decode().replace("<", "\\u003c"))


def index_data(index: RouteIndex, drawings: Sequence[Drawing]) -> dict[str, Any]:
    sections = zip(index.layout.section_ids, section_extents(index.layout), strict=True)
    areas = zip(index.areas, index.extents, index.routes_in, strict=True)
    called = plan_labels(index.layout)
    routes = zip(index.routes, index.sections_held(), _conflict_rows(index), strict=True)
    return {
        "drawings": [_drawing_data(drawing) for drawing in drawings],
        "sections": [{"id": name, "track": flat_track(track)} for name, track in sections],
        "areas": [
            {
                "id": area.id,
                "name": area.name,
                "kind": area.kind,
                "track": flat_track(track),
                "routes": own,
            }
            for area, track, own in areas
        ],
        "routes": [
            {
                "id": route.id,
                "entry": called.get(route.entry.id, route.entry.id),
                "exit": called.get(route.exit.id, route.exit.id),
                "length": round(route.length_m),
                "switches": ", ".join([f"{called[s]} {p}" for s, p in route.switches.items()]),
                "track": flat_track(way_extents(route.ranges)),
                "sections": held,
                "conflicts": conflicts,
            }
            for route, held, conflicts in routes
        ],
    }


def load_data(area: AreaCapacity, limit: float, assumed: bool) -> dict[str, Any]:
    usual = "assumed traffic" if assumed else "within the limit"
    return {
        "equipment": area.equipment,
        "trains": _trains(area.trains),
        "interval": round(area.mean_interval_s, 1),
        "utilisation": round(area.utilisation, 6),
        "figure": load_figure(area.utilisation),
        "capacity": area.capacity_trains and _trains(area.capacity_trains),
        "band": load_band(area.utilisation, limit),
        "state": state(area.utilisation, limit, assumed) or (usual if area.trains else "idle"),
    }


def plan_labels(layout: Layout) -> dict[str, str]:
    """Return each node and signal as the plan labels it, where that is not by its id."""
    labels = labels_of(layout.description.nodes) | labels_of(layout.description.signals)
    return {
        key: key if is_code(label) or not is_code(key) else label for key, label in labels.items()
    }


def _drawing_data(drawing: Drawing) -> dict[str, Any]:
    plan = drawing.plan
    return {
        "view": drawing.view,
        "box": drawing.box,
        "closest": drawing.zooms[-1],
        "dense": drawing.dense,
        "perMetre": plan.scale and plan.scale.along,
        "boldFrom": bold_from_zoom(plan),
        "traces": [_trace_data(trace, drawing.digits) for trace in plan.traces],
    }


def _trace_data(trace: Trace, digits: int) -> list[float]:
    """Return the distance, x and y of each point in turn."""
    columns = np.round(trace.at_m, _METRE_DIGITS), np.round(trace.points, digits)
    numbers: list[float] = np.column_stack(columns).ravel().tolist()
    return numbers


def flat_track(extents: Iterable[Extent]) -> list[float]:
    """Return the segment, start and end of each extent in turn."""
    return [round(number, _METRE_DIGITS) for extent in extents for number in extent]


def _conflict_rows(index: RouteIndex) -> list[list[int]]:
    """Return each row of the table as runs of neighbours: how many to skip, how many, their kind.

    Routes from one signal are neighbours and conflict alike, so this is far shorter than the pairs.
    """
    table = (index.conflicts.kinds + index.conflicts.kinds.T).tocsr()
    table.sort_indices()
    columns, kinds, firsts = table.indices, table.data, table.indptr[:-1]
    before = np.append(-1, columns)
    before[firsts] = -1
    skipped = columns - before[:-1] - 1
    begins = np.append((skipped != 0) | (np.diff(kinds, prepend=0) != 0), True)
    begins[firsts] = True
    (bounds,) = np.nonzero(begins)
    starts = bounds[:-1]
    segments = np.column_stack([skipped[starts], np.diff(bounds), kinds[starts] - 1])
    rows = pairwise(np.searchsorted(starts, table.indptr))
    return [segments[low:high].ravel().tolist() for low, high in rows]


def _trains(count: float) -> float:
    return round(count, train_digits([count]))
