"""The attributes of railML 2 elements: ids, numbers, positions and coordinates."""

import math

from junctura.formats.draft import Draft
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name
from junctura.layout.geometry import XY


def id_of(element: Element) -> str:
    """Return an element's id, or one made up from its line."""
    return attribute(element, "id") or f"{local_name(element)}-{element.sourceline}"


def word(element: Element, name: str) -> str:
    """Return an attribute that holds a keyword, in lower case."""
    return (attribute(element, name) or "").lower()


def warn(draft: Draft, code: str, element: Element, problem: str) -> None:
    message = f"{local_name(element)} {id_of(element)} {problem}"
    draft.report("warning", code, id_of(element), message, element.sourceline)


def number(draft: Draft, element: Element, name: str) -> float | None:
    """Return a numeric attribute. One that is absent or no number is an error."""
    text = attribute(element, name)
    if (value := as_number(text)) is None:
        problem = f"has {name}='{text}', which is no finite number" if text else f"has no {name}"
        message = f"{local_name(element)} {id_of(element)} {problem}"
        fix = f"give {name} as a number with a decimal point"
        draft.report("error", "bad-value", id_of(element), message, element.sourceline, fix)
    return value


def as_number(text: str | None) -> float | None:
    try:
        value = float(text or "")
    except ValueError:
        return None
    return value if math.isfinite(value) else None


class Coordinates:
    """Where elements are drawn: in the file's first visualization, or else by their geoCoord."""

    def __init__(self, root: Element) -> None:
        self.drawn: dict[str, list[XY]] = {}
        for visualization in descendants(root, "visualization")[:1]:
            for shown in descendants(visualization, "trackElementVis"):
                points = (_point(p.get("x"), p.get("y")) for p in children(shown, "position"))
                self.drawn[attribute(shown, "ref") or ""] = list(filter(None, points))

    def of(self, element: Element) -> XY | None:
        """Return an element's place, which may be given for a connection or end inside it."""
        if self.drawn:
            inside = (self.drawn.get(attribute(each, "id") or "") for each in element.iter())
            return next((points[0] for points in inside if points), None)
        coordinates = (each.get("coord", "").split() for each in children(element, "geoCoord"))
        return next((_point(*each[:2]) for each in coordinates if len(each) > 1), None)


def _point(x: str | None, y: str | None) -> XY | None:
    first, second = as_number(x), as_number(y)
    return None if first is None or second is None else (first, second)
