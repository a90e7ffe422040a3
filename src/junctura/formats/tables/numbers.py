"""Numbers in a table, which take their unit from a heading and their decimal mark from the file."""

import re
from collections.abc import Iterable

from msgspec import Struct

from junctura.formats.cell_text import SHOWN
from junctura.formats.rows import Sheet

_BARE = re.compile(r"[-+−]?[\d.,][\d.,'’\s]*(?:[eE][-+]?\d+)?")
_DECIMAL = re.compile(r"[-+−]?[\d\s]*([.,])\d+(?![\d.,])")
_OR_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}(?![\d.,eE])")


class Numbers(Struct, frozen=True):
    """How one column writes its numbers."""

    unit: str = ""
    decimal_comma: bool = False

    def __call__(self, text: str) -> str:
        """Return a number as a layout file would have it, or raise ValueError.

        >>> Numbers("km", decimal_comma=True)("1,250")
        '1.250 km'
        """
        shown = text.partition(SHOWN)[2]
        if self.unit and shown[:1].isalpha() and shown.casefold() != self.unit.casefold():
            raise ValueError(f"is shown in {shown}, but headed {self.unit}; make the two agree")
        if self.decimal_comma and (unclear := _OR_THOUSANDS.match(text)):
            if unclear[1] == ".":
                whole, decimal = unclear[0].replace(".", ""), unclear[0].replace(".", ",")
                raise ValueError(f"could mean {whole} or {decimal}; write the one that you mean")
            text = text.replace(",", ".", 1)
        return f"{text} {self.unit}" if self.unit and is_bare(text) else text


def is_bare(text: str) -> bool:
    """Tell whether a cell holds one number with no unit."""
    return bool(_BARE.fullmatch(text))


def has_decimal_comma(sheet: Sheet, numbers: Iterable[str]) -> bool:
    """Tell by the numbers that show their decimal mark; failing those, semicolons suggest it."""
    if not sheet.separator:
        return False
    clear = (text for text in numbers if not _OR_THOUSANDS.match(text))
    marks = {match[1] for match in map(_DECIMAL.match, clear) if match}
    return marks == {","} if marks else sheet.separator == ";"
