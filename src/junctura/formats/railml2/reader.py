"""Reads railML 2 into a format 1 document."""

from junctura.formats.draft import Draft
from junctura.formats.railml2.profiles import add_profiles, attribute_speeds
from junctura.formats.railml2.topology import CutTrack, Piece, Topology
from junctura.formats.railml2.values import Coordinates, as_number, id_of, warn, word
from junctura.formats.source import Source
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name
from junctura.layout.document import Document
from junctura.layout.findings import listing
from junctura.layout.runs import DIGITS

_SIGNAL_KINDS = {"main": "main", "combined": "main", "shunting": "shunt"}
_FACINGS = {"up": "forward", "down": "backward"}


def is_railml2(root: Element) -> bool:
    version = attribute(root, "version") or "2"
    return local_name(root) in ("railml", "infrastructure") and version.startswith("2")


def read_railml2(source: Source, root: Element) -> Document:
    elements = [
        track for group in descendants(root, "tracks") for track in children(group, "track")
    ]
    if not elements:
        fix = "export the infrastructure with its track topology"
        raise source.refusal("no-tracks", "the railML file holds no tracks", fix, root.sourceline)
    draft, coordinates = Draft(source.name), Coordinates(root)
    # Even geoCoord is often in drawing units, so no length is ever taken from it.
    draft.data["schematic"] = True
    topology = Topology(draft, coordinates)
    tracks = list(filter(None, map(topology.add_track, elements)))
    topology.connect()
    speeds = attribute_speeds(root)
    for track in tracks:
        _add_signals(draft, track)
        _add_detectors(draft, track)
        _add_bends(draft, track, coordinates)
        add_profiles(draft, track, speeds)
    _note_simplifications(draft, root)
    return draft.document()


def _place(draft: Draft, track: CutTrack, element: Element, facing: str = "") -> dict[str, object]:
    """Return an element's track and offset. At a switch, a signal stands on its near side."""
    pos = track.clamped(draft, element) or track.pieces[0].from_pos
    holding = [piece for piece in track.pieces if piece.from_pos <= pos <= piece.to_pos]
    piece: Piece = holding[-1 if facing == "backward" else 0]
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


def _add_bends(draft: Draft, track: CutTrack, coordinates: Coordinates) -> None:
    """Lead each piece through the places at which the elements along it are drawn."""
    drawn = sorted(
        (pos, order, point)
        for element in track.element.iter()
        if (pos := as_number(element.get("pos"))) is not None
        for order, point in enumerate(coordinates.drawn.get(attribute(element, "id") or "", ()))
    )
    for piece in track.pieces:
        inner = (point for pos, _, point in drawn if piece.from_pos < pos < piece.to_pos)
        if via := [list(point) for point in dict.fromkeys(inner)]:
            draft.data["tracks"][piece.id]["via"] = via


def _note_simplifications(draft: Draft, root: Element) -> None:
    if skipped := [id_of(each) for each in descendants(root, "signal") if not _signal_kind(each)]:
        message = f"boards, distant and other signals bound no route; left out {listing(skipped)}"
        draft.report("note", "skipped-signals", skipped[0], message)
    if descendants(root, "speedChange"):
        message = "where speed profiles overlap the lowest holds, and each ends with its track"
        draft.report("note", "speed-profiles", "", message)
