"""Reads railML 2 into a format 1 document."""

from bisect import bisect_left, bisect_right

from junctura.formats.draft import Draft
from junctura.formats.railml2.coordinates import Coordinates
from junctura.formats.railml2.profiles import add_gradients, add_speeds
from junctura.formats.railml2.stated import add_stated
from junctura.formats.railml2.topology import CutTrack, Topology
from junctura.formats.signalled.plan import stop_at_errors
from junctura.formats.signalled.profiles import Profiles
from junctura.formats.signalled.railml import (
    as_number,
    id_of,
    note_skipped_signals,
    version_of,
    warn,
    word,
)
from junctura.formats.signalled.spelling import respell
from junctura.formats.source import Source
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name
from junctura.layout.document import Document
from junctura.layout.segments import DIGITS

_SIGNAL_KINDS = {"main": "main", "combined": "main", "shunting": "shunt"}
_FACINGS = {"up": "forward", "down": "backward"}


def is_railml2(root: Element) -> bool:
    name = local_name(root)
    version = version_of(root) or ("3" if descendants(root, "netElement") else "2")
    return name.lower() in ("railml", "infrastructure") and version.partition(".")[0] == "2"


def read_railml2(source: Source, root: Element) -> Document:
    respell(root)
    elements = [
        track for group in descendants(root, "tracks") for track in children(group, "track")
    ]
    if not elements:
        fix = "export the infrastructure with its track topology"
        raise source.input_error(
            "no-tracks", "the railML file holds no tracks", fix, root.sourceline
        )
    draft, coordinates = Draft(source.name), Coordinates(root)
    # Even geoCoord is often in drawing units, so no length is ever taken from it.
    draft.data["schematic"] = True
    topology = Topology(draft, coordinates)
    tracks = list(filter(None, map(topology.add_track, elements)))
    topology.connect()
    stop_at_errors(draft)
    for track in tracks:
        _add_signals(draft, track)
        _add_detectors(draft, track)
        _add_bends(draft, track, coordinates)
        _add_level_crossings(draft, track)
    profiles = Profiles(draft)
    add_speeds(draft, profiles, root, tracks)
    add_gradients(draft, profiles, tracks)
    for junction in topology.junctions.values():
        for connection, port in junction.branches:
            profiles.limit_leg(port, as_number(attribute(connection, "maxSpeed")))
    profiles.write()
    add_stated(draft, root, topology.junctions)
    _note_simplifications(draft, root)
    return draft.document()


def _place(draft: Draft, track: CutTrack, element: Element, facing: str = "") -> dict[str, object]:
    """Return an element's track and offset. At a switch, a signal stands on its near side."""
    pos = track.clamped(draft, element)
    pos = track.pieces[0].from_pos if pos is None else pos
    piece = track.piece_at(pos, last=facing == "backward")
    offset = round(pos - piece.from_pos, DIGITS)
    return {"track": piece.id, "offset": offset, "name": attribute(element, "name")}


def _signal_kind(signal: Element) -> str | None:
    kind = _SIGNAL_KINDS.get(word(signal, "type"))
    return "block" if kind == "main" and word(signal, "function") == "blocking" else kind


def _add_signals(draft: Draft, track: CutTrack) -> None:
    for signal in descendants(track.element, "signal"):
        if not (kind := _signal_kind(signal)):
            continue
        direction = word(signal, "dir")
        if direction not in (*_FACINGS, "both"):
            warn(draft, "guessed", signal, "does not say which way it faces; took both")
        for way in [direction] if direction in _FACINGS else _FACINGS:
            name = id_of(signal) if way == direction else f"{id_of(signal)}-{way}"
            place = _place(draft, track, signal, _FACINGS[way])
            draft.add("signals", name, signal.sourceline, **place, facing=_FACINGS[way], kind=kind)


def _add_detectors(draft: Draft, track: CutTrack) -> None:
    for detector in descendants(track.element, "trainDetector", "trackCircuitBorder"):
        draft.add(
            "detectors", id_of(detector), detector.sourceline, **_place(draft, track, detector)
        )


def _add_level_crossings(draft: Draft, track: CutTrack) -> None:
    # A signal has a child of the same name, which only says what it supervises.
    for group in descendants(track.element, "levelCrossings"):
        for crossing in children(group, "levelCrossing"):
            place = _place(draft, track, crossing)
            draft.add("level_crossings", id_of(crossing), crossing.sourceline, **place)


def _add_bends(draft: Draft, track: CutTrack, coordinates: Coordinates) -> None:
    """Lead each piece through the places at which the elements along it are drawn."""
    drawn = coordinates.along(track.element)
    positions = [pos for pos, _ in drawn]
    for piece in track.pieces:
        inner = drawn[
            bisect_right(positions, piece.from_pos) : bisect_left(positions, piece.to_pos)
        ]
        if via := [list(point) for point in dict.fromkeys(point for _, point in inner)]:
            draft.data["tracks"][piece.id]["via"] = via


def _note_simplifications(draft: Draft, root: Element) -> None:
    signals = descendants(root, "signal")
    note_skipped_signals(draft, [id_of(each) for each in signals if not _signal_kind(each)])
    if descendants(root, "speedChange"):
        message = "where speed profiles overlap the lowest holds, whatever the train"
        draft.report("note", "speed-profiles", "", message)
