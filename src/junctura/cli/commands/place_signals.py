from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def place_signals(
    file: opt.LayoutFile,
    demand: Annotated[
        str | None,
        Option(metavar="AMOUNT", help="What the blocks must carry: a factor, or '12000 t/d'."),
    ] = None,
    limit: opt.Limit = None,
    variant: opt.Variant = None,
    braking_distance: Annotated[
        str | None, Option(metavar="M", help="The least spacing: from the trains, unless told.")
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="First take out the layout's signals and detectors.")
    ] = False,
    write: Annotated[Path | None, opt.write_option("Write the layout with what was added.")] = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """Place the signals and detectors that a track plan needs."""
    from junctura.cli.console import open_layout, propose, show
    from junctura.cli.progress import waiting
    from junctura.report.views import place_signals as view
    from junctura.studies.place_signals import study

    layout = open_layout(file, output, write)
    options = opt.given(demand=demand, limit=limit, variant=variant)
    with waiting("placing signals"):
        result = study.place_signals(
            layout, braking_distance=braking_distance, replace=replace, **options
        )
    if write:
        propose(result.layout, write, f"check {write}")
    show(result, view, format, output)
