"""Which tracks lead into which at a railML 2 macroscopicNode, where the file gives no switches."""

from collections import defaultdict
from collections.abc import Sequence

from junctura.formats.signalled.railml import word
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name


def ocp_at(end: Element) -> str | None:
    """Return the ocp at which a trackBegin or trackEnd lies."""
    return next((attribute(each, "ocpRef") for each in children(end, "macroscopicNode")), None)


def sides_of(ends: Sequence[Element]) -> tuple[list[Element], list[Element]]:
    """Return the track ends on each side of an ocp. At a terminus, the second side is empty.

    Tracks to one neighbour lie on one side. Of more than two neighbours, those whose tracks end
    here lie opposite those whose tracks begin here.
    """
    by_neighbour = defaultdict(list)
    for end in ends:
        by_neighbour[_neighbour(end) or end].append(end)
    lines = sorted(by_neighbour.values(), key=lambda line: not _is_last(line[0]))
    arriving = sum(_is_last(line[0]) for line in lines)
    split = arriving if 0 < arriving < len(lines) else 1
    near, far = ([end for line in part for end in line] for part in (lines[:split], lines[split:]))
    return sorted(near, key=_inbound), sorted(far, key=lambda end: -_inbound(end))


def runs_through(near: Sequence[Element], far: Sequence[Element]) -> bool:
    """Tell whether each track simply goes on as one on the other side."""
    one_line = all(len(set(map(_neighbour, side))) == 1 for side in (near, far))
    return len(near) == len(far) and one_line


def _track_of(end: Element) -> Element:
    return next(end.iterancestors("{*}track"))


def _neighbour(end: Element) -> str | None:
    others = descendants(_track_of(end), "trackBegin" if _is_last(end) else "trackEnd")
    return ocp_at(others[0])


def _is_last(end: Element) -> bool:
    return local_name(end) == "trackEnd"


def _inbound(end: Element) -> int:
    """Return 1 if trains usually run towards this end, -1 if away from it, and else 0."""
    upward = {"up": 1, "down": -1}.get(word(_track_of(end), "mainDir"), 0)
    return upward if _is_last(end) else -upward
