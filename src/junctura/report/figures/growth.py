"""How far traffic can grow in each variant: utilisation against traffic, and the gain."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from junctura.common.errors import listing
from junctura.report import words
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.loads import assumed_note, loaded_variants
from junctura.report.figures.marks import label
from junctura.studies.compare import Comparison, VariantCapacity

ROOM = 1.2
"""An axis runs so far beyond the last thing that is marked on it."""
ROOM_FOR_TEXT = 1.4
MAX_OVERLOAD = 3
"""The axes follow an overload no further than this, or the limit would vanish in a corner."""


class _Traffic(NamedTuple):
    """Each variant's traffic, and the most that it carries at the limit."""

    unit: str
    planned: list[float]
    most: list[float]
    texts: list[str]


def traffic_figure(result: Comparison) -> NamedFigure:
    rows = loaded_variants(result)
    traffic = _traffic(rows, result.limit, pairwise=True)
    end = ROOM * max(*traffic.most, min(max(traffic.planned), MAX_OVERLOAD * max(traffic.most)))
    highest = min(max(row.utilisation for row in rows), MAX_OVERLOAD * result.limit)

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), []
        for n, row in enumerate(rows):
            # Services stay as they are, so only without them does the line start at the origin.
            slope = _slope(row, traffic.planned[n], traffic.most[n], result.limit)
            ends = [row.utilisation + slope * (at - traffic.planned[n]) for at in (0, end)]
            (line,) = axes.plot([0, end], ends, **marks.line_style(n))
            axes.plot(traffic.planned[n], row.utilisation, "o", color=marks.colour(n), markersize=7)
            entries.append((line, label(row.name)))
        _mark_crossings(axes, traffic, result.limit)
        marks.legend(figure, [*entries, marks.mark_limit(axes, result.limit)])
        top = ROOM * max(result.limit, highest)
        axes.set(xlim=(0, end), ylim=(0, top), xlabel=traffic.unit)
        axes.set_ylabel("utilisation of the bottleneck")
        marks.with_thousands(axes.xaxis)

    reached = [f"{text} ({label(r.name)})" for text, r in zip(traffic.texts, rows, strict=True)]
    caption = (
        f"As output grows, the pairwise model reaches the limit at "
        f"{listing(reached, most=len(rows))} {traffic.unit}. Solid dots, if in range, mark the "
        f"traffic that was studied."
    ) + assumed_note(rows)
    return NamedFigure("traffic", "Utilisation against traffic", caption, paint)


def gain_figure(result: Comparison) -> NamedFigure:
    rows = loaded_variants(result)
    if len(rows) < 2 or not result.gain:
        raise nothing_to_draw("a gain needs trains in two variants")
    traffic = _traffic(rows, result.limit)
    texts = [
        f"{text} trains, {words.figure(row.layout_capacity_tonnes)} t"
        if row.layout_capacity_tonnes and _in_trains(rows)
        else text
        for text, row in zip(traffic.texts, rows, strict=True)
    ]

    def paint(figure: Figure) -> None:
        axes, places = figure.add_subplot(), range(len(rows))
        bars = axes.barh(places, traffic.most, 0.6, color=[marks.colour(n) for n in places])
        starts, ends = [n - 0.5 for n in places], [n + 0.5 for n in places]
        planned = axes.vlines(traffic.planned, starts, ends, marks.INK, "dashed", linewidth=1.1)
        marks.write_on(axes, bars, texts)
        marks.name_rows(axes, [row.name for row in rows])
        axes.set_xlim(0, ROOM_FOR_TEXT * max(*traffic.most, *traffic.planned))
        axes.set_xlabel(f"capacity at the limit of {result.limit:g}, {traffic.unit}")
        marks.with_thousands(axes.xaxis)
        marks.legend(figure, [(planned, "the traffic that was studied")])

    first, last = rows[0], rows[-1]
    gain = result.layout_gain if _in_trains(rows) and result.layout_gain else result.gain
    caption = (
        f"From variant {label(first.name)} to {label(last.name)} there is a gain of {gain:.2f}, "
        f"as the highest utilisation goes from {first.utilisation:.2f} to {last.utilisation:.2f}. "
        f"A bar that passes the dashed line carries its traffic.{assumed_note(rows)}"
    )
    title = f"Capacity, and a gain of {gain:.2f}"
    return NamedFigure("gain", title, caption, paint, marks.bars_height_in(len(rows), 2))


def _slope(row: VariantCapacity, planned: float, most: float, limit: float) -> float:
    if math.isclose(planned, most):
        return row.utilisation / planned
    return (limit - row.utilisation) / (most - planned)


def _mark_crossings(axes: Axes, traffic: _Traffic, limit: float) -> None:
    """Write each figure on the side that is away from its nearest neighbour."""
    texts = dict(zip(traffic.most, traffic.texts, strict=True))
    places = [-math.inf, *sorted(texts), math.inf]
    for before, place, after in zip(places, places[1:], places[2:], strict=False):
        marks.mark_point(axes, place, limit, texts[place], above=after - place < place - before)


def _in_trains(rows: Sequence[VariantCapacity]) -> bool:
    """Trains can share an axis only if they are all stated, and for the same period."""
    return all(row.layout_trains and row.period_s == rows[0].period_s for row in rows)


def _traffic(rows: Sequence[VariantCapacity], limit: float, *, pairwise: bool = False) -> _Traffic:
    if _in_trains(rows):
        most = [
            (row.pairwise_capacity_trains if pairwise else row.layout_capacity_trains) or 0.0
            for row in rows
        ]
        planned = [row.layout_trains or 0.0 for row in rows]
        unit = f"trains {words.per_period(rows[0].period_s)}"
        return _Traffic(unit, planned, most, [words.train_count(each) for each in most])
    most = [limit / row.utilisation for row in rows]
    unit = "times the traffic that was studied"
    return _Traffic(unit, [1.0] * len(rows), most, [f"{each:.3g}" for each in most])
