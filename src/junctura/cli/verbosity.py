"""--verbose, added to every command that shows a result as text."""

from collections.abc import Callable, Mapping
from contextvars import ContextVar
from typing import Annotated, Any

from typer import Option

from junctura.cli.options import with_shared

_Verbose = Annotated[
    bool | None, Option("--verbose", "-v", help="Show every table and every assumption.")
]

_chosen: ContextVar[Mapping[str, Any]] = ContextVar("verbosity")


def is_verbose() -> bool:
    return bool(_chosen.get({}).get("verbose"))


def with_option(command: Callable[..., None]) -> Callable[..., None]:
    return with_shared(command, {"verbose": _Verbose}, _chosen)
