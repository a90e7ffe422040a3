"""The figures of simulation, safety, hump, moving block, workload and conflicts."""

import numpy as np
from pytest import approx

from junctura import example, find_conflicts
from junctura.report.figures.catalogue import figure_of
from junctura.safety.plan import plan_safety
from junctura.simulation.simulate import simulate
from junctura.studies.hump.study import assess_hump
from junctura.studies.moving_block.safety import assess_moving_block_safety
from junctura.studies.moving_block.service import assess_moving_block_service
from junctura.studies.workload.study import assess_workload
from support.figures import axes_of, legend_of, lengths_of, points_of, rows_of, timed_line


def test_trains_climb_the_time_distance_graph_at_their_speed_and_interval():
    axes = axes_of(figure_of(simulate(timed_line(), arrivals="even", periods=1, graph=True)))
    runs = [points_of(line) for line in axes.lines]
    assert len(runs) > 1
    for (start_min, from_m), *_, (end_min, to_m) in runs:
        assert (from_m, to_m, end_min - start_min) == approx((0, 400, 40 / 60), abs=1e-3)
    assert np.diff([run[0][0] for run in runs]) == approx(5, abs=1e-3)
    low_min, high_min = axes.get_xlim()
    assert low_min <= runs[0][-1][0] and runs[-1][0][0] <= high_min


def test_a_run_without_a_graph_shows_its_waits():
    result = simulate(timed_line(trains=40), periods=3)
    assert result.mean_wait_s > 0
    waits = [[approx(result.mean_wait_s)], [approx(result.p95_wait_s)]]
    assert lengths_of(axes_of(figure_of(result))) == waits


def test_the_gap_closes_steadily_past_the_sections():
    result = plan_safety(example("plain-haul"), mismatch=0.3375)
    (haul,), axes = result.hauls, axes_of(figure_of(result))
    gap, _, least = axes.lines
    assert points_of(gap) == list(zip(haul.leader_m, haul.gap_m, strict=True))
    # Twice the train's 100 m, and twice the braking distance of 40 m.
    assert list(least.get_ydata()) == [280, 280]
    assert [band.get_x() for band in axes.patches] == [each.start_m for each in result.sections]
    assert f"{len(result.sections)} safety sections" in figure_of(result).caption


def test_a_plan_that_fails_shows_the_gap_and_says_why():
    figure = figure_of(plan_safety(example("plain-haul"), interval=130, mismatch=1.5))
    assert "catches up" in figure.caption and "There is no safe plan" in figure.caption
    assert min(axes_of(figure).lines[0].get_ydata()) < 280


def test_the_hump_curve_ends_at_the_papers_impact():
    axes = axes_of(figure_of(assess_hump(distance=400, resistance=2.5, fall=1.5, wagons=10)))
    curve, allowed, ring = axes.lines
    assert points_of(curve)[-1] == approx((400, 1.860), abs=1e-3)
    assert list(allowed.get_ydata()) == [1.4, 1.4]
    assert np.interp(ring.get_xdata()[0], *curve.get_data()) == approx(1.4, abs=0.01)


def test_a_yard_names_the_rollers_of_its_hardest_track():
    result = assess_hump(example("hump-yard"), wagons=10)
    axes = axes_of(figure_of(result))
    named = [max(line.get_ydata()) for line in axes.lines[:2]]
    assert max(named) == approx(result.required_impact_speed_m_s)
    assert "other tracks" in legend_of(axes)


def test_moving_block_runs_from_the_fixed_to_the_moving_rate():
    result = assess_moving_block_service(moving_rate=20, fixed_rate=10, fault_rate=0)
    curve = points_of(axes_of(figure_of(result)).lines[0])
    # The decision takes 1/360 h before each train's own time.
    by_hand = [(0, 1 / (1 / 10 + 1 / 360)), (100, 1 / (1 / 20 + 1 / 360))]
    assert [curve[0], curve[-1]] == [approx(point) for point in by_hand]


def test_a_rare_state_stays_in_sight():
    rates = {"repair_rate": 2, "critical_repair_rate": 0.5}
    result = assess_moving_block_safety(failure_rate=1e-4, fail_safe_share=0.99, time=[1], **rates)
    axes = axes_of(figure_of(result))
    assert rows_of(axes)[-1] == "failed unseen"
    assert lengths_of(axes)[0][-1] == approx(1.999897e-6)
    assert axes.get_xscale() == "log" and axes.get_xlim()[0] < min(axes.lines[0].get_xdata())


def test_workload_by_tracks_follows_the_papers_table():
    result = assess_workload(base=500, directions=4, posts=2, crossing="classic")
    classic, semi = axes_of(figure_of(result)).lines
    assert list(classic.get_ydata()) == approx([950] * 5)
    assert list(semi.get_ydata()) == approx([900, 950, 975, 1000, 1025])


def test_a_layouts_workload_is_drawn_by_district():
    result = assess_workload(example("control-districts"))
    axes = axes_of(figure_of(result))
    assert rows_of(axes) == [district.id for district in result.districts]
    loads = [(d.workload, d.classic_workload, d.semi_workload) for d in result.districts]
    assert lengths_of(axes) == [approx(each) for each in zip(*loads, strict=True)]


def test_the_grid_leaves_the_independent_flows_white():
    axes = axes_of(figure_of(find_conflicts(example("cross-cut-junction"), of="flows")))
    names, cells = rows_of(axes), axes.images[0].get_array()
    white = {names[row] + names[column] for row, column in np.argwhere(cells == 0) if row < column}
    assert white == {"ab", "af", "bc", "cf"}
