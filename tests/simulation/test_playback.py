"""The positions of a playback, held against a hand calculation and against the event log."""

import math
from bisect import bisect_right
from itertools import pairwise

import numpy as np
import pytest

import junctura
from junctura.simulation.playback import play
from support.generated import signal, track
from support.layouts import layout_of

EXAMPLES = (
    "cross-cut-junction", "flat-junction", "mine-level", "moving-block-line", "passing-loops",
    "plain-haul", "terminus",
)  # fmt: skip
SLACK_M = 1.0


def head_at(train, time_s):
    """Return the timing of the train's path and its chainage there; None while it is outside."""
    points = train.waypoints
    n = bisect_right(points, time_s, key=lambda point: point.time_s)
    if not n or not (before := points[n - 1]).timing:
        return None
    if n == len(points) or points[n].timing is not before.timing:
        return before.timing, before.chainage_m
    share = (time_s - before.time_s) / (points[n].time_s - before.time_s)
    return before.timing, before.chainage_m + share * (points[n].chainage_m - before.chainage_m)


def blocks_under(timing, head_m):
    tail_m = head_m - timing.path.train_m
    return {
        cover.block
        for cover in timing.covers
        if cover.from_m < head_m - SLACK_M and cover.to_m > tail_m + SLACK_M
    }


def strays(layout, playback):
    """Yield each time at which a train is on a block that the event log does not give it."""
    log = junctura.simulate(
        layout, variant=playback.variant, warm_up=playback.end_s, periods=0.01, log=True
    ).events
    trains, holder, events = playback.trains, {}, list(reversed(log))
    for time_s in np.linspace(0.01, playback.end_s, 600):
        while events and events[-1].time_s <= time_s:
            event = events.pop()
            if event.event in ("grant", "release"):
                holder |= dict.fromkeys(event.sections, event.event == "grant" and event.train)
        for train in trains:
            for block in blocks_under(*at) if (at := head_at(train, time_s)) else ():
                if holder.get(name := playback.blocks[block][0]) != train.name:
                    yield playback.variant, time_s, train.name, name, at[1]


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_train_lies_wholly_on_track_that_the_event_log_gives_it(name):
    layout = junctura.example(name)

    playbacks, _ = play(layout, layout.variant_names)

    assert len(playbacks) == len(layout.variant_names)
    for playback in playbacks:
        assert any(train.waypoints for train in playback.trains)
        assert list(strays(layout, playback))[:3] == []


def test_a_held_train_brakes_stands_and_starts_again():
    #  a ------------S>------------ b     10 m/s, braking at 0.5 and starting at 0.25 m/s²
    #     1,000 m         3,000 m
    layout = layout_of(
        {
            "nodes": {"a": {"kind": "boundary"}, "b": {"kind": "boundary"}},
            "tracks": {"line": track("a", "b", 4000)},
            "signals": {"S": signal("line", 1000)},
            "trains": {"t": {"length": 100, "speed": 36, "acceleration": 0.25, "braking": 0.5}},
            "traffic": {"period": "1 h", "flows": {"f": {"from": "a", "to": "b", "trains": 20}}},
        }
    )
    (playback,), _ = play(layout, ["equipped"])
    train, wait = next(
        (train, wait)
        for train in playback.trains
        for wait in train.waits
        if wait.place == "S" and wait.until_s - wait.from_s > 100
    )
    enters_s = train.waypoints[0].time_s
    leaves_s = max(p.time_s for p in train.waypoints if p.chainage_m == 1000)

    # It brakes over the last 100 m, from 90 s to 110 s, and needs 40 s and 200 m to regain speed.
    for after_s, head_m in ((90, 900), (100, 975), (110, 1000), (120, 1000)):
        assert head_at(train, enters_s + after_s)[1] == pytest.approx(head_m, abs=0.5)
    for after_s, head_m in ((20, 1050), (40, 1200), (330, 4099.9)):
        assert head_at(train, leaves_s + after_s - 0.01)[1] == pytest.approx(head_m, abs=0.5)
    assert head_at(train, leaves_s + 331) is None
    (proceeds,) = (times for each, times in playback.signals.items() if each.id == "S")
    assert (wait.until_s, leaves_s) in proceeds
    assert wait.waited_for == f"f {int(train.name.split()[1]) - 1}"


def jumps(playback):
    """Yield each time at which a train is moved, or runs faster than it can."""

    def body(point):
        path, head_m = point.timing.path, point.chainage_m
        parts = path.between(head_m - path.train_m, head_m)
        ends = [(p.segment, m) for p in parts for m in (p.from_m, p.to_m) if p.length_m > SLACK_M]
        return sorted((s.undirected, s.mirrored(m) if s.index % 2 else m) for s, m in ends)

    for train in playback.trains:
        for one, other in pairwise(train.waypoints):
            if not (one.timing and other.timing):
                continue
            run_m, most_m_s = other.chainage_m - one.chainage_m, one.timing.flow.train.speed_m_s
            if one.timing is not other.timing or run_m < 0:
                before, after = body(one), body(other)
                if len(before) != len(after) or max(map(math.dist, before, after)) > SLACK_M:
                    yield train.name, one.time_s, before, after
            elif run_m > most_m_s * (other.time_s - one.time_s) + SLACK_M:
                path = one.timing.path
                if not any(
                    0 <= one.chainage_m - at_m < path.train_m for at_m, _ in path.moves()[1:]
                ):
                    yield train.name, one.time_s, one.chainage_m, run_m, other.time_s - one.time_s


@pytest.mark.parametrize("name", ["mine-level", "passing-loops", "terminus"])
def test_a_train_stays_on_its_track_when_it_reverses_or_takes_another_path(name):
    layout = junctura.example(name)

    for playback in play(layout, layout.variant_names)[0]:
        assert list(jumps(playback))[:3] == []
