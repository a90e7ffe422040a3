"""Options that the commands on routes share."""

from typing import Annotated

from typer import Option

Flank = Annotated[bool, Option("--flank", help="Give each route flank protection.")]
Shunting = Annotated[bool, Option("--shunting", help="Add the routes from and to shunt signals.")]
