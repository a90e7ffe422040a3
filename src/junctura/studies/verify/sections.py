"""Comparing stated sections with the track that lies between the detectors."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import networkx as nx

from junctura.common.errors import listing
from junctura.interlocking.ranges import sections_of
from junctura.interlocking.routes import RoutePath
from junctura.layout.model import Layout
from junctura.layout.schema.stated import StatedRoute, StatedSection
from junctura.layout.schema.track import Detector, Node
from junctura.studies.verify.differences import Agreement, Difference
from junctura.studies.verify.names import FalseStatementError, Names


class Detection:
    """The sections as the detectors alone divide them: borders that were assumed are taken out.

    Each goes by the index of the first of the layout's sections in it.
    """

    def __init__(self, layout: Layout) -> None:
        self._layout, description = layout, layout.description
        places: defaultdict[tuple[int, float], list[str]] = defaultdict(list)
        for name, detector in description.detectors.items():
            segment, span = min(layout.spans[detector.track], key=lambda each: each[0].index)
            places[segment.index, span.place_of(detector.offset_m)].append(name)
        cuts = [
            (
                places.get((undirected.index, at_m), []),
                undirected.sections[n],
                undirected.sections[n + 1],
            )
            for undirected in layout.segments[::2]
            for n, at_m in enumerate(undirected.borders)
        ]
        # With no detectors at all, the assumed sections are all that there is to compare with.
        joined = nx.Graph((a, b) for names, a, b in cuts if description.detectors and not names)
        self._first = {
            each: min(group) for group in nx.connected_components(joined) for each in group
        }
        self._beside: dict[str, set[int]] = {}
        self._borders: defaultdict[int, list[list[str]]] = defaultdict(list)
        for names, *sides in cuts:
            self._beside |= dict.fromkeys(names, beside := self.of(sides))
            for section in beside if names and len(beside) > 1 else ():
                self._borders[section].append(names)
        for segment in layout.segments:
            if not segment.turns:
                self._beside[segment.end[0]] = self.of(segment.sections[-1:])
        for (index, at_m), names in places.items():
            if names[0] not in self._beside:  # It stands at an end.
                self._beside |= dict.fromkeys(
                    names, self.of([layout.segments[index].sections[-bool(at_m)]])
                )
        elements: dict[str, Node | Detector] = {**description.nodes, **description.detectors}
        self._names = Names("detector or end", {name: elements[name].name for name in self._beside})

    def of(self, sections: Iterable[int]) -> set[int]:
        return {self._first.get(section, section) for section in sections}

    def named(self, section: int) -> str:
        return self._layout.section_ids[section]

    def find(self, stated: StatedSection) -> int:
        """Return the section with just these borders, of which ends may be left out."""
        if not (borders := [self._names.find(each) for each in stated.borders]):
            raise FalseStatementError("it names no detector or end")
        touched = Counter(section for border in borders for section in sorted(self._beside[border]))

        def misfits(section: int) -> tuple[list[str], list[str]]:
            unstated = [
                names[0] for names in self._borders[section] if set(names).isdisjoint(borders)
            ]
            return [each for each in borders if section not in self._beside[each]], unstated

        nearest = min(
            touched, key=lambda section: (-touched[section], sum(map(len, misfits(section))))
        )
        elsewhere, unstated = misfits(nearest)
        faults = [f"does not reach {listing(elsewhere)}"] if elsewhere else []
        faults += [f"also ends at {listing(unstated)}"] if unstated else []
        if faults:
            raise FalseStatementError(
                f"the nearest section, {self.named(nearest)}, {' and '.join(faults)}"
            )
        return nearest


class StatedSections:
    """The `agreement` on the sections that a layout states, and on those that its routes hold."""

    def __init__(self, layout: Layout) -> None:
        self._detection = detection = Detection(layout)
        stated, found, missing = layout.description.stated.sections, {}, []
        for name, section in stated.items():
            try:
                found[name] = detection.find(section)
            except FalseStatementError as reason:
                missing.append(Difference(name, str(reason), name=section.name))
        own = {name: min(detection.of([n])) for n, name in enumerate(layout.section_ids)}
        unstated = sorted({*own.values()} - {*found.values()}) if stated else []
        extra = (Difference(detection.named(section), "not stated") for section in unstated)
        self.agreement = Agreement(len(stated), len(found), tuple(missing), tuple(extra))
        self._meant = own | found
        self._names = Names(
            "section", {n: stated[n].name if n in found else "" for n in self._meant}
        )

    def of_route(self, path: RoutePath, route: StatedRoute) -> Iterator[str]:
        """Yield how the sections that a route states, if any, differ from those that it holds."""
        words = [word for text in route.sections for word in self._names.each_in(text)]
        try:
            stated = {self._meant[self._names.find(word)]: word for word in words}
        except FalseStatementError as reason:
            yield f"its sections cannot be compared: {reason}"
            return
        held = self._detection.of(sections_of(path.held))
        if stated and (left_out := sorted(held - stated.keys())):
            yield f"it leaves out section {listing(list(map(self._detection.named, left_out)))}"
        if aside := [word for section, word in stated.items() if section not in held]:
            yield f"it names section {listing(aside)}, which it does not run through"
