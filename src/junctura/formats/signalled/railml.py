"""The attributes of railML elements, in any version: ids, keywords, numbers and points."""

import math
import re
from collections import Counter
from collections.abc import Mapping

from junctura.common.errors import listing
from junctura.common.units import NUMBER, Quantity
from junctura.formats.draft import Draft
from junctura.formats.xml_text import Element, attribute, children, local_name, namespace
from junctura.layout.geometry import XY
from junctura.layout.schema.fields import LONGEST_M

MAX_DURATION_S = 3600.0
"""No switch takes longer to throw."""

_DURATION = re.compile(r"P(?:0+[YMD])*T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?", re.IGNORECASE)
_USES = {
    **dict.fromkeys(("main", "secondary", "connecting", "station"), "main"),
    "siding": "siding",
    "yard": "yard",
}
"""Passing loops and crossovers are running lines too."""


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


def is_true(element: Element, name: str) -> bool:
    return word(element, name) in ("true", "1")


def label_of(element: Element) -> str | None:
    """Return what people call a railML 2 element."""
    others = (attribute(each, "name") for each in children(element, "additionalName"))
    return attribute(element, "name") or next(filter(None, others), attribute(element, "code"))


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


def seconds(draft: Draft, element: Element, name: str) -> float | None:
    """Return an attribute that holds a duration such as `PT6S`, or plain seconds."""
    if not (text := attribute(element, name)):
        return None
    value = as_number(text)
    if parts := _DURATION.fullmatch(text):
        value = sum(float(n or 0) * s for n, s in zip(parts.groups(), (3600, 60, 1), strict=True))
    if value is None or not 0 <= value <= MAX_DURATION_S:
        warn(draft, "dropped", element, f"has {name}='{text}', which is left out as no such time")
        return None
    return value


def track_use(draft: Draft, track: Element) -> str | None:
    """Return the `use` that a track's type stands for."""
    stated = word(track, "type")
    use = _USES.get(stated.removeprefix("other:").removesuffix("track"))
    if stated and not use:
        draft.inventory.skip(f"track type {attribute(track, 'type')}", track.sourceline)
    return use


def note_skipped_signals(draft: Draft, skipped: Mapping[str, str]) -> None:
    """Report the signals that are left out, given the kind of each by its id."""
    if skipped:
        kinds = ", ".join(f"{kind} ({n:,})" for kind, n in Counter(skipped.values()).items())
        message = f"signals that bound no route are left out, {kinds}: {listing(list(skipped))}"
        draft.report("note", "skipped-signals", next(iter(skipped)), message)
