"""Lengthening a loop, by moving one of its switches out along the line."""

from collections.abc import Callable, Sequence
from functools import partial

from msgspec import Struct, structs

from junctura.layout.geometry import XY, angle_between, bearing, point_along
from junctura.layout.model import Layout
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.studies.improve.alignment import Alignment, plain_number, plain_point
from junctura.studies.improve.doubling import SPACING, new_clearance_m
from junctura.studies.improve.editor import Data, Editor, Position, offset_of


class Arm(Struct, frozen=True):
    """A track at a switch. Its alignment leads away from the switch."""

    track: str
    starts_here: bool
    alignment: Alignment

    def away_m(self, offset_m: float) -> float:
        """Turn an offset into the distance from the switch, or that back into the offset."""
        return offset_m if self.starts_here else self.alignment.length_m - offset_m

    def position(self, away_m: float) -> Position:
        return self.track, self.away_m(away_m)


def arms_of(layout: Layout, switch: str) -> list[Arm]:
    """Return the toe, straight and diverging tracks of a switch."""
    return [
        Arm(track, not side, Alignment.of(layout, track).facing(not side))
        for port in NODE_KINDS["switch"].ports
        for track in dict.fromkeys(layout.tracks_at[switch])
        for side, own in enumerate(layout.tracks[track].ports)
        if own == (switch, port)
    ]


def move_switch(editor: Editor, switch: str, by_m: float) -> None:
    """Move a switch along its toe track, with the signals and detectors that guard it.

    All else keeps its place: what stood on the track that is taken is then on the straight leg.
    """
    old = toe, straight, diverging = arms_of(editor.layout, switch)
    taken = toe.alignment.part(0.0, by_m).facing(False)
    alignments = (
        toe.alignment.part(by_m, toe.alignment.length_m),
        taken.then(straight.alignment),
        _longer_loop_track(editor.layout, taken, straight.alignment, diverging.alignment),
    )
    new = [structs.replace(arm, alignment=a) for arm, a in zip(old, alignments, strict=True)]
    guards = [
        (element, after.position(before.away_m(offset_of(element))))
        for before, after in zip(old, new, strict=True)
        for element in _guards(editor, before)
    ]
    moves: dict[str, Callable[[float], Position]] = {
        arm.track: partial(_same_place, old, new, n, by_m) for n, arm in enumerate(old)
    }
    editor.name_ports(switch)
    editor.relocate(moves)
    for element, (track, offset_m) in guards:
        element |= {"track": track, "offset": plain_number(offset_m)}
    for arm in new:
        editor.lay(arm.track, arm.alignment.facing(arm.starts_here))
    if taken.line:
        node = editor.data["nodes"][switch]
        node["at"] = plain_point(taken.line[0])
        node["clearance"] = editor.layout.clearances.distance_m[switch, "diverging"]


def _same_place(
    old: Sequence[Arm], new: Sequence[Arm], n: int, by_m: float, offset_m: float
) -> Position:
    away_m = old[n].away_m(offset_m)
    if n:
        return new[n].position(away_m + by_m)
    return new[0].position(away_m - by_m) if away_m >= by_m else new[1].position(by_m - away_m)


def _guards(editor: Editor, arm: Arm) -> list[Data]:
    """Return the main signal that guards the switch from an arm, and what lies before that."""
    towards = "backward" if arm.starts_here else "forward"
    near = [
        (away_m, part, element)
        for part, _, element in editor.elements_on(arm.track)
        if part in ("signals", "detectors", "derailers")
        and (away_m := arm.away_m(offset_of(element))) < arm.alignment.length_m / 2
    ]
    mains_m = [
        away_m
        for away_m, part, element in near
        if part == "signals"
        and (element["facing"], element.get("kind", "main")) == (towards, "main")
    ]
    reach_m = min(mains_m or [away_m for away_m, part, _ in near if part == "detectors"] or [0.0])
    return [element for away_m, _, element in near if away_m <= reach_m]


def _longer_loop_track(
    layout: Layout, taken: Alignment, straight: Alignment, loop: Alignment
) -> Alignment:
    """The new part lies beside the line, and has the loop's speed limit."""
    longer = taken.limited_like(loop).then(loop)
    if not (taken.line and straight.line and loop.line):
        return longer
    side = 1 if angle_between(_heading(straight.line), _heading(loop.line)) > 0 else -1
    spacing = side * SPACING * layout.description.clearance_width_m
    added = taken.beside(spacing, SPACING * new_clearance_m(layout), (True, False))
    return structs.replace(longer, line=(*(added.line or ()), *loop.line[1:]))


def _heading(line: Sequence[XY]) -> float:
    return bearing(line[0], point_along(line, 1.0))
