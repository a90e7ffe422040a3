from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from junctura.cli import options as opt


def compare(
    files: Annotated[list[Path], Argument(metavar="FILE...", help="One layout, or several.")],
    variant: Annotated[
        list[str] | None, Option(metavar="NAME", help="Compare only these; repeat it for each.")
    ] = None,
    speed: opt.Speed = None,
    interval: opt.Interval = None,
    limit: opt.Limit = None,
    explain: opt.Explain = False,
    area: opt.Area = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Set the variants of one layout, or several layouts, side by side."""
    from junctura.cli.console import open_layout, show
    from junctura.cli.progress import waiting
    from junctura.report.views import compare as view
    from junctura.studies import compare as study

    layouts = [open_layout(file, output) for file in files]
    options = opt.given(variants=variant, speed=speed, interval=interval, limit=limit)
    with waiting("timing the trains"):
        result = study.compare(*layouts, explain=explain, area=area, **options)
    show(result, view, format, output, plot)
