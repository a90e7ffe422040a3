"""railML 2 switches and crossings: which of our ports each of their legs is."""

from typing import NamedTuple

from junctura.formats.draft import Draft
from junctura.formats.signalled.railml import as_number, id_of, label_of, warn, word
from junctura.formats.xml_text import Element, attribute, children, local_name
from junctura.layout.geometry import XY

_WAYS = ("incoming", "outgoing")
_SIDEWAYS = {"left": -1, "right": 1}
_SLIPS = {"doubleswitchcrossing": "double_slip", "simpleswitchcrossing": "single_slip"}
_OTHER_LINE = {"a1": "a2", "a2": "a1", "b1": "b2", "b2": "b1"}


class TrackJunction(NamedTuple):
    """The ports on the track itself, towards its begin and its end, and those of connections."""

    own: tuple[str, str]
    branches: list[tuple[Element, str]]
    node: str
    positions: dict[str, str]
    """Our position for each course by which a stated route may name one."""


class _Ports(NamedTuple):
    kind: str
    own: tuple[str, str]
    branches: list[str]
    hand: str | None = None


def read_junction(
    draft: Draft, element: Element, at: XY | None, *, twinned: bool = False
) -> TrackJunction | None:
    """Add a switch or crossing to the draft. One that makes no sense is left out.

    A `twinned` crossing has no branches: its other line is a track with a crossing of its own.
    """
    connections = [] if twinned else children(element, "connection")
    ways = [word(connection, "orientation") for connection in connections]
    if len(ways) == 1 and ways[0] not in _WAYS:
        ways = ["incoming" if word(element, "dir") == "down" else "outgoing"]
        warn(draft, "guessed", element, f"gives no orientation; took {ways[0]}")
    if local_name(element) == "crossing" and len(ways) == 2 and set(ways) != set(_WAYS):
        ways = _crossing_ways(draft, element, ways)
    if twinned:
        ports = _Ports(_SLIPS.get(word(element, "type"), "crossing"), ("a1", "b1"), [])
        if ports.kind != "crossing":
            warn(draft, "guessed", element, "lies on two tracks; took them to run the same way")
    elif sorted(ways) == ["incoming", "outgoing"]:
        ports = _crossing(draft, element, connections, ways)
    elif local_name(element) == "switch" and 0 < len(ways) < 3 and len(set(ways)) == 1:
        ports = _switch(element, connections, outgoing=ways[0] != "incoming")
    else:
        found = ", ".join(way or "unoriented" for way in ways) or "none"
        warn(draft, "dropped", element, f"is left out, as its connections ({found}) make none")
        return None
    node = draft.add(
        "nodes",
        id_of(element),
        element.sourceline,
        kind=ports.kind,
        at=at and list(at),
        name=label_of(element),
        clearance=as_number(attribute(element, "clearance")),
        hand=ports.hand,
    )
    branches = [(c, f"{node}.{port}") for c, port in zip(connections, ports.branches, strict=True)]
    own = (f"{node}.{ports.own[0]}", f"{node}.{ports.own[1]}")
    return TrackJunction(own, branches, node, _positions(element, connections, ports))


def _positions(element: Element, connections: list[Element], ports: _Ports) -> dict[str, str]:
    """A course that a connection has means that connection; any other, the track itself."""
    by_course = {
        word(c, "course"): port for c, port in zip(connections, ports.branches, strict=True)
    }
    if "toe" in ports.own:
        (onward,) = set(ports.own) - {"toe"}
        return dict.fromkeys(("left", "straight", "right"), onward) | by_course
    if ports.kind == "crossing":
        return {}
    own = {word(element, "trackContinueCourse"): "-".join(sorted(ports.own))}
    if len(by_course) < len(connections):
        by_course = {}  # Both have one course, which then tells nothing.
    return by_course | own | {"straight": "straight"}


def _switch(element: Element, connections: list[Element], *, outgoing: bool) -> _Ports:
    courses = [word(element, "trackContinueCourse"), *(word(c, "course") for c in connections)]
    hand = None
    if len(connections) == 1:
        turns_off = courses[1] != "straight"
        # Tools disagree on which way an incoming course looks; most look from the toe.
        hand = courses[turns_off] if courses[turns_off] in _SIDEWAYS else None
        kind, legs = "switch", ["straight", "diverging"][:: 1 if turns_off else -1]
    else:
        # A course looks towards the track's end; our left and right look from the toe.
        order = sorted(
            range(3), key=lambda leg: _SIDEWAYS.get(courses[leg], 0), reverse=not outgoing
        )
        kind, legs = "three_way", [("left", "straight", "right")[order.index(n)] for n in range(3)]
    return _Ports(kind, ("toe", legs[0]) if outgoing else (legs[0], "toe"), legs[1:], hand)


def _crossing_ways(draft: Draft, element: Element, ways: list[str]) -> list[str]:
    """Put the two legs of a crossing on opposite sides, as when it is `rightAngled`."""
    if word(element, "type") in _SLIPS and sum(way in _WAYS for way in ways) != 1:
        warn(draft, "guessed", element, "does not say which leg comes in; took them in order")
    swapped = ways[0] == "outgoing" or (ways[0] != "incoming" and ways[1] == "incoming")
    return list(_WAYS[:: -1 if swapped else 1])


def _crossing(
    draft: Draft, element: Element, connections: list[Element], ways: list[str]
) -> _Ports:
    kind = _SLIPS.get(word(element, "type"), "crossing")
    if kind == "crossing" and local_name(element) == "switch":
        warn(draft, "guessed", element, "has a leg on either side; took a double slip")
        kind = "double_slip"
    begin, end, incoming, outgoing = "a1", "b1", "a2", "b2"
    if kind != "crossing" and any(word(c, "course") == "straight" for c in connections):
        end, outgoing = outgoing, end  # The track itself takes the turn.
    elif kind == "single_slip":
        pairs = zip(connections, ways, strict=True)
        passable = [way for connection, way in pairs if word(connection, "passable") != "false"]
        if passable == ["incoming"]:
            begin, end, incoming, outgoing = map(_OTHER_LINE.__getitem__, ("a1", "b1", "a2", "b2"))
        elif passable != ["outgoing"]:
            warn(draft, "guessed", element, "does not say which turn it allows; took the outgoing")
    return _Ports(kind, (begin, end), [incoming if way == "incoming" else outgoing for way in ways])
