"""The `junctura` command."""

import gc
import os
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, Any

import typer

from junctura.cli import commands, reading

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
        from junctura.cli.console import tell
        from junctura.layout.findings import InputError

        try:
            command(**options)
        except InputError as error:
            tell(error.findings)
            raise typer.Exit(1) from None

    return run


def _register() -> None:
    """Each module of `commands` has a function of its name, or a `GROUP` of subcommands."""
    for found in iter_modules(commands.__path__):
        module = import_module(f"{commands.__name__}.{found.name}")
        if hasattr(module, "GROUP"):
            group = typer.Typer(help=module.__doc__, no_args_is_help=True, rich_markup_mode=None)
            for command in module.GROUP:
                group.command()(_refusing(reading.with_options(command)))
            app.add_typer(group, name=found.name.replace("_", "-"))
        else:
            app.command()(_refusing(reading.with_options(getattr(module, found.name))))


_register()


def main() -> None:
    # A command makes millions of small objects and no cycles worth finding; searching
    # for them would double its time.
    gc.disable()
    # The arrays are small, and starting a pool of threads for them costs more than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app(prog_name="junctura")
