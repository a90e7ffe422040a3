"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option


class ResultFormat(StrEnum):
    table = "table"
    json = "json"
    csv = "csv"


def _picture(path: Path | None) -> Path | None:
    if path:
        from junctura.report.suffixes import PICTURES, format_of

        _require(lambda: format_of(path, None, PICTURES))
    return path


def _layout_file(path: Path | None) -> Path | None:
    if path:
        from junctura.formats.writing import format_of

        _require(lambda: format_of(path))
    return path


def _require(check: Callable[[], object]) -> None:
    from junctura.common.errors import InputError

    try:
        check()
    except InputError as error:
        raise BadParameter(str(error)) from None


def write_option(text: str) -> Any:
    """Declare --write, whose name is checked before the work is done."""
    return Option(metavar="OUT", callback=_layout_file, help=text)


LayoutFile = Annotated[
    Path, Argument(metavar="FILE", help="A layout in any format that Junctura reads.")
]
OutputFormat = Annotated[
    ResultFormat | None,
    Option(
        "--format",
        case_sensitive=False,
        help="A table, unless the name after -o ends in .json or .csv.",
    ),
]
Output = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write to this file, not to the terminal."),
]
Plot = Annotated[
    Path | None,
    Option(metavar="FILE", callback=_picture, help="Draw the result too: .svg, .png or .pdf."),
]
Variant = Annotated[
    str | None,
    Option(metavar="NAME", help="The variant: by default `equipped`, or else the last."),
]
TrackVariant = Annotated[
    str | None, Option("--variant", metavar="NAME", help="Make this variant's changes first.")
]
Speed = Annotated[
    str | None, Option(metavar="KM/H", help="Every train's top speed. Track limits still hold.")
]
Interval = Annotated[
    str | None, Option(metavar="S", help="Make every blocking time this long, for work by hand.")
]
Limit = Annotated[
    str | None, Option(metavar="SHARE", help="The highest utilisation allowed: 0.75 by default.")
]
Explain = Annotated[bool, Option("--explain", help="Show the calculation for the bottleneck.")]
Area = Annotated[
    str | None,
    Option(metavar="ID", help="Show the calculation for this element's area."),
]
Alternatives = Annotated[
    int | None,
    Option(
        min=1,
        metavar="N",
        help="Routes for each entry and exit: 16 by default, up to 1,000.",
    ),
]
Flank = Annotated[bool, Option("--flank", help="Give each route flank protection.")]
Shunting = Annotated[bool, Option("--shunting", help="Add the routes from and to shunt signals.")]
Timetable = Annotated[
    Path | None,
    Option(metavar="TABLE", help="Take the trains from this CSV file, workbook or GTFS feed."),
]
Date = Annotated[
    str | None, Option(metavar="YYYY-MM-DD", help="The day of a GTFS feed: by default its busiest.")
]
Jobs = Annotated[int, Option(metavar="N", help="Share the runs among N processes.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
]


def given(**options: Any) -> dict[str, Any]:
    """Return the options that the user gave, leaving the rest to the library's defaults."""
    return {name: value for name, value in options.items() if value is not None}


def with_shared(
    command: Callable[..., None], added: Mapping[str, Any], chosen: ContextVar[Mapping[str, Any]]
) -> Callable[..., None]:
    """Return the command with further options, by name and annotation, whose values it never sees.

    Those that the user gives are put in `chosen` before it runs.
    """

    @wraps(command)
    def run(**options: Any) -> None:
        chosen.set(given(**{name: options.pop(name) for name in added}))
        command(**options)

    signature = inspect.signature(command)
    extra = (
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in added.items()
    )
    whole = signature.replace(parameters=[*signature.parameters.values(), *extra])
    run.__signature__ = whole  # type: ignore[attr-defined]
    run.__annotations__ = {name: each.annotation for name, each in whole.parameters.items()}
    return run
