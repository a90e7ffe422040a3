"""A path as its driver sees it: the zones under it, and the steps in which they are granted."""

from bisect import bisect_right
from collections.abc import Sequence

from msgspec import Struct, structs

from junctura.interlocking.paths import Path
from junctura.layout.segments import SignalPoint, round_distance
from junctura.motion.blocks import Zone, Zoning


class Cover(Struct, frozen=True, gc=False):
    """A zone under the path, from and to distances along it. `range` counts its ranges."""

    zone: Zone
    from_m: float
    to_m: float
    part: int
    segment: int


class Step(Struct, frozen=True, gc=False):
    """Track that is granted at once, from `from_m` to the next step, to a train before `stop_m`."""

    from_m: float
    stop_m: float
    signal: str | None
    """None at the edge of a junction or the start of a move; empty for an assumed block."""
    area: int
    """The area whose equipment works the step."""
    switches: bool = False


def covers_by_visit(path: Path, zoning: Zoning) -> list[list[Cover]]:
    """Return the zones under a path in order, in one list for each time that it is in an area."""
    visits: list[list[Cover]] = []
    area, to_m = -1, 0.0
    for number, (shift_m, covered) in enumerate(path.measured()):
        zoned = zoning.of(covered.segment)
        parts, segment = covered.parts(zoned.borders), covered.segment.index
        from_m = to_m if visits and covered.entered else round_distance(covered.from_m + shift_m)
        last = parts.stop - 1
        for part in parts:
            zone = zoned.zones[part]
            if zone.area != area:
                area = zone.area
                visits.append([])
            to_m = round_distance((zoned.borders[part] if part < last else covered.to_m) + shift_m)
            visits[-1].append(Cover(zone, from_m, to_m, number, segment))
            from_m = to_m
    return visits


def find_steps(path: Path, visits: Sequence[Sequence[Cover]], zoning: Zoning) -> list[Step]:
    """Cut a path at the signals that its equipment sees, and at the edges that none guards."""
    posts = _posts_by_part(path, zoning)
    steps: dict[float, Step] = {}
    by_signal = False
    for visit in visits:
        area, first = visit[0].zone.area, visit[0]
        sees_signals = zoning.equipment[area].signals
        passed = posts[first.part : visit[-1].part + 1] if sees_signals else ()
        own = [p for each in passed for p in each if first.from_m <= p.border_m < visit[-1].to_m]
        if zoning.areas.areas[area].kind == "junction":
            # The last signal before the first switch guards the junction, if it is a main one.
            guard = [p for p in posts[first.part][-1:] if sees_signals and p.kind == "main"]
            own, opens, by_signal = guard + own, not guard, bool(guard or own)
        else:
            # A route that is set by a signal runs on beyond the junction, to the next signal.
            opens = not (by_signal and sees_signals)
        if opens:
            steps[first.from_m] = Step(first.from_m, first.from_m, None, area)
        for post in own:
            steps[post.border_m] = Step(post.border_m, post.at_m, post.id, area)
    _start_moves(path, visits, steps)
    return _with_switches([steps[from_m] for from_m in sorted(steps)], _switches(path, visits))


def _posts_by_part(path: Path, zoning: Zoning) -> list[Sequence[SignalPoint]]:
    """Return the signals on each range, at their distances along the path."""
    signals: list[Sequence[SignalPoint]] = []
    for shift_m, part in path.measured():
        posts = zoning.of(part.segment).posts
        signals.append(
            posts
            and [
                SignalPoint(
                    round_distance(p.at_m + shift_m),
                    p.id,
                    p.kind,
                    round_distance(p.border_m + shift_m),
                )
                for p in posts
                if part.from_m <= p.border_m <= part.to_m
            ]
        )
    return signals


def _switches(path: Path, visits: Sequence[Sequence[Cover]]) -> list[float]:
    """Return where the zone of each switch begins: the next step may start on the switch."""
    last_from_m = {cover.part: cover.from_m for visit in visits for cover in visit}
    return [
        last_from_m[number]
        for number, (_, part) in enumerate(path.measured())
        if part.turn and part.turn.position
    ]


def _start_moves(path: Path, visits: Sequence[Sequence[Cover]], steps: dict[float, Step]) -> None:
    """Begin a step at each reversal. No train waits for a step at a point that it stands beyond."""
    if len(path.moves) == 1 and not path.moves[0].head_m:
        return
    area_from = {cover.from_m: cover.zone.area for visit in visits for cover in visit}
    base_m = 0.0
    for move in path.moves:
        start_m, head_m = round_distance(base_m), round_distance(base_m + move.head_m)
        if start_m in area_from:
            steps.setdefault(start_m, Step(start_m, start_m, None, area_from[start_m]))
        for at_m, step in steps.items():
            if start_m <= at_m and step.stop_m < head_m:
                steps[at_m] = structs.replace(step, stop_m=head_m)
        base_m += move.length_m


def _with_switches(steps: list[Step], switches_m: Sequence[float]) -> list[Step]:
    starts = [step.from_m for step in steps]
    for index in {step_at(starts, at_m) for at_m in switches_m}:
        steps[index] = structs.replace(steps[index], switches=True)
    return steps


def step_at(starts: Sequence[float], at_m: float) -> int:
    """Return the index of the step that holds a point, given where each step starts."""
    return max(bisect_right(starts, at_m) - 1, 0)
