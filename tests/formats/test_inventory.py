"""The account of what a file holds and its layout does not."""

import pytest

import junctura
from junctura.formats.draft import Draft
from junctura.formats.inventory import STATES, Vocabulary, included_states

KNOWN = Vocabulary(read="track signal", no_bearing="colour:*", missed={"stop*": "no train stops"})


def said(draft):
    return [(each.level, each.message, each.line) for each in draft.document().findings]


def test_a_kind_is_reported_unless_it_is_read_or_has_no_bearing():
    draft = Draft("plan")
    for line, kind in enumerate(("track", "colour:roof", "gate", "stopPost", "gate", "hut"), 1):
        draft.inventory.meet(KNOWN, kind, line)

    assert said(draft) == [
        ("warning", "not read: stopPost (1); no train stops", 4),
        ("note", "not read: gate (2), hut (1)", 3),
    ]


def test_an_element_out_of_use_is_left_out_unless_it_is_included():
    draft = Draft("plan", include="planned")
    states = {"a": None, "b": "closed", "c": "planned"}

    assert [name for name, state in states.items() if draft.inventory.admits(state, name)] == [
        *"ac"
    ]
    assert said(draft) == [
        ("warning", "1 closed element is left out: b", None),
        ("note", "1 planned element is read as if in use: c", None),
    ]


def test_the_states_to_include():
    assert included_states("Closed, proposed") == {"closed", "planned"}
    assert included_states(["all"]) == set(STATES)
    with pytest.raises(junctura.InputError, match="does not know shut"):
        included_states("shut")
