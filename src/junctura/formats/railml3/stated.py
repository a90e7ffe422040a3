"""The routes, overlaps, sections and conflicts that a railML 3 interlocking states."""

from collections import defaultdict
from collections.abc import Mapping

from junctura.formats.draft import Draft
from junctura.formats.railml3.nodes import Points
from junctura.formats.railml3.values import name_of, refs
from junctura.formats.signalled.plan import Lookahead, state
from junctura.formats.signalled.railml import as_number, id_of, seconds, warn, word
from junctura.formats.xml_text import Element, attribute, children, descendants

_SETTINGS = ("facingSwitchInPosition", "trailingSwitchInPosition")
_BORDERS = ("hasDemarcatingTraindetector", "hasDemarcatingBufferstop")
_ASSETS = ("signalIL", "switchIL", "movableCrossing", "destinationPoint")


class Interlocking:
    """The interlocking part of a file, whose assets stand for elements of the infrastructure."""

    def __init__(self, root: Element) -> None:
        self._root = root
        self._routes = descendants(root, "route")
        assets = descendants(root, *_ASSETS)
        self._element = {id_of(each): ref for each in assets for ref in refs(each, "refersTo")}
        self._branches = {
            id_of(each): {"left": refs(each, "branchLeft"), "right": refs(each, "branchRight")}
            for each in assets
        }

    def signal_functions(self) -> dict[str, set[str]]:
        """Return the functions of each signalIS that has any."""
        functions: dict[str, set[str]] = {}
        for signal in descendants(self._root, "signalIL"):
            if function := word(signal, "function"):
                functions.setdefault(self._meant(id_of(signal)), set()).add(function)
        return functions

    def signal_names(self) -> dict[str, str | None]:
        return {self._meant(id_of(s)): name_of(s) for s in descendants(self._root, "signalIL")}

    def sighting_distances(self) -> dict[str, float | None]:
        """Return how many metres before it each signalIS can be seen, where that is stated."""
        return {
            self._meant(id_of(signal)): as_number(distance)
            for signal in descendants(self._root, "signalIL")
            if (distance := attribute(signal, "sightDistance"))
        }

    def throw_times(self, draft: Draft) -> list[float | None]:
        """Return the typical throw time of each switch in seconds, or else its longest."""
        return [
            seconds(draft, each, "typicalThrowTime") or seconds(draft, each, "maxThrowTime")
            for each in descendants(self._root, "switchIL", "movableCrossing")
        ]

    def route_ends(self) -> set[str]:
        ends = (
            self._end(route, key) for route in self._routes for key in ("routeEntry", "routeExit")
        )
        return set(ends)

    def clearance_markers(self) -> list[tuple[str, str]]:
        """Return pairs of a switchIS and a marker at one of its clearance points."""
        switches = descendants(self._root, "switchIL")
        return [
            (self._meant(id_of(s)), m) for s in switches for m in refs(s, "hasGaugeClearanceMarker")
        ]

    def add_stated(self, draft: Draft, points: Mapping[str, Points]) -> None:
        conflicts: defaultdict[str, list[str]] = defaultdict(list)
        for each in descendants(self._root, "conflictingRoute"):
            for name in refs(each, "refersToRoute"):
                conflicts[name] += refs(each, "conflictsWithRoute")
        for route in self._routes:
            entry, exit = self._end(route, "routeEntry"), self._end(route, "routeExit")
            if not (entry and exit):
                warn(draft, "dropped", route, "lacks a routeEntry or routeExit, and is left out")
                continue
            row = {
                "switches": self._switches(draft, route, points),
                "sections": refs(route, "hasTvdSection"),
                "conflicts": conflicts[id_of(route)],
                "name": name_of(route),
            }
            state(draft, "routes", id_of(route), route.sourceline, entry=entry, exit=exit, **row)
        for each in descendants(self._root, "tvdSection"):
            keys = {"borders": refs(each, *_BORDERS), "name": name_of(each)}
            state(draft, "sections", id_of(each), each.sourceline, **keys)
        self._add_overlaps(draft)

    def _meant(self, asset: str) -> str:
        """Follow an asset to its element. A destination point leads to a signal's asset first."""
        once = self._element.get(asset, asset)
        return self._element.get(once, once)

    def _end(self, route: Element, key: str) -> str:
        named = (ref for end in children(route, key) for ref in refs(end, "refersTo"))
        return self._meant(next(named, ""))

    def _switches(
        self, draft: Draft, route: Element, points: Mapping[str, Points]
    ) -> dict[str, str]:
        """Each half of a slip chooses one leg, so the two together name its passage."""
        legs: defaultdict[str, set[str]] = defaultdict(set)
        for setting in children(route, *_SETTINGS):
            side = word(setting, "inPosition")
            for switch in refs(setting, "refersToSwitch") if side else ():
                if not (known := points.get(self._meant(switch))):
                    legs[switch].add(side)  # Kept as it is, for `verify` to name.
                elif leg := known.legs.get(side) or self._leg(switch, side, known):
                    legs[known.node].add(leg)
                else:
                    warn(draft, "dropped", route, f"sets {switch} {side}, which names no leg")
        return {node: "-".join(sorted(ports)) for node, ports in legs.items()}

    def _leg(self, switch: str, side: str, points: Points) -> str | None:
        """Find a leg by the track that a switchIL names for it."""
        branches = self._branches.get(switch, {})
        ports = {
            s: {p for ref in named for p in points.ports.get(ref, ())}
            for s, named in branches.items()
        }
        own = ports.pop(side, set())
        if len(own) > 1:
            # The track runs through a slip. Both legs of one half lie on one side: a, or b.
            letters = {port[0] for other in ports.values() for port in other}
            own = {port for port in own if port[0] in letters}
        return min(own) if len(own) == 1 else None

    def _add_overlaps(self, draft: Draft) -> None:
        lookahead = Lookahead(draft)
        overlaps = {id_of(each): each for each in descendants(self._root, "overlap")}
        for route in self._routes:
            named = (ref for end in children(route, "routeExit") for ref in refs(end, "hasOverlap"))
            signal = self._end(route, "routeExit")
            for overlap in (overlaps[name] for name in named if name in overlaps):
                lookahead.lengthen_overlap(signal, as_number(attribute(overlap, "length")))
                for limit in refs(overlap, "isLimitedBy"):
                    lookahead.state_overlap(signal, self._meant(limit))
