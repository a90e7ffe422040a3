"""What the commands share that work from options alone as well as from a layout."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

OptionalLayout = Annotated[
    Path | None, Argument(metavar="FILE", help="A layout. Without one, give the figures.")
]
Figure = str | None


def figure(metavar: str, text: str) -> Any:
    """Declare an option whose value may carry a unit."""
    return Option(metavar=metavar, help=text)
