"""Running heavier, longer or faster trains on the same layout, and the faults that this causes."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from msgspec import structs

from junctura.common.errors import Finding
from junctura.layout.schema.trains import Train
from junctura.motion.blocking_times import BlockingTimes, Timing
from junctura.motion.scenario import Scenario, prepare
from junctura.motion.train_faults import train_warnings


def runs_by_forces(scenario: Scenario) -> bool:
    return any(path.train.locomotive or path.train.tractive_effort for path in scenario.flows.paths)


def with_payload(train: Train, payload_kg: float) -> Train:
    """Return a train with another payload. A stated `mass` includes that, and so changes too."""
    mass_kg = train.mass_kg and train.mass_kg - train.payload_kg + payload_kg
    return structs.replace(train, payload_kg=payload_kg, mass_kg=mass_kg)


def with_other_trains(scenario: Scenario, trains: Mapping[str, Train]) -> Scenario:
    """Return the scenario as if its file had these trains, which may no longer fit a loop."""
    described = structs.replace(scenario.layout.description, trains=dict(trains))
    layout = replace(scenario.layout, description=described)
    other = prepare(layout, scenario.variant, as_drawn=True)
    return structs.replace(other, speed_m_s=scenario.speed_m_s)


def reached_m_s(timing: Timing) -> float:
    """Return the highest speed of a train's run."""
    return max(max(p.speed_m_s, p.speed_at(p.to_m)) for p in timing.trajectory.phases)


def faults_of(times: BlockingTimes) -> Iterator[Finding]:
    """Yield the trains that get through, but could not start again or could not stop."""
    for timing in times.timings:
        yield from train_warnings(times.plan.layout, timing)
