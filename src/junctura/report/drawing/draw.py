"""Drawing a layout into a file."""

import os

from msgspec import structs

from junctura.common.errors import input_error
from junctura.formats.files import replacing
from junctura.interlocking.areas import find_areas
from junctura.layout.model import Layout
from junctura.report.drawing import subjects
from junctura.report.drawing.extents import Extent, area_extents
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.scaled import fitted, levelled, surroundings
from junctura.report.drawing.shapes import Box, Scene, box_around
from junctura.report.drawing.sheet import sheet_of
from junctura.report.drawing.svg import svg_of
from junctura.report.drawing.traces import TrackPlan
from junctura.report.suffixes import PICTURES, format_of

MAX_TRACKS_WHOLE = 200
"""In a layout with more tracks, a route is drawn with only its surroundings."""
SCHEMATIC_SURROUNDINGS_PX = 130.0
SURROUNDINGS_M = 40.0


def draw(
    layout: Layout,
    path: str | os.PathLike[str],
    *,
    schematic: bool = False,
    variant: str | None = None,
    utilisation: bool = False,
    route: str | None = None,
    flow: str | None = None,
    area: str | None = None,
    figure: str | None = None,
    format: str | None = None,
) -> None:
    """Write the track plan, or a figure of the report, as a picture.

    Args:
        layout: The layout.
        path: The file to write.
        schematic: Draw a schematic. By default the plan is to scale if the layout has coordinates.
        variant: A variant whose changes are made first. By default, the layout as drawn.
        utilisation: Colour each area by its utilisation.
        route: Show this route, and the routes that it excludes.
        flow: Show the path of this flow.
        area: Show only the area that holds this element.
        figure: The name of a figure of the report, to draw instead of the plan.
        format: "svg", "png" or "pdf". By default the suffix of `path` decides.

    >>> import junctura, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "plan.svg")
    ...     junctura.draw(junctura.example("cross-cut-junction"), path, flow="d")
    ...     "<svg" in path.read_text("utf-8")
    True
    """
    format = format_of(path, format, PICTURES)
    if figure and (schematic or variant or utilisation or route or flow or area):
        fix = "leave out schematic, variant, utilisation, route, flow and area"
        raise input_error(
            "bad-option", f"figure {figure} is no plan, and takes no plan's options", fix
        )
    if figure:
        from junctura.report.figures.catalogue import named_figure

        picture = named_figure(layout, figure).rendered(format)
    else:
        scene = scene_of(
            layout,
            schematic=schematic,
            variant=variant,
            utilisation=utilisation,
            route=route,
            flow=flow,
            area=area,
        )
        picture = _rendered(scene, format)
    with replacing(path) as file:
        file.write(picture)


def plan_svg(layout: Layout) -> str:
    """Return the plan as `draw` writes it by default."""
    return svg_of(scene_of(layout))


def scene_of(
    layout: Layout,
    *,
    schematic: bool = False,
    variant: str | None = None,
    utilisation: bool = False,
    route: str | None = None,
    flow: str | None = None,
    area: str | None = None,
) -> Scene:
    if sum(map(bool, (utilisation, route, flow))) > 1:
        message = "a plan shows either a route, a flow or the utilisation"
        raise input_error("bad-option", message, "draw one after the other")
    state = layout.as_in(layout.variant(variant)[0]) if variant or utilisation or flow else layout
    if utilisation:
        subject = subjects.load_subject(layout, variant)
    elif flow:
        subject = subjects.flow_subject(state, flow)
    else:
        subject = subjects.route_subject(state, route) if route else subjects.track_subject(state)
    focus = list(subject.focus) if len(state.tracks) > MAX_TRACKS_WHOLE else []
    if area:
        areas = find_areas(state)
        focus = area_extents(state, areas)[areas.named(state, area)]
        subject = structs.replace(subject, title=f"{subject.title}, around {area}")
    plan = plan_of(state, schematic)
    if not focus:
        return sheet_of(state, plan, subject)
    plan, window = _closer(state, plan, focus)
    return sheet_of(state, plan, subject, window)


def _closer(layout: Layout, plan: TrackPlan, focus: list[Extent]) -> tuple[TrackPlan, Box]:
    plan, points = levelled(layout, plan, [at for extent in focus for at in plan.line_of(extent)])
    if not plan.scale:
        return plan, box_around(points).grown(SCHEMATIC_SURROUNDINGS_PX)
    return fitted(plan, surroundings(plan.scale, points, SURROUNDINGS_M))


def save_scene(scene: Scene, path: str | os.PathLike[str]) -> None:
    """Write a scene in the format that the file's name ends in."""
    picture = _rendered(scene, format_of(path, None, PICTURES))
    with replacing(path) as file:
        file.write(picture)


def _rendered(scene: Scene, format: str) -> bytes:
    if format == "svg":
        return svg_of(scene).encode()
    from junctura.report.drawing.printing import printed

    return printed(scene, format)
