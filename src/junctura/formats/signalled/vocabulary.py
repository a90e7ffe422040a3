"""The elements and attributes that a railML reader knows, and the survey of all others."""

import re
from collections.abc import Iterator
from functools import cache

from junctura.formats.draft import Draft
from junctura.formats.inventory import Vocabulary
from junctura.formats.xml_text import Element, local_name

_CONTAINER = re.compile(r"s(IS|IL)?$", re.IGNORECASE)

_READ = """
    railML infrastructure *@id *@ref *@name *@version position@x,y
    states state@disabled,status,startDateTime,endDateTime,startDate,endDate
    speedProfile@influence,isBasicSpeedProfile,maxAxleLoad,maxMeterLoad,axleLoad,meterLoad
    speedProfile@trainProtectionSystem,verbalConstraint,operatingPeriodRef,maxCantDeficiency
    speedProfile@etcsTrainCategory
"""
_NO_BEARING = """
    metadata additionalDescription *@description *@lang *@language *@schemaLocation *@model
    *@code *@ruleCode *@infrastructureManagerRef speedProfile/* tilting braking load path trainType
"""
_MISSED = {
    "timetable rollingstock": "add trains and traffic in a file that has this one as its `base`",
}


class RailmlVocabulary:
    """A version's kinds, each written `element`, `parent/element` or `element@attribute,...`.

    Nothing inside an element is looked at unless that element is read.
    """

    def __init__(self, read: str, no_bearing: str) -> None:
        read, no_bearing = f"{_READ} {read}", f"{_NO_BEARING} {no_bearing}"
        elements = " ".join(set(re.findall(r"\s(\w+)@", read)))
        self._known = Vocabulary(f"{elements} {_kinds(read)}", _kinds(no_bearing), _MISSED)
        names = re.findall(r"\w+", " ".join((read, no_bearing, *_MISSED)))
        self._spellings = {name.lower(): name for name in names}

    def respell(self, root: Element) -> None:
        """Give elements and attributes the letter case that the standard gives them."""
        spelt = cache(self._spelt)
        for element in root.iter("{*}*"):
            if (tag := spelt(str(element.tag))) != element.tag:
                element.tag = tag
            for key in element.keys():  # noqa: SIM118  It is no dict, and yields its children.
                if spelt(key) != key:
                    element.set(spelt(key), element.attrib.pop(key, ""))

    def survey(self, draft: Draft, root: Element) -> None:
        """Show the draft's inventory every kind of element and attribute in the file."""
        lines: dict[str, list[int | None]] = {}
        for kind, line in self._kinds_in(root):
            lines.setdefault(kind, []).append(line)
        for kind, found in lines.items():
            draft.inventory.meet(self._known, kind, found[0], len(found))

    def _kinds_in(self, element: Element) -> Iterator[tuple[str, int | None]]:
        parent = local_name(element)
        for key in element.attrib:
            yield f"{parent}@{str(key).rpartition('}')[2]}", element.sourceline
        for child in element.iterchildren("{*}*"):
            name = local_name(child)
            if self._known.accounts_for(f"{parent}/{name}"):
                continue
            if self._known.reads(name) or self._is_container(child, name):
                yield from self._kinds_in(child)
            else:
                yield name, child.sourceline

    def _is_container(self, element: Element, name: str) -> bool:
        """A list such as `balises` is reported by the name of what it holds."""
        bare = not (element.attrib or (element.text or "").strip())
        return bare and bool(_CONTAINER.search(name)) and not self._known.accounts_for(name)

    def _spelt(self, qualified: str) -> str:
        namespace, brace, name = qualified.rpartition("}")
        return f"{namespace}{brace}{self._spellings.get(name.lower(), name)}"


def _kinds(text: str) -> str:
    """Spell out each list of attributes.

    >>> _kinds("track signal@pos,dir")
    'track signal@pos signal@dir'
    """
    parts = (word.partition("@") for word in text.split())
    return " ".join(name + at + each for name, at, listed in parts for each in listed.split(","))
