"""The gap between two trains along a haul, with its safety sections."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from junctura.report import words
from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure, nothing_to_draw
from junctura.report.figures.marks import label
from junctura.safety.results import HaulPlan, SafetyPlan

MAX_LABELS = 22


def gap_figure(result: SafetyPlan) -> NamedFigure:
    haul = next((each for each in result.hauls if each.id == result.tightest_haul), None)
    if haul is None or result.required_gap_m is None:
        raise nothing_to_draw(result.problems[0].message.rstrip("."))
    required_m = result.required_gap_m

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), list[marks.Entry]()
        if haul.gap_m:
            (curve,) = axes.plot(haul.leader_m, haul.gap_m, **marks.line_style(0))
            # Where trains share the haul only briefly, the curve alone would hardly be seen.
            gap_m, at_m = min(zip(haul.gap_m, haul.leader_m, strict=True))
            marks.mark_point(axes, at_m, gap_m, f"{gap_m:,.0f} m", above=at_m > haul.length_m / 2)
            entries.append((curve, "gap, if no train is stopped"))
        entries.append(marks.mark_level(axes, required_m, f"least safe gap, {required_m:,.0f} m"))
        marks.legend(figure, [*entries, *_sections(axes, result, haul)])
        axes.set_xlim(0, haul.length_m)
        axes.set_ylim(0, 1.1 * max((required_m, *haul.gap_m)))
        axes.set(xlabel="the leading train's place on the haul, m", ylabel="gap, head to head, m")
        axes.grid(False, axis="x")
        marks.with_thousands(axes.xaxis)
        marks.with_thousands(axes.yaxis)

    title = f"Gap between two trains on haul {label(haul.id)}"
    return NamedFigure("gap", title, _caption(result, haul), paint)


def _sections(axes: Axes, result: SafetyPlan, haul: HaulPlan) -> list[marks.Entry]:
    lengths_m = {each.id: each.end_m - each.start_m for each in result.sections}
    starts = list(zip(haul.section_starts_m, haul.sections, strict=True))
    bands = [
        axes.axvspan(at_m, at_m + lengths_m[name], color=marks.colour(1), alpha=0.55, linewidth=0.5)
        for at_m, name in starts
    ]
    if not bands:
        return []
    middles = ((at_m + lengths_m[name] / 2, name) for at_m, name in starts)
    named = marks.spaced(middles, haul.length_m / MAX_LABELS)
    top = axes.secondary_xaxis("top")
    top.set_ticks([at_m for at_m, _ in named], [label(name) for _, name in named])
    top.tick_params(labelsize=marks.SMALL)
    return [(bands[0], "safety section")]


def _caption(result: SafetyPlan, haul: HaulPlan) -> str:
    apart = f"Trains start {haul.interval_s:,.0f} s apart"
    if haul.start_gap_m is None or haul.min_gap_m is None:
        gap = f"{apart}, and each has left the haul before the next one starts."
    elif haul.min_gap_m <= 0:
        gap = f"{apart}. Unless it is stopped, the fastest catches up with the slowest."
    else:
        gap = (
            f"{apart}. The fastest starts {haul.start_gap_m:,.0f} m behind the slowest, and comes "
            f"no closer than {haul.min_gap_m:,.0f} m."
        )
    if not result.feasible:
        return f"{gap} There is no safe plan. {result.problems[0].message.rstrip('.')}."
    return f"{gap} The haul has {words.counted(len(haul.sections), 'safety section')}."
