"""Demand: a factor on every flow but the services, or tonnes to be hauled."""

from collections.abc import Iterator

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
    shifts: float | None = None
    services: tuple[str, ...] = ()

    @classmethod
    def on(cls, scenario: Scenario) -> "Demand":
        flows, traffic = scenario.flows, scenario.layout.description.traffic
        services = tuple(name for name, flow in flows.stated.items() if flow.service)
        return cls(scenario.tonnes, flows.period_s, traffic.shifts, services)

    @property
    def day_s(self) -> float:
        return working_day_s(self.period_s, self.shifts)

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

    def assumptions(self, demand: Values) -> Iterator[Assumption]:
        """Say how a demand was read."""
        if _mentions("d", demand):
            yield Assumption("working-day", self._day())
        if _mentions("t", demand) and len(factors := self.factors(demand)) == 1:
            message = (
                f"The demand is read as {factors[0] * self.tonnes:,.0f} t in each period of "
                f"{self.period_s / HOUR_S:g} h, which is {factors[0]:.4g} times the file's traffic"
            )
            yield Assumption("demand", message)
        if self.services:
            message = "Services count for no tonnes, and keep their trains at any demand"
            yield Assumption("services", message, self.services)

    def _day(self) -> str:
        hours = f"A day has {self.day_s / HOUR_S:g} working hours"
        if self.shifts:
            return f"{hours}: {self.shifts:g} times the shift of {self.period_s / HOUR_S:g} h"
        if self.day_s == self.period_s:
            return f"{hours}: the period of the traffic. If that is one shift, state `shifts`"
        return hours


def _mentions(unit: str, demands: Values) -> bool:
    return any(isinstance(each, str) and unit in each.casefold() for each in listed(demands))
