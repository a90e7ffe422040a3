"""Equipment and variants, as a layout file states them."""

from collections.abc import Mapping

from junctura.layout.schema.fields import (
    Amount,
    Changes,
    Distance,
    Duration,
    Length,
    Part,
    Speed,
)


class EquipmentChanges(Part, frozen=True):
    """Changes to a built-in kind of equipment, or a new kind that is `like` another."""

    like: str | None = None
    signals: bool | None = None
    sectional_release: bool | None = None
    hand_thrown: bool | None = None
    approach_m: Distance | None = None
    sighting_s: Duration | None = None
    setting_s: Duration | None = None
    switching_s: Duration | None = None
    release_s: Duration | None = None
    overlap_release_s: Duration | None = None
    reserve_s: Duration | None = None
    block_length_m: Length | None = None
    margin_m: Length | None = None
    cost: Amount | None = None
    shared_cost: Amount | None = None


class Variant(Part, frozen=True):
    """One way to equip and work the layout. `lines` and `areas` are exceptions to `equipment`."""

    equipment: str | None = None
    lines: str | None = None
    areas: Mapping[str, str] = {}
    speed_m_s: Speed | None = None
    nodes: Changes = {}
    tracks: Changes = {}
    signals: Changes = {}
    detectors: Changes = {}
    derailers: Changes = {}
    stations: Changes = {}
    level_crossings: Changes = {}
    retarders: Changes = {}
    substations: Changes = {}
    safety_sections: Changes = {}
    trains: Changes = {}
    traffic: Changes = {}

    @property
    def changes(self) -> dict[str, Changes]:
        """The parts of the layout that it changes."""
        return {part: getattr(self, part) for part in CHANGEABLE_PARTS if getattr(self, part)}


CHANGEABLE_PARTS = (
    "nodes", "tracks", "signals", "detectors", "derailers", "stations", "level_crossings",
    "retarders", "substations", "safety_sections", "trains", "traffic",
)  # fmt: skip

EQUIPPED = Variant(equipment="auto_interlocking", lines="line_block")
DEFAULT_VARIANTS = {"unequipped": Variant(equipment="none"), "equipped": EQUIPPED}
MAIN_LINE_VARIANTS = {
    "unequipped": Variant(equipment="mechanical"),
    "equipped": Variant(equipment="main_line", lines="main_line"),
}
"""No main line is worked by crews who throw the switches, so its baseline has signal boxes."""
