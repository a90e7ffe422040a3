"""Reading the user's file and writing the result: standard output, files and warnings."""

import shutil
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Protocol

from junctura.cli import reading
from junctura.cli.options import ResultFormat
from junctura.cli.progress import waiting
from junctura.common.errors import MAX_WARNINGS, Finding, input_error
from junctura.common.result import Result
from junctura.formats.files import replacing
from junctura.formats.reading import load
from junctura.layout.model import Layout
from junctura.report.data import csv_chunks, json_chunks
from junctura.report.page import Page, Table
from junctura.report.text import page_lines, printable

WIDEST_TEXT = 100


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
    """Refuse to write a result over the file that it came from."""
    files = map(Path, inputs)
    if (
        output
        and output.is_file()
        and any(file.exists() and file.samefile(output) for file in files)
    ):
        message = "the result would replace the layout that it comes from"
        raise input_error(
            "would-overwrite", message, "give the output another name", file=str(output)
        )


def refuse_clashes(outputs: Iterable[Path | None]) -> None:
    named = [path.resolve() for path in outputs if path]
    if len(set(named)) < len(named):
        message, fix = "one output would replace another", "give each its own name"
        raise input_error("would-overwrite", message, fix)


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
        width = (
            WIDEST_TEXT
            if output
            else min(shutil.get_terminal_size((WIDEST_TEXT, 0)).columns, WIDEST_TEXT)
        )
        encoding = "utf-8" if output else sys.stdout.encoding
        lines = page_lines(view.page(result), result.assumptions, max(width, 20))
        write((f"{line}\n".encode(encoding, "backslashreplace") for line in lines), output)
    draw(result, plot)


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
