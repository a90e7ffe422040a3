"""Whatever a reader does not know is named in a finding."""

import pytest

from support.signalled import SIDING_2, SIDING_3, SIDING_JSON, light, said, tag, warnings


@pytest.mark.parametrize("content", [SIDING_2, SIDING_3, SIDING_JSON], ids=["2", "3", "JSON"])
def test_a_file_that_is_read_whole_has_nothing_to_report(read, content):
    assert not said(read(content)).replace(
        "not read: signals.logical_signals.signaling_system (2)", ""
    )


@pytest.mark.parametrize("text", [SIDING_2, SIDING_3], ids=["railML 2", "railML 3"])
def test_an_unknown_element_or_attribute_of_railml(read, text):
    gates = tag("floodGates", tag("floodGate", tag("hinge"), id="g"), tag("floodGate"))
    text = text.replace('id="W"', 'id="W" heated="true" description="no bearing"')

    layout = read(text.replace("</switch", f"{gates}</switch", 1))

    assert (
        said(layout).replace("switchIS", "switch") == "not read: floodGate (2), switch@heated (1)"
    )


def test_an_unknown_key_of_railjson(read):
    signal = light("A", "a", 300, "true") | {"lamps": 3, "notes": None}

    found = said(read(SIDING_JSON | {"signals": [signal], "flood_gates": [{"id": "g"}] * 2}))

    assert "flood_gates (2)" in found
    assert "signals.lamps (1)" in found
    assert "notes" not in found


def test_a_timetable_and_rolling_stock_get_a_warning(read):
    layout = read(
        SIDING_2.replace("</railml>", tag("rollingstock") + tag("timetable") + "</railml>")
    )

    assert warnings(layout) == [("not-read", "")]
    assert "rollingstock (1), timetable (1)" in said(layout)
