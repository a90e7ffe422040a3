"""railML 3 crossings whose two lines no branch or relation ties together, only their places."""

from collections import defaultdict
from collections.abc import Sequence

from junctura.formats.railml3.elements import Network
from junctura.formats.railml3.values import name_of
from junctura.formats.signalled.editing import TrackCuts, node_and_port
from junctura.formats.signalled.passages import TrackEnd
from junctura.formats.signalled.railml import id_of, warn
from junctura.formats.xml_text import Element
from junctura.layout.geometry import drawn_length, linestrings, point_along

DRAWING_TOLERANCE = 0.001
"""A line passes through a point of the drawing if it misses by this share of its own length."""

Place = tuple[str, float]
"""A track, and an offset on it."""


def crossing_places(network: Network, crossing: Element) -> list[Place]:
    """Return one place on each line over a crossing, as far as the file tells."""
    places = {part.track: part.middle_m for _, part in network.located(crossing)}
    places |= {spot.track: spot.offset_m for spot in network.spots(crossing)}
    # Where it lies on two netElements that are joined, it lies at their joint.
    at_link = defaultdict(list)
    for end in (TrackEnd(track, side) for track in places for side in (0, 1)):
        node = node_and_port(network.draft, end)[0]
        if network.draft.data["nodes"][node]["kind"] == "link":
            at_link[node].append(end)
    for one, other in (ends for ends in at_link.values() if len(ends) == 2):
        if one.track != other.track and {one.track, other.track} <= places.keys():
            places[one.track] = one.side * network.lengths[one.track]
            del places[other.track]
    found = list(places.items())
    return found + _drawn_through(network, *found[0]) if len(found) == 1 else found


def add_crossing(
    network: Network, crossing: Element, places: Sequence[Place], cuts: TrackCuts
) -> None:
    draft = network.draft
    links = list(dict.fromkeys(cuts.node_at(*place) for place in places))
    if [draft.data["nodes"][link]["kind"] for link in links] == ["link", "link"]:
        cuts.cross(links, id_of(crossing), crossing.sourceline, name_of(crossing))
    else:
        problem = "is left out, as it lies on no two lines; trains over it will not conflict"
        warn(draft, "dropped", crossing, problem)


def _drawn_through(network: Network, track: str, offset_m: float) -> list[Place]:
    """Return the places on all tracks that the drawing leads through a place on one."""
    from shapely import Point

    if not (line := network.lines.get(track)):
        return []
    point = Point(point_along(line, drawn_length(line) * offset_m / network.lengths[track]))
    shapes = zip(network.lines, linestrings(list(network.lines.values())), strict=True)
    return [
        (name, shape.project(point, normalized=True) * network.lengths[name])
        for name, shape in shapes
        if name != track and shape.distance(point) < DRAWING_TOLERANCE * shape.length
    ]
