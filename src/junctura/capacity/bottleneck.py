"""The pairwise utilisation alone, for studies that need it many times over."""

from msgspec import Struct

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


def rank(utilisation: float, kind: AreaKind, area: str) -> tuple[float, AreaKind, str]:
    """Sort the most loaded area first; of those equal but for rounding, junctions by their id."""
    return -tidy(utilisation), kind, area


def bottleneck(scenario: Scenario) -> Bottleneck:
    loads, areas = Loads(scenario), scenario.areas.areas
    figures = loads.utilisations()
    worst = min(range(len(areas)), key=lambda n: rank(figures[n], areas[n].kind, areas[n].id))
    area = areas[worst].id if figures[worst] else None
    return Bottleneck(area, figures[worst], loads.of(worst).passing_trains)
