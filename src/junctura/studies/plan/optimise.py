"""The cheapest choice of equipment, by an integer programme that learns from trials.

An area's utilisation depends on its neighbours' equipment too, so no table of it can be made
beforehand. The programme proposes the cheapest choice that no trial has ruled out, and that is
tried in turn. The first to pass is the cheapest of all.
"""

import numpy as np
from msgspec import Struct

from junctura.common.ranges import tidy
from junctura.studies.plan.candidates import Menu, cost_of
from junctura.studies.plan.influence import Choice
from junctura.studies.plan.programme import propose
from junctura.studies.plan.trials import EquipmentTrials

MAX_PROPOSALS = 50
MAX_AREA_PROPOSALS = 20_000
MAX_SOLVER_TERMS = 100_000
"""The search turns greedy, and may miss the cheapest, after so many proposals, that many over the
number of areas, or programmes with so many terms. Effort is counted, so that results repeat."""
MAX_AREA_TRIALS = 2_000
"""The greedy search tries to take equipment back in so many trials, over the number of areas."""
TRIMMED = 3
"""It does that for up to so many of the best choices that it has found."""


class Found(Struct, frozen=True):
    choice: Choice
    proven: bool


def cheapest(trials: EquipmentTrials, limit: float) -> Found:
    """Return the cheapest choice within the limit. An area that cannot be is brought nearest."""
    limits = np.full(len(trials.menus), limit)
    choice, proven, terms = trials.bare, True, 0
    left = min(MAX_PROPOSALS, MAX_AREA_PROPOSALS // len(trials.menus))
    while over := set(np.flatnonzero(trials.utilisations(choice) > limits).tolist()):
        if any(trials.lowest[area] > limits[area] for area in over):
            # If the fastest kinds of the same sort fail too, one trial rules out all between.
            trials.utilisations(tuple(map(Menu.fastest_like, trials.menus, choice)))
        while True:
            if (left := left - 1) < 0 or terms > MAX_SOLVER_TERMS:
                return Found(_greedy(trials, choice, limit), proven=False)
            bounds = trials.bounds.values()
            broken = [bound for bound in bounds if bound.utilisation > limits[bound.area]]
            short = set(np.flatnonzero(limits > limit).tolist())
            choice, given_up, is_best, size = propose(trials.menus, broken, short)
            proven, terms = proven and is_best, terms + size
            if not given_up:
                break
            # No choice holds these areas to their limits, so each is eased to its next best.
            for bound in sorted(broken, key=lambda bound: -bound.utilisation):
                if bound.area in given_up:
                    limits[bound.area] = bound.utilisation
    return Found(choice, proven)


def _greedy(trials: EquipmentTrials, last: Choice, limit: float) -> Choice:
    """Find enough equipment in several ways, and take back from the best what is not needed."""

    def rank(choice: Choice) -> tuple[int, float, float]:
        excess = np.maximum(trials.utilisations(choice) - limit, 0.0)
        return int(np.count_nonzero(excess)), tidy(excess.sum()), cost_of(trials.equipment(choice))

    def trimmed(best: Choice) -> Choice:
        loads = trials.utilisations(best)
        lower = [(n, place) for n in np.argsort(loads, kind="stable") for place in range(best[n])]
        for n, place in lower[: MAX_AREA_TRIALS // len(best)]:
            if place < best[n]:
                best = min(best, (*best[:n], place, *best[n + 1 :]), key=rank)
        return best

    # An area may be held back by a neighbour that is itself within the limit.
    starts = [last, *trials.raised(last), *trials.raised(trials.bare)]
    ways = [each for start in dict.fromkeys(starts) for each in _climb(trials, start, limit)]
    count = min(max(MAX_AREA_TRIALS // len(last) ** 2, 1), TRIMMED)
    return min(map(trimmed, sorted(dict.fromkeys(ways), key=rank)[:count]), key=rank)


def _climb(trials: EquipmentTrials, choice: Choice, limit: float) -> list[Choice]:
    """Return the choices on the way, as each area over the limit goes up one kind at a time."""
    way = [choice]
    while len(way) < 2 or way[-1] != way[-2]:
        steps = zip(trials.menus, way[-1], trials.utilisations(way[-1]), strict=True)
        way.append(tuple(min(n + int(u > limit), len(menu.kinds) - 1) for menu, n, u in steps))
    return way
