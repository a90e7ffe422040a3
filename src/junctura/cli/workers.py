"""The options that say where many runs are worked out."""

from typing import Annotated

from typer import Option

Jobs = Annotated[int, Option(metavar="N", help="Share the runs among N processes.")]
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
]
