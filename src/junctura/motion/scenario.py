"""A layout made ready for timing: one variant, with its areas, paths and equipment."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from msgspec import Struct, structs

from junctura.common.errors import Assumption
from junctura.common.units import TONNE_KG
from junctura.interlocking.areas import Areas, find_areas, standing_length_m
from junctura.interlocking.flows import Flows, find_flows
from junctura.interlocking.paths import FlowPath
from junctura.layout.model import Layout
from junctura.layout.schema.fields import SPEED
from junctura.layout.schema.trains import DEFAULT_TRAIN, Train
from junctura.motion.blocks import KnownLanes, Zoning
from junctura.motion.equipment import BUILT_IN, Equipment, equip, kinds_in_use


class Scenario(Struct, frozen=True):
    """What stays fixed while trains are timed. Replace a field to ask "what if"."""

    layout: Layout
    variant: str
    areas: Areas
    flows: Flows
    equipment: Sequence[Equipment]
    speed_m_s: float | None = None
    """Replaces every train's own top speed; the limits on the track still hold."""
    known_segments: KnownLanes = {}
    """Shared with every "what if" that is made from this scenario."""

    @property
    def paths(self) -> Sequence[FlowPath]:
        """The paths, with their trains at the scenario's speed."""
        if self.speed_m_s is None:
            return self.flows.paths
        return [
            structs.replace(path, train=structs.replace(path.train, speed_m_s=self.speed_m_s))
            for path in self.flows.paths
        ]

    @property
    def zoning(self) -> Zoning:
        return Zoning(self.layout, self.areas, self.equipment, self.known_segments)

    @property
    def top_speed_m_s(self) -> float:
        """The speed of the fastest train."""
        return max((p.train.speed_m_s for p in self.paths), default=DEFAULT_TRAIN.speed_m_s)

    @property
    def tonnes(self) -> float:
        """What the stated flows haul in a period. Assumed traffic hauls nothing."""
        paths = () if self.flows.assumed else self.flows.paths
        return sum(path.trains * path.payload_kg for path in paths) / TONNE_KG

    def with_trains(self, change: Callable[[Train], Train]) -> "Scenario":
        """Return the scenario with every type of train changed. Its areas stay as they are."""
        described = self.layout.description
        own = described.trains or {"assumed": DEFAULT_TRAIN}
        trains = {name: change(train) for name, train in own.items()}
        fixed_m = standing_length_m(self.layout)
        described = structs.replace(described, trains=trains, standing_length_m=fixed_m)
        layout = replace(self.layout, description=described)
        # Where a train stands and reverses depends on its length, so the paths are found anew.
        flows = structs.replace(find_flows(layout, self.areas), assumptions=self.flows.assumptions)
        return structs.replace(self, layout=layout, flows=flows)

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        speed = []
        if self.speed_m_s:
            message = f"Every train's top speed is set to {SPEED.show(self.speed_m_s)}"
            speed = [Assumption("speed", message)]
        return (
            *self.flows.assumptions,
            *speed,
            *_running_assumptions(self.layout, self.flows.paths),
            *map(_equipment_assumption, kinds_in_use(self.equipment)),
            *self.layout.assumptions,
            *self.areas.assumptions,
        )


def prepare(
    layout: Layout, variant: str | None = None, speed: float | str | None = None
) -> Scenario:
    """Return the scenario of a variant. `speed` is in km/h, or text with a unit."""
    name, stated = layout.variant(variant)
    speed_m_s = stated.speed_m_s if speed is None else SPEED.option("speed", speed)
    layout = layout.as_in(name)
    areas = find_areas(layout)
    equipment = equip(layout, name, areas)
    return Scenario(layout, name, areas, find_flows(layout, areas), equipment, speed_m_s)


def prepare_each(layout: Layout, variants: Iterable[str]) -> list[Scenario]:
    """Return the scenario of each variant. Those that leave the layout as it is share its paths."""
    scenarios: list[Scenario] = []
    for name, stated in map(layout.variant, variants):
        unchanged = next((each for each in scenarios if each.layout is layout), None)
        if unchanged is None or stated.changes:
            scenarios.append(prepare(layout, name))
        else:
            equipment = equip(layout, name, unchanged.areas)
            own = {"variant": name, "equipment": equipment, "speed_m_s": stated.speed_m_s}
            scenarios.append(structs.replace(unchanged, **own))
    return scenarios


def _running_assumptions(layout: Layout, paths: Sequence[FlowPath]) -> list[Assumption]:
    trains = {path.train for path in paths}
    message = "Trains run at the lowest limit under their whole length, whatever the gradient"
    tracks = layout.description.tracks.values()
    if not any(track.speed_m_s or track.speed_backward_m_s for track in tracks):
        message = "No track has a speed limit: trains keep their top speed on any leg or gradient"
    if not all(train.acceleration_m_s2 and train.braking_m_s2 for train in trains):
        message += "; without `acceleration` and `braking` they change speed at once"
    return [Assumption("running", message)]


def _equipment_assumption(kind: Equipment) -> Assumption:
    source = "as the layout sets it"
    if kind == BUILT_IN.get(kind.name):
        calibrated = "defaults from a calibration on one mine junction"
        source = "assumed defaults" if kind.is_moving_block else calibrated
    message = (
        f"Equipment {kind.name} ({source}): approach {kind.approach_m:g} m, sighting "
        f"{kind.sighting_s:g} s, setting {kind.setting_s:g} s, switching {kind.switching_s:g} s, "
        f"release {kind.release_s:g} s, reserve {kind.reserve_s:g} s"
    )
    return Assumption("equipment", message)
