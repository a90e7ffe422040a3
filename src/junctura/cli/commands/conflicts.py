from enum import StrEnum
from typing import Annotated

from typer import Option

from junctura.cli import options as opt
from junctura.cli.signalling import Flank, Shunting


class Subject(StrEnum):
    routes = "routes"
    flows = "flows"


def conflicts(
    file: opt.LayoutFile,
    of: Annotated[Subject, Option(help="What to set against each other.")] = Subject.routes,
    variant: opt.TrackVariant = None,
    alternatives: opt.Alternatives = None,
    flank: Flank = False,
    shunting: Shunting = False,
    format: opt.OutputFormat = None,
    output: opt.Output = None,
) -> None:
    """Show which routes, or flows, exclude each other."""
    from junctura.cli.console import open_layout, show
    from junctura.report.views import conflicts as view
    from junctura.studies.conflicts import find_conflicts

    options = opt.given(
        of=of.value, variant=variant, alternatives=alternatives, flank=flank, shunting=shunting
    )
    show(find_conflicts(open_layout(file, output), **options), view, format, output)
