from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from junctura.cli import options as opt


def timetable(
    file: opt.LayoutFile,
    table: Annotated[
        Path,
        Argument(metavar="TABLE", help="A table of flows and times, or of calls; or a GTFS feed."),
    ],
    date: opt.Date = None,
    origin: Annotated[
        str | None, Option("--from", metavar="STATION", help="Compress the line section from here.")
    ] = None,
    destination: Annotated[
        str | None, Option("--to", metavar="STATION", help="The other end of that section.")
    ] = None,
    variant: opt.Variant = None,
    speed: opt.Speed = None,
    period: Annotated[
        str | None, Option(metavar="S", help="The time that it fills: by default the layout's.")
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
    from junctura.studies.timetable.study import compress_timetable

    protect([table], output)
    encoding = reading.chosen().get("encoding")
    options = opt.given(
        variant=variant, speed=speed, period=period, limit=limit, encoding=encoding, date=date,
        origin=origin, destination=destination,
    )  # fmt: skip
    layout = open_layout(file, output)
    with waiting("compressing"):
        result = compress_timetable(layout, table, **options)
    show(result, view, format, output, plot)
