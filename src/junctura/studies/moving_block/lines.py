"""A line's minimum headways under fixed and moving block, which give a chain its rates."""

from collections.abc import Sequence

from msgspec import Struct, structs

from junctura.capacity.occupancy import Loads
from junctura.common.errors import Assumption, input_error, suggestion
from junctura.common.units import HOUR_S
from junctura.layout.model import Layout
from junctura.motion.equipment import Equipment, catalogue
from junctura.motion.scenario import Scenario, prepare


class LineIntervals(Struct, frozen=True):
    """The mean minimum headways of a line's trains, in random order."""

    id: str
    trains_per_h: float
    fixed_interval_s: float
    moving_interval_s: float


class LineTimes(Struct, frozen=True):
    """Every line that has trains, the most loaded first, and the one to be studied."""

    variant: str
    chosen: LineIntervals
    lines: tuple[LineIntervals, ...]
    assumptions: tuple[Assumption, ...]


def time_lines(layout: Layout, variant: str | None, line: str | None) -> LineTimes:
    scenario = prepare(layout, variant)
    kinds = catalogue(scenario.layout)
    fixed, moving = (_with_lines(scenario, kinds[name]) for name in ("line_block", "moving_block"))
    loads = Loads(fixed), Loads(moving)
    found = {}
    for index, area in enumerate(scenario.areas.areas):
        if area.kind != "line":
            continue
        both = [each.of(index) for each in loads]
        if trains := both[0].passing_trains():
            fixed_s, moving_s = (each.model.mean_interval_s for each in both)
            per_h = trains * HOUR_S / scenario.flows.period_s
            found[index] = LineIntervals(area.id, per_h, fixed_s, moving_s)
    ranked = sorted(found.values(), key=lambda each: -each.trains_per_h * each.fixed_interval_s)
    if not ranked:
        fix = "add a flow over a line, or give the rates without a file"
        raise input_error("no-line", "no train runs on any line", fix, file=layout.document.file)
    chosen = ranked[0] if line is None else _named(scenario, found, line)
    rates = (
        f"The rates follow from the traffic on line {chosen.id} and its mean intervals in random "
        f"order, with no reserve; opposing trains on a single line count"
    )
    assumptions: Sequence[Assumption] = (
        *fixed.assumptions,
        *moving.assumptions,
        *(assumption for each in loads for assumption in each.assumptions),
        Assumption("line-rates", rates),
    )
    return LineTimes(scenario.variant, chosen, tuple(ranked), tuple(dict.fromkeys(assumptions)))


def _with_lines(scenario: Scenario, kind: Equipment) -> Scenario:
    """Give every line this kind, unless its own already spaces trains in that way."""

    def alike(own: Equipment) -> bool:
        has_blocks = own.signals and own.block_length_m is not None
        return own.is_moving_block == kind.is_moving_block and (has_blocks or own.is_moving_block)

    equipment = [
        own if area.kind == "junction" or alike(own) else kind
        for area, own in zip(scenario.areas.areas, scenario.equipment, strict=True)
    ]
    return structs.replace(scenario, equipment=equipment)


def _named(scenario: Scenario, found: dict[int, LineIntervals], line: str) -> LineIntervals:
    areas = scenario.areas.by_element(scenario.layout)
    known = {element: found[area] for element, area in areas.items() if area in found}
    if line not in known:
        message = f"{line} is not on a line that has trains"
        raise input_error("unknown-name", message, suggestion(line, known), element=line)
    return known[line]
