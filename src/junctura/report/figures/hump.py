"""How hard wagons can hit, against the distance that they are shot."""

from matplotlib.figure import Figure

from junctura.report.figures import marks
from junctura.report.figures.figure import NamedFigure
from junctura.report.figures.marks import label
from junctura.studies.hump.study import Shooting, hardest, range_of


def hump_figure(result: Shooting) -> NamedFigure:
    worst, allowed_m_s = hardest(result.shots), result.allowed_impact_speed_m_s
    own = [r for r in result.ranges if (r.track, r.retarder) == (worst.track, worst.retarder)]
    others = [each for each in result.ranges if each not in own]
    longest = range_of(worst, result.ranges)

    def paint(figure: Figure) -> None:
        axes, entries = figure.add_subplot(), list[marks.Entry]()
        for n, each in enumerate(own):
            style = marks.line_style(n)
            (line,) = axes.plot(each.distance_m, each.required_impact_speed_m_s, **style)
            name = f"{label(each.track or '')}, {label(each.roller)} roller" if each.roller else ""
            entries.append((line, name or f"resistance {worst.resistance_permille:g} ‰"))
        for each in others:
            style = {"color": marks.GREY, "linewidth": 1, "zorder": 1.5}
            (line,) = axes.plot(each.distance_m, each.required_impact_speed_m_s, **style)
        entries += [(line, "other tracks")] * bool(others)
        entries.append(marks.mark_level(axes, allowed_m_s, f"allowed, {allowed_m_s:.3g} m/s"))
        if 0 < longest.longest_shot_m < longest.distance_m[-1]:
            text = f"{longest.longest_shot_m:,.0f} m"
            marks.mark_point(axes, longest.longest_shot_m, allowed_m_s, text, above=True)
        marks.legend(figure, entries)
        axes.set(xlabel="distance from the retarder, m", ylabel="hardest impact, m/s")
        axes.set(xlim=(0, None), ylim=(0, 1.05 * axes.get_ylim()[1]))
        marks.with_thousands(axes.xaxis)

    safe = f"It is safe up to {longest.longest_shot_m:,.0f} m."
    caption = (
        f"A shot is safe while its curve lies below the allowed speed. The hardest, over "
        f"{worst.distance_m:,.0f} m, can hit at {worst.required_impact_speed_m_s:.2f} m/s when all "
        f"errors add up. {'No shot is too long.' if longest.reaches_end else safe}"
    )
    return NamedFigure("hump", "Impact speed against the length of the shot", caption, paint)
