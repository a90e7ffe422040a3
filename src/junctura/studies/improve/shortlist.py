"""Which proposals are simulated, and which of them are then worth offering."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.studies.capacity import Capacity
from junctura.studies.improve.proposals import Proposal

MARGIN = 0.03
"""Of a gain: the ratio of two capacities that are each good to about 2 %."""
MAX_RUNNERS_UP = 6
"""So many proposals are simulated besides the first of each kind."""
SAME_GAIN_DIGITS = 2
"""Of proposals whose quick gains agree to so many digits, the cheaper is tried first."""


class Proven(Struct, frozen=True):
    proposal: Proposal
    capacity: Capacity
    gain: float


def leaders(proposals: Sequence[Proposal]) -> list[Proposal]:
    """Return the most promising of each kind, and all that are required."""
    first = {each.outline.kind: each for each in reversed(_promising(proposals))}
    return [*first.values(), *filter(_is_required, proposals)]


def runners_up(proposals: Sequence[Proposal], proven: Sequence[Proven]) -> list[Proposal]:
    """Return the others, unless one that is no dearer does as well in the same place."""
    return [
        proposal
        for proposal in _promising(proposals)
        if not any(
            each.proposal is proposal or _outdoes(each, proposal, proposal.quick_gain)
            for each in proven
        )
    ][:MAX_RUNNERS_UP]


def ranked(proven: Sequence[Proven]) -> list[Proven]:
    """Return what gains more than the margin or is required, the highest gain first."""
    kept = [each for each in proven if each.gain > 1 + MARGIN or _is_required(each.proposal)]
    return sorted(kept, key=lambda each: (-each.gain, each.proposal.cost))


def _promising(proposals: Sequence[Proposal]) -> list[Proposal]:
    return sorted(
        (each for each in proposals if each.quick_gain > 1 + MARGIN and not _is_required(each)),
        key=lambda each: (-round(each.quick_gain, SAME_GAIN_DIGITS), each.cost, each.pressure),
    )


def _is_required(proposal: Proposal) -> bool:
    """A loop is lengthened only where `check` finds it too short, and then whatever it gains."""
    return proposal.outline.kind == "longer_loop"


def _outdoes(one: Proven, other: Proposal, gain: float) -> bool:
    own = one.proposal
    return (
        own.outline.segments == other.outline.segments
        and own.cost <= other.cost
        and one.gain * (1 + MARGIN) >= gain
    )
