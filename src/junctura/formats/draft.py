"""A format 1 document in the making, for readers of foreign formats."""

from collections.abc import Sequence
from typing import Any

from junctura.common.errors import Finding, Level
from junctura.formats.inventory import Inventory, included_states
from junctura.layout.document import Document, Keys, Origin
from junctura.layout.schema.layout_file import FORMAT
from junctura.layout.validate import GRAPH_PARTS

SHORTEST_TRACK_M = 0.01
"""The length given to a track between two nodes that the source puts at one point."""


class Draft:
    """Collects elements with their lines in the source, and what was guessed or dropped."""

    def __init__(self, file: str, include: Sequence[str] | str = ()) -> None:
        self.file = file
        self.inventory = Inventory(included_states(include))
        self.data: dict[str, Any] = {"format": FORMAT, "nodes": {}, "tracks": {}}
        self._lines: dict[Keys, int] = {}
        self._findings: list[Finding] = []

    def add(self, part: str, name: str, line: int | None = None, /, **keys: Any) -> str:
        """Add an element without its empty keys. Returns its id, which differs if it was taken."""
        rivals = [self.data.get(p, ()) for p in (GRAPH_PARTS if part in GRAPH_PARTS else (part,))]
        free, number = name, 1
        while any(free in each for each in rivals):
            number += 1
            free = f"{name}/{number}"
        if free != name:
            self.report(
                "warning", "renamed", name, f"the id {name} is used twice; took {free}", line
            )
        element = {key: value for key, value in keys.items() if value not in (None, "", [])}
        self.data.setdefault(part, {})[free] = element
        if line:
            self._lines[part, free] = line
        return free

    def report(
        self,
        level: Level,
        code: str,
        element: str,
        message: str,
        line: int | None = None,
        fix: str = "",
    ) -> None:
        self._findings.append(Finding(level, code, element, message, fix, self.file, line))

    def document(self) -> Document:
        findings = (*self._findings, *self.inventory.findings(self.file))
        return Document(self.data, (Origin(self.file, self._lines),), findings)
