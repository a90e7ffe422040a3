from enum import StrEnum
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


class ConflictSubject(StrEnum):
    routes = "routes"
    flows = "flows"


def conflicts(
    file: opt.LayoutFile,
    of: Annotated[
        ConflictSubject, Option(help="What to set against each other.")
    ] = ConflictSubject.routes,
    variant: opt.TrackVariant = None,
    alternatives: opt.Alternatives = None,
    flank: opt.Flank = False,
    shunting: opt.Shunting = False,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
    plot: opt.Plot = None,
) -> None:
    """Show which routes, or flows, exclude each other."""
    from junctura.cli import console
    from junctura.cli.progress import waiting
    from junctura.report.views import conflict_pairs
    from junctura.report.views import conflicts as view
    from junctura.studies.conflicts import find_conflicts

    options = opt.given(
        of=of.value, variant=variant, alternatives=alternatives, flank=flank, shunting=shunting
    )
    layout = console.open_layout(file, output)
    with waiting("finding the conflicts"):
        result = find_conflicts(layout, **options)
    match console.chosen_format(format, output):
        case opt.ResultFormat.json:
            console.write(conflict_pairs.json_chunks(result), output)
        case opt.ResultFormat.csv:
            console.write(conflict_pairs.csv_chunks(result), output)
            console.tell_assumed(result)
        case _:
            console.show(result, view, format, output)
    console.draw(result, plot)
