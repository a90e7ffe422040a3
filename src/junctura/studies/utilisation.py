"""The pairwise utilisation alone, for studies that need it many times over."""

from msgspec import Struct

from junctura.capacity.pairwise import pairwise_model
from junctura.interlocking.areas import AreaKind
from junctura.layout.findings import Assumption
from junctura.studies.loads import AreaLoad, Loads
from junctura.studies.ranges import tidy
from junctura.studies.scenario import Scenario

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


def utilisation_of(scenario: Scenario, load: AreaLoad) -> float:
    if not load.paths:
        return 0.0
    model = pairwise_model(load.trains, load.intervals_s())
    return model.utilisation(scenario.flows.period_s, scenario.equipment[load.area].reserve_s)


def rank(utilisation: float, kind: AreaKind, area: str) -> tuple[float, AreaKind, str]:
    """Sort the most loaded area first; of those equal but for rounding, junctions by their id."""
    return -tidy(utilisation), kind, area


def bottleneck(scenario: Scenario) -> Bottleneck:
    areas = scenario.areas.areas
    utilisation, load = min(
        ((utilisation_of(scenario, load), load) for load in Loads(scenario)),
        key=lambda each: rank(each[0], areas[each[1].area].kind, areas[each[1].area].id),
    )
    area = areas[load.area].id if utilisation else None
    return Bottleneck(area, utilisation, float(load.trains.sum()))
