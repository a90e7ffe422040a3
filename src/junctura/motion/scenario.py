"""A layout made ready for timing: one variant, with its areas, paths and equipment."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from msgspec import Struct, structs

from junctura.common.errors import Assumption
from junctura.common.units import TONNE_KG
from junctura.interlocking.areas import Areas, find_areas, standing_length_m
from junctura.interlocking.flows import Flows, find_flows
from junctura.interlocking.paths import FlowPath, Path
from junctura.layout.model import Layout
from junctura.layout.schema.fields import SPEED
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.traffic import Traffic
from junctura.layout.schema.trains import Train
from junctura.motion.assumptions import equipment_assumptions, running_assumptions
from junctura.motion.blocks import BlockPlan, BlockTable
from junctura.motion.equipment import Equipment, equip, kinds_in_use

_AT_SIGNAL_M = 0.001


class Scenario(Struct, frozen=True):
    """What stays fixed while trains are timed. Replace a field to ask "what if"."""

    layout: Layout
    variant: str
    areas: Areas
    flows: Flows
    equipment: Sequence[Equipment]
    blocks: BlockTable
    """Shared with every "what if" that is made from this scenario."""
    signals_complete: bool
    speed_m_s: float | None = None
    """Replaces every train's own top speed; the limits on the track still hold."""

    @property
    def paths(self) -> Sequence[FlowPath]:
        """The paths, with their trains at the scenario's speed."""
        return list(map(self.at_speed, self.flows.paths)) if self.speed_m_s else self.flows.paths

    @property
    def top_speed_m_s(self) -> float:
        """The speed of the fastest train."""
        return max(
            (p.train.speed_m_s for p in self.paths), default=self.layout.default_train.speed_m_s
        )

    @property
    def tonnes(self) -> float:
        """What the stated flows haul in a period. Assumed traffic hauls nothing."""
        paths = () if self.flows.assumed else self.flows.paths
        return sum(path.trains * path.output_kg for path in paths) / TONNE_KG

    def at_speed(self, path: FlowPath) -> FlowPath:
        speed_m_s = self.speed_m_s or path.train.speed_m_s
        return structs.replace(path, train=structs.replace(path.train, speed_m_s=speed_m_s))

    def block_plan(self) -> BlockPlan:
        return BlockPlan(self.blocks, self.equipment, self.signals_complete)

    def with_trains(self, change: Callable[[Train], Train]) -> "Scenario":
        """Return the scenario with every type of train changed. Its areas stay as they are."""
        own = self.layout.description.trains or {"assumed": self.layout.default_train}
        trains = {name: change(train) for name, train in own.items()}
        return self._with(trains=trains, standing_length_m=standing_length_m(self.layout))

    def with_traffic(self, traffic: Traffic) -> "Scenario":
        """Return the scenario with other flows or fleets. Its areas stay as they are."""
        return self._with(traffic=traffic)

    def _with(self, **changes: object) -> "Scenario":
        # Where a train stands and reverses depends on these, so the paths are found anew.
        layout = replace(
            self.layout, description=structs.replace(self.layout.description, **changes)
        )
        flows = structs.replace(find_flows(layout, self.areas), assumptions=self.flows.assumptions)
        return structs.replace(self, layout=layout, flows=flows)

    @property
    def signalling(self) -> Assumption:
        stated = self.layout.description.signals_complete is not None
        how = (
            "as the layout says"
            if stated
            else "as a main signal stands before every flow's first switch"
        )
        message = (
            f"The signalling is taken as complete, {how}: no signal is assumed, nor any block "
            f"unless the layout states a `block_length`"
        )
        if not self.signals_complete:
            message = (
                "The signalling is taken as incomplete, so signals are assumed where they are "
                "missing. If the layout has them all, set `signals_complete: true`"
            )
        return Assumption("signals-complete", message)

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return (
            *self.flows.assumptions,
            *self._speed_assumption(),
            *running_assumptions(self.layout, self.flows.paths),
            *equipment_assumptions(self.layout, kinds_in_use(self.equipment)),
            *self.layout.assumptions,
            *self.areas.assumptions,
        )

    def _speed_assumption(self) -> Iterator[Assumption]:
        if self.speed_m_s:
            message = f"Every train's top speed is set to {SPEED.show(self.speed_m_s)}"
            yield Assumption("speed", message)


def prepare(
    layout: Layout,
    variant: str | None = None,
    speed: float | str | None = None,
    *,
    as_drawn: bool = False,
) -> Scenario:
    """Return the scenario of a variant. `speed` is in km/h, or text with a unit.

    `as_drawn` takes only the variant's equipment, and none of its changes to the layout.
    """
    name = layout.variant(variant)[0]
    return prepare_changed(
        layout if as_drawn else layout.as_in(name), name, speed, lenient=as_drawn
    )


def prepare_changed(
    layout: Layout, name: str, speed: float | str | None = None, *, lenient: bool = False
) -> Scenario:
    """Return the scenario of a layout in which the changes of variant `name` are already made."""
    speed_m_s = layout.variant(name)[1].speed_m_s if speed is None else SPEED.option("speed", speed)
    areas = find_areas(layout)
    equipment = equip(layout, name, areas, lenient=lenient)
    flows = find_flows(layout, areas)
    complete = layout.description.signals_complete
    if complete is None:
        has_mains = any(signal.kind == "main" for signal in layout.description.signals.values())
        complete = has_mains and all(_is_guarded(each.path) for each in flows.paths)
    blocks = BlockTable(layout, areas)
    return Scenario(layout, name, areas, flows, equipment, blocks, complete, speed_m_s)


def prepare_each(
    layout: Layout, variants: Iterable[str | None], speed: float | str | None = None
) -> list[Scenario]:
    """Return the scenario of each variant. Those that leave the layout as it is share its paths."""
    scenarios: list[Scenario] = []
    for name, stated in map(layout.variant, variants):
        unchanged = next((each for each in scenarios if each.layout is layout), None)
        if unchanged is None or stated.changes:
            scenarios.append(prepare(layout, name, speed))
        else:
            speed_m_s = stated.speed_m_s if speed is None else unchanged.speed_m_s
            own = {"equipment": equip(layout, name, unchanged.areas), "speed_m_s": speed_m_s}
            scenarios.append(structs.replace(unchanged, variant=name, **own))
    return scenarios


def _is_guarded(path: Path) -> bool:
    """Tell whether a train passes a main signal before it reaches any switch or crossing."""
    for shift_m, part in path.measured():
        from_m = max(part.from_m, path.head_m - shift_m) - _AT_SIGNAL_M
        mains = (signal for signal in part.segment.signals if signal.kind == "main")
        if any(from_m <= max(s.at_m, s.border_m) and s.border_m <= part.to_m for s in mains):
            return True
        if part.turn and part.segment.end[1] not in NODE_KINDS["link"].ports and from_m < part.to_m:
            return False
    return True
