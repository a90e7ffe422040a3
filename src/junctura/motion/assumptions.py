"""The assumptions about trains and equipment that are shown with a result."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from junctura.common.errors import Assumption
from junctura.common.units import PER_MILLE
from junctura.interlocking.paths import FlowPath
from junctura.layout.model import Layout
from junctura.layout.schema.trains import Train
from junctura.motion.braking import DEFAULT_BRAKING_M_S2
from junctura.motion.equipment import BUILT_IN, MAIN_LINE_KINDS, Equipment, catalogue
from junctura.motion.traction import ROTATING_MASS


def running_assumptions(layout: Layout, paths: Sequence[FlowPath]) -> Iterator[Assumption]:
    used = {path.train for path in paths}
    stated = layout.description.trains or {"": layout.default_train}
    trains = {name: train for name, train in stated.items() if train in used}

    def named(code: str, message: str, names: Sequence[str]) -> Iterator[Assumption]:
        if names:
            yield Assumption(code, message, tuple(filter(None, names)))

    by_forces = {n: t for n, t in trains.items() if t.locomotive or t.tractive_effort}
    by_rates = {n: t for n, t in trains.items() if n not in by_forces}
    message = "Trains run at the lowest limit under their whole length"
    if not any(segment.limits for segment in layout.segments):
        message = "No track has a speed limit: trains may keep their top speed on any leg"
    if not all(train.acceleration_m_s2 for train in by_rates.values()):
        message += ". A train with no `acceleration` gains speed at once"
    yield Assumption("running", message)
    is_graded = any(
        rise for track in layout.description.tracks.values() for _, rise in track.gradient
    )
    message = "Gradients are not used for trains with no `locomotive` or `tractive_effort`"
    yield from named("not-used", message, list(by_rates) * is_graded)
    message = (
        f"A train with no `braking` loses speed at once, and is given {DEFAULT_BRAKING_M_S2:g} "
        f"m/s² for braking distances"
    )
    yield from named("braking-rate", message, [n for n, t in trains.items() if not t.braking_m_s2])
    for name, train in by_forces.items():
        yield Assumption("forces", f"Train {name} {_forces(layout, train)}")
    message = "`acceleration` is not used, as these trains run by their forces"
    yield from named("not-used", message, [n for n, t in by_forces.items() if t.acceleration_m_s2])
    message = "`mass`, `rotating_mass` and `davis` are not used without a `tractive_effort`"
    idle = [n for n, t in by_rates.items() if t.mass_kg or t.davis or t.rotating_mass]
    yield from named("not-used", message, idle)
    message = "`tare` is not used, as `mass` is that of the whole train"
    yield from named(
        "not-used", message, [n for n, t in by_forces.items() if t.mass_kg and t.tare_kg]
    )


def equipment_assumptions(layout: Layout, kinds: Iterable[Equipment]) -> Iterator[Assumption]:
    """Yield the times of each kind, then where those come from that the layout does not set."""
    stated, by_source = catalogue(layout), defaultdict(list)
    for kind in kinds:
        source = _source(kind)
        is_default = stated.get(kind.name) == BUILT_IN.get(kind.name)
        yield _times(kind, source if is_default else "as the layout sets it")
        by_source["" if is_default else " that the layout does not set", source].append(kind.name)
    for (unset, source), names in by_source.items():
        message = f"Equipment times{unset} are {source}"
        yield Assumption("default-equipment", message, tuple(names))


def _source(kind: Equipment) -> str:
    if kind.name not in BUILT_IN:
        return "those of the kind that it is `like`"
    if kind.name in MAIN_LINE_KINDS:
        return "after Pachl for sighting and route setting, and otherwise assumed"
    if kind.is_moving_block:
        return "assumed defaults"
    return "defaults from a calibration on one mine junction"


def _times(kind: Equipment, source: str) -> Assumption:
    message = (
        f"Equipment {kind.name} ({source}): approach {kind.approach_m:g} m, sighting "
        f"{kind.sighting_s:g} s, setting {kind.setting_s:g} s, switching {kind.switching_s:g} s, "
        f"release {kind.release_s:g} s, reserve {kind.reserve_s:g} s"
    )
    return Assumption("equipment", message)


def _forces(layout: Layout, train: Train) -> str:
    pull = "its `tractive_effort`"
    if not train.tractive_effort:
        wire = "its nearest substation" if layout.description.substations else "the rated voltage"
        pull = f"the motors of the {train.locomotive} at {wire}"
    rolling = f"a resistance of {train.resistance / PER_MILLE:g} ‰"
    return (
        f"runs at full power by {pull}, on the mean gradient under it, with "
        f"{'its `davis` resistance, loaded or empty' if train.davis else rolling} and a factor of "
        f"{train.rotating_mass or ROTATING_MASS:g} for rotating mass"
    )
