"""What the commands that give advice share: writing the layout that they propose."""

from pathlib import Path

from junctura.cli.console import say
from junctura.formats.writing import format_of, write_layout
from junctura.layout.findings import refusal
from junctura.layout.model import Layout


def check_target(layout: Layout, target: Path | None, output: Path | None) -> None:
    """Refuse a name after --write before the work is done, not after."""
    if target is None:
        return
    format_of(target)
    taken = [*map(Path, layout.document.files), *filter(None, [output])]
    if target.resolve() in {path.resolve() for path in taken}:
        message = "the new layout would replace the one that it comes from, or the result"
        raise refusal("would-overwrite", message, "give --write another name", file=str(target))


def save(layout: Layout, target: Path, next_step: str) -> None:
    write_layout(layout, target)
    say(f"wrote {target}; try `junctura {next_step}`")
