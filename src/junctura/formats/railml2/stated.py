"""The routes, overlaps and sections that railML 2.5 and the Norwegian extension of 2.4 state."""

from collections.abc import Mapping

from junctura.formats.draft import Draft
from junctura.formats.railml2.junctions import TrackJunction
from junctura.formats.signalled.plan import Lookahead, state
from junctura.formats.signalled.railml import id_of, warn, word
from junctura.formats.xml_text import Element, attribute, children, descendants

_SECTION_TYPES = ("tracksection", "tvdsection")


def add_stated(draft: Draft, root: Element, junctions: Mapping[str, TrackJunction]) -> None:
    lookahead = Lookahead(draft)
    for route in descendants(root, "route"):
        entry, exit = attribute(route, "entryRef"), attribute(route, "exitRef")
        if not (entry and exit):
            warn(draft, "dropped", route, "lacks an entryRef or exitRef, and is left out")
            continue
        keys = {"switches": _switches(route, junctions), "name": attribute(route, "name")}
        state(draft, "routes", id_of(route), route.sourceline, entry=entry, exit=exit, **keys)
        lookahead.state_overlap(exit, attribute(route, "overlapEndRef") or "")
    for area in descendants(root, "area", "genericArea"):
        if word(area, "type") in _SECTION_TYPES:
            borders = [ref for c in children(area, "isLimitedBy") if (ref := attribute(c, "ref"))]
            name = attribute(area, "name")
            state(draft, "sections", id_of(area), area.sourceline, borders=borders, name=name)


def _switches(route: Element, junctions: Mapping[str, TrackJunction]) -> dict[str, str]:
    switches = {}
    for setting in children(route, "switchAndPosition"):
        name, course = attribute(setting, "switchRef"), word(setting, "switchPosition")
        if not (name and course):
            continue
        if not (junction := junctions.get(name)):
            switches[name] = course  # Kept as it is, for `verify` to name.
        elif course in junction.positions:
            switches[junction.node] = junction.positions[course]
    return switches
