"""Which elements of a railML file are out of use: closed, disabled, planned or disused."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from junctura.formats.draft import Draft
from junctura.formats.inventory import State, state_of
from junctura.formats.signalled.railml import id_of, is_true, word
from junctura.formats.xml_text import Element, attribute, children, descendants, local_name

_TRACKWORK = (
    *("track", "line", "netElement", "switch", "switchIS", "crossing", "connection"),
    *("bufferStop", "border", "openEnd"),
)
"""These shape the nodes around them, so they are read first and taken out afterwards."""
_WHOLE_FILE = ("infrastructure", "infrastructureState")
_ASSETS = ("signalIL", "switchIL", "derailerIL", "levelCrossingIL", "movableCrossing")
_IN_USE = ("", "operational")
_NEVER = "9999"


class _Period(NamedTuple):
    """A state between two ISO dates. None is in use."""

    start: str
    end: str
    state: State | None


class OutOfUse(NamedTuple):
    trackwork: list[Element]
    """Still in the file."""
    removed: set[str]
    """The ids of the other elements, which are no longer in it."""


def remove_out_of_use(draft: Draft, root: Element) -> OutOfUse:
    """Take out of the file what is not in use today, unless its state is to be included."""
    periods: defaultdict[Element, list[_Period]] = defaultdict(list)
    for owner, stated in _stated(root):
        periods[owner].append(_period(draft, stated))
    found, today = OutOfUse([], set()), date.today().isoformat()
    for element, listed in periods.items():
        state, kind, line = _state_on(today, listed), local_name(element), element.sourceline
        if not state:
            if any(each.state for each in listed):
                draft.inventory.skip("state that does not hold today", line)
        elif kind in _WHOLE_FILE:
            message = f"the whole infrastructure is {state}, and is read as if in use"
            draft.report("note", "included", id_of(element), message, line)
        elif draft.inventory.admits(state, id_of(element), line):
            continue
        elif kind in _TRACKWORK:
            found.trackwork.append(element)
        elif (parent := element.getparent()) is not None:
            found.removed.add(id_of(element))
            parent.remove(element)
    return found


def _stated(root: Element) -> Iterator[tuple[Element, Element]]:
    """Yield each element that has a state, with the element that gives it."""
    givers = descendants(root, "state", "elementState", "propOther", "infrastructureState")
    by_id = {attribute(each, "id"): each for each in root.iter("{*}*")} if givers else {}
    for stated in givers:
        owner: Element | None
        if local_name(stated) == "infrastructureState":
            owner = stated if attribute(stated, "value") else None
        elif target := attribute(stated, "refersToElement"):
            owner = by_id.get(target)
        else:
            owner = next((a for a in stated.iterancestors() if local_name(a) != "states"), None)
        if owner is not None and local_name(owner) in _ASSETS:
            meant = (by_id.get(attribute(each, "ref")) for each in children(owner, "refersTo"))
            owner = next(meant, None)
        if owner is not None:
            yield owner, stated


def _period(draft: Draft, stated: Element) -> _Period:
    # An elementState takes what it does not say from the infrastructureState around it.
    sources = (stated, *stated.iterancestors("{*}infrastructureState"))
    value = word(stated, "status") or next(filter(None, (word(e, "value") for e in sources)), "")
    state = state_of(value) or ("disabled" if is_true(stated, "disabled") else None)
    if not state and value not in _IN_USE:
        draft.inventory.skip(f"state {value}", stated.sourceline)
    times = (time for each in sources for time in children(each, "validityTime"))
    dated = next((period for time in times for period in children(time, "period")), stated)

    def day(*names: str) -> str:
        return next(filter(None, (attribute(dated, name) for name in names)), "").partition("T")[0]

    start, end = day("from", "startDateTime", "startDate"), day("to", "endDateTime", "endDate")
    return _Period(start, end or _NEVER, state)


def _state_on(day: str, periods: list[_Period]) -> State | None:
    """Return the state that holds on a day. Of several, the one that began last does."""
    if in_force := [each for each in periods if each.start <= day <= each.end]:
        return max(in_force, key=lambda each: (each.start, each.state is not None)).state
    if any(each.state == "planned" or (not each.state and each.start > day) for each in periods):
        return "planned"
    return "disused" if any(not each.state for each in periods) else None
