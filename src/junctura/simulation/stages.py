"""A journey in stages: what a train asks for at each place where it can be held, and what it frees.

The times are the blocking times of `motion`. A train that is held at a stage does all that follows
so much later, and meanwhile keeps every zone that its tail has not cleared.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from msgspec import Struct

from junctura.interlocking.paths import FlowPath
from junctura.layout.segments import round_distance
from junctura.motion.blocking_times import Timing
from junctura.motion.blocks import Zone


class Leg(Struct, frozen=True, eq=False):
    """One flow's part of a journey, after which the train stands for `pause_s`.

    One that `runs_off` the layout, over a boundary, holds no track in that time.
    """

    path: FlowPath
    timing: Timing
    pause_s: float = 0.0
    runs_off: bool = False

    @property
    def arrival_s(self) -> float:
        """When the head is at the end of the path, and any stop there is over."""
        running, path = self.timing.running, self.path.path
        return (
            running.end_s if path.ends_standing else running.leaves(round_distance(path.length_m))
        )


@dataclass(eq=False)
class Stage:
    """Zones that are granted at once, to a train whose head waits `gate_m` along its leg."""

    leg: Leg
    number: int
    """Which of the journey's legs that is."""
    gate_m: float
    signal: str | None
    ask_s: float
    """When a train that is never held asks, counted from the start of its journey."""
    leg_start_s: float
    takes: list[Zone] = field(default_factory=list)
    frees: list[tuple[Zone, float]] = field(default_factory=list)
    """Each zone with how long after the grant it is free again."""
    standing: set[Zone] = field(default_factory=set)
    """What the train holds while it waits for this stage."""
    standing_segments: set[int] = field(default_factory=set)
    segments: set[int] = field(default_factory=set)
    next_gate_m: float | None = None
    """None for the last stage of a leg."""
    run_s: float = 0.0
    """From the grant until the train asks for its next stage, or has ended its journey."""

    @property
    def clock_s(self) -> float:
        """What the leg's own clock shows at the grant."""
        return self.ask_s - self.leg_start_s


@dataclass
class _Tenure:
    """One zone, held from one stage until the head is `clear_m` along the journey."""

    zone: Zone
    first: int
    clear_m: float
    finish_s: float
    segments: set[int]
    last: int = 0


def find_stages(legs: Sequence[Leg]) -> list[Stage]:
    """Return the stages of a train that runs these legs without leaving the track between them."""
    stages: list[Stage] = []
    tenures: list[_Tenure] = []
    gates_m: list[float] = []
    base_m = start_s = 0.0
    for number, leg in enumerate(legs):
        own, of_step = _leg_stages(leg, number, start_s)
        tenures += _leg_tenures(leg, of_step, len(stages), base_m, start_s)
        stages += own
        gates_m += [round_distance(base_m + stage.gate_m) for stage in own]
        base_m += leg.path.path.length_m
        start_s += leg.arrival_s + leg.pause_s
    # Zones are granted in the order of travel, even where a later one takes longer to set.
    for later, earlier in pairwise(reversed(stages)):
        earlier.ask_s = min(earlier.ask_s, later.ask_s)
    for tenure in tenures:
        tenure.last = max(bisect_left(gates_m, tenure.clear_m) - 1, tenure.first)
    return _filled(stages, _joined(tenures, stages), start_s)


def _leg_stages(leg: Leg, number: int, start_s: float) -> tuple[list[Stage], list[int]]:
    """Return a leg's stages, still empty, and the stage of each of its steps."""
    path, timing = leg.path.path, leg.timing
    bases_m = accumulate((move.length_m for move in path.moves), initial=0.0)
    bodies = [
        (round_distance(m), round_distance(m + move.head_m))
        for m, move in zip(bases_m, path.moves, strict=False)
    ]
    # The first stage lets a train in; one that starts from a stand gets just the track under it.
    stages = [Stage(leg, number, 0.0, None, start_s, start_s)]
    of_step = []
    for step, set_s in zip(timing.steps, timing.set_s, strict=True):
        gate_m = min(step.stop_m, step.from_m)
        gate_m = next((tail_m for tail_m, head_m in bodies if tail_m <= gate_m <= head_m), gate_m)
        if gate_m > stages[-1].gate_m or (len(stages) == 1 and path.moves[0].head_m):
            stages.append(Stage(leg, number, gate_m, None, start_s + set_s, start_s))
        stages[-1].ask_s = min(stages[-1].ask_s, start_s + set_s)
        stages[-1].signal = step.signal or stages[-1].signal
        of_step.append(len(stages) - 1)
    return stages, of_step


def _leg_tenures(
    leg: Leg, of_step: Sequence[int], stages_before: int, base_m: float, start_s: float
) -> Iterator[_Tenure]:
    path = leg.path.path
    pause_s = 0.0 if leg.runs_off else leg.pause_s
    head_m, length_m = path.moves[0].head_m, round_distance(path.length_m)
    for visit, holds in zip(leg.timing.visits, leg.timing.holds, strict=True):
        for hold in holds:
            cover, clear_m = hold.cover, round_distance(hold.until_m + leg.path.train.length_m)
            first = stages_before + (0 if cover.from_m < head_m else of_step[hold.step])
            finish_s = start_s + visit.blocked[cover.zone][1]
            finish_s += pause_s if clear_m > length_m else 0.0
            yield _Tenure(
                cover.zone, first, round_distance(base_m + clear_m), finish_s, {cover.segment}
            )


def _joined(tenures: Sequence[_Tenure], stages: Sequence[Stage]) -> list[_Tenure]:
    """Make one tenure of two where a train needs a zone again before it has given it up."""
    latest: dict[Zone, _Tenure] = {}
    joined = []
    for tenure in sorted(tenures, key=lambda tenure: tenure.first):
        held = latest.get(tenure.zone)
        if held and (tenure.first <= held.last or stages[tenure.first].ask_s < held.finish_s):
            held.last = max(held.last, tenure.last)
            held.finish_s = max(held.finish_s, tenure.finish_s)
            held.segments |= tenure.segments
        else:
            latest[tenure.zone] = tenure
            joined.append(tenure)
    return joined


def _filled(stages: Sequence[Stage], tenures: Sequence[_Tenure], end_s: float) -> list[Stage]:
    """Enter the tenures, and drop the stages within a leg that have nothing new to ask for."""
    for tenure in tenures:
        stages[tenure.first].takes.append(tenure.zone)
        stages[tenure.first].segments |= tenure.segments
    kept = [
        n
        for n, stage in enumerate(stages)
        if stage.takes or not n or stages[n - 1].number != stage.number
    ]
    for tenure in tenures:
        span = kept[bisect_left(kept, tenure.first) : bisect_left(kept, tenure.last + 1)]
        last = stages[span[-1]]
        last.frees.append((tenure.zone, max(tenure.finish_s - last.ask_s, 0.0)))
        for n in span[1:]:
            stages[n].standing.add(tenure.zone)
            stages[n].standing_segments |= tenure.segments
    for stage, following in pairwise(stages[n] for n in kept):
        stage.run_s = following.ask_s - stage.ask_s
        stage.next_gate_m = following.gate_m if following.number == stage.number else None
    stages[kept[-1]].run_s = end_s - stages[kept[-1]].ask_s
    return [stages[n] for n in kept]
