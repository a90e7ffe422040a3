"""The `junctura` command."""

import gc
import os
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from inspect import getdoc, unwrap
from pathlib import Path
from typing import Annotated, Any

import typer

from junctura.cli import reading, verbosity
from junctura.cli.commands import moving_block
from junctura.cli.commands.capacity import capacity
from junctura.cli.commands.check import check
from junctura.cli.commands.compare import compare
from junctura.cli.commands.conflicts import conflicts
from junctura.cli.commands.convert import convert
from junctura.cli.commands.draw import draw
from junctura.cli.commands.example import example
from junctura.cli.commands.fleet import fleet
from junctura.cli.commands.hump import hump
from junctura.cli.commands.improve import improve
from junctura.cli.commands.place_signals import place_signals
from junctura.cli.commands.plan import plan
from junctura.cli.commands.report import report
from junctura.cli.commands.routes import routes
from junctura.cli.commands.running_time import running_time
from junctura.cli.commands.safety import safety
from junctura.cli.commands.schema import schema
from junctura.cli.commands.simulate import simulate
from junctura.cli.commands.sweep import sweep
from junctura.cli.commands.timetable import timetable
from junctura.cli.commands.verify import verify
from junctura.cli.commands.workload import workload

COMMANDS: Sequence[Callable[..., None]] = (
    example, check, routes, conflicts, capacity, compare, report, draw,
    running_time, simulate, timetable, sweep, plan, fleet, improve, place_signals, safety,
    verify, convert, schema, hump, workload,
)  # fmt: skip
"""In the order of the help: from a first study to the special ones."""
FILE_WRITERS = (report, draw, convert, schema)
"""The commands that show no result as text, and so have no --verbose."""
OUTPUTS = ("output", "plot", "write", "log", "target")
"""The parameters that name a file to be written. They are checked before a command starts."""
INPUTS = ("file", "table", "timetable")
"""The parameters that name a file which no output may replace."""

app = typer.Typer(
    help="Routes, conflicts and capacity from a track plan. Try `junctura example`.",
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"junctura {version('junctura')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def _refusing(command: Callable[..., None]) -> Callable[..., None]:
    """Turn refused input into its messages and exit status 1."""

    @wraps(command)
    def run(**options: Any) -> None:
        from junctura.cli.console import check_outputs, protect, tell
        from junctura.common.errors import InputError

        outputs = {name: path for name in OUTPUTS if isinstance(path := options.get(name), Path)}
        inputs = [path for name in INPUTS if isinstance(path := options.get(name), Path)]
        try:
            for output in outputs.values():
                protect(inputs, output)
            # Only a layout can be written as a folder.
            check_outputs(outputs, outputs if unwrap(command) is convert else ["write"])
            command(**options)
        except InputError as error:
            tell(error.findings)
            raise typer.Exit(1) from None

    return run


def _register(group: typer.Typer, commands: Sequence[Callable[..., None]]) -> typer.Typer:
    for command in commands:
        # Left to itself, the list of commands would cut each summary short.
        summary = (getdoc(command) or "").partition("\n\n")[0]
        name = command.__name__.replace("_", "-")
        whole = command if command in FILE_WRITERS else verbosity.with_option(command)
        group.command(name, short_help=summary)(_refusing(reading.with_options(whole)))
    return group


_register(app, COMMANDS).add_typer(
    _register(typer.Typer(no_args_is_help=True, rich_markup_mode=None), moving_block.GROUP),
    name="moving-block",
    help=moving_block.__doc__,
    short_help=moving_block.__doc__,
)


def _drop_unwritten_output() -> None:
    """Python flushes standard output as it ends, and would report a full disk a second time."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main() -> None:
    # A command makes millions of small objects and no cycles worth finding; searching
    # for them would double its time.
    gc.disable()
    # The arrays are small, and starting a pool of threads for them costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Building the options of every command takes a twentieth of a small study's time.
    asked = [each for each in app.registered_commands if [each.name] == sys.argv[1:2]]
    app.registered_commands = asked or app.registered_commands
    try:
        app(prog_name="junctura")
    except OSError as error:  # Such as the help, sent to a full disk.
        sys.exit(f"junctura: {error}")
    finally:
        _drop_unwritten_output()
        gc.freeze()  # Or Python would search them all once more as it ends.
