"""The centre line of each railML 3 netElement, from a visualization or its own coordinates."""

from collections.abc import Callable, Mapping
from itertools import accumulate

from junctura.formats.signalled.railml import as_number, as_point, id_of, word
from junctura.formats.xml_text import Element, attribute, children, descendants
from junctura.layout.geometry import XY, Line, drawn_length, part_of

_VISUALIZATIONS = ("infrastructureVisualization", "visualization")


def centre_lines(root: Element, elements: Mapping[str, Element]) -> dict[str, Line]:
    """Return the lines of the one drawing that shows most elements: two never fit together."""
    own = {name: _through_coordinates(each, _own_point) for name, each in elements.items()}
    shown = [_shown(root, each, elements) for each in descendants(root, *_VISUALIZATIONS)]
    drawings = [{name: line for name, line in each.items() if line} for each in (*shown, own)]
    return max(drawings, key=len)


def _shown(root: Element, drawing: Element, elements: Mapping[str, Element]) -> dict[str, Line]:
    points = {
        attribute(each, "refersToElement") or "": _points(each, "coordinate")
        for each in descendants(drawing, "linearElementProjection", "spotElementProjection")
    }
    lines = {
        name: _line(points.get(name, ()))
        or _through_coordinates(element, lambda at: points.get(id_of(at), ()))
        for name, element in elements.items()
    }
    for track in descendants(root, "track"):
        if line := _line(points.get(id_of(track), ())):
            for name, part in _shared_out(track, line, elements).items():
                lines[name] = lines[name] or part
    return lines


def _shared_out(track: Element, line: Line, elements: Mapping[str, Element]) -> dict[str, Line]:
    """Cut the line of a track into those of its elements, by their lengths or else evenly."""
    parts = [
        (name, part)
        for part in descendants(track, "associatedNetElement")
        if (name := attribute(part, "netElementRef") or "") in elements
    ]
    parts.sort(key=lambda each: as_number(attribute(each[1], "sequence")) or 0)
    lengths = [abs(as_number(attribute(elements[n], "length")) or 1.0) for n, _ in parts]
    ends = [0.0, *(drawn_length(line) * (at / sum(lengths)) for at in accumulate(lengths))]
    return {
        name: part_of(line, start, end)[:: -1 if word(part, "keepsOrientation") == "false" else 1]
        for (name, part), start, end in zip(parts, ends, ends[1:], strict=False)
    }


def _through_coordinates(element: Element, points_of: Callable[[Element], Line]) -> Line:
    placed = {
        share: points[0]
        for each in descendants(element, "intrinsicCoordinate")
        if (share := as_number(attribute(each, "intrinsicCoord"))) is not None
        and (points := points_of(each))
    }
    return tuple(placed[share] for share in sorted(placed)) if {0, 1} <= placed.keys() else ()


def _own_point(coordinate: Element) -> Line:
    return _points(coordinate, "geometricCoordinate")


def _points(element: Element, name: str) -> Line:
    points = (as_point(each.get("x"), each.get("y")) for each in children(element, name))
    return tuple(filter(None, points))


def _line(points: tuple[XY, ...]) -> Line:
    return points if len(points) > 1 else ()
