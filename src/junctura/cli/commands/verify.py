from pathlib import Path
from typing import Annotated

import typer

from junctura.cli import options as opt
from junctura.cli import reading

RouteTable = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="An interlocking table in CSV or .xlsx, to check instead."),
]


def verify(
    file: opt.LayoutFile,
    table: RouteTable = None,
    variant: opt.TrackVariant = None,
    alternatives: opt.Alternatives = None,
    flank: opt.Flank = False,
    shunting: opt.Shunting = False,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """Check stated routes, sections and conflicts against the track."""
    from junctura.cli.console import open_layout, protect, show
    from junctura.cli.progress import waiting
    from junctura.report.views import verify as view
    from junctura.studies.verify import study

    protect([table] if table else [], output)
    encoding = reading.chosen().get("encoding")
    options = opt.given(table=table, variant=variant, alternatives=alternatives, encoding=encoding)
    layout = open_layout(file, output)
    with waiting("driving the routes"):
        result = study.verify(layout, flank=flank, shunting=shunting, **options)
    show(result, view, format, output)
    if not result.passed:
        raise typer.Exit(1)
