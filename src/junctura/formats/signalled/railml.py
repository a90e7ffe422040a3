"""The attributes of railML elements, in any version: ids, keywords, numbers and points."""

import math
import re

from junctura.common.errors import listing
from junctura.common.units import NUMBER, Quantity
from junctura.formats.draft import Draft
from junctura.formats.xml_text import Element, attribute, local_name, namespace
from junctura.layout.geometry import XY
from junctura.layout.schema.fields import LONGEST_M


def version_of(root: Element) -> str:
    """Return the version that a file states, or else the one in its namespace, if any."""
    in_namespace = re.search(r"/(\d\.\d+)/?$", namespace(root))
    return attribute(root, "version") or (in_namespace[1] if in_namespace else "")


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
    """Return a numeric attribute. One that is absent, no number or far too large is an error."""
    text = attribute(element, name)
    if (value := as_number(text)) is not None and abs(value) <= LONGEST_M:
        return value
    problem = f"has {name}='{text}'" if text else f"has no {name}"
    message = f"{local_name(element)} {id_of(element)} {problem}"
    fix = f"give {name} as a number with a decimal point, of at most {LONGEST_M:.0f}"
    draft.report("error", "bad-value", id_of(element), message, element.sourceline, fix)
    return None


def as_number(text: str | None) -> float | None:
    try:
        value = float(text or "")
    except ValueError:
        return _typed_number(text) if text else None
    return value if math.isfinite(value) else None


def _typed_number(text: str) -> float | None:
    """Read a number with a decimal comma, as a tool in another locale may write it."""
    try:
        return Quantity(NUMBER).read(text)
    except ValueError:
        return None


def as_point(x: str | None, y: str | None) -> XY | None:
    """Return a point of a drawing. One that makes no sense is only left undrawn."""
    first, second = as_number(x), as_number(y)
    if first is None or second is None or max(abs(first), abs(second)) > LONGEST_M:
        return None
    return first, second


def clamped(draft: Draft, element: Element, pos: float, first: float, last: float) -> float:
    """Return an element's position, moved onto its track if it lies beyond an end."""
    if not first <= pos <= last:
        warn(draft, "clamped", element, f"lies at {pos:g}, off its track; moved it to the end")
    return min(max(pos, first), last)


def note_skipped_signals(draft: Draft, skipped: list[str]) -> None:
    if skipped:
        message = f"boards, distant and other signals bound no route; left out {listing(skipped)}"
        draft.report("note", "skipped-signals", skipped[0], message)
