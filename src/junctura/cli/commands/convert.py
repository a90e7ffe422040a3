from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

from junctura.cli import options as opt


class LayoutFormat(StrEnum):
    yaml = "yaml"
    json = "json"
    xlsx = "xlsx"
    csv = "csv"
    geojson = "geojson"
    graphml = "graphml"


def convert(
    file: opt.LayoutFile,
    target: Annotated[
        Path | None,
        Argument(
            metavar="[OUT]",
            help="Ends in .yaml, .json, .xlsx, .geojson or .graphml; or a folder, for CSV files.",
        ),
    ] = None,
    format: Annotated[
        LayoutFormat | None,
        Option(case_sensitive=False, help="As the name of OUT ends, or else YAML, unless told."),
    ] = None,
    output: opt.Output = None,
) -> None:
    """Write a layout in another format.

    Junctura reads YAML, JSON, workbooks, CSV files, railML 2 and 3, RailJSON, OpenStreetMap,
    GeoJSON and DXF. It writes YAML, JSON, a workbook and CSV files without loss.
    """
    from junctura.cli.console import open_layout, write
    from junctura.formats.writing import WRITERS, format_of, write_layout

    if target and output:
        raise BadParameter("give OUT or -o, not both")
    target = target or output
    if target is None:
        if format in (LayoutFormat.xlsx, LayoutFormat.csv):
            raise BadParameter(f"{format} cannot go to the terminal; give OUT")
        write([WRITERS[format or LayoutFormat.yaml](open_layout(file))], None)
        return
    chosen = format or format_of(target)
    write_layout(open_layout(file, target), target, format=chosen)
