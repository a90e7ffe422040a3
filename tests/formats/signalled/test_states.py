"""Closed, disabled, planned and disused elements, in each way that railML marks them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from support.layouts import refused
from support.signalled import (
    PLAN_3,
    SIDING_2,
    SIDING_3,
    SIDING_WAYS,
    kinds_of,
    line2,
    over,
    railml3,
    ref,
    route3,
    said,
    tag,
    ways,
)

LINE_WAYS = {"west>A", "A>B", "B>east", "east>west"}


def inside(text, name, addition):
    """Put a child first into the element of that id."""
    start = text.index(">", text.index(f'id="{name}"')) + 1
    return text[:start] + addition + text[start:]


def states(*listed):
    return tag("states", *(tag("state", **each) for each in listed))


def marked(text, **values):
    listed = (tag("elementState", refersToElement=n, value=v) for n, v in values.items())
    return text.replace("</railML>", tag("infrastructureState", *listed) + "</railML>")


LINE = tag("line", states({"status": "planned"}), ref("trackRef", "siding"), id="new")
WITHOUT_THE_SIDING = {
    "states": (inside(SIDING_2, "siding", states({"status": "closed"})), "closed"),
    "state": (inside(SIDING_2, "siding", tag("state", disabled="true")), "disabled"),
    "line": (SIDING_2.replace("</tracks>", f"</tracks>{LINE}"), "planned"),
    "netElement": (marked(SIDING_3, c="conceptual"), "planned"),
    "track": (marked(railml3(*PLAN_3, over("track", "c", 0, 200, id="t")), t="closed"), "closed"),
    "inline": (inside(SIDING_3, "c", tag("elementState", value="dismantled")), "disused"),
}


@pytest.mark.parametrize("form", WITHOUT_THE_SIDING)
def test_a_track_out_of_use_is_left_out_unless_it_is_included(read, form):
    text, state = WITHOUT_THE_SIDING[form]

    layout = read(text)

    assert (ways(layout), kinds_of(layout)["W"]) == (LINE_WAYS, "link")
    assert f"1 {state} element is left out" in said(layout)
    assert junctura.verify(layout).stated == 0
    assert ways(read(text, include=state)) == SIDING_WAYS


@pytest.mark.parametrize(
    "text",
    [
        inside(SIDING_2, "W", states({"status": "disabled"})),
        SIDING_2.replace('course="left"', 'course="left" passable="false"'),
        marked(SIDING_3, W="planned"),
        marked(SIDING_3, ilW="closed"),
    ],
    ids=["switch", "passable", "switchIS", "switchIL"],
)
def test_a_switch_out_of_use_leads_straight_on_only(read, text):
    assert {way for way in ways(read(text)) if "stop" not in way} == LINE_WAYS
    assert "A>stop" not in ways(read(text))
    assert ways(read(text, include="all")) == SIDING_WAYS


def test_a_stated_route_over_what_remains_of_a_switch_still_matches(read):
    text = marked(railml3(*PLAN_3, route3("on", "ilA", "ilB", ilW="right")), c="closed")

    result = junctura.verify(read(text))

    assert (result.matched, result.remarks) == (1, ())


@pytest.mark.parametrize(
    "text",
    [
        line2(tag("state", tag("from", pos=300), tag("to", pos=450), disabled="true")),
        marked(
            railml3(tag("netElement", id="t", length=1000), over("track", "t", 300, 450, id="x")),
            x="closed",
        ),
    ],
    ids=["railML 2", "railML 3"],
)
def test_a_part_of_a_track_is_cut_out_between_two_buffers(read, text):
    layout = read(text)

    assert [each.length_m for each in layout.tracks.values()] == [300, 550]
    assert sorted(kinds_of(layout).values()) == ["boundary", "boundary", "buffer", "buffer"]


PAST, FUTURE = "2001-01-01T00:00:00", "2999-01-01T00:00:00"


@pytest.mark.parametrize(
    ("listed", "in_use"),
    [
        ([{"status": "operational"}], True),
        ([{"status": "operational", "disabled": "true"}], False),
        ([{"status": "closed", "endDateTime": PAST}], True),
        ([{"status": "closed", "startDateTime": FUTURE}], True),
        ([{"status": "closed", "startDateTime": PAST, "endDateTime": FUTURE}], False),
        ([{"status": "operational", "startDateTime": FUTURE}], False),
        ([{"status": "operational", "endDateTime": PAST}], False),
        ([{"status": "planned"}, {"status": "operational", "startDateTime": PAST}], True),
    ],
)
def test_the_state_of_today_holds(read, listed, in_use):
    layout = read(inside(SIDING_2, "B", states(*listed)))

    assert ("B" in layout.description.signals) == in_use


def test_a_file_that_is_planned_as_a_whole_is_read(read):
    layout = read(SIDING_2.replace("<tracks>", states({"status": "planned"}) + "<tracks>"))

    assert ways(layout) == SIDING_WAYS
    assert "the whole infrastructure is planned" in said(layout)


def test_a_file_with_no_track_in_use_is_refused_with_the_way_out(read):
    findings = refused(read, line2(states({"status": "closed"})))

    assert any("--include closed" in each.fix for each in findings)


@settings(max_examples=25)
@given(draws=st.data())
def test_closing_anything_in_a_real_station_leaves_a_sound_layout_with_no_new_track(
    data, read, draws
):
    text = (data / "railml3/simple-rtc.xml").read_text("utf-8-sig")
    whole = read(text)
    plan = whole.description
    names = st.sampled_from([*plan.tracks, *plan.nodes, *plan.signals, *plan.detectors])
    closed = draws.draw(st.sets(names, max_size=6))

    layout = read(marked(text, **dict.fromkeys(closed, "closed")))

    assert layout.tracks.keys() == whole.tracks.keys() - closed
    assert closed.isdisjoint(layout.description.signals)
    assert junctura.check(layout).passed
