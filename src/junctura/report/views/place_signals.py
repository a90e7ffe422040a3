"""The signals and detectors that were placed, and whether they carry the demand."""

from collections.abc import Iterator
from operator import attrgetter

from junctura.common.errors import listing
from junctura.report.page import Column, Lines, Page, Table, first_rows
from junctura.report.views.capacity import state
from junctura.report.views.sufficiency import CONFIRMED, UNCHECKED, short_of
from junctura.report.words import counted
from junctura.studies.place_signals.study import Placement

MAX_ROWS = 40
MAX_AREAS = 10
KEY_ASSUMPTIONS = ("braking-distance", "signalled", "real-blocks")

_SIGNAL_KEYS = ("id", "track", "offset_m", "facing", "kind", "area", "setback_m")
_SET_BACK = (
    "A signal is set back from its clearance point to keep a braking distance from the next, to "
    "use a detector that is there, or to shorten a block of the bottleneck."
)
_PURPOSES = {
    "clearance": "bounds a junction",
    "signal": "works a signal",
    "parallel_moves": "lets movements run together",
    "release": "frees track behind a train",
}


def page(result: Placement) -> Page:
    place = [Column("id"), Column("track"), Column("offset m", 1)]
    signals = Table(
        "Signals added",
        [*place, Column("facing"), Column("kind"), Column("for"), Column("set back m", 1)],
        map(attrgetter(*_SIGNAL_KEYS), result.signals),
        _SET_BACK if any(signal.setback_m for signal in result.signals) else "",
    )
    detectors = Table(
        "Detectors added",
        [*place, Column("why")],
        ((d.id, d.track, d.offset_m, _PURPOSES[d.purpose]) for d in result.detectors),
    )
    areas = Table(
        f"With them, at a demand of {result.demand:.4g}",
        [Column("area"), Column("kind"), Column("utilisation", 3), Column("")],
        ((a.name, a.kind, a.utilisation, state(a.utilisation, result.limit)) for a in result.areas),
    )
    body: list[Table | Lines | str] = [
        *[first_rows(signals, MAX_ROWS, "signals")] * bool(result.signals),
        *[first_rows(detectors, MAX_ROWS, "detectors")] * bool(result.detectors),
        first_rows(areas, MAX_AREAS, "areas"),
    ]
    title = f"{result.name}: signals and detectors"
    answer = [f"{_added(result)} {_sufficiency(result)}", *_remarks(result)]
    return Page(title, body, answer, KEY_ASSUMPTIONS)


def sheet(result: Placement) -> Table:
    signals = [(*attrgetter(*_SIGNAL_KEYS)(signal), None) for signal in result.signals]
    detectors = [
        (d.id, d.track, d.offset_m, None, "detector", None, None, d.purpose)
        for d in result.detectors
    ]
    return Table("", [Column(key) for key in (*_SIGNAL_KEYS, "purpose")], [*signals, *detectors])


def _added(result: Placement) -> str:
    blocks = sum(signal.kind == "block" for signal in result.signals)
    added = [
        counted(len(result.signals) - blocks, "main signal"),
        counted(blocks, "block signal"),
        counted(len(result.detectors), "detector"),
    ]
    return f"Added {listing(added)}."


def _sufficiency(result: Placement) -> str:
    over = [area.name for area in result.areas if area.utilisation > result.limit]
    if over:
        return (
            f"More signals would not bring {listing(over)} within the limit of {result.limit:g}; "
            f"`junctura plan` says what would."
        )
    if result.overload:
        names = {area.id: area.name for area in result.areas}
        return (
            f"Every area is within the limit of {result.limit:g}, but that is not enough: the "
            f"layout {short_of(result.overload, names)} More signals would not help; "
            f"`junctura plan` says what would."
        )
    check = CONFIRMED if result.checked else UNCHECKED
    return f"Every area is within the limit of {result.limit:g}. {check}"


def _remarks(result: Placement) -> Iterator[str]:
    if before := _before(result):
        yield before
    if result.unsignalled:
        names = {area.id: area.name for area in result.areas}
        ways = listing([f"{names[each.area]} from {each.track}" for each in result.unsignalled])
        yield (
            f"There is no room for a signal, clear of the junction and a braking distance from the "
            f"others, into {ways}. The route before runs on over these."
        )
    yield "This is a draft for a signalling engineer: it has no overlaps or flank protection."


def _before(result: Placement) -> str:
    had, kept = (
        f"{counted(signals, 'signal')} and {counted(detectors, 'detector')}"
        for signals, detectors in (
            (result.signals_before, result.detectors_before),
            (result.signals_kept, result.detectors_kept),
        )
    )
    if not (result.signals_before or result.detectors_before):
        return ""
    if had == kept:
        return f"The layout keeps its {had}; --replace starts afresh."
    stay = f", of which {kept} stay, as the file names them"
    return f"The layout had {had}{stay * bool(result.signals_kept or result.detectors_kept)}."
