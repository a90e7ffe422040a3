"""From placed sections to what is wired: sensors, and which blocks exclude each other.

A block is the right to run from one section of a haul to the exit sensor of the next. That sensor
lies beyond a passing loop, so a train that waits in one would hold the single track behind it.
There a `clear` sensor shortens its block to the part in the loop.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, pairwise, permutations
from typing import Literal

from msgspec import Struct

from junctura.layout.segments import round_distance
from junctura.safety.conflict_points import Meeting, Neighbours
from junctura.safety.gaps import SLACK_M, SectionRoom
from junctura.safety.hauls import Haul
from junctura.safety.placement import Placed

Blocking = Literal[1, 2]
Role = Literal["start", "entry", "clear", "call", "exit", "end"]

Block = tuple[int, int]
"""The number of a haul, and of a section on it. One past the last is the haul's terminal."""


def drawn_in(block: Block) -> Block:
    """Return what is left of a block once its train has passed the next `clear` sensor."""
    return block[0], ~block[1]


class Sensor(Struct, frozen=True):
    id: str
    role: Role
    at_m: float


class SectionControl(Struct, frozen=True):
    """A section and its sensors on one haul. With no `request`, the last exit sensor asks."""

    section: str
    start_m: float
    end_m: float
    request: Sensor | None
    exit: Sensor
    guards: tuple[Meeting, ...] = ()
    clear: Sensor | None = None
    """Tells that a train is off the two-way track behind, where it may have to wait here."""

    @property
    def sensors(self) -> list[Sensor]:
        return sorted(filter(None, (self.clear, self.request, self.exit)), key=lambda s: s.at_m)


class Line(Struct, frozen=True):
    """The controls of a haul. A train stands at its end until it leaves on an `onward` haul."""

    controls: tuple[SectionControl, ...]
    end: Sensor
    onward: frozenset[int] = frozenset()

    def release(self, control: int) -> Sensor:
        """Return the sensor that makes a section clear."""
        return self.controls[control + 1].exit if control + 1 < len(self.controls) else self.end

    def clear_after(self, control: int) -> Sensor | None:
        """Return the sensor that frees the places which a section guards, ahead of its release."""
        return self.controls[control + 1].clear if control + 1 < len(self.controls) else None

    def sensors(self) -> Iterator[tuple[int, Sensor]]:
        """Yield the sensors in the order of travel, each with the number of its section."""
        for number, control in enumerate(self.controls):
            yield from ((number, each) for each in control.sensors)
        yield len(self.controls), self.end


class Wiring(Struct, frozen=True):
    blocking: Blocking
    lines: tuple[Line, ...]
    waits_for: Mapping[Block, frozenset[Block]]
    """A block is clear while no train holds any of these, which include itself."""

    def control(self, block: Block) -> SectionControl:
        """Return the control that grants a block, whole or shortened by a `clear` sensor."""
        haul, number = max(block, drawn_in(block))
        return self.lines[haul].controls[number]

    def at_rest(self, block: Block) -> Block:
        """Return what a train holds of a block while it waits at its end."""
        return drawn_in(block) if drawn_in(block) in self.waits_for else block

    def requested_at(self, block: Block, role: Role) -> Block | None:
        """Return the block that a sensor asks for while all sensors work."""
        if role == "clear":
            return None
        if role not in ("exit", "end"):
            return block
        haul, number = block
        onward = self.lines[haul].controls[number + 1 :]
        return (haul, number + 1) if onward and onward[0].request is None else None

    def freed_at(self, block: Block) -> list[Block]:
        """Return what a train gives up at a block's exit sensor: the block or terminal behind."""
        haul, number = block
        if number:
            return [(haul, number - 1)]
        return [(n, len(line.controls)) for n, line in enumerate(self.lines) if haul in line.onward]


def wire(
    hauls: Sequence[Haul],
    neighbours: Sequence[Neighbours],
    placed: Sequence[Sequence[Placed]],
    room: SectionRoom,
    blocking: Blocking,
    stated: Sequence[str] = (),
) -> Wiring:
    """Return the wiring of one blocking type. `stated` names the sections that were laid first."""
    fitter = _WiringBuilder(room, blocking, stated)
    lines = tuple(map(fitter.line, hauls, neighbours, placed))
    return Wiring(blocking, lines, _exclusions(hauls, lines, room))


class _WiringBuilder:
    """Names sections and sensors as it meets them, so that hauls share those at the same place."""

    def __init__(self, room: SectionRoom, blocking: Blocking, stated: Sequence[str]) -> None:
        self._room, self._blocking = room, blocking
        free = (name for n in count(1) if (name := f"S{n}") not in stated)
        self._sections = defaultdict(lambda: next(free), enumerate(stated))
        self._places: defaultdict[str, list[tuple[int, float]]] = defaultdict(list)

    def line(self, haul: Haul, neighbours: Neighbours, placed: Sequence[Placed]) -> Line:
        controls: list[SectionControl] = []
        untils_m = [*(each.end_m for each in placed[1:]), haul.length_m]
        for each, until_m in zip(placed, untils_m, strict=True):
            name = self._sections[each.section]
            guards = tuple(
                meeting
                for meeting in neighbours.meetings
                if meeting.from_m < until_m - SLACK_M
                and (meeting.to_m >= each.end_m or not controls)
            )
            request, earliest_m = None, controls[-1].exit.at_m if controls else 0.0
            if self._blocking == 2:
                request = self._sensor(haul, name, "entry", max(each.start_m, earliest_m))
            elif not controls:
                request = self._sensor(haul, name, "start", 0.0)
            elif guards:
                # Asked for from the section before, a junction would be held far too long.
                at_m = max(each.start_m - self._room.braking_m, earliest_m)
                request = self._sensor(haul, name, "call", at_m)
            exit_m = min(each.end_m + self._room.train_m, haul.length_m)
            exit = self._sensor(haul, name, "exit", exit_m)
            clear = self._clear(haul, name, controls[-1]) if controls and guards else None
            controls.append(
                SectionControl(name, each.start_m, each.end_m, request, exit, guards, clear)
            )
        end = self._sensor(haul, controls[-1].section, "end", haul.length_m)
        terminals = (each for each in neighbours.meetings if each.kind == "terminal")
        return Line(
            tuple(controls), end, frozenset(each.other for each in terminals if each.to_m > 0)
        )

    def _clear(self, haul: Haul, section: str, before: SectionControl) -> Sensor | None:
        if not any(each.kind == "opposing" for each in before.guards):
            return None
        last_m = max(each.to_m for each in before.guards)
        part = haul.range_at(last_m)
        tail_m = max(last_m, part.origin_m + part.segment.clear_from_m, before.end_m)
        return self._sensor(haul, section, "clear", tail_m + self._room.train_m)

    def _sensor(self, haul: Haul, section: str, role: Role, at_m: float) -> Sensor:
        part, name = haul.range_at(at_m), f"{section}.{role}"
        place = (part.segment.index, round(at_m - part.origin_m, 3))
        if place not in self._places[name]:
            self._places[name].append(place)
        number = self._places[name].index(place) + 1
        return Sensor(name if number == 1 else f"{name}{number}", role, round_distance(at_m))


def _exclusions(
    hauls: Sequence[Haul], lines: Sequence[Line], room: SectionRoom
) -> dict[Block, frozenset[Block]]:
    """Two blocks exclude each other where they share track or a node."""
    claims: defaultdict[int | str, list[tuple[float, float, Block]]] = defaultdict(list)
    waits_for: dict[Block, set[Block]] = {}
    for number, (haul, line) in enumerate(zip(hauls, lines, strict=True)):
        for block, from_m, to_m in _extents(number, haul, line, room):
            waits_for[block] = {block}
            for place, low, high in _claims(haul, from_m, to_m):
                claims[place].append((low, high, block))
    for claimed in claims.values():
        for one, other in _overlapping(claimed):
            for asking, holding in permutations((one, other)):
                if not _same_train(lines, asking, holding):
                    waits_for[asking].add(holding)
    return {block: frozenset(others) for block, others in waits_for.items()}


def _extents(
    number: int, haul: Haul, line: Line, room: SectionRoom
) -> Iterator[tuple[Block, float, float]]:
    """Yield the track of each block: as far as a train could run that finds the next dead."""
    ends_m = [
        -haul.train.length_m,
        *(control.end_m for control in line.controls[1:]),
        haul.length_m,
    ]
    for control, (from_m, to_m) in enumerate(pairwise(ends_m)):
        yield (number, control), from_m, to_m
        if clear := line.clear_after(control):
            yield drawn_in((number, control)), clear.at_m - room.train_m, to_m
    if line.onward:
        yield (number, len(line.controls)), haul.length_m - haul.train.length_m, haul.length_m


def _claims(haul: Haul, from_m: float, to_m: float) -> Iterator[tuple[int | str, float, float]]:
    """Yield each segment between two chainages, with the distances along it, and each node."""
    for part in haul.ranges:
        segment = part.segment
        low = max(from_m, part.from_m) - part.origin_m
        high = min(to_m, part.to_m) - part.origin_m
        if high > low:
            along = segment.index < segment.opposite
            yield (
                segment.undirected,
                *((low, high) if along else (segment.mirrored(high), segment.mirrored(low))),
            )
            # A train that stands at either end of its haul may foul a node that it is not on.
            if low < segment.clear_from_m - SLACK_M:
                yield segment.start[0], 0.0, 1.0
            if high > segment.clear_to_m + SLACK_M:
                yield segment.end[0], 0.0, 1.0
        if from_m <= part.to_m <= to_m and part is not haul.ranges[-1]:
            yield segment.end[0], 0.0, 1.0


def _overlapping(claimed: list[tuple[float, float, Block]]) -> Iterator[tuple[Block, Block]]:
    begun: list[tuple[float, Block]] = []
    for low, high, block in sorted(claimed):
        begun = [(until_m, other) for until_m, other in begun if until_m > low + SLACK_M]
        yield from ((block, other) for _, other in begun)
        begun.append((high, block))


def _same_train(lines: Sequence[Line], asking: Block, holding: Block) -> bool:
    """Tell whether the train that asks for one block is the one that holds the other."""
    (haul, control), (other, other_control) = asking, holding
    at_terminal = other_control == len(lines[other].controls)
    leaves_it = at_terminal and control == 0 and haul in lines[other].onward
    behind = (haul, control - 1)
    return leaves_it or (control > 0 and holding in (behind, drawn_in(behind)))
