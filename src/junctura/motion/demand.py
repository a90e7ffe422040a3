"""Demand: a factor on every flow, or tonnes to be hauled."""

from msgspec import Struct

from junctura.common.errors import Assumption, input_error
from junctura.common.ranges import Values, listed, read_values, tidy
from junctura.common.units import HOUR_S, Dimension, Quantity
from junctura.common.working_day import working_day_s
from junctura.motion.scenario import Scenario

_SPELLINGS = {"tonnes": "t", "t/day": "t/d", "tpd": "t/d", "tph": "t/h"}


class Demand(Struct, frozen=True):
    """Reads a demand for one scenario, whose flows haul `tonnes` in a period."""

    tonnes: float
    period_s: float

    @classmethod
    def on(cls, scenario: Scenario) -> "Demand":
        return cls(scenario.tonnes, scenario.flows.period_s)

    @property
    def day_s(self) -> float:
        return working_day_s(self.period_s)

    @property
    def quantity(self) -> Quantity:
        """Demand as a quantity whose SI unit is the layout's own traffic."""
        factor = 1 / self.tonnes if self.tonnes else 1.0
        units = {
            "": 1.0,
            "%": 0.01,
            "t": factor,
            "t/d": factor * self.period_s / self.day_s,
            "t/h": factor * self.period_s / HOUR_S,
        }
        return Quantity(Dimension("demand", units, _SPELLINGS), least=0)

    def factor(self, demand: float | str) -> float:
        """Return the factor on every flow that meets a demand.

        >>> Demand(tonnes=10_000, period_s=15 * HOUR_S).factor("1000 t/h")
        1.5
        """
        return self._checked(demand, [self.quantity.option("demand", demand)])[0]

    def factors(self, demands: Values) -> list[float]:
        return self._checked(demands, read_values("demand", self.quantity, demands))

    def _checked(self, given: Values, factors: list[float]) -> list[float]:
        if not self.tonnes and _mentions("t", given):
            message = f"demand '{given}' is in tonnes, but no flow of the layout hauls any"
            fix = "give the layout `traffic` and its trains a `payload`, or give a factor"
            raise input_error("bad-option", message, fix, element="demand")
        return list(map(tidy, factors))

    def assumptions(self, demand: Values) -> list[Assumption]:
        message = f"A day has {self.day_s / HOUR_S:g} working hours"
        if self.day_s == self.period_s:
            message += ": the period of the traffic"
        return [Assumption("working-day", message)] if _mentions("d", demand) else []


def _mentions(unit: str, demands: Values) -> bool:
    return any(isinstance(each, str) and unit in each.casefold() for each in listed(demands))
