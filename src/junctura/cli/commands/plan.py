from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def plan(
    file: opt.LayoutFile,
    demand: Annotated[
        str | None,
        Option(metavar="AMOUNT", help="A factor on every flow (1 by default), or '12000 t/d'."),
    ] = None,
    limit: opt.Limit = None,
    variant: opt.TrackVariant = None,
    speed: opt.Speed = None,
    equipment: Annotated[
        list[str] | None, Option(metavar="KINDS", help="Offer only these, with commas between.")
    ] = None,
    write: Annotated[
        Path | None, opt.write_option("Write the layout with a variant `planned`.")
    ] = None,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Find the cheapest equipment that carries a demand, and what would do instead."""
    from junctura.cli.console import open_layout, propose, say, show
    from junctura.cli.progress import waiting
    from junctura.report.views import plan as view
    from junctura.studies.plan import study

    layout = open_layout(file, output, write)
    kinds = [kind.strip() for each in equipment or () for kind in each.split(",")]
    options = opt.given(demand=demand, limit=limit, variant=variant, speed=speed)
    with waiting("planning"):
        result = study.plan(layout, equipment=kinds, **options)
    if write and result.feasible:
        propose(result.layout, write, f"capacity {write} --variant {study.PLANNED}")
    elif write:
        say(f"{write} is not written, as no equipment meets the demand")
    show(result, view, format, output, plot)
