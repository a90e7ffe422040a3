"""The answer of `plan_safety`."""

from collections.abc import Sequence

from msgspec import Struct

from junctura.common.result import Result
from junctura.layout.geometry import XY, Line
from junctura.layout.model import Layout
from junctura.layout.schema.track import Facing
from junctura.layout.segments import round_distance
from junctura.safety.costs import BlockingCost
from junctura.safety.guarded import Guarded
from junctura.safety.problems import Problem
from junctura.safety.remedies import Bearable, Remedies


class PlacedSensor(Struct, frozen=True, kw_only=True):
    """A sensor, which detects the head of a train that runs the way it is `facing`."""

    id: str
    role: str
    haul: str
    chainage_m: float
    track: str
    offset_m: float
    facing: Facing
    at: XY | None


class PlacedSection(Struct, frozen=True, kw_only=True):
    """Chainages are those of the first of its `hauls`; `at` and `offset_m` give its start."""

    id: str
    hauls: tuple[str, ...]
    start_m: float
    end_m: float
    track: str
    offset_m: float
    facing: Facing
    at: XY | None
    line: Line | None
    """Its centre line, in the order of travel, if the track is drawn."""
    guards: tuple[str, ...]
    """The switches, crossings and tracks beyond it where trains give way to others."""
    sensors: tuple[PlacedSensor, ...]


class HaulPlan(Struct, frozen=True, kw_only=True):
    """One haul. Gaps are from head to head; None if each train has left before the next starts."""

    id: str
    flow: str
    length_m: float
    interval_s: float
    """Between any two trains on its busiest track."""
    start_gap_m: float | None
    min_gap_m: float | None
    final_gap_m: float | None
    leader_m: tuple[float, ...]
    gap_m: tuple[float, ...]
    """The gap behind the slowest train, with its head at each of `leader_m`."""
    sections: tuple[str, ...]
    section_starts_m: tuple[float, ...]


class SequenceRow(Struct, frozen=True, kw_only=True):
    """What a sensor does when a train of these `hauls` passes it."""

    sensor: str
    hauls: tuple[str, ...]
    kills: str | None
    """In type 1 at once; in type 2 if the section is not clear."""
    requests: str | None
    """The section that comes alive for this train as soon as it is clear."""
    holds: tuple[str, ...]
    """From the moment that it does, these are not clear for any other train."""
    clears: tuple[str, ...]
    """The sections that this train no longer holds back: a request there revives them."""


class Replay(Struct, frozen=True, kw_only=True):
    """A stream of trains through the sections, slow and fast by turns."""

    trains: int
    completed_trains: int
    false_stops: int
    emergency_stops: int
    waits: int
    """Stops to give way where trains meet, and of the trains behind."""
    collisions: int
    switchings: int
    min_gap_m: float | None


class SafetyPlan(Result, frozen=True, kw_only=True):
    """Where the sections go, or the `problems` that make the plan not feasible.

    The interval, gaps, stretches, `bearable` and `cures` are those of the `tightest_haul`.
    """

    feasible: bool
    problems: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    variant: str | None
    """None for the track as drawn."""
    flow: str | None
    placement: str
    blocking: int | None = None
    throughput_t_per_h: float
    braking_distance_m: float | None = None
    required_gap_m: float | None = None
    tightest_haul: str | None = None
    interval_s: float | None = None
    start_gap_m: float | None = None
    min_gap_m: float | None = None
    stretches_m: tuple[float, ...] = ()
    """By the paper's rule, before trimming, whichever placement is used."""
    excess_m: float | None = None
    bearable: Bearable | None = None
    cures: Remedies | None = None
    hauls: tuple[HaulPlan, ...] = ()
    sections: tuple[PlacedSection, ...] = ()
    terminal_sensors: tuple[PlacedSensor, ...] = ()
    """Those that admit a train to a haul, and that see it leave."""
    guarded: tuple[Guarded, ...] = ()
    sequence: tuple[SequenceRow, ...] = ()
    replay: Replay | None = None
    dangerous_sensors: tuple[str, ...] = ()
    """One train missed by any of these can end in a collision."""
    costs: tuple[BlockingCost, ...] = ()
    _layout: Layout

    @property
    def layout(self) -> Layout:
        """The layout with these sections in place of any that it had."""
        sections = {
            each.id: {
                "track": each.track,
                "offset": each.offset_m,
                "length": round_distance(each.end_m - each.start_m),
                "facing": each.facing,
            }
            for each in self.sections
        }
        old = dict.fromkeys(self._layout.description.safety_sections)
        return self._layout.changed({"safety_sections": old | sections})

    @property
    def sensors(self) -> list[PlacedSensor]:
        """Those of the sections, then the terminal ones."""
        return [*(s for each in self.sections for s in each.sensors), *self.terminal_sensors]

    def _main_records(self) -> Sequence[PlacedSection | Problem]:
        return self.sections or self.problems
