"""Layouts and results in Jupyter and in pandas."""

import sys

import pytest
from lxml import etree, html

import junctura

HOSTILE = "</script><b>x"
JUNCTION = junctura.example("cross-cut-junction").changed({"name": HOSTILE})
STUDIES = {
    "routes": (lambda: junctura.find_routes(JUNCTION), "entry"),
    "conflicts": (lambda: junctura.find_conflicts(JUNCTION), "kind"),
    "areas": (lambda: junctura.assess_capacity(JUNCTION), "utilisation"),
    "variants": (lambda: junctura.compare(JUNCTION), "bottleneck"),
    "points": (lambda: junctura.sweep(JUNCTION, speed=[5, 10]), "speed_km_h"),
    "flows": (lambda: junctura.simulate(JUNCTION, periods=1), "mean_wait_s"),
    "sections": (lambda: junctura.plan_safety(junctura.example("plain-haul")), "start_m"),
}


def test_a_layout_shows_as_its_drawing():
    texts = set(etree.fromstring(JUNCTION._repr_svg_().encode()).itertext())

    assert {"W1", "X", HOSTILE} <= texts


@pytest.mark.parametrize("key", STUDIES)
def test_a_result_shows_as_its_main_list(key):
    study, column = STUDIES[key]
    result = study()
    records = result.to_dict()[key]

    page = html.fromstring(result._repr_html_())

    assert list(result.to_frame()[column]) == [record[column] for record in records]
    assert column in page.xpath("//th/text()")
    assert len(page.xpath("//tr")) == 1 + len(records)
    assert page.xpath("//caption/text()") == [result.name]


def test_any_list_can_be_a_frame():
    assert list(junctura.compare(JUNCTION).to_frame("assumptions")) == [
        "code",
        "message",
        "elements",
    ]


def test_a_review_without_findings_is_an_empty_frame():
    assert junctura.check(junctura.example("plain-haul")).to_frame().empty


def test_without_pandas_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)

    with pytest.raises(ImportError, match=r"\[pandas\]"):
        junctura.find_routes(JUNCTION).to_frame()
