"""Ids for what is derived, made from the user's own ids and kept apart where those clash."""

from collections.abc import Iterable


def unique(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Return the names, with a number after each that has come before.

    >>> unique(["A-B", "A-C", "A-B"])
    ['A-B', 'A-C', 'A-B/2']
    """
    used = dict.fromkeys(taken, 1)
    result = []
    for name in names:
        candidate = name
        while candidate in used:
            used[name] += 1
            candidate = f"{name}/{used[name]}"
        used[candidate] = 1
        result.append(candidate)
    return result
