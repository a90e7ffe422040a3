"""Where an area lies on a map."""

from statistics import fmean

from junctura.common.errors import InputError
from junctura.interlocking.areas import Area
from junctura.layout.model import Layout


def position_of(layout: Layout, area: Area) -> str:
    """Return the latitude and longitude of an area's middle, if the layout lies on a map."""
    lines = (layout.tracks[track].line or () for track in area.tracks)
    points = [point for line in lines for point in line]
    points += [at for node in area.nodes if (at := layout.description.nodes[node].at)]
    if not (points and layout.description.crs) or layout.description.schematic:
        return ""
    from junctura.formats.lines.projection import Projection, is_on_earth

    middle = fmean(x for x, _ in points), fmean(y for _, y in points)
    try:
        ((east, north),) = Projection(layout.description.crs).to_degrees([middle])
    except InputError:
        return ""  # Nothing else in the study needs the projection.
    if not is_on_earth((east, north)):
        return ""
    return f"{abs(north):.4f}° {'NS'[north < 0]}, {abs(east):.4f}° {'EW'[east < 0]}"
