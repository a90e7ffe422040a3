"""A train whose overlap times out just before it asks for its way on is still one train."""

import itertools

import pytest

import junctura
from support.generated import track
from support.layouts import layout_of


def station(stop_s):
    """w --in-- A =main/loop= B --out-- e, with an exit overlap that reaches onto `out`."""
    kinds = {"w": "boundary", "A": "switch", "B": "switch", "e": "boundary"}
    flow = {"from": "w", "to": "e", "trains": 3, "stops": {"main": stop_s}}
    return layout_of(
        {
            "nodes": {name: {"kind": kind} for name, kind in kinds.items()},
            "tracks": {
                "in": track("w", "A.toe", 3000),
                "main": track("A.straight", "B.straight", 600),
                "loop": track("A.diverging", "B.diverging", 600),
                "out": track("B.toe", "e", 3000),
            },
            "signals": {
                "H": {"track": "in", "offset": 2700, "facing": "forward"},
                "X": {"track": "main", "offset": 550, "facing": "forward", "overlap": 200},
            },
            "trains": {"p": {"length": 200, "speed": 100, "acceleration": 0.5, "braking": 0.6}},
            "traffic": {"flows": {"down": flow}},
        }
    )


def test_capacity_falls_smoothly_with_the_length_of_the_stop():
    highest = [
        junctura.assess_capacity(station(s)).areas[0].utilisation for s in range(50, 130, 10)
    ]

    for shorter, longer in itertools.pairwise(highest):
        # Three trains an hour, each of which stands 10 s longer.
        assert longer - shorter == pytest.approx(0, abs=3 * 10 / 3600 + 1e-9)
