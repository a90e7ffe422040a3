"""railML 3 netRelations as nodes: the element ends that they join, and the passages between."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import networkx as nx

from junctura.common.errors import listing
from junctura.formats.railml3.elements import Network
from junctura.formats.railml3.values import branches, name_of, refs
from junctura.formats.signalled.passages import Passage, PassageFit, TrackEnd, fit_node
from junctura.formats.signalled.plan import add_node, free_end, free_ends
from junctura.formats.signalled.railml import as_number, id_of, is_true, warn, word
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name

_BRANCHES = ("leftBranch", "rightBranch", "straightBranch", "turningBranch")
_OTHER_SIDE = {"left": "right", "right": "left"}


class Relation(NamedTuple):
    element: Element
    ends: Passage
    navigable: bool


class Points(NamedTuple):
    """A switchIS: its node, and the port of the leg to which each of left and right leads."""

    node: str
    legs: Mapping[str, str]
    ports: Mapping[str, set[str]]
    """The ports that each netElement or track has at the node."""


class Nodes:
    """Adds every node to the draft. `points` then holds the switches, by their ids in the file."""

    def __init__(self, network: Network, root: Element) -> None:
        self._network, self._draft = network, network.draft
        self._relations = dict(self._read_relations(root))
        self.points: dict[str, Points] = {}
        self.loose_crossings: list[Element] = []
        """Those that stand at no node of four ends, and so have yet to be added."""
        self.leg_speeds: dict[str, float | None] = {}
        for relations, assets in self._meetings(descendants(root, "switchIS", "crossing")):
            self._add_meeting(relations, assets)
        self._add_ends(root)

    def _read_relations(self, root: Element) -> Iterator[tuple[str, Relation]]:
        for relation in descendants(root, "netRelation"):
            tracks = [next(iter(refs(relation, f"element{n}")), "") for n in "AB"]
            sides = [as_number(attribute(relation, f"positionOn{n}")) for n in "AB"]
            known = [track in self._network.elements for track in tracks]
            if not any(known):
                continue  # It joins stations and lines.
            ends = frozenset(TrackEnd(t, int(s == 1)) for t, s in zip(tracks, sides, strict=True))
            if not all(known) or not {0, 1}.issuperset(sides) or len(ends) < 2:
                warn(self._draft, "dropped", relation, "joins no two track ends, and is left out")
                continue
            navigability = word(relation, "navigability")
            if navigability in ("ab", "ba"):
                warn(self._draft, "guessed", relation, "allows one direction only; took both")
            yield id_of(relation), Relation(relation, ends, navigability != "none")

    def _meetings(self, assets: list[Element]) -> list[tuple[list[Relation], list[Element]]]:
        """Group the relations, and the switches and crossings, by the place where ends meet."""
        joined: nx.Graph[TrackEnd] = nx.Graph()
        joined.add_edges_from((min(r.ends), max(r.ends)) for r in self._relations.values())
        for asset in assets:
            # Nothing else may say that the two lines over a crossing meet.
            nx.add_path(joined, [min(each) for each in self._passages(asset, *_BRANCHES)])
        place_of = {
            end: n for n, ends in enumerate(nx.connected_components(joined)) for end in ends
        }
        meetings: defaultdict[int, tuple[list[Relation], list[Element]]] = defaultdict(
            lambda: ([], [])
        )
        for relation in self._relations.values():
            meetings[place_of[min(relation.ends)]][0].append(relation)
        sizes = Counter(place_of.values())
        for asset in assets:
            places = [place_of[end] for end in self._ends_at(asset) if end in place_of]
            ties_lines = len(set(places)) == 1 or len(self._passages(asset, *_BRANCHES)) > 1
            if local_name(asset) == "crossing" and not (ties_lines and sizes[places[0]] >= 4):
                self.loose_crossings.append(asset)
            elif places:
                meetings[places[0]][1].append(asset)
            else:
                warn(self._draft, "dropped", asset, "stands where no tracks meet, and is left out")
        return list(meetings.values())

    def _passages(self, asset: Element, *names: str) -> list[Passage]:
        named = map(self._relations.get, branches(asset, *names))
        return [relation.ends for relation in named if relation]

    def _ends_at(self, asset: Element) -> Iterator[TrackEnd]:
        yield from map(min, self._passages(asset, *_BRANCHES))
        places = [(spot.track, spot.offset_m) for spot in self._network.spots(asset)]
        for track, at_m in places or [
            (p.track, p.middle_m) for _, p in self._network.located(asset)
        ]:
            yield TrackEnd(track, int(at_m > self._network.lengths[track] / 2))

    def _add_meeting(self, relations: Sequence[Relation], assets: Sequence[Element]) -> None:
        navigable = {relation.ends: relation for relation in relations if relation.navigable}
        if not navigable:
            return
        whole = (asset for asset in assets if not attribute(asset, "belongsToParent"))
        element = next(whole, assets[0] if assets else next(iter(navigable.values())).element)
        fit = self._fit(list(navigable), assets)
        if not fit:
            branched = [each for asset in assets for each in self._passages(asset, *_BRANCHES)]
            fit = self._fit(list(dict.fromkeys(branched)), assets)
            tracks = listing(sorted({end.track for ends in navigable for end in ends}))
            taken = f"a {fit.kind} by its branches" if fit else "them as boundaries"
            problem = f"joins {tracks} as no switch or crossing does; took {taken}"
            warn(self._draft, "odd-node", element, problem)
        if fit:
            keys = {"kind": fit.kind, "name": name_of(element), "hand": self._hand(fit, assets)}
            lines, line = self._network.lines, element.sourceline
            node = add_node(self._draft, id_of(element), line, fit.ports, lines, **keys)
            for asset in assets:
                self._add_points(node, fit, asset)

    def _fit(self, passages: list[Passage], assets: Sequence[Element]) -> PassageFit | None:
        straight, left = [], []
        for asset in assets:
            straight += self._passages(asset, "straightBranch")
            left += self._passages(asset, "leftBranch")
            # The halves of a slip both call some passage straight, and need not agree.
            if len(assets) == 1 and (side := _straight_side(asset)):
                straight += self._passages(asset, f"{side}Branch")
        ends = sorted({end for passage in passages for end in passage})
        return fit_node(ends, passages, self._network.lines, straight, left)

    def _legs(self, fit: PassageFit, asset: Element) -> dict[str, str]:
        """Return the port of the left and the right leg. The toe is the end that both share."""
        sides = {s: p for s in _OTHER_SIDE for p in self._passages(asset, f"{s}Branch")}
        toes = {end for end, port in fit.ports.items() if port == "toe"}
        if not toes and len(sides) == 2:
            toes = set(sides["left"] & sides["right"])
        legs = {side: passage - toes for side, passage in sides.items()}
        return {
            s: fit.ports[min(leg)]
            for s, leg in legs.items()
            if len(leg) == 1 and min(leg) in fit.ports
        }

    def _hand(self, fit: PassageFit, assets: Sequence[Element]) -> str | None:
        legs = (leg for asset in assets for leg in self._legs(fit, asset).items())
        return next((side for side, port in legs if port == "diverging"), None)

    def _add_points(self, node: str, fit: PassageFit, asset: Element) -> None:
        legs = self._legs(fit, asset)
        ports: defaultdict[str, set[str]] = defaultdict(set)
        for end, port in fit.ports.items():
            for name in (end.track, *self._network.tracks_over[end.track]):
                ports[name].add(port)
        self.points[id_of(asset)] = Points(node, legs, ports)
        for side, port in legs.items():
            speed = attribute(children(asset, f"{side}Branch")[0], "branchingSpeed")
            if port in ("diverging", "left", "right"):
                self.leg_speeds[f"{node}.{port}"] = as_number(speed)
            elif speed:
                kind = "branchingSpeed of a straight leg or a slip"
                self._draft.inventory.skip(kind, asset.sourceline)

    def _add_ends(self, root: Element) -> None:
        draft, network = self._draft, self._network
        borders = [b for b in descendants(root, "border") if is_true(b, "isOpenEnd")]
        for kind, markers in (("buffer", descendants(root, "bufferStop")), ("boundary", borders)):
            for marker in markers:
                if not (spot := network.spot(marker)):
                    continue
                if not (end := free_end(draft, spot.track, spot.offset_m)):
                    warn(draft, "dropped", marker, "stands at no free track end, and is left out")
                    continue
                keys = {"kind": kind, "name": name_of(marker)}
                add_node(draft, id_of(marker), marker.sourceline, {end: ""}, network.lines, **keys)
        for end in free_ends(draft):
            element, side = network.elements[end.track], "end" if end.side else "begin"
            warn(draft, "bare-end", element, f"does not say how it {side}s; took a boundary")
            add_node(draft, end.name, element.sourceline, {end: ""}, network.lines, kind="boundary")


def _straight_side(switch: Element) -> str | None:
    """Return which branch is the straight one. A radius may contradict this, and is not asked."""
    course = word(switch, "continueCourse")
    return course if course in _OTHER_SIDE else _OTHER_SIDE.get(word(switch, "branchCourse"))
