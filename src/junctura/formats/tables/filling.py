"""A format 1 document being read from tables, with the sheet and row of every value."""

from collections import defaultdict
from typing import Any

from junctura.common.errors import Finding, InputError, Level
from junctura.formats.rows import HeadedTable, Row, Sheet
from junctura.formats.tables.cells import NumberReader, read_cell
from junctura.layout.document import Keys, Origin
from junctura.layout.faults import MAX_ERRORS
from junctura.layout.parse import quote, subject


class Filling:
    def __init__(self, has_track: bool) -> None:
        self._has_track = has_track
        self.counted: list[tuple[HeadedTable, list[str], str]] = []
        """The tables whose heading counts trains by the hour, day or shift, with their flows."""
        self.data: dict[str, Any] = {}
        self.findings: list[Finding] = []
        self._lines: defaultdict[tuple[str, str], dict[Keys, int]] = defaultdict(dict)
        self._errors = 0

    @property
    def is_whole(self) -> bool:
        """Tell whether the tables are a complete layout, not changes to a base."""
        return self._has_track and "base" not in self.data

    def get(self, keys: Keys) -> Any:
        """Return what has been put at `keys`, or None."""
        found: Any = self.data
        for key in keys:
            found = (found or {}).get(key)
        return found

    def put(self, keys: Keys, value: Any, sheet: Sheet, row: Row) -> None:
        holder = self.data
        for key in keys[:-1]:
            holder = holder.setdefault(key, {})
            if holder is None:  # An earlier row removed the element, which is reported as twice.
                return
        if keys[-1] in holder:
            message = f"{subject(keys)} stands twice"
            self.report("error", "duplicate-id", sheet, row, message, "rename or remove one")
        holder[keys[-1]] = value
        lines = self._lines[sheet.file, "" if sheet.separator else sheet.name]
        lines[keys] = row.line
        # Each key has its own entry, or a message about it would point to the base beneath.
        for key in value if isinstance(value, dict) else ():
            lines[*keys, key] = row.line

    def read(
        self, keys: Keys, shape: Any, text: str, number: NumberReader, sheet: Sheet, row: Row
    ) -> Any:
        """Return the data in the cell that holds `keys`; a faulty one is reported."""
        try:
            return read_cell(shape, text, number)
        except ValueError as error:
            self.report("error", "bad-value", sheet, row, f"{subject(keys)} {quote(text)} {error}")
            return None

    def report(
        self, level: Level, code: str, sheet: Sheet, row: Row, message: str, fix: str = ""
    ) -> None:
        self.findings.append(Finding(level, code, "", message, fix, sheet.place, row.line))
        self._errors += level == "error"
        if self._errors >= MAX_ERRORS:
            raise InputError(finding for finding in self.findings if finding.level == "error")

    def report_remark(self, sheet: Sheet, row: Row) -> None:
        message = f"{quote(' '.join(filter(None, row.cells)))} is taken for a remark, and left out"
        self.report("note", "footer-row", sheet, row, message)

    def origins(self) -> list[Origin]:
        return [Origin(file, lines, sheet=sheet) for (file, sheet), lines in self._lines.items()]
