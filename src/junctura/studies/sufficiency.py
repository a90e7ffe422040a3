"""Checking by simulation that the whole layout carries a demand, before a study advises it."""

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import Scenario
from junctura.simulation.sustained import sustained


class Overload(Struct, frozen=True):
    """A simulation falls short of the demand."""

    most_demand: float
    """The limit times what it sustains, as a factor on the layout's own traffic."""
    area: str | None
    """The area that causes the queue; None if trains do not wait for each other."""


class Sufficiency(Struct, frozen=True):
    checked: bool = False
    overload: Overload | None = None

    @property
    def is_confirmed(self) -> bool:
        return self.checked and not self.overload

    @property
    def assumption(self) -> Assumption:
        if self.checked:
            message = (
                "The demand is checked by the seeded simulation of `capacity`, and must be within "
                "the limit times what that sustains. Its figure is good to about 2 %"
            )
            return Assumption("capacity-check", message)
        message = (
            "The result is not checked by simulation, which is run only for stated traffic that "
            "is within the limit in every area, and only if it does not take too long"
        )
        return Assumption("capacity-unchecked", message)


def check_demand(scenario: Scenario, demand: float, limit: float) -> Sufficiency:
    """Simulate a scenario as `capacity` does, until it has shown that it carries the demand."""
    if scenario.flows.assumed or not demand:
        return Sufficiency()
    found = sustained(BlockingTimes(scenario), enough=demand / limit, services=1 / limit)
    if not found or found.factor >= demand / limit:
        return Sufficiency(checked=found is not None)
    area = None if found.cause is None else scenario.areas.areas[found.cause].id
    return Sufficiency(checked=True, overload=Overload(limit * found.factor, area))
