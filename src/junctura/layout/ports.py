"""Joining tracks to the ports of nodes, and determining each track's length and centre line."""

from collections.abc import Mapping

from msgspec import Struct

from junctura.common.errors import listing, suggestion
from junctura.layout.bearings import fit_ports, leaving_bearings
from junctura.layout.document import plain_word
from junctura.layout.faults import Faults
from junctura.layout.geometry import XY, Line, drawn_length, part_of, point_along
from junctura.layout.schema.fields import LENGTH
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.track import Node, Track

Port = tuple[str, str]
"""A node's id and the name of one of its ports."""

END_KEYS = ("from", "to")


class JoinedTrack(Struct, frozen=True):
    """A track with all that its file could leave out: ports, length and centre line."""

    ports: tuple[Port, Port]
    length_m: float
    line: Line | None

    def point_at(self, offset_m: float) -> XY | None:
        """Return the coordinates of an offset, if the track is drawn."""
        return point_along(self.line, self._drawn(offset_m)) if self.line else None

    def line_between(self, from_m: float, to_m: float) -> Line | None:
        """Return the centre line between two rising offsets, if the track is drawn."""
        return part_of(self.line, self._drawn(from_m), self._drawn(to_m)) if self.line else None

    def _drawn(self, offset_m: float) -> float:
        return offset_m * drawn_length(self.line or ()) / self.length_m


class _Arm(Struct):
    """One end of a track at a node. The port is empty until it is known."""

    track: str
    side: int
    node: str
    port: str
    line: Line | None = None
    far_end_read: bool = False


def join_tracks(description: Description, faults: Faults) -> dict[str, JoinedTrack]:
    """Return the tracks that could be joined; the others are reported."""
    nodes = description.nodes
    at_node: dict[str, list[_Arm]] = {name: [] for name in nodes}
    # A track that could not be read may be the one that an open port is waiting for.
    all_arms_known = len(description.tracks) == _stated_tracks(faults)
    laid = []
    for name, track in description.tracks.items():
        arms = [
            _arm(name, side, text, nodes, faults)
            for side, text in enumerate((track.start, track.end))
        ]
        start, end = arms
        for arm in filter(None, arms):
            at_node[arm.node].append(arm)
        if not (start and end):
            all_arms_known = False
            continue
        start.far_end_read = not faults.reported("nodes", end.node)
        end.far_end_read = not faults.reported("nodes", start.node)
        first, last = nodes[start.node].at, nodes[end.node].at
        if first and last:
            start.line = (first, *track.via, last)
            end.line = start.line[::-1]
        if length_m := _length(name, track, start, end, description.schematic, faults):
            laid.append((name, start, end, length_m))
    for name, node_arms in at_node.items():
        _assign_ports(name, nodes[name], node_arms, all_arms_known, faults)
    return {
        name: JoinedTrack(((start.node, start.port), (end.node, end.port)), length_m, start.line)
        for name, start, end, length_m in laid
    }


def _stated_tracks(faults: Faults) -> int:
    parts = faults.document.data.items()
    return next(
        len(part) for key, part in parts if plain_word(key) == "tracks" and part is not None
    )


def _arm(
    track: str, side: int, text: str, nodes: Mapping[str, Node], faults: Faults
) -> _Arm | None:
    """Read `A.toe` or `west`. Ids may hold dots, so the whole text is tried first."""
    if text in nodes:
        return _Arm(track, side, text, "")
    name, _, port = text.rpartition(".")
    name = name.strip()
    keys = ("tracks", track, END_KEYS[side])
    where = f"track {track} {'ends' if side else 'starts'} at {text}"
    if name not in nodes:
        if not (faults.reported("nodes", text) or faults.reported("nodes", name)):
            message = f"{where}, but there is no node {name or text}"
            faults.error("unknown-node", keys, message, suggestion(name or text, nodes))
        return None
    kind = nodes[name].kind
    ports = NODE_KINDS[kind].ports
    if port not in ports and (port := plain_word(port)) not in ports:
        if len(ports) == 1:
            faults.error("unknown-port", keys, f"{where}; a {kind} has no ports", f"write {name}")
        else:
            message = f"{where}; {kind} {name} has {listing(ports)}"
            faults.error("unknown-port", keys, message, suggestion(port, ports))
        return None
    return _Arm(track, side, name, port)


def _length(
    name: str, track: Track, start: _Arm, end: _Arm, schematic: bool, faults: Faults
) -> float | None:
    if track.length_m:
        return track.length_m
    drawn_m = drawn_length(start.line) if start.line and not schematic else 0.0
    if drawn_m >= LENGTH.least:
        return drawn_m
    causes = (("tracks", name), ("nodes", start.node), ("nodes", end.node))
    if not any(faults.reported(*keys) for keys in causes):
        fix = "give its `length`" + ("" if schematic else ", or its nodes different places `at`")
        faults.error("no-length", ("tracks", name), f"track {name} has no length", fix)
    return None


def _assign_ports(name: str, node: Node, arms: list[_Arm], complete: bool, faults: Faults) -> None:
    kind = NODE_KINDS[node.kind]
    taken = _stated_ports(name, arms, faults)
    unnamed = [arm for arm in arms if not arm.port]
    free = [port for port in kind.ports if port not in taken]
    if len(unnamed) > len(free):
        tracks = listing([arm.track for arm in arms])
        message = f"{node.kind} {name} takes {len(kind.ports)} track ends, but has {tracks}"
        fix = "end a track elsewhere, or change the node's kind"
        faults.error("port-used-twice", ("nodes", name), message, fix)
    elif len(unnamed) < len(free):
        if complete:
            _report_open(name, node, free, len(unnamed), faults)
    elif kind.is_junction and len(unnamed) > 1:
        _ports_from_geometry(name, node, arms, faults)
    else:
        for arm, port in zip(unnamed, free, strict=True):
            arm.port = port


def _stated_ports(name: str, arms: list[_Arm], faults: Faults) -> dict[str, str]:
    taken: dict[str, str] = {}
    for arm in arms:
        if arm.port in taken:
            message = f"{name}.{arm.port} is used by both track {taken[arm.port]} and {arm.track}"
            keys = ("tracks", arm.track, END_KEYS[arm.side])
            faults.error("port-used-twice", keys, message, "a port takes one track; move the other")
        elif arm.port:
            taken[arm.port] = arm.track
    return taken


def _report_open(name: str, node: Node, free: list[str], unnamed: int, faults: Faults) -> None:
    if NODE_KINDS[node.kind].role == "end":
        message, place = f"{node.kind} {name} has no track", name
    elif unnamed:
        message, place = f"{node.kind} {name} is {len(free) - unnamed} short of tracks", name
    else:
        message, place = f"{node.kind} {name} has no track at {listing(free)}", f"{name}.{free[0]}"
    fix = f"end a track at {place}, or change or remove the {node.kind}"
    faults.error("open-port", ("nodes", name), message, fix)


def _ports_from_geometry(name: str, node: Node, arms: list[_Arm], faults: Faults) -> None:
    kind = NODE_KINDS[node.kind]
    lines = [arm.line for arm in arms if arm.line]
    naming = f"name the ports where the tracks end, as in {name}.{kind.ports[0]}"
    if len(arms) != len(kind.ports):
        return  # A port is used twice, which is reported.
    if len(lines) < len(arms):
        if all(arm.far_end_read for arm in arms) and not faults.reported("nodes", name):
            message = f"{node.kind} {name}: nothing says which track is at which port"
            fix = f"{naming}, or give it and its neighbours a place `at`"
            faults.error("unnamed-port", ("nodes", name), message, fix)
        return
    fit = fit_ports(kind, leaving_bearings(lines), [arm.port for arm in arms])
    for arm, port in zip(arms, fit.ports, strict=True):
        arm.port = port
    if fit.doubtful:
        taken = listing([f"{arm.track} as {arm.port}" for arm in arms])
        message = f"{node.kind} {name}: the drawing leaves its ports unclear; took {taken}"
        faults.add("warning", "unclear-ports", ("nodes", name), message, naming)
