from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from junctura.cli import options as opt


def timetable(
    file: opt.LayoutFile,
    table: Annotated[
        Path, Argument(metavar="TABLE", help="A CSV file or workbook with columns flow and time.")
    ],
    variant: opt.Variant = None,
    speed: opt.Speed = None,
    period: Annotated[
        str | None, Option(metavar="S", help="The time that it fills: the layout's unless told.")
    ] = None,
    limit: opt.Limit = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Compress a timetable as UIC 406 does, and list its conflicts."""
    from junctura.cli import reading
    from junctura.cli.console import open_layout, protect, show
    from junctura.cli.progress import waiting
    from junctura.report.views import timetable as view
    from junctura.studies.timetable import compress_timetable

    protect([table], output)
    encoding = reading.chosen().get("encoding")
    options = opt.given(variant=variant, speed=speed, period=period, limit=limit, encoding=encoding)
    layout = open_layout(file, output)
    with waiting("compressing"):
        result = compress_timetable(layout, table, **options)
    show(result, view, format, output, plot)
