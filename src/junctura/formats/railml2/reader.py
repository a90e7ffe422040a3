"""Reads railML 2 into a format 1 document."""

from bisect import bisect_left, bisect_right

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.railml2.coordinates import Coordinates
from junctura.formats.railml2.out_of_use import leave_out_trackwork
from junctura.formats.railml2.profiles import add_gradients, add_speeds
from junctura.formats.railml2.stated import add_stated
from junctura.formats.railml2.stations import add_stations
from junctura.formats.railml2.topology import FACINGS, CutTrack, Topology
from junctura.formats.railml2.vocabulary import RAILML_2
from junctura.formats.signalled.plan import stop_at_errors
from junctura.formats.signalled.profiles import Profiles
from junctura.formats.signalled.railml import (
    as_number,
    id_of,
    label_of,
    note_skipped_signals,
    seconds,
    version_of,
    warn,
    word,
)
from junctura.formats.signalled.states import remove_out_of_use
from junctura.formats.signalled.timings import set_sighting, set_throw_time
from junctura.formats.source import Source
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name
from junctura.layout.document import Document
from junctura.layout.segments import DIGITS

_SIGNAL_KINDS = {"main": "main", "combined": "main", "shunting": "shunt"}
_MAIN_FUNCTIONS = ("home", "exit", "intermediate", "blocking")


def is_railml2(root: Element) -> bool:
    name = local_name(root)
    version = version_of(root) or ("3" if descendants(root, "netElement") else "2")
    return name.lower() in ("railml", "infrastructure") and version.partition(".")[0] == "2"


def read_railml2(source: Source, root: Element, choices: Choices) -> Document:
    RAILML_2.respell(root)
    elements = [
        track for group in descendants(root, "tracks") for track in children(group, "track")
    ]
    if not elements:
        fix = "export the infrastructure with its track topology"
        raise source.input_error(
            "no-tracks", "the railML file holds no tracks", fix, root.sourceline
        )
    draft, coordinates = Draft(source.name, choices.include), Coordinates(root)
    # Even geoCoord is often in drawing units, so no length is ever taken from it.
    draft.data["schematic"] = True
    out_of_use = remove_out_of_use(draft, root)
    RAILML_2.survey(draft, root)
    topology = Topology(draft, coordinates)
    tracks = topology.add_tracks(elements)
    stop_at_errors(draft)
    sighting_m: dict[str, float | None] = {}
    for track in tracks:
        sighting_m |= _add_signals(draft, track)
        _add_detectors(draft, track)
        _add_derailers(draft, track)
        _add_bends(draft, track, coordinates)
        _add_level_crossings(draft, track)
    _add_profiles(draft, root, tracks, topology)
    add_stations(draft, root, tracks, topology.ocp_ends)
    add_stated(draft, root, topology.junctions)
    leave_out_trackwork(draft, out_of_use, tracks, topology.junctions)
    set_sighting(draft, sighting_m)
    thrown = descendants(root, "controller", "switch", "crossing")
    set_throw_time(draft, (seconds(draft, each, "typicalThrowTime") for each in thrown))
    skipped = (each for each in descendants(root, "signal") if not _signal_kind(each))
    note_skipped_signals(draft, {id_of(each): word(each, "type") or "board" for each in skipped})
    return draft.document()


def _add_profiles(draft: Draft, root: Element, tracks: list[CutTrack], topology: Topology) -> None:
    profiles = Profiles(draft)
    add_speeds(draft, profiles, root, tracks)
    add_gradients(draft, profiles, tracks)
    for junction in topology.junctions.values():
        for connection, port in junction.branches:
            profiles.limit_leg(port, as_number(attribute(connection, "maxSpeed")))
    profiles.write()


def _place(draft: Draft, track: CutTrack, element: Element, facing: str = "") -> dict[str, object]:
    """Return an element's track and offset. At a switch, a signal stands on its near side."""
    pos = track.clamped(draft, element)
    pos = track.pieces[0].from_pos if pos is None else pos
    piece = track.piece_at(pos, last=facing == "backward")
    offset = round(pos - piece.from_pos, DIGITS)
    return {"track": piece.id, "offset": offset, "name": label_of(element)}


def _signal_kind(signal: Element) -> str | None:
    stated, function = word(signal, "type"), word(signal, "function")
    kind = "main" if not stated and function in _MAIN_FUNCTIONS else _SIGNAL_KINDS.get(stated)
    return "block" if kind == "main" and function == "blocking" else kind


def _add_signals(draft: Draft, track: CutTrack) -> dict[str, float | None]:
    """Return the sighting distance of each signal that was added."""
    sighting_m = {}
    for signal in descendants(track.element, "signal"):
        if not (kind := _signal_kind(signal)):
            continue
        direction = word(signal, "dir")
        if direction not in (*FACINGS, "both"):
            warn(draft, "guessed", signal, "does not say which way it faces; took both")
        for way in [direction] if direction in FACINGS else FACINGS:
            name = id_of(signal) if way == direction else f"{id_of(signal)}-{way}"
            place = _place(draft, track, signal, FACINGS[way])
            keys = place | {"facing": FACINGS[way], "kind": kind}
            name = draft.add("signals", name, signal.sourceline, **keys)
            sighting_m[name] = as_number(attribute(signal, "sight"))
    return sighting_m


def _add_derailers(draft: Draft, track: CutTrack) -> None:
    for derailer in descendants(track.element, "derailer"):
        facing = FACINGS.get(word(derailer, "dir"))
        place = _place(draft, track, derailer, facing or "")
        draft.add("derailers", id_of(derailer), derailer.sourceline, **place, facing=facing)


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
