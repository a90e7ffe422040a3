"""The tracks, nodes and switch legs that railML 2 elements out of use stand for."""

import math
from collections.abc import Iterator, Mapping, Sequence

from junctura.formats.draft import Draft
from junctura.formats.railml2.junctions import TrackJunction
from junctura.formats.railml2.topology import CutTrack
from junctura.formats.signalled.editing import TrackCuts
from junctura.formats.signalled.pruning import leave_out
from junctura.formats.signalled.railml import as_number, id_of, word
from junctura.formats.signalled.states import OutOfUse
from junctura.formats.xml_text import Element, attribute, children, local_name
from junctura.layout.schema.fields import LONGEST_M


def leave_out_trackwork(
    draft: Draft,
    out_of_use: OutOfUse,
    tracks: Sequence[CutTrack],
    junctions: Mapping[str, TrackJunction],
) -> None:
    by_id = {id_of(track.element): track for track in tracks}
    ranges, nodes = [], set(_impassable_legs(draft, junctions))
    for element in out_of_use.trackwork:
        name = id_of(element)
        if local_name(element) == "line":
            named = (attribute(each, "ref") or "" for each in children(element, "trackRef"))
            ranges += [part for each in named if each in by_id for part in _ranges(by_id[each])]
        elif name in by_id:
            ranges += _ranges(by_id[name])
        else:
            nodes.add(junctions[name].node if name in junctions else name)
    cuts = TrackCuts(draft, [(track, at_m) for track, *ends in ranges for at_m in ends])
    closed = {track for each in ranges for track in cuts.between(*each)}
    leave_out(draft, closed, nodes, out_of_use.removed)


def _ranges(track: CutTrack) -> list[tuple[str, float, float]]:
    """Return the parts of a track's pieces that its state covers: all, unless it has from or to."""
    states = [s for each in children(track.element, "state", "states") for s in each.iter()]
    first, last = sorted((_pos(states, "from", -math.inf), _pos(states, "to", math.inf)))
    return [
        (piece.id, max(first - piece.from_pos, 0.0), min(last - piece.from_pos, LONGEST_M))
        for piece in track.pieces
        if first < piece.to_pos and last > piece.from_pos
    ]


def _pos(elements: Sequence[Element], name: str, otherwise: float) -> float:
    found = (as_number(attribute(each, "pos")) for each in elements if local_name(each) == name)
    return next((pos for pos in found if pos is not None), otherwise)


def _impassable_legs(draft: Draft, junctions: Mapping[str, TrackJunction]) -> Iterator[str]:
    """At a single slip, `passable` only tells which way it turns."""
    for junction in junctions.values():
        if draft.data["nodes"][junction.node]["kind"] in ("switch", "three_way"):
            for connection, port in junction.branches:
                name, line = id_of(connection), connection.sourceline
                barred = word(connection, "passable") in ("false", "0")
                if barred and not draft.inventory.admits("closed", name, line):
                    yield port
