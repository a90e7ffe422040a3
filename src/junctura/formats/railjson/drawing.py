"""The longitudes and latitudes of RailJSON tracks, as metres in a plane."""

from collections.abc import Sequence

from junctura.formats.draft import Draft
from junctura.formats.railjson.schema import TrackSection
from junctura.layout.clearance import SCALE_TOLERANCE
from junctura.layout.geometry import Line, drawn_length

TO_SCALE_SHARE = 0.9
"""Unless this share of the tracks is drawn to scale, the drawing is only a diagram."""


def centre_lines(draft: Draft, tracks: Sequence[TrackSection]) -> dict[str, Line]:
    """Return the line of each track that has one, and say in the draft what they are worth."""
    degrees = {track.id: line for track in tracks if (line := _degrees(track))}
    lines: dict[str, Line] = {}
    if degrees:
        lines, draft.data["crs"] = _projected(degrees)
    to_scale = sum(
        abs(drawn_length(lines.get(track.id, ())) - track.length) <= SCALE_TOLERANCE * track.length
        for track in tracks
    )
    if to_scale < TO_SCALE_SHARE * len(tracks):
        draft.data["schematic"] = True
    return lines


def _degrees(track: TrackSection) -> Line:
    points = track.geo.coordinates if track.geo else []
    if not all(len(point) > 1 and abs(point[0]) <= 180 and abs(point[1]) <= 90 for point in points):
        return ()
    line = tuple((point[0], point[1]) for point in points)
    return line if len(set(line)) > 1 else ()


def _projected(degrees: dict[str, Line]) -> tuple[dict[str, Line], str]:
    from pyproj import Proj

    lon, lat = next(iter(degrees.values()))[0]
    crs = f"+proj=aeqd +lat_0={lat:.2f} +lon_0={lon:.2f} +datum=WGS84 +units=m"
    project = Proj(crs)
    lines = {
        name: tuple((round(x, 3), round(y, 3)) for x, y in (project(*point) for point in line))
        for name, line in degrees.items()
    }
    return lines, crs
