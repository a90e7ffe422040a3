"""Where an area lies, in the words of its file. On a map, its id is only a node's number."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from junctura.common.errors import InputError, listing
from junctura.interlocking.areas import Area
from junctura.layout.model import Layout
from junctura.layout.names import telling_names

MAX_NAMES = 3


def names_in(layout: Layout, areas: Sequence[Area]) -> list[str]:
    """Return the names that the nodes and tracks of each area go by, besides their ids."""
    nodes, tracks = (
        telling_names(layout.description.nodes),
        telling_names(layout.description.tracks),
    )

    def words(area: Area) -> str:
        nouns = ("switch", "switches") if area.kind == "junction" else ("at", "at")
        parts = _listed(area.nodes, nodes, nouns), _listed(area.tracks, tracks, ("track", "tracks"))
        return "; ".join(filter(None, parts))

    return list(map(words, areas))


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


def _listed(ids: Iterable[str], names: Mapping[str, str], nouns: tuple[str, str]) -> str:
    """List the commonest name first."""
    counts = Counter(names[each] for each in ids if names.get(each, each) != each)
    listed = listing([name for name, _ in counts.most_common()], most=MAX_NAMES)
    return listed and f"{nouns[len(counts) > 1]} {listed}"
