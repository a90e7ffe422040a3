from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def fleet(
    file: opt.LayoutFile,
    demand: Annotated[
        str | None,
        Option(metavar="AMOUNT", help="A factor on the flows (1 by default), or '4000 t/d'."),
    ] = None,
    variant: opt.Variant = None,
    availability: Annotated[
        str | None,
        Option(metavar="SHARE", help="The share of locomotives fit for work: 0.85 by default."),
    ] = None,
    compare: Annotated[
        bool, Option("--compare", help="Add the fleet of every variant, as --plot does.")
    ] = False,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Find the fewest locomotives that haul the plan, and their split among the rounds."""
    from junctura.cli.console import open_layout, show
    from junctura.cli.progress import progress_bar
    from junctura.report.views import fleet as view
    from junctura.studies.fleet.study import size_fleet

    layout = open_layout(file, output)
    options = opt.given(demand=demand, variant=variant, availability=availability)
    with progress_bar("trying fleets") as progress:
        result = size_fleet(layout, compare=compare or bool(plot), progress=progress, **options)
    show(result, view, format, output, plot)
