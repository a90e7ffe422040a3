"""Trials of equipment on the whole layout, and what each proves about other choices."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import Struct, structs

from junctura.capacity.growth import Growth
from junctura.capacity.headways import Floats
from junctura.capacity.occupancy import Loads
from junctura.motion.equipment import Equipment
from junctura.motion.scenario import Scenario
from junctura.studies.plan.influence import Choice, Dependencies, Given, Influence

ROUNDING = 1 + 1e-9


class Bound(Struct, frozen=True):
    """The least that an area's utilisation can be under any choice within `given`."""

    area: int
    utilisation: float
    given: Given


class EquipmentTrials:
    """Times the layout under choices of equipment, each once, at the demand in question."""

    def __init__(
        self, scenario: Scenario, offer: Sequence[Equipment], demand: float, limit: float
    ) -> None:
        self._scenario, self.demand, self.limit = scenario, demand, limit
        self._influence = Influence(scenario, offer)
        self._made: dict[Choice, list[Growth]] = {}
        self.menus = self._influence.menus
        self.bare: Choice = (0,) * len(self.menus)
        self.bounds: dict[tuple[int, Given], Bound] = {}
        """What the trials prove wherever an area was over the limit."""
        self.lowest = np.full(len(self.menus), np.inf)

    def equipment(self, choice: Choice) -> list[Equipment]:
        return [menu.kinds[n] for menu, n in zip(self.menus, choice, strict=True)]

    def scenario(self, choice: Choice) -> Scenario:
        return structs.replace(self._scenario, equipment=self.equipment(choice))

    def growths(self, choice: Choice) -> list[Growth]:
        """Return how each area's utilisation grows with demand."""
        if choice not in self._made:
            self._made[choice] = self._tried(choice)
        return self._made[choice]

    def utilisations(self, choice: Choice) -> Floats:
        return np.array([growth.utilisation(self.demand) for growth in self.growths(choice)])

    def is_within_limit(self, choice: Choice) -> bool:
        return bool(self.utilisations(choice).max() <= self.limit * ROUNDING)

    def raised(self, choice: Choice) -> Iterator[Choice]:
        """Yield a choice with each kind in turn, or the nearest below it, wherever trains run."""
        in_use = self.utilisations(choice) > 0
        for cost in sorted({kind.cost for menu in self.menus for kind in menu.kinds}):
            yield tuple(
                max(own, sum(kind.cost <= cost for kind in menu.kinds) - 1) if used else own
                for menu, own, used in zip(self.menus, choice, in_use, strict=True)
            )

    def _tried(self, choice: Choice) -> list[Growth]:
        loads, found = Loads(self.scenario(choice)), []
        bearing = Dependencies(loads.times)
        for load in loads:
            found.append(growth := loads.growth(load))
            utilisation = growth.utilisation(self.demand)
            self.lowest[load.area] = min(self.lowest[load.area], utilisation)
            if utilisation > self.limit:
                given = self._influence.no_better(load, bearing, choice)
                bound = Bound(load.area, utilisation, given)
                known = self.bounds.get((load.area, given), bound)
                self.bounds[load.area, given] = max(bound, known, key=lambda b: b.utilisation)
        return found
