"""A spreadsheet's cell as text: its exact value, with the meaning that its format gives it."""

import datetime
import operator
import re

from junctura.common.units import LENGTH

SHOWN = "\N{MEDIUM MATHEMATICAL SPACE}"
"""Marks a unit or label that comes from the cell's number format, not from typed text."""

_LITERAL = r'"[^"]*"|\\.|[_*].|\[[^\]]*\]'
_SECTION = re.compile(rf"(?:{_LITERAL}|[^;])+")
_TOKEN = re.compile(rf"{_LITERAL}|(?P<digits>General|[0#?][0#?.,]*(?:E[-+]0+)?)|.", re.IGNORECASE)
_CONDITION = re.compile(r"\[([<>]=?|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt
}  # fmt: skip
_LABEL = re.compile(r"[^\W\d]|[%‰]")
_ONE_IN = re.compile(r"1 ?(?::|in)", re.IGNORECASE)
_PADDED = re.compile("00+")
_DAY_ZERO = datetime.datetime(1899, 12, 31)
"""Where a spreadsheet's clock starts: a time after midnight comes as a date in 1900."""

CellValue = str | float | datetime.date | datetime.time | datetime.timedelta | None


def cell_text(value: CellValue, style: str = "") -> str:
    """Return a value under the Excel number format `style`. A number keeps all its digits.

    >>> cell_text(0.035, "0.0%"), cell_text(7, "000"), cell_text(1450, '0.0,"km"').split()
    ('3.5 %', '007', ['1.45', 'km'])
    """
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return str(value).lower()
    if not isinstance(value, int | float):
        return _clock_text(value)
    if style in ("", "General") or _PADDED.fullmatch(style):
        text = _digits(value)
        return text.zfill(len(style)) if style.isdecimal() and text.isdecimal() else text
    return _formatted(value, _section(value, style))


def labelled(value: float, before: str, after: str) -> str:
    """Return a number with the text that is shown around it, as in `4.3 m/s` or `km 12.4`."""
    before, after = before.strip(" -+−("), after.strip(" .)")
    if _ONE_IN.fullmatch(before):
        return f"{'-' * (value < 0)}1:{_digits(abs(value))}"
    label = before if before in LENGTH.units else after
    return f"{_digits(value)}{SHOWN}{label}" if _LABEL.match(label) else _digits(value)


def _section(value: float, style: str) -> str:
    """A format may have parts for positive, negative and zero values, or state its conditions."""
    sections: list[str] = _SECTION.findall(style) or [""]
    if not _CONDITION.search(style):
        return sections[1] if value < 0 and sections[1:] else sections[0]
    for section in sections:
        test = _CONDITION.search(section)
        if not test or _COMPARISONS[test[1]](value, float(test[2])):
            return section
    return ""


def _formatted(value: float, section: str) -> str:
    tokens = list(_TOKEN.finditer(section))
    if any(token[0] == "%" for token in tokens):
        return f"{value * 100:.12g} %"
    digits = [at for at, token in enumerate(tokens) if token["digits"]]
    if not digits:
        return _digits(value)
    before, after = (
        "".join(_shown(token[0]) for token in part)
        for part in (tokens[: digits[0]], tokens[digits[-1] + 1 :])
    )
    # Each comma after the digits shows the number in thousands, which the label then names.
    last = tokens[digits[-1]][0]
    thousands = len(last) - len(last.rstrip(",")) if _LABEL.search(before + after) else 0
    return labelled(value / 1000**thousands if thousands else value, before, after)


def _shown(token: str) -> str:
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    return "" if token[0] in "_*[" else token.removeprefix("\\").strip('"')


def _digits(value: float) -> str:
    return repr(value).removesuffix(".0")


def _clock_text(value: datetime.date | datetime.time | datetime.timedelta) -> str:
    """Return a time of day or a duration as hours, minutes and seconds, and a date in ISO form."""
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime.datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    if not isinstance(value, datetime.timedelta):
        return str(value).removesuffix(" 00:00:00")
    minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
