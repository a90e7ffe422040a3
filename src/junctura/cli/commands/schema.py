from enum import StrEnum
from typing import Annotated

from typer import Option

from junctura.cli import options as opt


class SchemaFormat(StrEnum):
    json = "json"


def schema(
    format: Annotated[
        SchemaFormat, Option(case_sensitive=False, help="A schema is always JSON.")
    ] = SchemaFormat.json,
    output: opt.Output = None,
) -> None:
    """Write the JSON Schema of layout files, for editors."""
    import json

    from junctura.cli.console import write
    from junctura.formats.schema import layout_schema

    write([json.dumps(layout_schema(), indent=1).encode(), b"\n"], output)
