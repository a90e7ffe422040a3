"""Format 1 as types: everything that a layout file can say, in SI units."""

from collections.abc import Mapping
from typing import Literal

from junctura.layout.schema.costs import Costs
from junctura.layout.schema.districts import District, LevelCrossing
from junctura.layout.schema.fields import Distance, Length, Part
from junctura.layout.schema.haulage import Safety, SafetySection, Substation
from junctura.layout.schema.hump import Hump, Retarder
from junctura.layout.schema.stated import Stated
from junctura.layout.schema.track import Derailer, Detector, Node, Signal, Station, Track
from junctura.layout.schema.traffic import Traffic
from junctura.layout.schema.trains import Locomotive, Train
from junctura.layout.schema.variants import EquipmentChanges, Variant

FORMAT = 1


class Description(Part, frozen=True, kw_only=True):
    """A whole layout, after any `base` has been laid under it."""

    format: int = FORMAT
    name: str = ""
    credit: str = ""
    """Whose data the layout is made from. Plans and the page show it."""
    schematic: bool = False
    """The coordinates only make a diagram: no length or clearance point is read from them."""
    crs: str = ""
    """The coordinate reference system of `at` and `via`, if they are projected metres."""
    clearance_m: Distance = 15.0
    """How far out a clearance point lies, where the geometry does not tell."""
    clearance_width_m: Length = 3.5
    """How far apart two centre lines are at a clearance point."""
    detectors_complete: bool = True
    """False where only some are known, as on a map: cuts are assumed as if there were none."""
    signals_complete: bool | None = None
    """True where the file has every signal, so that none is assumed. Inferred if left out."""
    running_side: Literal["left", "right"] | None = None
    """The side that trains keep to on double track that states no `normal` direction."""
    standing_length_m: Distance | None = None
    nodes: Mapping[str, Node]
    tracks: Mapping[str, Track]
    signals: Mapping[str, Signal] = {}
    detectors: Mapping[str, Detector] = {}
    derailers: Mapping[str, Derailer] = {}
    stations: Mapping[str, Station] = {}
    level_crossings: Mapping[str, LevelCrossing] = {}
    districts: Mapping[str, District] = {}
    retarders: Mapping[str, Retarder] = {}
    hump: Hump = Hump()
    substations: Mapping[str, Substation] = {}
    safety_sections: Mapping[str, SafetySection] = {}
    safety: Safety = Safety()
    locomotives: Mapping[str, Locomotive] = {}
    trains: Mapping[str, Train] = {}
    traffic: Traffic = Traffic()
    equipment: Mapping[str, EquipmentChanges] = {}
    costs: Costs = Costs()
    variants: Mapping[str, Variant] = {}
    stated: Stated = Stated()
