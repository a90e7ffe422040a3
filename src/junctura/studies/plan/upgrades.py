"""Dearer equipment, for a choice that is within the limit but falls short in simulation.

Simulations are slow and prove nothing about other choices, so this search is greedy: it raises the
whole layout until a simulation carries the demand, and then takes back what it can.
"""

from collections.abc import Callable, Sequence

from junctura.studies.plan.candidates import cost_of
from junctura.studies.plan.influence import Choice
from junctura.studies.plan.trials import EquipmentTrials
from junctura.studies.sufficiency import Overload, check_demand

MAX_SIMULATIONS = 12


def upgraded(trials: EquipmentTrials, cheapest: Choice, overload: Overload) -> Choice | None:
    """Return a dearer choice that carries the demand; None if none of those tried does."""
    simulated = {cheapest: False}

    def carries(choice: Choice) -> bool:
        room = len(simulated) < MAX_SIMULATIONS
        if choice not in simulated and room and trials.is_within_limit(choice):
            found = check_demand(trials.scenario(choice), trials.demand, trials.limit)
            simulated[choice] = found.is_confirmed
        return simulated.get(choice, False)

    if not (choice := next(filter(carries, trials.raised(cheapest)), None)):
        return None
    areas, loads = trials.scenario(choice).areas.areas, trials.utilisations(cheapest)
    raised = [n for n in range(len(choice)) if choice[n] != cheapest[n]]
    raised.sort(key=lambda n: (areas[n].id == overload.area, loads[n]))
    choice = _taken_back(choice, cheapest, raised, carries)
    for n in reversed(raised):
        lower = ((*choice[:n], place, *choice[n + 1 :]) for place in range(choice[n])[1:])
        choice = next(filter(carries, lower), choice)
    passed = (each for each, enough in simulated.items() if enough)
    return min(passed, key=lambda each: cost_of(trials.equipment(each)))


def _taken_back(
    choice: Choice, cheapest: Choice, areas: Sequence[int], carries: Callable[[Choice], bool]
) -> Choice:
    """Give these areas their cheapest kinds again: all at once if that will do, else by halves."""
    back = tuple(cheapest[n] if n in areas else place for n, place in enumerate(choice))
    if carries(back):
        return back
    if half := len(areas) // 2:
        for some in (areas[:half], areas[half:]):
            choice = _taken_back(choice, cheapest, some, carries)
    return choice
