"""A derailer as flank protection."""

import pytest

from junctura import find_conflicts, find_routes
from support.generated import signal
from support.layouts import layout_of

# west ----------------W---- east
#                     /
# side --------x-----+
#              Wk, 200 m from the side's start
SIDING = """
    nodes:
      west: {kind: boundary}
      side: {kind: boundary}
      east: {kind: boundary}
      W: {kind: switch}
    tracks:
      main: {from: west, to: W.straight, length: 300}
      spur: {from: side, to: W.diverging, length: 300}
      out: {from: W.toe, to: east, length: 300}
"""


def siding(facing="forward", **signals):
    derailer = {"track": "spur", "offset": 200} | ({"facing": facing} if facing else {})
    return layout_of(SIDING).changed({"derailers": {"Wk": derailer}, "signals": signals})


def main_line(layout):
    route = next(each for each in find_routes(layout, flank=True).routes if each.id == "west-east")
    return route.flank_switches, route.flank_signals, route.unprotected


@pytest.mark.parametrize("facing", ["forward", None])
def test_a_derailer_protects_against_vehicles_that_it_stops(facing):
    assert main_line(siding(facing)) == ({"Wk": "derailing"}, (), ())


def test_a_derailer_for_the_other_direction_does_not():
    assert main_line(siding("backward")) == ({}, (), ("W",))


def test_the_nearer_of_a_derailer_and_a_signal_protects():
    assert main_line(siding(S=signal("spur", 190))) == ({"Wk": "derailing"}, (), ())
    assert main_line(siding(S=signal("spur", 210))) == ({}, ("S",), ())


def test_a_route_over_the_derailer_conflicts_with_one_that_it_protects():
    away = {"track": "spur", "offset": 250, "facing": "backward"}
    layout = siding(S=away).changed({"detectors": {"D": {"track": "spur", "offset": 250}}})

    def kinds(**options):
        pairs = find_conflicts(layout, **options).conflicts
        return [(c.kind, c.shared) for c in pairs if {c.a, c.b} == {"west-east", "S-side"}]

    assert (kinds(), kinds(flank=True)) == ([], [("flank", ("Wk",))])
