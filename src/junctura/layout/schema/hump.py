"""A hump yard's retarders and wagons, as a layout file states them."""

from collections.abc import Mapping
from typing import Annotated

from junctura.common import units
from junctura.common.units import Quantity
from junctura.layout.schema.fields import Distance, OnTrack, Part, Speed
from junctura.layout.schema.track import Facing

_FASTEST_M_S = 100.0

RESISTANCE = Quantity(
    units.Dimension(
        "resistance", {**units.GRADIENT.units, "N/kN": units.PER_MILLE}, units.GRADIENT.spellings
    ),
    least=0,
    most=1,
)
WAGON_SPEED = Quantity(units.SPEED, least=0, most=_FASTEST_M_S)
FILL = Quantity(units.SHARE, least=0, most=1)

Resistance = Annotated[float, RESISTANCE]
WagonSpeed = Annotated[float, WAGON_SPEED]


class Retarder(OnTrack, frozen=True):
    """The point at which a retarder releases its wagons, in the direction that it is `facing`."""

    facing: Facing = "forward"
    speed_error_m_s: WagonSpeed | None = None


class Hump(Part, frozen=True):
    """How wagons roll, and how well they are aimed."""

    rollers: Mapping[str, Resistance] = {}
    """The resistance of each kind of wagon."""
    fill: tuple[Annotated[float, FILL], ...] = ()
    """The shares of each track that standing wagons take up."""
    arrival_speed_m_s: WagonSpeed | None = None
    impact_speed_m_s: Speed | None = None
    speed_error_m_s: WagonSpeed | None = None
    resistance_error: Resistance | None = None
    distance_error_m: Distance | None = None
