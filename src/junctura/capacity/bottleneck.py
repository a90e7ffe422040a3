"""The pairwise utilisation alone, for studies that need it many times over."""

from collections.abc import Callable

from msgspec import Struct

from junctura.capacity.growth import Growth, most_demand
from junctura.capacity.occupancy import Loads
from junctura.common.errors import Assumption
from junctura.common.ranges import tidy
from junctura.interlocking.areas import AreaKind
from junctura.motion.scenario import Scenario

PAIRWISE = Assumption(
    "pairwise",
    "Utilisation is the pairwise model's: trains come in random order, and each waits only for "
    "the one before. That can flatter a busy junction; `capacity` shows by how much",
)


class Bottleneck(Struct, frozen=True):
    """The most loaded area, which is None if no train runs, and the trains that pass it."""

    area: str | None
    utilisation: float
    trains: float
    name: str | None = None


def rank(utilisation: float, kind: AreaKind, area: str) -> tuple[float, AreaKind, str]:
    """Sort the most loaded area first; of those equal but for rounding, junctions by their id."""
    return -tidy(utilisation), kind, area


class LoadedArea(Struct, frozen=True):
    id: str
    name: str
    kind: AreaKind
    growth: Growth
    output: float
    services: float
    """The trains of each kind that pass it at a demand of 1."""


class Bottlenecks(Struct, frozen=True):
    """The areas that may be the bottleneck at some demand. With no services, that is one."""

    areas: tuple[LoadedArea, ...]

    @classmethod
    def of(cls, scenario: Scenario) -> "Bottlenecks":
        return cls.under(Loads(scenario))

    @classmethod
    def under(cls, loads: Loads) -> "Bottlenecks":
        areas = []
        for area, load in zip(loads.scenario.areas.areas, loads, strict=True):
            if load.trains.any():
                services = load.passing_trains(0.0)
                output = load.passing_trains() - services
                growth = loads.growth(load)
                areas.append(LoadedArea(area.id, area.name, area.kind, growth, output, services))
        in_proportion = sorted((a for a in areas if not a.growth.services), key=_rank_at(1.0))
        return cls((*in_proportion[:1], *(area for area in areas if area.growth.services)))

    def at(self, demand: float) -> Bottleneck:
        if not (worst := min(self.areas, key=_rank_at(demand), default=None)):
            return Bottleneck(None, 0.0, 0.0)
        trains = worst.output * demand + worst.services
        return Bottleneck(worst.id, worst.growth.utilisation(demand), trains, worst.name)

    def most_demand(self, limit: float) -> float | None:
        return most_demand((area.growth for area in self.areas), limit)


def bottleneck(scenario: Scenario, demand: float = 1.0) -> Bottleneck:
    return Bottlenecks.of(scenario).at(demand)


def _rank_at(demand: float) -> Callable[[LoadedArea], tuple[float, AreaKind, str]]:
    return lambda area: rank(area.growth.utilisation(demand), area.kind, area.id)
