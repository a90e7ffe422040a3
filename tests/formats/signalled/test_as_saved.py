"""One siding in three formats: as people save it, and damaged."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.studies.verify.study import verify
from support.damage import damaged, loaded_or_refused
from support.layouts import refused
from support.signalled import (
    SIDING_2,
    SIDING_3,
    SIDING_JSON,
    SIDING_WAYS,
    in_capitals,
    railml3,
    stated,
    warnings,
    ways,
)

FILES = {
    "railML 2": SIDING_2,
    "railML 3": SIDING_3,
    "RailJSON": json.dumps(SIDING_JSON, indent=1, ensure_ascii=False),
}
KEYWORDS = (
    r'"(up|main|combined|left|right|outgoing|normal|reverse|Both|None|entry|exit|true|'
    r'point_switch|BEGIN|END|START_TO_STOP|A_B2|B1|B2|BufferStop)"'
)
SAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE with no mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "blank lines first": lambda text: (
        "\ufeff\n\n " + '<?xml version="1.0"?>' * ("<" in text) + text
    ),
    "letter case": lambda text: re.sub(KEYWORDS, lambda word: word[0].swapcase(), text),
    "stray spaces": lambda text: re.sub(r'(="|: ")(?!http)([^"]*)"', r'\1 \2 "', text),
}


def plan(layout):
    return [stated(layout, part) for part in ("nodes", "tracks", "signals", "detectors", "stated")]


@pytest.mark.parametrize("format", FILES)
def test_each_format_gives_the_siding(read, format):
    layout = read(FILES[format])

    routes = {route.id: route for route in junctura.find_routes(layout).routes}
    assert ways(layout) == SIDING_WAYS
    assert (routes["A-stop"].length_m, routes["A-stop"].switches) == (299.5, {"W": "diverging"})
    assert routes["A-B"].name == "Łódź Ж-B"
    assert verify(layout).matched == 1
    assert not warnings(layout)


@pytest.mark.parametrize("format", FILES)
@pytest.mark.parametrize("saving", SAVINGS)
def test_a_file_as_people_save_it_reads_like_a_clean_one(read, format, saving):
    assert plan(read(SAVINGS[saving](FILES[format]))) == plan(read(FILES[format]))


@pytest.mark.parametrize("text", [SIDING_2, SIDING_3])
def test_railml_in_capitals_with_decimal_commas_or_in_a_declared_code_page(read, text):
    declared = '<?xml version="1.0" encoding="windows-1250"?>' + text.replace("Ж", "&#1046;")

    assert plan(read(in_capitals(text))) == plan(read(text))
    assert plan(read(text.replace("300.5", "300,5"))) == plan(read(text))
    assert plan(read(declared.encode("cp1250"))) == plan(read(text))


def test_railjson_keys_in_any_case(read):
    shouted = re.sub(r'"\w+":', lambda key: key[0].upper(), FILES["RailJSON"])

    assert plan(read(shouted)) == plan(read(SIDING_JSON))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SIDING_3.replace("3.2", "3.9"), "railML 3.9 is not supported"),
        (SIDING_2.replace('"2.4"', '"1.1"'), "railml 1.1"),
        (SIDING_JSON | {"version": "2.2.3"}, "RailJSON 2.2.3 is not supported"),
        ('<railml version="2.4"><timetable/></railml>', "holds no tracks"),
        (railml3("<rollingstock/>"), "holds no netElement"),
        ({"track_sections": []}, "track"),
        (SIDING_2.replace("300.5", "1,300"), "signal A has pos='1,300'"),
        (SIDING_2.replace('Begin pos="0"', 'Begin pos="1e300"'), "has pos='1e300'"),
        (SIDING_3.replace("300.5", "far"), "pos='far'"),
        (SIDING_JSON | {"detectors": [{"id": "d", "track": "a"}]}, "detectors, d"),
    ],
    ids=lambda each: each if isinstance(each, str) and "<" not in each else "",
)
def test_what_cannot_be_read_is_named(read, content, words):
    assert words in refused(read, content)[0].message


@pytest.mark.parametrize("format", FILES)
@settings(max_examples=100)
@given(draws=st.data())
def test_a_damaged_file_gives_a_layout_or_a_clear_error(tmp_path, format, draws):
    (path := tmp_path / "damaged").write_bytes(draws.draw(damaged(FILES[format].encode())))

    if layout := loaded_or_refused(path):
        assert verify(layout).stated <= 2
        assert junctura.check(layout).counts.tracks


@pytest.mark.parametrize(
    "file", ["railml2/simple-rtc.xml", "railml3/simple-rtc.xml", "railjson/tiny_infra.json"]
)
@settings(max_examples=20)
@given(draws=st.data())
def test_a_damaged_real_file_does_too(data, tmp_path, file, draws):
    (path := tmp_path / "damaged").write_bytes(draws.draw(damaged((data / file).read_bytes())))

    if layout := loaded_or_refused(path):
        result = verify(layout)
        assert result.matched + len(result.missing) == result.stated
