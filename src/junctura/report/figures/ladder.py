"""The upgrade ladder: which equipment each area needs as the traffic grows."""

from collections import defaultdict

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from junctura.report import words
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.loads import ASSUMED_TRAFFIC, NO_TRAINS
from junctura.report.figures.marks import label
from junctura.studies.new_variant import BARE
from junctura.studies.plan.ladder import Rung
from junctura.studies.plan.study import Plan

MAX_AREAS = 10
ROOM = 1.3
"""The axis runs so far beyond the demand, and beyond the top of the shortest ladder."""
CHARACTERS_ACROSS = 80


def ladder_figure(result: Plan) -> NamedFigure:
    if not result.ladder:
        raise nothing_to_draw(NO_TRAINS)
    names = {area.id: area.name for area in result.areas}
    ladders = defaultdict[str, list[Rung]](list)
    for rung in result.ladder:
        ladders[rung.area].append(rung)
    weakest = min((rungs[-1] for rungs in ladders.values()), key=lambda rung: rung.to_demand)
    end = ROOM * max(result.demand, weakest.to_demand)
    climbing = [area for area, rungs in ladders.items() if rungs[0].to_demand < end]
    first_few = [*climbing[: MAX_AREAS - 1], weakest.area, *climbing]
    areas = list(dict.fromkeys(first_few))[:MAX_AREAS]
    rungs = [rung for area in areas for rung in ladders[area] if rung.from_demand < end]
    costs = {rung.equipment: rung.cost + rung.shared_cost for rung in rungs}
    kinds = sorted(costs, key=lambda kind: (kind != BARE, costs[kind]))

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), list[marks.Entry]()
        for number, kind in enumerate(kinds, -(BARE in kinds)):
            own = [rung for rung in rungs if rung.equipment == kind]
            bars = axes.barh(
                [areas.index(rung.area) for rung in own],
                [rung.to_demand - rung.from_demand for rung in own],
                0.7,
                [rung.from_demand for rung in own],
                color=marks.GREY if kind == BARE else marks.colour(number),
                edgecolor="white",
            )
            entries.append((bars, "no equipment" if kind == BARE else label(kind)))
        for rung in rungs:
            _name_rung(axes, rung, areas.index(rung.area), end)
        line = marks.mark_level(axes, result.demand, _demand(result), upright=True)
        marks.legend(figure, [*entries, line])
        marks.name_rows(axes, [names[area] for area in areas])
        axes.set(xlim=(0, end), xlabel="times the layout's traffic", ylabel="area")

    first = max(result.areas, key=lambda area: area.bare_utilisation)
    bare = ladders.get(first.id, [result.ladder[0]])[0]
    caption = (
        f"Each bar shows the cheapest equipment that an area needs at that demand, with its "
        f"neighbours as planned. Area {label(names[bare.area])} reaches the limit first, at "
        f"{bare.to_demand:.2f} times the traffic with "
        f"{'no equipment' if bare.equipment == BARE else label(bare.equipment)}; nothing on offer "
        f"takes {label(names[weakest.area])} beyond {weakest.to_demand:.2f}."
    )
    if not all(rung.others_planned for rung in rungs):
        caption += " A grey bar is divided where it would end with no equipment anywhere."
    if result.overload:
        caption += " In simulation the whole layout carries less than its areas do."
    if len(climbing) > len(areas):
        caption += f" Of {len(climbing):,} areas that need a step here, {len(areas)} are shown."
    caption += ASSUMED_TRAFFIC * any(a.code == "assumed-traffic" for a in result.assumptions)
    height_in = marks.bars_height_in(len(areas) + 1, 1)
    return NamedFigure("ladder", "Upgrade ladder", caption, paint, height_in)


def _name_rung(axes: Axes, rung: Rung, row: int, end: float) -> None:
    name, top = label(rung.equipment), min(rung.to_demand, end)
    room = (top - rung.from_demand) / end * CHARACTERS_ACROSS
    if rung.equipment != BARE and room > len(name) + 1:
        marks.write_at(axes, (rung.from_demand + top) / 2, row, name)


def _demand(result: Plan) -> str:
    tonnes = f", {words.figure(result.layout_tonnes)} t {words.per_period(result.period_s)}"
    return "demand" + tonnes * bool(result.layout_tonnes)
