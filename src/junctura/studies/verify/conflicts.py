"""Comparing stated conflicts with those between the paths that the stated routes take."""

from collections.abc import Mapping

from junctura.common.errors import listing
from junctura.layout.schema.stated import StatedRoute
from junctura.studies.conflicts import ConflictTable
from junctura.studies.verify.differences import Agreement, Difference
from junctura.studies.verify.names import FalseStatementError, Names


def compare_conflicts(stated: Mapping[str, StatedRoute], derived: ConflictTable) -> Agreement:
    """A pair counts as stated if either of its routes names the other."""
    names = Names("stated route", {name: route.name for name, route in stated.items()})
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    unknown = []
    for name, route in stated.items():
        for word in (word for text in route.conflicts for word in names.each_in(text)):
            try:
                if (other := names.find(word)) != name:
                    pairs.setdefault(frozenset((name, other)), (name, other))
            except FalseStatementError as problem:
                unknown.append(Difference(f"{name} with {word}", str(problem)))
    count, extra = len(pairs), []
    for each in derived.conflicts:
        if not pairs.pop(frozenset((each.a, each.b)), None):
            reason = f"{each.kind}: both need {listing(each.shared)}"
            extra.append(Difference(f"{each.a} with {each.b}", reason))
    driven = set(derived.ids)
    missing = [
        Difference(
            f"{a} with {b}",
            "they can be set together" if {a, b} <= driven else "one cannot be driven",
        )
        for a, b in pairs.values()
    ]
    return Agreement(count + len(unknown), count - len(pairs), (*unknown, *missing), tuple(extra))
