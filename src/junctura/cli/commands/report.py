from pathlib import Path
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


def report(
    file: opt.LayoutFile,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="FILE", help="A page (.html) or a workbook (.xlsx)."),
    ],
    schematic: Annotated[
        bool, Option("--schematic", help="Open the page on the schematic, not the plan to scale.")
    ] = False,
    format: Annotated[
        str | None, Option(metavar="html|xlsx", help="Where the name after -o does not say.")
    ] = None,
) -> None:
    """Write the whole study as one page that works offline, or as a workbook."""
    from junctura.cli.console import open_layout
    from junctura.cli.progress import waiting
    from junctura.report.web.report import write_report

    layout = open_layout(file, output)
    with waiting("writing the report"):
        write_report(layout, output, schematic=schematic, format=format)
