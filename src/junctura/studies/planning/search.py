"""The cheapest choice of equipment, by an integer programme that learns from trials.

An area's utilisation depends on its neighbours' equipment too, so no table of it can be made
beforehand. The programme proposes the cheapest choice that no trial has ruled out, and that is
tried in turn. The first to pass is the cheapest of all.
"""

import numpy as np
from msgspec import Struct

from junctura.studies.planning.influence import Choice
from junctura.studies.planning.menu import Menu
from junctura.studies.planning.programme import propose
from junctura.studies.planning.trials import Bound, Trials

MOST_TRIALS = 250
"""After so many trials, the search only adds equipment, and may miss the cheapest choice."""


class Found(Struct, frozen=True):
    choice: Choice
    proven: bool


def cheapest(trials: Trials, limit: float) -> Found:
    """Return the cheapest choice within the limit. An area that cannot be is brought nearest."""
    limits = np.full(len(trials.menus), limit)
    choice, proven = trials.bare, True
    hasty: list[Bound] = []
    while over := set(np.flatnonzero(trials.utilisations(choice) > limits).tolist()):
        if any(trials.lowest[area] > limits[area] for area in over):
            # If the fastest kinds of the same sort fail too, one trial rules out all between.
            trials.utilisations(tuple(map(Menu.fastest_like, trials.menus, choice)))
        if not (proven := proven and len(trials) <= MOST_TRIALS):
            hasty += _all_cheaper_ruled_out(trials, choice, over)
        while True:
            bounds = (*trials.bounds.values(), *hasty)
            broken = [bound for bound in bounds if bound.utilisation > limits[bound.area]]
            short = set(np.flatnonzero(limits > limit).tolist())
            choice, given_up, solved = propose(trials.menus, broken, short)
            proven = proven and solved
            if not given_up:
                break
            # No choice holds these areas to their limits, so each is eased to its next best.
            for bound in sorted(broken, key=lambda bound: -bound.utilisation):
                if bound.area in given_up:
                    limits[bound.area] = bound.utilisation
    return Found(choice, proven)


def _all_cheaper_ruled_out(trials: Trials, choice: Choice, over: set[int]) -> list[Bound]:
    return [
        Bound(bound.area, bound.utilisation, given)
        for bound in trials.bounds.values()
        if bound.area in over and all(choice[area] in kinds for area, kinds in bound.given)
        for given in [tuple((a, kinds | set(range(choice[a]))) for a, kinds in bound.given)]
    ]
