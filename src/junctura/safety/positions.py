"""A plan as the surveyor and the electrician need it: places on the track, and what is wired."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec.structs import replace

from junctura.layout.geometry import XY, Line
from junctura.layout.model import Layout
from junctura.layout.schema.track import Facing
from junctura.safety.hauls import Haul, HaulTrack
from junctura.safety.level import Level
from junctura.safety.results import (
    HaulPlan,
    PlacedSection,
    PlacedSensor,
    SequenceRow,
)
from junctura.safety.wiring import Block, Sensor, SensorPost, Wiring, drawn_in

GAP_TOLERANCE_M = 0.1
"""The curve of the gap is thinned out as far as it stays within this."""
_DIGITS = 3
_TERMINAL_ROLES = ("start", "end")


def haul_plans(level: Level, wiring: Wiring | None) -> Iterator[HaulPlan]:
    for number, (haul, chase) in enumerate(zip(level.hauls, level.chases, strict=True)):
        leader_m, gaps_m = chase.gaps_m()
        curve = _thinned(np.column_stack([leader_m, gaps_m]).tolist())
        posts = wiring.lines[number].posts if wiring else ()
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
            sections=tuple(post.section for post in posts),
            section_starts_m=tuple(post.start_m for post in posts),
        )


def placed_sections(level: Level, wiring: Wiring) -> Iterator[PlacedSection]:
    passages: defaultdict[str, list[tuple[Haul, SensorPost]]] = defaultdict(list)
    for haul, line in zip(level.hauls, wiring.lines, strict=True):
        for post in line.posts:
            passages[post.section].append((haul, post))
    for name, passed in passages.items():
        haul, post = passed[0]
        *_, start = haul.covers(post.start_m, post.start_m)
        sensors = [(h, each) for h, p in passed for each in p.sensors]
        yield PlacedSection(
            id=name,
            hauls=tuple(dict.fromkeys(haul.id for haul, _ in passed)),
            start_m=post.start_m,
            end_m=post.end_m,
            track=start.track,
            offset_m=start.from_m,
            facing=_facing(start),
            at=_point(level.layout, start),
            line=_line(level.layout, list(haul.covers(post.start_m, post.end_m))),
            guards=tuple(dict.fromkeys(each.place for _, p in passed for each in p.guards)),
            sensors=_located(level.layout, sensors, terminal=False),
        )


def terminal_sensors(level: Level, wiring: Wiring) -> tuple[PlacedSensor, ...]:
    lines = zip(level.hauls, wiring.lines, strict=True)
    sensors = [(haul, sensor) for haul, line in lines for _, sensor in line.sensors()]
    return _located(level.layout, sensors, terminal=True)


def sequence_rows(level: Level, wiring: Wiring) -> Iterator[SequenceRow]:
    """Yield a row for each sensor, and more than one where it acts by the way that is set."""
    held_back: defaultdict[Block, set[str]] = defaultdict(set)
    for (number, index), others in wiring.waits_for.items():
        for other in others if 0 <= index < len(wiring.lines[number].posts) else ():
            held_back[other].add(wiring.post((number, index)).section)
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
        kills=wiring.post(block).section if killing else None,
        requests=asked and wiring.post(asked).section,
        holds=behind(block if sensor.role == "end" else asked),
        clears=cleared,
    )


def _located(
    layout: Layout, sensors: Sequence[tuple[Haul, Sensor]], terminal: bool
) -> tuple[PlacedSensor, ...]:
    located: dict[str, PlacedSensor] = {}
    for haul, sensor in sensors:
        if sensor.id not in located and (sensor.role in _TERMINAL_ROLES) == terminal:
            *_, cover = haul.covers(sensor.at_m, sensor.at_m)
            located[sensor.id] = PlacedSensor(
                id=sensor.id,
                role=sensor.role,
                haul=haul.id,
                chainage_m=sensor.at_m,
                track=cover.track,
                offset_m=cover.from_m,
                facing=_facing(cover),
                at=_point(layout, cover),
            )
    return tuple(located.values())


def _facing(cover: HaulTrack) -> Facing:
    return "forward" if cover.forward else "backward"


def _point(layout: Layout, cover: HaulTrack) -> XY | None:
    point = layout.tracks[cover.track].point_at(cover.from_m)
    return point and _rounded(point)


def _line(layout: Layout, covers: Sequence[HaulTrack]) -> Line | None:
    points: list[XY] = []
    for cover in covers:
        part = layout.tracks[cover.track].line_between(*sorted((cover.from_m, cover.to_m)))
        if part is None:
            return None
        points += (part if cover.forward else part[::-1])[bool(points) :]
    return tuple(map(_rounded, points))


def _thinned(points: list[list[float]]) -> list[XY]:
    from shapely import LineString

    if len(points) > 2:
        line = LineString(points).simplify(GAP_TOLERANCE_M, preserve_topology=False)
        points = list(map(list, line.coords))
    return [_rounded((x, y)) for x, y in points]


def _rounded(point: XY) -> XY:
    return round(point[0], _DIGITS) + 0.0, round(point[1], _DIGITS) + 0.0
