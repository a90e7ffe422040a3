"""Where railML 2 elements are drawn."""

import math
from collections.abc import Iterator

from junctura.formats.signalled.railml import as_number, as_point
from junctura.formats.xml_text import Element, attribute, children, descendants
from junctura.layout.geometry import XY

JOINED_SHARE = 0.8
"""A drawing shows a plan if this share of its connections lies where their partners do."""
NEAR_SHARE = 0.02
"""Two points count as one place within this share of a drawing's diagonal."""

_ON_THE_CENTRE_LINE = ("radiusChange", "geoMapping", "trainDetector", "trackCircuitBorder")


class Coordinates:
    """The places of the file's first visualization, or else those of the elements' geoCoord.

    Some tools write a visualization that is just each track on a row of its own.
    """

    def __init__(self, root: Element) -> None:
        self._shown: dict[str, list[XY]] = {}
        for visualization in descendants(root, "visualization")[:1]:
            for shown in descendants(visualization, "trackElementVis"):
                points = (as_point(p.get("x"), p.get("y")) for p in children(shown, "position"))
                self._shown[attribute(shown, "ref") or ""] = list(filter(None, points))
        if self._shown and not self._is_a_plan(root):
            self._shown = {}

    def of(self, element: Element) -> XY | None:
        """Return an element's place, which may be given for a connection or end inside it."""
        inside = element.iter() if self._shown else [element]
        return next((point for each in inside for point in self._points(each)), None)

    def along(self, track: Element) -> Iterator[tuple[float, XY]]:
        """Yield the position and place of the elements that show where a track runs."""
        elements = track.iter() if self._shown else descendants(track, *_ON_THE_CENTRE_LINE)
        for element in elements:
            if (pos := as_number(element.get("pos"))) is not None:
                yield from ((pos, point) for point in self._points(element))

    def _points(self, element: Element) -> list[XY]:
        if self._shown:
            return self._shown.get(attribute(element, "id") or "", [])
        numbers = (each.get("coord", "").split() for each in children(element, "geoCoord"))
        return [point for each in numbers if len(each) > 1 and (point := as_point(*each[:2]))]

    def _is_a_plan(self, root: Element) -> bool:
        holders = descendants(root, "trackBegin", "trackEnd", "switch", "crossing")
        placed = [(holder, at) for holder in holders if (at := self.of(holder))]
        if not placed:
            return False
        xs, ys = zip(*(at for _, at in placed), strict=True)
        near = NEAR_SHARE * math.hypot(max(xs) - min(xs), max(ys) - min(ys))
        connections = [(c, at) for holder, at in placed for c in children(holder, "connection")]
        places = {attribute(connection, "id"): at for connection, at in connections}
        gaps = [math.dist(at, places.get(attribute(c, "ref"), at)) for c, at in connections]
        return sum(gap <= near for gap in gaps) >= JOINED_SHARE * len(gaps)
