"""Reads railML 3.1 and 3.2 into a format 1 document."""

from junctura.formats.draft import Draft
from junctura.formats.railml3.elements import LinearLocation, Network, SpotLocation, micro_elements
from junctura.formats.railml3.nodes import Nodes
from junctura.formats.railml3.stated import Interlocking
from junctura.formats.railml3.values import name_of
from junctura.formats.signalled.profiles import BOTH_WAYS, ProfileRange, Profiles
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
from junctura.layout.segments import round_distance

VERSIONS = ("3.1", "3.2")

_MAIN_FUNCTIONS = ("main", "entry", "exit", "intermediate", "intermediatestop", "junction", "group")
_SIGNAL_KINDS = dict.fromkeys(_MAIN_FUNCTIONS, "main") | {"block": "block", "shunting": "shunt"}
"""A post with several functions takes the first of these."""
_FACINGS = {"normal": "forward", "reverse": "backward"}


def is_railml3(root: Element) -> bool:
    return local_name(root).lower() == "railml" and (version_of(root) or "3").startswith("3")


def read_railml3(source: Source, root: Element) -> Document:
    respell(root)
    version = version_of(root)
    if version and ".".join(version.split(".")[:2]) not in VERSIONS:
        message, fix = f"railML {version} is not supported", "export it as railML 3.2, 3.1 or 2"
        raise source.input_error("unknown-format", message, fix, root.sourceline)
    draft = Draft(source.name)
    if not (elements := micro_elements(draft, root)):
        message = "the railML file holds no netElement of the level Micro"
        fix = "export the infrastructure with its microscopic topology"
        raise source.input_error("no-tracks", message, fix, root.sourceline)
    draft.data["schematic"] = True
    network, interlocking = Network(draft, root, elements), Interlocking(root)
    nodes = Nodes(network, root)
    _add_signals(network, root, interlocking)
    _add_detectors(network, root)
    _add_clearances(network, root, nodes, interlocking)
    _add_level_crossings(network, root)
    profiles = Profiles(draft)
    _add_speeds(network, root, profiles)
    _add_gradients(network, root, profiles)
    for port, km_h in nodes.leg_speeds.items():
        profiles.limit_leg(port, km_h)
    profiles.write()
    interlocking.add_stated(draft, nodes.points)
    return draft.document()


def _add(
    draft: Draft, part: str, name: str, element: Element, spot: SpotLocation, **keys: object
) -> None:
    place = {"track": spot.track, "offset": spot.offset_m}
    draft.add(part, name, element.sourceline, **place, **keys, name=name_of(element))


def _add_signals(network: Network, root: Element, interlocking: Interlocking) -> None:
    draft, signals = network.draft, descendants(root, "signalIS")
    functions, route_ends = interlocking.signal_functions(), interlocking.route_ends()
    if signals and not functions:
        message = "no signal has a function in the interlocking; took all as main signals"
        draft.report("warning", "guessed", id_of(signals[0]), message)
    skipped = []
    for signal in signals:
        name = id_of(signal)
        otherwise = "main" if name in route_ends or not functions else None
        kinds = (kind for each, kind in _SIGNAL_KINDS.items() if each in functions.get(name, ()))
        if not (kind := next(kinds, otherwise)):
            skipped.append(name)
        elif spot := network.spot(signal):
            if spot.direction not in (*_FACINGS, "both"):
                warn(draft, "guessed", signal, "does not say which way it faces; took both")
            facing = _FACINGS.get(spot.direction, "forward")
            _add(draft, "signals", name, signal, spot, facing=facing, kind=kind)
            if spot.direction not in _FACINGS:
                _add(
                    draft, "signals", f"{name}-reverse", signal, spot, facing="backward", kind=kind
                )
    note_skipped_signals(draft, skipped)


def _add_detectors(network: Network, root: Element) -> None:
    for detector in descendants(root, "trainDetectionElement"):
        if word(detector, "type") != "clearancepoint" and (spot := network.spot(detector)):
            _add(network.draft, "detectors", id_of(detector), detector, spot)


def _add_clearances(
    network: Network, root: Element, nodes: Nodes, interlocking: Interlocking
) -> None:
    """Give each switch the distance to the furthest clearance marker on its own legs."""
    data = network.draft.data
    markers = {id_of(each): each for each in descendants(root, "trainDetectionElement")}
    for switch, marker in interlocking.clearance_markers():
        if switch not in nodes.points or marker not in markers:
            continue
        name = nodes.points[switch].node
        for spot in network.spots(markers[marker]):
            track, node = data["tracks"][spot.track], data["nodes"][name]
            ends = {"from": spot.offset_m, "to": round_distance(track["length"] - spot.offset_m)}
            if own := [at_m for key, at_m in ends.items() if track[key].rpartition(".")[0] == name]:
                node["clearance"] = max(min(own), node.get("clearance", 0.0))


def _add_level_crossings(network: Network, root: Element) -> None:
    for crossing in descendants(root, "levelCrossingIS"):
        spots = list(network.spots(crossing)) or [
            SpotLocation(
                part.track,
                min(max((part.from_m + part.to_m) / 2, 0), network.lengths[part.track]),
                "",
            )
            for _, part in _located(network, crossing)
        ]
        road = id_of(crossing)
        if not spots:
            warn(network.draft, "dropped", crossing, "has no place on any track, and is left out")
        for number, spot in enumerate(spots, 1):
            name, shared = (f"{road}.{number}", road) if len(spots) > 1 else (road, None)
            _add(network.draft, "level_crossings", name, crossing, spot, road=shared)


def _located(network: Network, element: Element) -> list[tuple[str, LinearLocation]]:
    """Return the parts of tracks that an element covers, each with its `applicationDirection`."""
    return [
        (word(location, "applicationDirection"), extent)
        for location in children(element, "linearLocation", "areaLocation")
        for extent in network.extents(location)
    ]


def _add_speeds(network: Network, root: Element, profiles: Profiles) -> None:
    limits = []
    for section in descendants(root, "speedSection"):
        if (km_h := as_number(attribute(section, "maxSpeed")) or 0) <= 0:
            warn(network.draft, "dropped", section, "gives no speed above zero, and is left out")
        else:
            limits += [(direction, part, km_h) for direction, part in _located(network, section)]
    # Some tools state no direction, but lay each section out the way that it applies.
    directed = any(not direction and not part.along for direction, part, _ in limits)
    for direction, part, km_h in limits:
        held = ProfileRange(part.track, part.from_m, part.to_m, km_h)
        if direction in _FACINGS or (directed and not direction):
            profiles.limit(held, [BOTH_WAYS[part.along == (direction == "reverse")]])
        else:
            profiles.limit(held)
    if limits:
        message = "where speed sections overlap the lowest holds, whatever its speed profile"
        network.draft.report("note", "speed-profiles", "", message)


def _add_gradients(network: Network, root: Element, profiles: Profiles) -> None:
    for curve in descendants(root, "gradientCurve"):
        if (slope := as_number(attribute(curve, "gradient"))) is None:
            warn(network.draft, "dropped", curve, "gives no gradient, and is left out")
            continue
        for direction, part in _located(network, curve):
            rising = part.along != (direction == "reverse")
            profiles.slope(
                ProfileRange(part.track, part.from_m, part.to_m, slope if rising else -slope)
            )
