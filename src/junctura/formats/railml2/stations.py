"""railML 2 ocps as stations: their stopping points lie at platform edges, else at stop posts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean

from junctura.formats.draft import Draft
from junctura.formats.railml2.topology import CutTrack
from junctura.formats.signalled.railml import as_number, id_of, label_of
from junctura.formats.signalled.stations import StopMark, add_station
from junctura.formats.xml_text import Element, attribute, descendants

_Marks = defaultdict[str, list[StopMark]]
"""The stopping points of each ocp."""


def add_stations(
    draft: Draft, root: Element, tracks: Sequence[CutTrack], ends: Mapping[str, list[StopMark]]
) -> None:
    """`ends` has the track ends at each macroscopic node, for an ocp that has no other place."""
    ocps = {id_of(each): each for each in descendants(root, "ocp")}
    owners = defaultdict(list)
    for name, ocp in ocps.items():
        for each in descendants(ocp, "trackRef"):
            owners[attribute(each, "ref")].append(name)
    stops, centres, middles = _Marks(list), _Marks(list), _Marks(list)
    for track in tracks:
        sections = _positions(draft, track, "crossSection")
        crossed = {attribute(section, "ocpRef") or "": pos for section, pos in sections}
        for name, pos in crossed.items():
            centres[name].append(_mark(track, pos))
        middle = (track.pieces[0].from_pos + track.pieces[-1].to_pos) / 2
        owned = dict.fromkeys(owners[id_of(track.element)], middle)
        for name in owned:
            middles[name].append(_mark(track, middle))
        _add_stops(draft, track, owned | crossed, stops)
    for name, ocp in ocps.items():
        marks = stops.pop(name, None) or centres[name] or ends.get(name) or middles[name]
        add_station(draft, name, ocp.sourceline, label_of(ocp), marks)
    draft.inventory.skip("platform or stop post of no ocp", count=sum(map(len, stops.values())))


def _add_stops(draft: Draft, track: CutTrack, near: Mapping[str, float], stops: _Marks) -> None:
    """An element that names no ocp belongs to the nearest of those on its track."""

    def ocp_of(element: Element, pos: float) -> str:
        nearest = min(near, key=lambda name: abs(near[name] - pos), default="")
        return attribute(element, "ocpRef") or nearest

    edges = {}
    for edge, pos in _positions(draft, track, "platformEdge"):
        middle = pos + (as_number(attribute(edge, "length")) or 0.0) / 2
        edges[id_of(edge)] = ocp = ocp_of(edge, middle)
        stops[ocp].append(_mark(track, middle, label_of(edge)))
    posts = defaultdict(list)
    for post, pos in _positions(draft, track, "stopPost"):
        posts[edges.get(attribute(post, "platformEdgeRef") or "") or ocp_of(post, pos)].append(pos)
    for ocp, positions in posts.items():
        if ocp not in edges.values() and (ocp or not edges):
            stops[ocp].append(_mark(track, fmean((min(positions), max(positions)))))


def _positions(draft: Draft, track: CutTrack, kind: str) -> list[tuple[Element, float]]:
    placed = (each for each in descendants(track.element, kind) if attribute(each, "pos"))
    return [(each, pos) for each in placed if (pos := track.clamped(draft, each)) is not None]


def _mark(track: CutTrack, pos: float, platform: str | None = None) -> StopMark:
    pos = min(max(pos, track.pieces[0].from_pos), track.pieces[-1].to_pos)
    piece = track.piece_at(pos, last=False)
    return StopMark(piece.id, pos - piece.from_pos, platform)
