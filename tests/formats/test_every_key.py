"""One file that uses all of format 1: it must load for ever, and survive every lossless format."""

import json
from collections.abc import Mapping
from pathlib import Path

import jsonschema
import pytest
from msgspec import structs

import junctura
from junctura.formats.schema import layout_schema
from junctura.formats.writing import write_layout
from junctura.layout.plain_data import tidy_data
from junctura.layout.schema.layout_file import Description
from junctura.layout.schema.shapes import element_shape, is_part, keys_of

FILE = Path(__file__).with_name("every-key.yaml")


@pytest.fixture(scope="module")
def layout():
    return junctura.load(FILE)


def possible_keys(part, above=""):
    for key, each in keys_of(part).items():
        yield above + key
        if is_part(inner := element_shape(each.shape) or each.shape):
            yield from possible_keys(inner, f"{above}{key}.")


def used_keys(part, above=""):
    """Yield the keys whose values are not the default, so that losing one would show."""
    for field in structs.fields(part):
        value = getattr(part, field.name)
        if value not in (field.default, {}):
            yield above + field.encode_name
        for inner in value.values() if isinstance(value, Mapping) else [value]:
            if is_part(type(inner)):
                yield from used_keys(inner, f"{above}{field.encode_name}.")


def test_the_file_uses_every_key_of_the_types(layout):
    lacking = set(possible_keys(Description)) - set(used_keys(layout.description))

    assert lacking == {"format"}, f"add these to {FILE.name}, with values other than the default"


def test_the_file_means_what_it_says(layout):
    said = layout.description

    assert not [finding for finding in layout.findings if finding.level != "note"]
    assert (said.standing_length_m, said.tracks["loop"].via) == (150, ((430, 5), (770, 5)))
    assert (said.trains["ore"].payload_kg, said.trains["ore"].speed_m_s) == (100_000, 5)
    assert (said.traffic.period_s, said.traffic.fleets["haul"].tipping_s) == (54_000, 270)
    assert said.hump.rollers == pytest.approx({"good": 0.0015, "bad": 0.004})


@pytest.mark.parametrize("target", ["copy.yaml", "copy.json", "copy.xlsx", "copy"])
def test_every_key_comes_back_the_same(layout, tmp_path, target):
    write_layout(layout, tmp_path / target)

    copy = junctura.load(tmp_path / target)

    assert tidy_data(copy) == tidy_data(layout)
    # A variant's changes stay as they were typed: text in YAML, but numbers in JSON.
    assert structs.replace(copy.description, variants={}) == structs.replace(
        layout.description, variants={}
    )


def test_every_key_fits_the_schema(layout):
    jsonschema.validate(json.loads(json.dumps(tidy_data(layout))), layout_schema())
