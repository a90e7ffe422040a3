"""Figures of a sweep. The input with the most values is the x axis; the others make curves."""

import math
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from junctura.common.errors import listing
from junctura.report import words
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.loads import ASSUMED_TRAFFIC, NO_TRAINS
from junctura.report.figures.marks import label
from junctura.studies.sweep.points import Point, SimulatedPoint
from junctura.studies.sweep.study import Sweep

STALLS = " Points at which a train stalls or cannot be driven are left out."
MAX_CURVES = 10
MAX_MARKERS = 25
HEADROOM = 1.12
SAME_GAIN = 0.02
"""Gains that differ by less than this share are called about the same."""
SHORT_WAIT_S = 10
"""Above this, waits are on a logarithmic scale: those of an overloaded layout hide all others."""


class _Swept(NamedTuple):
    name: str
    axis: str
    value: str


_SWEPT = {
    "fleet": _Swept("the fleet", "trains in the fleet", "fleet of {:g}"),
    "speed_km_h": _Swept("speed", "top speed, km/h", "{:g} km/h"),
    "demand": _Swept("traffic", "times the layout's traffic", "{:.3g} × traffic"),
    "layout_tonnes": _Swept("traffic", "tonnes {period}", "{:,.0f} t in all"),
    "train_length_m": _Swept("train length", "train length, m", "{:g} m"),
    "payload_t": _Swept("payload", "payload of a train, t", "{:g} t"),
}


class _Shown(NamedTuple):
    """The quantity on the y axis. `key` and `margin` are attributes of a point."""

    name: str
    axis: str
    key: str
    margin: str | None
    caption: str


_UTILISATION = _Shown(
    "Utilisation",
    "utilisation of the bottleneck",
    "utilisation",
    None,
    "A variant carries the traffic where its curve lies below the limit.",
)
_CAPACITY = _Shown(
    "Capacity",
    "capacity, tonnes {period}",
    "layout_capacity_tonnes",
    None,
    "Each curve gives what the layout can haul with its bottleneck at the limit.",
)
_OUTPUT = _Shown(
    "Output",
    "trains {period}, simulated",
    "simulation.trains_per_period",
    "simulation.trains_per_period_margin",
    "Where a curve levels off, more trains only wait. Whiskers are 95 % confidence intervals.",
)
_WAIT = _Shown(
    "Waiting",
    "mean wait of a train, s, simulated",
    "simulation.mean_wait_s",
    "simulation.mean_wait_margin_s",
    "Waits, on a logarithmic scale, soar at overload. Whiskers are 95 % confidence intervals.",
)


def sweep_figure(result: Sweep) -> NamedFigure:
    if not any(point.bottleneck for point in result.points):
        raise nothing_to_draw(NO_TRAINS)
    across, *others = _varied(result.points) or ["speed_km_h"]
    shown, period = _shown(result.points, across, others), words.per_period(result.period_s)
    curves = defaultdict[str, list[Point]](list)
    for point in sorted(result.points, key=attrgetter(across)):
        values = (_SWEPT[key].value.format(getattr(point, key)) for key in others)
        curves[", ".join((label(point.variant), *values))].append(point)
    step = math.ceil(len(curves) / MAX_CURVES)

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), list[marks.Entry]()
        for n, (name, points) in enumerate(list(curves.items())[::step]):
            style = marks.marked_style(n) if len(points) <= MAX_MARKERS else marks.line_style(n)
            xs, ys = _values(points, across), _values(points, shown.key)
            entries.append((axes.plot(xs, ys, **style)[0], name))
            if shown.margin:
                margins = _values(points, shown.margin)
                axes.errorbar(xs, ys, margins, fmt="none", color=marks.colour(n), linewidth=1)
        if shown is _UTILISATION:
            entries.append(marks.mark_limit(axes, result.limit))
        elif shown is _WAIT:
            axes.set_yscale("symlog", linthresh=SHORT_WAIT_S)
        marks.legend(figure, entries)
        axes.set_xlabel(_SWEPT[across].axis.format(period=period))
        axes.set_ylabel(shown.axis.format(period=period))
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10], integer=across == "fleet"))
        marks.with_thousands(axes.xaxis)
        marks.with_thousands(axes.yaxis)

    caption = shown.caption
    if across == "speed_km_h":
        caption += " Speed limits on the track still hold." + _knees(result) * (not others)
    if step > 1:
        caption += f" Of {len(curves):,} curves, one in {step} is drawn."
    caption += STALLS * any(point.utilisation is None for point in result.points)
    caption += _assumed_note(result)
    return NamedFigure("speed", f"{shown.name} against {_SWEPT[across].name}", caption, paint)


def gain_speed_figure(result: Sweep) -> NamedFigure:
    """Return Seweryn's curve: the first variant's utilisation over each other's, against speed."""
    loads = defaultdict[str, dict[float, float]](dict)
    for point in sorted(result.points, key=attrgetter("speed_km_h")):
        if point.utilisation:
            loads[point.variant][point.speed_km_h] = point.utilisation
    if len(loads) < 2:
        raise nothing_to_draw("a gain needs trains in two variants")
    (first, base), *others = loads.items()
    gains = {
        name: {v: base[v] / load[v] for v in base if v in load}
        for name, load in others[-MAX_CURVES:]
    }
    last = others[-1][0]
    if len(gains[last]) < 2:
        raise nothing_to_draw("a gain needs trains that run at two speeds")
    slowest, *_, fastest = gains[last]

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), list[marks.Entry]()
        for n, (name, curve) in enumerate(gains.items(), 1):
            (line,) = axes.plot(list(curve), list(curve.values()), **marks.line_style(n))
            entries.append((line, label(name)))
        for speed, gain in gains[last].items():
            marks.mark_point(axes, speed, gain, f"{gain:.2f}", above=True)
        marks.legend(figure, [*entries, marks.mark_level(axes, 1, f"{label(first)}: no gain")])
        axes.set(xlabel=_SWEPT["speed_km_h"].axis, ylabel=f"gain over {label(first)}")
        axes.set_xlim(left=0)
        axes.set_ylim(0, HEADROOM * axes.get_ylim()[1])

    low, high = gains[last][slowest], gains[last][fastest]
    trend = "more" if high > low else "less"
    if math.isclose(low, high, rel_tol=SAME_GAIN):
        trend = "about the same"
    caption = (
        f"Variant {label(last)} gains {trend} with faster trains: a factor of "
        f"{low:.2f} at {slowest:g} km/h, and {high:.2f} at {fastest:g} km/h. The gain is the "
        f"bottleneck's utilisation in variant {label(first)} divided by that in the other. "
        f"Speed limits on the track still hold.{_assumed_note(result)}"
    )
    return NamedFigure("gain-speed", "Gain against speed", caption, paint)


def _assumed_note(result: Sweep) -> str:
    return ASSUMED_TRAFFIC * any(each.code == "assumed-traffic" for each in result.assumptions)


def _varied(points: Sequence[Point]) -> list[str]:
    """Return what differs within a variant, starting with what has the most values."""
    own = [point for point in points if point.variant == points[0].variant]
    counts = {key: len({_rough(getattr(p, key, None)) for p in own}) for key in _SWEPT}
    # Demand is asked for as a factor or in tonnes. The other then follows the payload.
    del counts["demand" if counts["layout_tonnes"] < counts["demand"] else "layout_tonnes"]
    return sorted((key for key in counts if counts[key] > 1), key=lambda key: -counts[key])


def _rough(value: float | None) -> str:
    return f"{value or 0:.9g}"


def _shown(points: Sequence[Point], across: str, others: Sequence[str]) -> _Shown:
    if isinstance(points[0], SimulatedPoint):
        return _WAIT if points[0].fleet is None else _OUTPUT
    same_trains = "demand" in others or len({point.demand for point in points}) == 1
    return _CAPACITY if across == "payload_t" and same_trains else _UTILISATION


def _values(points: Sequence[Point], key: str) -> list[float]:
    """A point at which a train stalls leaves a gap."""
    is_result = key not in _SWEPT
    return [
        math.nan if is_result and point.utilisation is None else attrgetter(key)(point) or 0.0
        for point in points
    ]


def _knees(result: Sweep) -> str:
    knees = [f"{k.speed_km_h:g} km/h ({label(k.variant)})" for k in result.knees if k.speed_km_h]
    return f" More speed gains little beyond {listing(knees)}." if knees else ""
