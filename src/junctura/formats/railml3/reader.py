"""Reads railML 3.1 to 3.3 into a format 1 document."""

from junctura.formats.choices import Choices
from junctura.formats.draft import Draft
from junctura.formats.railml3.crossings import add_crossing, crossing_places
from junctura.formats.railml3.elements import FACINGS, Network, SpotLocation, micro_elements
from junctura.formats.railml3.nodes import Nodes
from junctura.formats.railml3.signals import add_signals
from junctura.formats.railml3.stated import Interlocking
from junctura.formats.railml3.stations import Stations
from junctura.formats.railml3.values import refs
from junctura.formats.railml3.vocabulary import RAILML_3
from junctura.formats.signalled.editing import TrackCuts, node_and_port
from junctura.formats.signalled.passages import TrackEnd
from junctura.formats.signalled.plan import stop_at_errors
from junctura.formats.signalled.profiles import BOTH_WAYS, ProfileRange, Profiles
from junctura.formats.signalled.pruning import leave_out
from junctura.formats.signalled.railml import as_number, id_of, version_of, warn, word
from junctura.formats.signalled.speed_profiles import SpeedProfiles
from junctura.formats.signalled.states import OutOfUse, remove_out_of_use
from junctura.formats.signalled.timings import set_sighting, set_throw_time
from junctura.formats.source import Source
from junctura.formats.xml_text import Element, attribute, descendants, local_name
from junctura.layout.document import Document
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.segments import round_distance

VERSIONS = ("3.1", "3.2", "3.3")

_CLEARANCE_TYPES = ("clearancepoint", "virtualclearancepoint")


def is_railml3(root: Element) -> bool:
    return local_name(root).lower() == "railml" and (version_of(root) or "3").startswith("3")


def read_railml3(source: Source, root: Element, choices: Choices) -> Document:
    RAILML_3.respell(root)
    version = version_of(root)
    if version and ".".join(version.split(".")[:2]) not in VERSIONS:
        message, fix = f"railML {version} is not supported", "export it as railML 3.1 to 3.3, or 2"
        raise source.input_error("unknown-format", message, fix, root.sourceline)
    draft = Draft(source.name, choices.include)
    out_of_use = remove_out_of_use(draft, root)
    RAILML_3.survey(draft, root)
    if not (elements := micro_elements(draft, root)):
        message = "the railML file holds no netElement of the level Micro"
        fix = "export the infrastructure with its microscopic topology"
        raise source.input_error("no-tracks", message, fix, root.sourceline)
    draft.data["schematic"] = True
    network, interlocking = Network(draft, root, elements), Interlocking(root)
    nodes = Nodes(network, root)
    add_signals(network, root, interlocking)
    _add_detectors(network, root)
    _add_derailers(network, root)
    _add_clearances(network, root, nodes, interlocking)
    _add_level_crossings(network, root)
    profiles = Profiles(draft)
    _add_speeds(network, root, profiles)
    _add_gradients(network, root, profiles)
    for port, km_h in nodes.leg_speeds.items():
        profiles.limit_leg(port, km_h)
    profiles.write()
    Stations(network, root).add()
    interlocking.add_stated(draft, nodes.points)
    stop_at_errors(draft)
    _finish_topology(network, nodes, out_of_use)
    set_sighting(draft, interlocking.sighting_distances())
    set_throw_time(draft, interlocking.throw_times(draft))
    return draft.document()


def _finish_topology(network: Network, nodes: Nodes, out_of_use: OutOfUse) -> None:
    """Add the remaining crossings and remove what is out of use. Both may cut netElements."""
    ranges, closed_nodes = [], set()
    for element in out_of_use.trackwork:
        name = id_of(element)
        if name in network.lengths:
            ranges.append((name, 0.0, network.lengths[name]))
        elif local_name(element) in ("track", "line"):
            ranges += [(part.track, part.from_m, part.to_m) for _, part in network.located(element)]
        else:
            closed_nodes.add(nodes.points[name].node if name in nodes.points else name)
    crossings = {each: crossing_places(network, each) for each in nodes.loose_crossings}
    places = [(track, at_m) for track, *ends in ranges for at_m in ends]
    cuts = TrackCuts(network.draft, places + [p for each in crossings.values() for p in each])
    for crossing, found in crossings.items():
        add_crossing(network, crossing, found, cuts)
    closed = {track for each in ranges for track in cuts.between(*each)}
    leave_out(network.draft, closed, closed_nodes, out_of_use.removed)


def _add_detectors(network: Network, root: Element) -> None:
    for detector in descendants(root, "trainDetectionElement"):
        if word(detector, "type") not in _CLEARANCE_TYPES and (spot := network.spot(detector)):
            network.place("detectors", id_of(detector), detector, spot)


def _add_derailers(network: Network, root: Element) -> None:
    for derailer in descendants(root, "derailerIS"):
        if spot := network.spot(derailer):
            facing = FACINGS.get(spot.direction)
            network.place("derailers", id_of(derailer), derailer, spot, facing=facing)


def _add_clearances(
    network: Network, root: Element, nodes: Nodes, interlocking: Interlocking
) -> None:
    """Give each switch the distance to the furthest clearance marker on its own legs.

    A clearance point that no switch names belongs to the nearer switch on whose leg it lies.
    """
    owners: dict[str, set[str]] = {}
    for switch, name in interlocking.clearance_markers():
        if switch in nodes.points:
            owners.setdefault(name, set()).add(nodes.points[switch].node)
    for marker in descendants(root, "trainDetectionElement"):
        named, is_point = owners.get(id_of(marker), ()), word(marker, "type") in _CLEARANCE_TYPES
        if not (named or is_point):
            continue
        legs = sorted(leg for spot in network.spots(marker) for leg in _legs_at(network, spot))
        nearest = {node: at_m for at_m, node in legs[::-1] if node in named}
        for node, at_m in (nearest or {node: at_m for at_m, node in legs[: not named]}).items():
            stated = network.draft.data["nodes"][node]
            stated["clearance"] = max(at_m, stated.get("clearance", 0.0))
        if is_point and not (nearest if named else legs):
            network.draft.inventory.skip("clearance point on no switch's leg", marker.sourceline)


def _legs_at(network: Network, spot: SpotLocation) -> list[tuple[float, str]]:
    """Return each switch or crossing on whose leg a spot lies, after its distance."""
    draft, legs = network.draft, []
    for side in (0, 1):
        node, port = node_and_port(draft, TrackEnd(spot.track, side))
        if NODE_KINDS[draft.data["nodes"][node]["kind"]].is_junction and port != "toe":
            at_m = abs(side * network.lengths[spot.track] - spot.offset_m)
            legs.append((round_distance(at_m), node))
    return legs


def _add_level_crossings(network: Network, root: Element) -> None:
    for crossing in descendants(root, "levelCrossingIS"):
        spots = list(network.spots(crossing)) or [
            SpotLocation(part.track, part.middle_m, "") for _, part in network.located(crossing)
        ]
        road = id_of(crossing)
        if not spots:
            warn(network.draft, "dropped", crossing, "has no place on any track, and is left out")
        for number, spot in enumerate(spots, 1):
            name, shared = (f"{road}.{number}", road) if len(spots) > 1 else (road, None)
            network.place("level_crossings", name, crossing, spot, road=shared)


def _add_speeds(network: Network, root: Element, profiles: Profiles) -> None:
    limits, known = [], SpeedProfiles(network.draft, root)
    for section in descendants(root, "speedSection"):
        if (km_h := as_number(attribute(section, "maxSpeed")) or 0) <= 0:
            warn(network.draft, "dropped", section, "gives no speed above zero, and is left out")
        elif rank := known.rank(section, refs(section, "validForSpeedProfile")):
            limits += [(way, part, km_h, rank) for way, part in network.located(section)]
    # Some tools state no direction, but lay each section out the way that it applies.
    directed = any(not direction and not part.along for direction, part, *_ in limits)
    for direction, part, km_h, rank in limits:
        held = ProfileRange(part.track, part.from_m, part.to_m, km_h)
        if direction in FACINGS or (directed and not direction):
            profiles.limit(held, [BOTH_WAYS[part.along == (direction == "reverse")]], rank)
        else:
            profiles.limit(held, rank=rank)
    known.report()


def _add_gradients(network: Network, root: Element, profiles: Profiles) -> None:
    for curve in descendants(root, "gradientCurve"):
        if (slope := as_number(attribute(curve, "gradient"))) is None:
            warn(network.draft, "dropped", curve, "gives no gradient, and is left out")
            continue
        for direction, part in network.located(curve):
            rising = part.along != (direction == "reverse")
            profiles.slope(
                ProfileRange(part.track, part.from_m, part.to_m, slope if rising else -slope)
            )
