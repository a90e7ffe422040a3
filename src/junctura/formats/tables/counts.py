"""Flows whose heading says in what time their trains are counted, such as `Trains per day`."""

from contextlib import suppress

from junctura.common.errors import Level
from junctura.common.units import HOUR_S
from junctura.common.working_day import DAY_S, SHORTEST_DAY_S
from junctura.formats.rows import HeadedTable, split_heading
from junctura.formats.tables.filling import Filling
from junctura.layout.document import plain_word
from junctura.layout.schema.fields import AMOUNT, PERIOD

_TIMES = {
    "hour": ("hour", "h", "hr"),
    "day": ("day", "d", "24h", "24_h", "working_day"),
    "shift": ("shift",),
}
COUNTED_BY = {
    f"{trains}{per}{word}": time
    for time, words in _TIMES.items()
    for word in words
    for trains in ("trains", "number_of_trains")
    for per in ("_per_", "/", "_/_", "_a_", "_an_")
} | {"hourly_trains": "hour", "tph": "hour", "daily_trains": "day"}
"""The headings of `trains` that name a time, each with that time."""

_LENGTHS_S = {"hour": HOUR_S, "day": DAY_S}
_PERIOD_KEYS = ("traffic", "period")


def counted_by(heading: str) -> str | None:
    """Return the time that a heading of `trains` names.

    >>> counted_by("Trains per day"), counted_by("Trains (per hour)"), counted_by("trains [1/h]")
    ('day', 'hour', 'hour')
    """
    word, unit = split_heading(heading)
    unit = plain_word(unit).removeprefix("1").removeprefix("trains")
    spellings = (word, f"trains{unit}", f"trains_{unit}", f"trains/{unit}")
    return next(filter(None, map(COUNTED_BY.get, spellings)), None)


def fit_to_period(filling: Filling, table: HeadedTable, flows: list[str], time: str) -> None:
    """Make the trains of these flows, counted by `time`, count in the layout's period."""

    def say(level: Level, code: str, message: str, fix: str = "") -> None:
        message = f"the trains are counted by the {time}, {message}"
        filling.report(level, code, table.sheet, table.header, message, fix)

    stated, length_s = filling.get(_PERIOD_KEYS), _LENGTHS_S.get(time)
    fix = "add a row such as `period, 8 h` above the header"
    if stated is None and length_s:
        filling.put(_PERIOD_KEYS, period := f"{length_s / HOUR_S:g} h", table.sheet, table.header)
        if filling.is_whole:
            say("note", "period-from-heading", f"so the period is {period}", f"to change it, {fix}")
        else:
            say("warning", "period-from-heading", f"so the period is {period}, in a base too", fix)
    elif stated is None and filling.data.keys() & {"nodes", "base"}:
        say("warning", "no-period", "but no table says how long that is", f"{fix}; else it is 1 h")
    elif length_s:
        with suppress(ValueError):  # A faulty period or count is reported with the layout.
            period_s = PERIOD.read(stated)
            if time == "day" and period_s < length_s:
                level: Level = "note" if period_s >= SHORTEST_DAY_S else "warning"
                fix = "if that is not the working day, change the period"
                say(level, "period-from-heading", f"and all run in the period of {stated}", fix)
            elif (factor := period_s / length_s) != 1:
                stated_flows = (filling.get(("traffic", "flows", name)) for name in flows)
                for flow in (each for each in stated_flows if each and each.get("trains")):
                    flow["trains"] = AMOUNT.read(flow["trains"]) * factor
                say("note", "period-from-heading", f"so the period has {factor:g} times as many")
