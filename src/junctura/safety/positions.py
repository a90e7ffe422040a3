"""A plan's positions on the track and its wiring, as surveyors and electricians need them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from junctura.layout.geometry import XY, Line
from junctura.layout.model import Layout
from junctura.layout.schema.track import Facing
from junctura.layout.segments import Span
from junctura.safety.hauls import Haul
from junctura.safety.level import Level
from junctura.safety.results import (
    HaulPlan,
    PlacedSection,
    PlacedSensor,
    SequenceRow,
)
from junctura.safety.wiring import Block, SectionControl, Sensor, Wiring, drawn_in

GAP_TOLERANCE_M = 0.1
"""The curve of the gap is thinned out as far as it stays within this."""
_DIGITS = 3
_TERMINAL_ROLES = ("start", "end")


def haul_plans(level: Level, wiring: Wiring | None) -> Iterator[HaulPlan]:
    for number, (haul, chase) in enumerate(zip(level.hauls, level.chases, strict=True)):
        leader_m, gaps_m = chase.gaps_m()
        curve = _thinned(np.column_stack([leader_m, gaps_m]).tolist())
        controls = wiring.lines[number].controls if wiring else ()
        yield HaulPlan(
            id=haul.id,
            flow=haul.path.flow,
            length_m=haul.length_m,
            interval_s=level.joints[number].interval_s,
            start_gap_m=curve[0][1] if curve else None,
            min_gap_m=round(chase.least_gap_m(), _DIGITS) if curve else None,
            final_gap_m=curve[-1][1] if curve else None,
            leader_m=tuple(at_m for at_m, _ in curve),
            gap_m=tuple(gap_m for _, gap_m in curve),
            sections=tuple(control.section for control in controls),
            section_starts_m=tuple(control.start_m for control in controls),
        )


def placed_sections(level: Level, wiring: Wiring) -> Iterator[PlacedSection]:
    passages: defaultdict[str, list[tuple[Haul, SectionControl]]] = defaultdict(list)
    for haul, line in zip(level.hauls, wiring.lines, strict=True):
        for control in line.controls:
            passages[control.section].append((haul, control))
    for name, passed in passages.items():
        haul, control = passed[0]
        span, offset_m = haul.track_at(control.start_m)
        sensors = [(h, each) for h, p in passed for each in p.sensors]
        yield PlacedSection(
            id=name,
            hauls=tuple(dict.fromkeys(haul.id for haul, _ in passed)),
            start_m=control.start_m,
            end_m=control.end_m,
            track=span.track,
            offset_m=offset_m,
            facing=_facing(span),
            at=_point(level.layout, span, offset_m),
            line=_line(level.layout, haul, control.start_m, control.end_m),
            guards=tuple(dict.fromkeys(each.place for _, p in passed for each in p.guards)),
            sensors=_located(level.layout, sensors, terminal=False),
        )


def terminal_sensors(level: Level, wiring: Wiring) -> tuple[PlacedSensor, ...]:
    lines = zip(level.hauls, wiring.lines, strict=True)
    sensors = [(haul, sensor) for haul, line in lines for _, sensor in line.sensors()]
    return _located(level.layout, sensors, terminal=True)


def sequence_rows(level: Level, wiring: Wiring) -> Iterator[SequenceRow]:
    """Yield a row for each sensor, and more than one where it acts by the path that is set."""
    held_back: defaultdict[Block, set[str]] = defaultdict(set)
    for (number, index), others in wiring.waits_for.items():
        for other in others if 0 <= index < len(wiring.lines[number].controls) else ():
            held_back[other].add(wiring.control((number, index)).section)
    rows: defaultdict[SequenceRow, list[str]] = defaultdict(list)
    for number, (haul, line) in enumerate(zip(level.hauls, wiring.lines, strict=True)):
        for index, sensor in line.sensors():
            rows[_row(wiring, held_back, (number, index), sensor)].append(haul.id)
    return (replace(row, hauls=tuple(hauls)) for row, hauls in rows.items())


def _row(
    wiring: Wiring, held_back: Mapping[Block, set[str]], block: Block, sensor: Sensor
) -> SequenceRow:
    def behind(*blocks: Block | None) -> tuple[str, ...]:
        names = {name for each in blocks if each for name in held_back.get(each, ())}
        return tuple(sorted(names, key=lambda name: (len(name), name)))

    cleared = behind(*wiring.freed_at(block)) if sensor.role in ("exit", "end") else ()
    if sensor.role == "clear":
        last = (block[0], block[1] - 1)
        cleared = tuple(name for name in behind(last) if name not in behind(drawn_in(last)))
    killing = sensor.role == ("exit" if wiring.blocking == 1 else "entry")
    asked = wiring.requested_at(block, sensor.role)
    return SequenceRow(
        sensor=sensor.id,
        hauls=(),
        kills=wiring.control(block).section if killing else None,
        requests=asked and wiring.control(asked).section,
        holds=behind(block if sensor.role == "end" else asked),
        clears=cleared,
    )


def _located(
    layout: Layout, sensors: Sequence[tuple[Haul, Sensor]], terminal: bool
) -> tuple[PlacedSensor, ...]:
    located: dict[str, PlacedSensor] = {}
    for haul, sensor in sensors:
        if sensor.id not in located and (sensor.role in _TERMINAL_ROLES) == terminal:
            span, offset_m = haul.track_at(sensor.at_m)
            located[sensor.id] = PlacedSensor(
                id=sensor.id,
                role=sensor.role,
                haul=haul.id,
                chainage_m=sensor.at_m,
                track=span.track,
                offset_m=offset_m,
                facing=_facing(span),
                at=_point(layout, span, offset_m),
            )
    return tuple(located.values())


def _facing(span: Span) -> Facing:
    return "forward" if span.forward else "backward"


def _point(layout: Layout, span: Span, offset_m: float) -> XY | None:
    point = layout.tracks[span.track].point_at(offset_m)
    return point and _rounded(point)


def _line(layout: Layout, haul: Haul, from_m: float, to_m: float) -> Line | None:
    points: list[XY] = []
    for each in haul.move.between(haul.move.head_m + from_m, haul.move.head_m + to_m):
        for span in each.segment.spans:
            low_m, high_m = max(span.from_m, each.from_m), min(span.to_m, each.to_m)
            if low_m >= high_m:
                continue
            offsets_m = sorted(map(span.offset_of, (low_m, high_m)))
            if (line := layout.tracks[span.track].line_between(*offsets_m)) is None:
                return None
            points += (line if span.forward else line[::-1])[bool(points) :]
    return tuple(map(_rounded, points))


def _thinned(points: list[list[float]]) -> list[XY]:
    from shapely import LineString

    if len(points) > 2:
        line = LineString(points).simplify(GAP_TOLERANCE_M, preserve_topology=False)
        points = list(map(list, line.coords))
    return [_rounded((x, y)) for x, y in points]


def _rounded(point: XY) -> XY:
    return round(point[0], _DIGITS) + 0.0, round(point[1], _DIGITS) + 0.0
