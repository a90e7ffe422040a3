"""Gathers the faults of a document, so that the user gets all of them at once."""

from junctura.common.errors import MAX_WARNINGS, Finding, InputError, Level
from junctura.layout.document import Document, Keys

MAX_ERRORS = 1_000
"""Reading stops after this many errors: such a file is probably not a layout at all."""


class Faults:
    """The findings so far, and which values could not be read."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.findings: list[Finding] = list(document.findings)
        self._errors = sum(finding.level == "error" for finding in self.findings)
        self._faulty: set[Keys] = set()

    def add(self, level: Level, code: str, keys: Keys, message: str, fix: str = "") -> None:
        self.findings.append(self.document.finding(level, code, keys, message, fix))

    def error(self, code: str, keys: Keys, message: str, fix: str = "") -> None:
        self.add("error", code, keys, message, fix)
        self._faulty.update(keys[:depth] for depth in range(1, len(keys) + 1))
        self._errors += 1
        if self._errors >= MAX_ERRORS:
            self.add("error", "too-many-errors", (), f"reading stopped at {MAX_ERRORS:,} errors")
            self.refuse_errors()

    def reported(self, *keys: str) -> bool:
        """Tell whether there is an error at or under `keys`, to skip follow-on errors."""
        return keys in self._faulty

    def refuse_errors(self) -> None:
        """Raise InputError if there are errors.

        Reader warnings follow, as they may explain them.
        """
        if self._errors:
            errors = (finding for finding in self.findings if finding.level == "error")
            in_order = sorted(errors, key=lambda each: (each.file, each.line or 0))
            warnings = [each for each in self.document.findings if each.level == "warning"]
            raise InputError([*in_order, *warnings[:MAX_WARNINGS]])
