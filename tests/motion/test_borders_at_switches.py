"""A section border exactly on a switch: the time to throw it stays with the junction."""

import pytest

import junctura
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import prepare
from support.layouts import layout_of

#  west -----A----- east
#             \---- south
FORK = """
    nodes:
      west: {kind: boundary}
      east: {kind: boundary}
      south: {kind: boundary}
      A: {kind: switch}
    tracks:
      toe: {from: west, to: A.toe, length: 500}
      main: {from: A.straight, to: east, length: 500}
      branch: {from: A.diverging, to: south, length: 500}
    trains:
      t: {length: 100, speed: 10 m/s}
    traffic:
      flows:
        ahead: {from: west, to: east, train: t, trains: 1}
        out: {from: west, to: south, train: t, trains: 2}
        back: {from: south, to: west, train: t, trains: 3}
"""


def clearance(away_m):
    return {"nodes": {"A": {"clearance": away_m}}}


def signal(track, facing):
    def placed(away_m):
        offset_m = 500 - away_m if track == "toe" else away_m
        return {"signals": {"S": {"track": track, "offset": offset_m, "facing": facing}}}

    return placed


def fork(changes, equipment):
    return layout_of(FORK).changed(changes | {"variants": {"only": {"equipment": equipment}}})


def test_the_junction_waits_for_the_switch_and_the_line_beyond_does_not():
    timing = BlockingTimes(prepare(fork(clearance(0), "none"), "only")).timings[0]

    _, junction, beyond = (finish_s - start_s for start_s, finish_s in timing.blocking_times)

    # Setting 60 s, switching 210 s, the area and the train's length at 10 m/s, release 14 s.
    assert (junction, beyond) == pytest.approx((60 + 210 + 11.5 + 14, 60 + 60 + 14))


@pytest.mark.parametrize("equipment", ["none", "auto_signals", "central"])
@pytest.mark.parametrize(
    "border",
    [clearance, *(signal(t, f) for t in ("toe", "branch") for f in ("forward", "backward"))],
)
def test_a_border_on_the_switch_gives_what_one_a_millimetre_away_gives(border, equipment):
    on, beside = (
        {a.id: a.occupancy for a in junctura.assess_capacity(fork(border(m), equipment)).areas}
        for m in (0, 0.001)
    )

    assert on == pytest.approx(beside, rel=1e-4)
