"""A page on a terminal, set by rich. Every name goes in as `Text`, which holds no markup."""

from collections.abc import Iterable, Iterator

from msgspec import structs
from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as RichTable
from rich.text import Text

from junctura.report.outline import Paragraph
from junctura.report.page import Table
from junctura.report.text import block_lines, cell_text, printable, wrapped

MAX_RICH_ROWS = 300
"""A longer table is set as plain text, which is a hundred times faster."""
NARROWEST_COLUMN = 10
"""A table that would have to fold its names to less than this is set as plain text."""

_STYLES = {"answer": "bold", "heading": "bold cyan", "warning": "yellow", "hint": "dim"}
_FLAGS = {"overload": "bold red", "cannot run": "bold red", "cheaper": "green"}
"""The styles of the words in a column with no heading. Other words there are cautions."""


def coloured_lines(parts: Iterable[Paragraph], width: int) -> Iterator[str]:
    console = Console(width=width)
    for part in parts:
        block = part.block
        if isinstance(block, Table):
            block = structs.replace(block, rows=(rows := list(block.rows)))
            if len(rows) <= MAX_RICH_ROWS and (table := _fitted(block, width)):
                yield from _styled(console, wrapped(block.title, width), "bold")
                yield from _rendered(console, table)
                yield from _styled(console, wrapped(block.note, width), "dim")
                continue
        lines = block_lines(block, width, part.bullet)
        yield from _styled(console, lines, _STYLES[part.role]) if part.role in _STYLES else lines


def _styled(console: Console, lines: Iterable[str], style: str) -> Iterator[str]:
    for line in lines:
        yield from _rendered(console, Text(line, style, overflow="fold"))


def _rendered(console: Console, what: RenderableType) -> list[str]:
    with console.capture() as captured:
        console.print(what)
    return [line.rstrip() for line in captured.get().splitlines()]


def _fitted(table: Table, width: int) -> RichTable | None:
    """Return the table with its names folded to fit, or None if even then it is too wide."""
    rich = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    columns = table.columns
    rows = [list(map(cell_text, row, columns)) for row in table.rows]
    spare = width - 2 * (len(columns) - 1)
    for n, column in enumerate(columns):
        heading = printable(column.heading)
        widest = max(map(len, [*heading.split(), *(row[n] for row in rows)]), default=0)
        if column.digits is None:
            rich.add_column(Text(heading), overflow="fold")
            spare -= min(widest, NARROWEST_COLUMN)
        else:  # A figure is never folded or cut.
            short = widest if sum(len(each.heading) for each in columns) > width / 2 else None
            rich.add_column(Text(heading), justify="right", width=short, min_width=widest)
            spare -= widest
    for row in rows:
        styles = (
            _FLAGS.get(text, "yellow") if not column.heading and column.digits is None else ""
            for text, column in zip(row, columns, strict=True)
        )
        rich.add_row(*map(Text, row, styles))
    return rich if spare >= 0 else None
