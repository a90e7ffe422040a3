from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def running_time(
    file: opt.LayoutFile,
    flow: Annotated[
        str | None, Option(metavar="NAME", help="Show this flow's stops, and draw it.")
    ] = None,
    variant: opt.Variant = None,
    speed: opt.Speed = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Time a lone train of each flow, with its stops and its traction energy."""
    from junctura.cli.console import open_layout, show
    from junctura.cli.progress import waiting
    from junctura.report.views import running_time as view
    from junctura.studies.running_time import study

    layout = open_layout(file, output)
    with waiting("timing the trains"):
        result = study.running_time(layout, flow=flow, variant=variant, speed=speed)
    show(result, view, format, output, plot)
