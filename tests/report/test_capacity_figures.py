"""The figures of capacity, on a line whose figures can be worked by hand.

Twelve trains an hour take 12 (120 + 30) / 3600 = 0.5 when slow, and 12 (60 + 15) / 3600 = 0.25.
"""

import pytest
from pytest import approx

from junctura import assess_capacity, compare, example
from junctura.report.figures.catalogue import figure_of, named_figure
from junctura.studies.plan.study import plan
from junctura.studies.sweep.study import sweep
from junctura.studies.timetable.study import compress_timetable
from support.figures import (
    axes_of,
    bars_of,
    legend_of,
    lengths_of,
    points_of,
    rows_of,
    timed_line,
)

LINE = timed_line()


def test_utilisation_has_a_bar_for_each_variant_and_the_limit():
    figure = named_figure(LINE, "utilisation")
    axes = axes_of(figure)
    assert lengths_of(axes) == [[approx(0.5)], [approx(0.25)]]
    assert legend_of(axes) == ["slow", "quick", "limit 0.75"]
    assert list(axes.lines[0].get_xdata()) == [0.75, 0.75]
    assert axes.get_xlim()[0] == 0 and axes.get_xlim()[1] > 0.75
    assert "0.50 at road (slow) and 0.25 at road (quick)" in figure.caption


def test_every_variants_bottleneck_is_among_the_bars():
    result = compare(example("mine-level"))
    assert {row.bottleneck for row in result.variants} <= {*rows_of(axes_of(figure_of(result)))}


def test_traffic_reaches_the_limit_at_18_and_36_trains():
    figure = named_figure(LINE, "traffic")
    axes = axes_of(figure)
    slow, _, quick, *_ = map(points_of, axes.lines)
    assert slow[0] == quick[0] == (0, 0)
    assert [y / x for x, y in (slow[1], quick[1])] == approx([0.5 / 12, 0.25 / 12])
    assert [(t.get_text(), t.xy) for t in axes.texts] == [
        ("18", approx((18, 0.75))),
        ("36", approx((36, 0.75))),
    ]
    assert "18 (slow) and 36 (quick) trains an hour" in figure.caption


def test_the_gain_is_the_ratio_of_the_bars():
    figure = named_figure(LINE, "gain")
    axes = axes_of(figure)
    assert lengths_of(axes) == [approx([18, 36])]
    assert [text.get_text() for text in axes.texts] == ["18 trains, 900 t", "36 trains, 1,800 t"]
    assert "a gain of 2.00" in figure.caption


def test_variants_with_different_periods_are_drawn_in_multiples_of_their_traffic():
    longer = {"equipment": "slow", "traffic": {"period": "2 h"}}
    layout = timed_line(variants={"hour": {"equipment": "slow"}, "two": longer})
    axes = axes_of(named_figure(layout, "gain"))
    assert lengths_of(axes) == [approx([1.5, 3])]
    assert "times the traffic" in axes.get_xlabel()


def test_occupancy_leaves_out_the_reserve():
    axes = axes_of(named_figure(LINE, "occupancy"))
    assert legend_of(axes) == ["busiest section", "best order", "pairwise", "random order"]
    assert lengths_of(axes) == [approx([0.4, 0.2])] * 4


def test_each_occupancy_stands_under_its_own_name():
    layout = example("cross-cut-junction")
    area = compare(layout).variants[0].areas[0]
    busiest, best, pairwise, random = (
        bars[0] for bars in lengths_of(axes_of(named_figure(layout, "occupancy")))
    )
    assert busiest < best < pairwise < random
    assert (pairwise, random) == approx((area.occupancy, area.random_order_occupancy))


def test_the_second_stairway_starts_where_the_first_ends():
    figure = named_figure(LINE, "stairways")
    for panel, setting_s in enumerate((70, 10)):
        blocks = [bars[0] for bars in bars_of(axes_of(figure, panel))]
        times = [(block.get_y(), block.get_y() + block.get_height()) for block in blocks]
        assert times == [approx((-setting_s, 50)), approx((50, 100 + setting_s))]
    assert "60 s after ore" in figure.caption


@pytest.mark.parametrize("name", ["cross-cut-junction", "terminus", "moving-block-line"])
def test_stairways_touch_and_never_overlap(name):
    first, second = bars_of(axes_of(named_figure(example(name), "stairways"), -1))
    freed = {block.get_x(): block.get_y() + block.get_height() for block in first}
    gaps = [block.get_y() - freed[block.get_x()] for block in second if block.get_x() in freed]
    assert min(gaps) == approx(0, abs=1e-6)


def test_capacity_shows_its_working_when_it_has_one():
    assert lengths_of(axes_of(figure_of(assess_capacity(LINE)))) == [[approx(0.25)]] * 2
    assert figure_of(assess_capacity(LINE, explain=True)).name == "stairways"


def test_speed_follows_the_running_time():
    slow, quick, limit = axes_of(named_figure(LINE, "speed")).lines
    for line, fixed_s in ((slow, 100), (quick, 25)):
        assert list(line.get_xdata()) == approx([18, 36, 54, 72, 90])
        by_hand = [12 * (fixed_s + 500 * 3.6 / km_h) / 3600 for km_h in line.get_xdata()]
        assert list(line.get_ydata()) == approx(by_hand)
    assert list(limit.get_ydata()) == [0.75, 0.75]


@pytest.mark.parametrize(
    ("asked", "title", "xs", "ys"),
    [
        ({"demand": "2,1"}, "Utilisation against traffic", [1, 2], [0.5, 1]),
        ({"train_length": "100,400"}, "Utilisation against train length", [100, 400], [0.5, 0.6]),
        ({"payload": "50,100"}, "Capacity against payload", [50, 100], [900, 1800]),
        (
            {"payload": "50,100", "demand": "600 t"},
            "Utilisation against payload",
            [50, 100],
            [0.5, 0.25],
        ),
        ({"speed": 36}, "Utilisation against speed", [36], [0.5]),
    ],
)
def test_a_sweep_is_drawn_against_what_it_varies(asked, title, xs, ys):
    figure = figure_of(sweep(LINE, variants=["slow"], **asked))
    line = axes_of(figure).lines[0]
    assert figure.title == title
    assert (list(line.get_xdata()), list(line.get_ydata())) == (approx(xs), approx(ys))


def test_gain_grows_with_speed_as_running_time_shrinks_beside_the_fixed_times():
    figure = named_figure(LINE, "gain-speed")
    speeds = [5, 10, 15, 20, 25]
    expected = [(3.6 * v, (100 + 500 / v) / (25 + 500 / v)) for v in speeds]
    assert points_of(axes_of(figure).lines[0]) == [approx(point) for point in expected]
    assert "gains more with faster trains: a factor of 1.60 at 18 km/h, and 2.67" in figure.caption


def test_a_second_sweep_makes_further_curves_and_a_cut_is_told():
    axes = axes_of(figure_of(sweep(LINE, variants=["slow"], speed="18,36", demand="1,2,3")))
    assert legend_of(axes) == ["slow, 18 km/h", "slow, 36 km/h", "limit 0.75"]
    many = figure_of(sweep(LINE, speed="10:100:10", demand="1:12:1"))
    assert "Of 20 curves, one in 2 is drawn" in many.caption


def test_a_fleet_sweep_shows_the_simulated_output():
    ways = {"out": ("x", "y"), "back": ("y", "x")}
    flows = {name: {"from": a, "to": b, "trains": 2} for name, (a, b) in ways.items()}
    fleet = {"flows": ["out", "back"], "trains": 1, "tipping": 600}
    layout = timed_line(
        tracks={"road": {"from": "x", "to": "y", "length": 400}},
        traffic={"period": "1 h", "flows": flows, "fleets": {"ore": fleet}},
    )
    result = sweep(layout, variants=["quick"], fleet="1,2", periods=5)
    outputs = [(point.fleet, point.simulation.trains_per_period) for point in result.points]
    assert points_of(axes_of(figure_of(result)).lines[0]) == outputs


def test_the_ladder_steps_up_where_each_kind_reaches_the_limit():
    bare = {"switching": 0, "release": 0}
    kinds = {
        "none": bare | {"setting": 70, "reserve": 30},
        "quick": bare | {"like": "none", "setting": 10, "reserve": 15, "cost": 1},
    }
    layout = timed_line(equipment=kinds, variants={})
    axes = axes_of(figure_of(plan(layout, demand=2, equipment=["quick"])))
    rungs = [(bars[0].get_x(), bars[0].get_x() + bars[0].get_width()) for bars in bars_of(axes)]
    assert rungs == [approx((0, 1.5)), approx((1.5, 3))]
    assert legend_of(axes) == ["no equipment", "quick", "demand, 1,200 t an hour"]
    assert list(axes.lines[0].get_xdata()) == [2, 2]


def test_a_timetable_shows_its_compression(tmp_path):
    file = tmp_path / "day.csv"
    file.write_text("flow,time\nore,6:00\nore,6:10\nore,6:30\n")
    axes = axes_of(figure_of(compress_timetable(LINE, file, variant="slow")))
    assert lengths_of(axes) == [[approx(3 * 120 / 3600)], [approx(3 * 150 / 3600)]]
