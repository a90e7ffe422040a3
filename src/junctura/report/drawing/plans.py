"""Choosing how a layout is laid on the paper: to scale, as its own diagram, or as a schematic."""

from itertools import product

from junctura.layout.model import Layout
from junctura.report.drawing.scaled import is_drawn, magnified, scaled_plan
from junctura.report.drawing.scene import picture_of
from junctura.report.drawing.traces import TrackPlan

DIAGRAM_ZOOMS = (1, 1.5, 2)
DIAGRAM_STRETCHES = (1, 2, 3)


def plan_of(layout: Layout, schematic: bool = False) -> TrackPlan:
    if not schematic and is_drawn(layout):
        plan = scaled_plan(layout)
        if roomy := plan if plan.scale else _roomy_diagram(layout, plan):
            return roomy
    from junctura.report.drawing.schematic.plan import schematic_plan

    return schematic_plan(layout)


def _roomy_diagram(layout: Layout, plan: TrackPlan) -> TrackPlan | None:
    """Return a file's own diagram at the least size that has room for every symbol and name."""

    def has_room(sized: TrackPlan) -> bool:
        return picture_of(layout, sized, ()).complete

    sizes = [(zoom, zoom * more) for zoom, more in product(DIAGRAM_ZOOMS, DIAGRAM_STRETCHES)]
    sizes.sort(key=sum)
    if not has_room(magnified(plan, *sizes[-1])):
        return None
    return next(filter(has_room, (magnified(plan, *size) for size in sizes)))
