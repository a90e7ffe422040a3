"""Where railML 2 elements are drawn."""

from junctura.formats.signalled.railml import as_point
from junctura.formats.xml_text import Element, attribute, children, descendants
from junctura.layout.geometry import XY


class Coordinates:
    """Where elements are drawn: in the file's first visualization, or else by their geoCoord."""

    def __init__(self, root: Element) -> None:
        self.drawn: dict[str, list[XY]] = {}
        for visualization in descendants(root, "visualization")[:1]:
            for shown in descendants(visualization, "trackElementVis"):
                points = (as_point(p.get("x"), p.get("y")) for p in children(shown, "position"))
                self.drawn[attribute(shown, "ref") or ""] = list(filter(None, points))

    def of(self, element: Element) -> XY | None:
        """Return an element's place, which may be given for a connection or end inside it."""
        if self.drawn:
            inside = (self.drawn.get(attribute(each, "id") or "") for each in element.iter())
            return next((points[0] for points in inside if points), None)
        coordinates = (each.get("coord", "").split() for each in children(element, "geoCoord"))
        return next((as_point(*each[:2]) for each in coordinates if len(each) > 1), None)
