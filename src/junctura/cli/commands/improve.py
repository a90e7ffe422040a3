from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def improve(
    file: opt.LayoutFile,
    variant: opt.Variant = None,
    limit: opt.Limit = None,
    equipment: Annotated[
        list[str] | None,
        Option(metavar="KIND", help="Offer only this equipment; repeat it for each kind."),
    ] = None,
    write: Annotated[
        Path | None, opt.write_option("Write the layout with each option as a variant.")
    ] = None,
    jobs: opt.Jobs = 1,
    scheduler: opt.Scheduler = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Find what to build next: loops, second tracks, signals or equipment, ranked by gain."""
    from junctura.cli.console import open_layout, propose, show
    from junctura.cli.progress import progress_bar
    from junctura.report.views import improve as view
    from junctura.studies.improve import study

    layout = open_layout(file, output, write)
    options = opt.given(
        variant=variant, limit=limit, equipment=equipment, jobs=jobs, scheduler=scheduler
    )
    with progress_bar("trying options") as progress:
        result = study.improve(layout, progress=progress, **options)
    if write:
        best = f" --variant {result.options[0].variant}" if result.options else ""
        propose(result.layout, write, f"capacity {write}{best}")
    show(result, view, format, output)
    if plot:
        from junctura.report.drawing.improvements import draw_improvements

        draw_improvements(result, plot)
