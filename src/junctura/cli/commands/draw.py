from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def draw(
    file: opt.LayoutFile,
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The picture: .svg, .png or .pdf.")
    ],
    schematic: Annotated[
        bool, Option("--schematic", help="Lay the plan out as a schematic, not to scale.")
    ] = False,
    utilisation: Annotated[
        bool, Option("--utilisation", help="Colour each area by its utilisation.")
    ] = False,
    route: Annotated[
        str | None, Option(metavar="ID", help="Show this route, and those that it excludes.")
    ] = None,
    flow: Annotated[str | None, Option(metavar="ID", help="Show the path of this flow.")] = None,
    area: Annotated[
        str | None, Option(metavar="ID", help="Show only the area that holds this element.")
    ] = None,
    variant: opt.TrackVariant = None,
    figure: Annotated[
        str | None, Option(metavar="NAME", help="Draw this figure of the report, not the plan.")
    ] = None,
    format: Annotated[
        str | None, Option(metavar="svg|png|pdf", help="Where the name after -o does not say.")
    ] = None,
) -> None:
    """Draw the track plan, a route or a figure as SVG, PNG or PDF."""
    from junctura.cli.console import open_layout
    from junctura.cli.progress import waiting
    from junctura.report.drawing.draw import draw as write_picture

    options = opt.given(
        variant=variant, route=route, flow=flow, area=area, figure=figure, format=format
    )
    layout = open_layout(file, output)
    with waiting("drawing"):
        write_picture(layout, output, schematic=schematic, utilisation=utilisation, **options)
