"""Writing the report."""

import os

from junctura.formats.files import replacing
from junctura.layout.model import Layout
from junctura.report.suffixes import format_of

FORMATS = ("html", "xlsx")


def write_report(
    layout: Layout,
    path: str | os.PathLike[str],
    *,
    schematic: bool = False,
    format: str | None = None,
) -> None:
    """Write the study of a layout as a web page or a workbook, as the name or `format` says.

    With `schematic`, the page opens on the schematic even where it has a plan to scale.
    """
    if format_of(path, format, FORMATS) == "xlsx":
        from junctura.report.workbook import workbook_of

        content = workbook_of(layout)
    else:
        from junctura.report.web.study import page_of

        content = page_of(layout, schematic).encode(errors="backslashreplace")
    with replacing(path) as file:
        file.write(content)
