"""Where railML 2 elements are drawn."""

import math
from itertools import pairwise

from junctura.formats.signalled.railml import as_number, as_point
from junctura.formats.xml_text import Element, attribute, children, descendants
from junctura.layout.geometry import XY, angle_between, bearing

HAIRPIN_RAD = math.radians(135)
TANGLED_SHARE = 0.1
"""A drawing is ignored if more than this share of its tracks has a hairpin bend."""

_ON_THE_CENTRE_LINE = ("radiusChange", "geoMapping", "trainDetector", "trackCircuitBorder")


class Coordinates:
    """The places of the file's first visualization, or else those of the elements' geoCoord.

    Some tools write a visualization that scatters the elements, with no regard to their order.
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

    def along(self, track: Element) -> list[tuple[float, XY]]:
        """Return the position and place of the elements that show where a track runs, in order."""
        elements = track.iter() if self._shown else descendants(track, *_ON_THE_CENTRE_LINE)
        placed = (
            (pos, point)
            for element in elements
            if (pos := as_number(element.get("pos"))) is not None
            for point in self._points(element)
        )
        return sorted(placed, key=lambda each: each[0])

    def _points(self, element: Element) -> list[XY]:
        if self._shown:
            return self._shown.get(attribute(element, "id") or "", [])
        numbers = (each.get("coord", "").split() for each in children(element, "geoCoord"))
        return [point for each in numbers if len(each) > 1 and (point := as_point(*each[:2]))]

    def _is_a_plan(self, root: Element) -> bool:
        tracks = descendants(root, "track")
        return sum(map(self._doubles_back, tracks)) <= TANGLED_SHARE * len(tracks)

    def _doubles_back(self, track: Element) -> bool:
        points = list(dict.fromkeys(point for _, point in self.along(track)))
        bearings = map(bearing, points, points[1:])
        return any(abs(angle_between(*pair)) > HAIRPIN_RAD for pair in pairwise(bearings))
