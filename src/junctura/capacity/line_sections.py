"""Headways on a line, over all the track between two places where the two trains can pass.

A spur is no such place, nor is a loop that is too short for both, nor a balloon loop or dead end
with room for one train. Where a train turns back or is loaded, the line has a figure of its own:
that of the whole run in and out again.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from junctura.capacity.visits import Visit

Passage = tuple[Sequence[Visit], int]
"""All the visits of a train, and which of them is meant."""


class Headway(NamedTuple):
    """The minimum headway of two trains, the block that sets it, and that block's area."""

    gap_s: float
    block: int
    area: int
    blocked: tuple[tuple[float, float], tuple[float, float]]
    """The blocking times of the two trains in that block."""


class LineSections:
    """Follows two trains from a line, both ways, through all that they take in common."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], Headway] = {}

    def headway(self, first: Passage, second: Passage) -> Headway:
        """Return the headway of two trains that share a block in these visits to a line."""
        one, other = first[0][first[1]], second[0][second[1]]
        if known := self._known.get((id(one), id(other))):
            return known
        common = [(one, other)]
        turns = one.is_terminal or other.is_terminal
        if one.segments and other.segments and (turns or not _can_pass(one, other)):
            for steps in product((1, -1), repeat=2):
                if steps[0] == steps[1] or not _holds_two(one, other):
                    common += _walk(first, second, *steps)
        gaps = [
            (times[1] - others[0], block, own.area, (times, others))
            for own, theirs in common
            for block, times in own.blocked.items()
            if (others := theirs.blocked.get(block))
        ]
        found = Headway(*max(gaps))
        # Every line of one section has the same answer.
        for own, theirs in () if turns else common[1:]:
            if own.is_line:
                self._known[id(own), id(theirs)] = found
        self._known[id(one), id(other)] = found
        return found


def _walk(
    first: Passage, second: Passage, step: int, their_step: int
) -> Iterator[tuple[Visit, Visit]]:
    """Yield the pairs of visits that follow on, each train's taken forwards or backwards."""
    (ones, i), (others, j) = first, second
    together = True
    while 0 <= (i := i + step) < len(ones) and 0 <= (j := j + their_step) < len(others):
        one, other = ones[i], others[j]
        if one.is_terminal or other.is_terminal or _can_pass(one, other):
            return
        if one.area == other.area:
            if together and one.is_line and _near_side(one, step) != _near_side(other, their_step):
                return
            together = True
            yield one, other
        elif (
            together and _too_short(one, other) and _rejoin(ones, i + step, others, j + their_step)
        ):
            together = False  # The two tracks of a loop that holds neither train.
        else:
            return


def _too_short(one: Visit, other: Visit) -> bool:
    return one.is_line and other.is_line and not (one.fits or other.fits)


def _rejoin(ones: Sequence[Visit], i: int, others: Sequence[Visit], j: int) -> bool:
    return 0 <= i < len(ones) and 0 <= j < len(others) and ones[i].area == others[j].area


def _near_side(visit: Visit, step: int) -> int | None:
    """Return the directed segment on which a walk comes into a visit."""
    return visit.segments and (visit.segments[0] if step > 0 else visit.segments[1] ^ 1)


def _can_pass(one: Visit, other: Visit) -> bool:
    """Tell whether one train can let the other by: in a loop, or standing clear in a junction."""
    if one.area != other.area:
        return False
    in_loop = (one.has_loop or other.has_loop) and (one.fits or other.fits)
    return in_loop or _stands_aside(one, other) or _stands_aside(other, one)


def _stands_aside(one: Visit, other: Visit) -> bool:
    return bool(one.standing) and one.standing.isdisjoint(other.blocked)


def _holds_two(one: Visit, other: Visit) -> bool:
    """A balloon loop with room for two lets one train come in before the other has left."""
    return all(v.holds_two and v.segments and v.segments[0] == v.segments[1] for v in (one, other))
