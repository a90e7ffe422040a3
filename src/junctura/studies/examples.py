"""Which layouts ship with Junctura?"""

from msgspec import Struct

from junctura.common.result import Result
from junctura.formats.examples import example_files


class Example(Struct, frozen=True):
    name: str
    summary: str


class Examples(Result, frozen=True, kw_only=True):
    examples: tuple[Example, ...]


def list_examples() -> Examples:
    """Return each example with the comment on its first line."""
    examples = (
        Example(name, path.read_text("utf-8").partition("\n")[0].lstrip("# "))
        for name, path in example_files().items()
    )
    return Examples(name="Example layouts", examples=tuple(examples))
