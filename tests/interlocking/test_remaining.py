"""The bound that steers a path search must never change the path that is found."""

import math
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from junctura.interlocking import flow_paths, places
from junctura.interlocking.flow_paths import PathFinder
from junctura.interlocking.remaining import Remaining
from junctura.layout.schema.traffic import Flow
from support.generated import line_of_loops, tangles
from support.layouts import layout_of


def test_the_bound_follows_the_places_in_turn_and_counts_shunned_track():
    layout = layout_of(line_of_loops(2))
    index = {name: spans[0][0].index for name, spans in layout.spans.items()}
    via, goal = [places.passing(layout, "loop0")], places.end_at(layout, "east")
    at_least = Remaining(layout, via, goal, {index["line1"], index["main1"]}).at_least
    assert at_least(index["line0"], 0) == (1, 3 * 2000 + 2 * 600)
    assert at_least(index["main0"], 0) is None
    assert at_least(index["main1"], 1) == (1, 600 + 2000)
    assert at_least(index["loop1"], 1) == (0, 600 + 2000)


@given(tangles(), st.data())
def test_a_steered_search_finds_the_path_of_a_plain_one(plan, data):
    for track in plan["tracks"].values():
        track["use"] = data.draw(st.sampled_from(["main", "siding"]))
    layout, tracks = layout_of(plan), st.sampled_from(list(plan["tracks"]))
    via = tuple(data.draw(st.lists(tracks, min_size=1, max_size=2)))
    shunned = data.draw(st.sets(st.integers(0, len(layout.segments) - 1)))
    for destination in plan["tracks"]:
        flow = Flow(origin="t0", destination=destination, trains=1, via=via, stops={via[0]: 30})
        found = []
        for states in (0, math.inf):
            with patch.object(flow_paths, "MIN_STEERED_STATES", states):
                found.append(PathFinder(layout, flow, 20, 0, shunned).find())
        assert found[0] == found[1]
