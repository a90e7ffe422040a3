"""Figures as files and in a page, and the catalogue of them."""

import re
from pathlib import Path

import matplotlib
import pytest
from lxml import etree

from junctura import check, compare, example, load
from junctura.report.figures.catalogue import FIGURES, figure_of, figures_of, named_figure
from junctura.studies.run_all import run_all_studies
from support.figures import HOSTILE, hostile_junction, timed_line
from support.layouts import layout_of, refused
from support.levels import mine_level

SIGNATURES = {"svg": b"<?xml", "png": b"\x89PNG", "pdf": b"%PDF"}


@pytest.fixture(scope="module")
def hostile_pictures():
    figures = figures_of(run_all_studies(hostile_junction()))
    return [etree.fromstring(figure.svg()) for figure in figures]


def test_hostile_names_stay_text(hostile_pictures):
    texts = {text for picture in hostile_pictures for text in picture.itertext()}
    assert not [name for name in HOSTILE[1:] if not any(name in text for text in texts)]
    titled = etree.fromstring(figure_of(compare(hostile_junction())).rendered("svg"))
    assert any(HOSTILE[0] in text for text in titled.itertext())
    assert not titled.xpath("//*[local-name() = 'script' or local-name() = 'b']")


def test_figures_in_one_page_share_no_id_and_find_their_own(hostile_pictures):
    ids = [name for picture in hostile_pictures for name in picture.xpath("//@id")]
    assert len(ids) == len(set(ids))
    for picture in hostile_pictures:
        used = re.findall(r"(?:url\(|^)#([^)\n]+)", "\n".join(picture.xpath("//@*")), re.MULTILINE)
        assert used and set(used) <= set(picture.xpath("//@id"))


@pytest.mark.parametrize("format", SIGNATURES)
def test_the_bytes_depend_on_neither_the_date_nor_the_users_style(format, tmp_path, monkeypatch):
    file = tmp_path / f"gain.{format.upper()}"
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "0")
    named_figure(timed_line(), "gain").save(file)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000")
    with matplotlib.rc_context({"axes.facecolor": "red", "text.usetex": True}):
        again = named_figure(timed_line(), "gain").rendered(format)
    assert file.read_bytes() == again
    assert again.startswith(SIGNATURES[format])


def test_a_name_that_is_no_pictures_leaves_the_file_alone(tmp_path):
    file = tmp_path / "layout.yaml"
    file.write_text("mine")
    (finding,) = refused(named_figure(timed_line(), "gain").save, file)
    assert ".svg, .png or .pdf" in finding.fix
    assert file.read_text() == "mine"


def test_an_unknown_figure_is_answered_with_every_name():
    (finding,) = refused(named_figure, timed_line(), "gains")
    assert all(name in finding.fix for name in FIGURES)


@pytest.mark.parametrize(
    ("name", "lacking"),
    [
        ("hump", "`retarders`"),
        ("gap", "a locomotive"),
        ("moving-block", "a variant with moving block"),
        ("workload", "`level_crossings`"),
    ],
)
def test_a_figure_says_what_data_the_layout_lacks(name, lacking):
    assert lacking in refused(named_figure, timed_line(), name)[0].message


def test_what_has_nothing_to_show_is_refused():
    idle, single = timed_line(trains=0), timed_line(variants={"only": {"equipment": "slow"}})
    assert "no train runs" in refused(figure_of, compare(idle))[0].message
    assert "two variants" in refused(named_figure, single, "gain")[0].message
    assert refused(figure_of, check(idle))[0].code == "nothing-to-draw"
    assert figures_of(run_all_studies(idle)) == []


def test_the_shipped_layouts_show_every_figure_that_the_docs_list():
    names = ("plain-haul", "hump-yard", "moving-block-line", "control-districts")
    shown = {each.name for name in names for each in figures_of(run_all_studies(example(name)))}
    level = layout_of(mine_level(False, [400], [(150, 15)], 5, 3, None))
    shown |= {each.name for each in figures_of(run_all_studies(level))}
    page = (Path(__file__).parents[2] / "docs" / "report.md").read_text("utf-8")
    table = page.partition("## Figures")[2].partition("## ")[0]
    cells = re.findall(r"^\| (`[a-z`, -]+`) \|", table, re.MULTILINE)[1:]
    assert re.findall(r"[a-z-]+", " ".join(cells)) == list(FIGURES)
    assert shown == set(FIGURES)


def test_each_figure_of_a_station_without_traffic_says_that_it_is_assumed(data):
    figures = figures_of(run_all_studies(load(data / "railml2" / "eidsvoll.railml")))
    assert len(figures) == 7
    assert all("the trains are assumed" in figure.caption for figure in figures)
