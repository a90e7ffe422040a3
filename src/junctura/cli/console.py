"""Reading the user's file and writing the result: standard output, files and warnings."""

import os
import shutil
import sys
from collections.abc import Container, Iterable, Mapping
from pathlib import Path
from typing import Any, Protocol

from junctura.cli import reading, verbosity
from junctura.cli.options import ResultFormat
from junctura.cli.progress import waiting
from junctura.common.errors import MAX_WARNINGS, Finding, input_error
from junctura.common.result import Result
from junctura.formats.files import check_writable, is_folder, replacing, writing_to
from junctura.formats.reading import load
from junctura.layout.model import Layout
from junctura.report.data import csv_chunks, json_chunks
from junctura.report.outline import Paragraph, outline
from junctura.report.page import Page, Table
from junctura.report.text import WIDEST_TEXT, page_lines, printable

NARROWEST_TEXT = 20


class View(Protocol):
    """A module of `report.views`."""

    def page(self, result: Any, /) -> Page: ...
    def sheet(self, result: Any, /) -> Table: ...


def open_layout(file: Path, *outputs: Path | None) -> Layout:
    """Load a layout and pass its warnings on. No output may be one of its files."""
    with waiting(f"reading {printable(file.name)}"):
        layout = load(file, **reading.chosen())
    for output in outputs:
        protect(layout.document.files, output)
    warnings = [finding for finding in layout.findings if finding.level == "warning"]
    tell(warnings[:MAX_WARNINGS])
    if len(warnings) > MAX_WARNINGS:
        say(f"{len(warnings) - MAX_WARNINGS:,} more warnings; `junctura check` lists them")
    return layout


def protect(inputs: Iterable[str | Path], output: Path | None) -> None:
    """Refuse to write a result over a file that it comes from, or tables over such tables."""
    if not (output and os.path.exists(output)):  # noqa: PTH110 - see is_folder
        return
    files = [Path(each) for each in inputs if os.path.exists(each)]  # noqa: PTH110
    folders = [file.parent for file in files if file.suffix.lower() == ".csv"]
    if any(map(output.samefile, files + folders)):
        message = "the result would replace the input that it comes from"
        fix = "give the output another name"
        raise input_error("would-overwrite", message, fix, file=str(output))


def check_outputs(outputs: Mapping[str, Path], may_be_folders: Container[str]) -> None:
    """Refuse, before the work starts, outputs that cannot be written. Both go by option names."""
    if len(set(map(os.path.realpath, outputs.values()))) < len(outputs):
        message, fix = "one output would replace another", "give each its own name"
        raise input_error("would-overwrite", message, fix)
    for name, path in outputs.items():
        if name in may_be_folders and is_folder(path):
            from junctura.formats.tables.folder import check_folder

            check_folder(path)
        else:
            check_writable(path)


def show(
    result: Result,
    view: View,
    format: ResultFormat | None,
    output: Path | None,
    plot: Path | None = None,
) -> None:
    """Write a result in the format asked for, to a file or to standard output; then draw it."""
    format = chosen_format(format, output)
    if format is ResultFormat.json:
        write(json_chunks(result.entries()), output)
    elif format is ResultFormat.csv:
        write(csv_chunks(view.sheet(result)), output)
        tell_assumed(result)
    else:
        _show_text(outline(view.page(result), result.assumptions, verbosity.is_verbose()), output)
    draw(result, plot)


def _show_text(parts: Iterable[Paragraph], output: Path | None) -> None:
    width, encoding = WIDEST_TEXT, "utf-8"
    if not output:
        width = max(shutil.get_terminal_size((WIDEST_TEXT, 0)).columns, NARROWEST_TEXT)
        encoding = sys.stdout.encoding
    if not output and sys.stdout.isatty():
        from junctura.cli.colour import coloured_lines

        lines = coloured_lines(parts, width)
    else:
        lines = page_lines(parts, width)
    write((f"{line}\n".encode(encoding, "backslashreplace") for line in lines), output)


def draw(result: Result, plot: Path | None) -> None:
    if plot:
        from junctura.report.figures.catalogue import figure_of

        figure_of(result).save(plot)


def propose(layout: Layout, target: Path, next_step: str) -> None:
    """Write the layout that a command advises, and say what to do with it."""
    from junctura.formats.writing import write_layout

    write_layout(layout, target)
    say(f"wrote {target}; try `junctura {next_step}`")


def chosen_format(format: ResultFormat | None, output: Path | None) -> ResultFormat:
    suffix = output.suffix.lower().lstrip(".") if output else ""
    return format or ResultFormat.__members__.get(suffix, ResultFormat.table)


def write(chunks: Iterable[bytes], output: Path | None) -> None:
    if output:
        with replacing(output) as file:
            file.writelines(chunks)
    else:
        with writing_to("", "standard output"):
            sys.stdout.buffer.writelines(chunks)
            sys.stdout.buffer.flush()


def tell(findings: Iterable[Finding]) -> None:
    for finding in findings:
        for line in finding.lines():
            say(line)


def tell_assumed(result: Result) -> None:
    """For a file that has no place for the assumptions, as nobody should miss them."""
    for assumption in result.assumptions:
        say(f"assumed: {assumption}")


def say(line: str) -> None:
    """Write a line to standard error, which carries everything that is not the result."""
    print(printable(line), file=sys.stderr)
