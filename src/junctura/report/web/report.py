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
    """Run every study that applies to a layout, and write the results as a web page or a workbook.

    Args:
        layout: The layout.
        path: The file to write.
        schematic: Open the page on the schematic, even if it also has a plan to scale.
        format: "html" or "xlsx". By default the suffix of `path` decides.

    >>> import junctura, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "study.html")
    ...     junctura.write_report(junctura.example("plain-haul"), path)
    ...     "Plain haul" in path.read_text("utf-8")
    True
    """
    if format_of(path, format, FORMATS) == "xlsx":
        from junctura.report.workbook import workbook_of

        content = workbook_of(layout)
    else:
        from junctura.report.web.study import page_of

        content = page_of(layout, schematic).encode(errors="backslashreplace")
    with replacing(path) as file:
        file.write(content)
