"""The page as a file: what it holds, before any browser runs it."""

import json

import pytest
from lxml import html
from msgspec import structs
from openpyxl import load_workbook

import junctura
from junctura.report import route_index
from junctura.report.web.answer import capacity_cards
from junctura.report.web.report import write_report
from junctura.report.web.study import page_of
from support.figures import timed_line
from support.generated import ladder, signal, track
from support.hostile import HOSTILE, hostile_layout
from support.layouts import LAYOUTS, layout_of, refused
from support.maps import osm_xml


def data_of(page):
    return json.loads(html.fromstring(page).get_element_by_id("data").text)


def conflicts_in(data):
    routes = data["indexes"][0]["routes"]
    for route in routes:
        runs, other = route["conflicts"], 0
        for skipped, count, kind in zip(runs[::3], runs[1::3], runs[2::3], strict=True):
            other += skipped + count
            for rival in routes[other - count : other]:
                yield route["id"], rival["id"], data["kinds"][kind]


def test_names_stay_text_and_the_data_holds_no_angle_bracket():
    page = page_of(hostile_layout())
    tree = html.fromstring(page)

    assert tree.findtext(".//h1") == HOSTILE[0]
    assert len(tree.findall(".//script")) == 2
    assert tree.xpath("//img | //h1/* | //svg//b | //comment()[contains(., 'script')]") == []
    assert "<" not in tree.get_element_by_id("data").text
    assert HOSTILE[0] in [area["id"] for area in data_of(page)["indexes"][0]["areas"]]
    links = tree.xpath("//@href | //@src")
    assert all(link.startswith(("#", "data:")) for link in links)


def test_the_page_holds_the_conflicts_of_the_command_with_overlaps():
    # The overlap of A reaches over switch F0, which routes from the other track pass.
    description = ladder(2)
    description["signals"] = {
        "A": signal("f0", 50, overlap=80),
        "B": signal("f0", 50, "backward"),
    }
    layout = layout_of(description)
    stated = [(each.a, each.b, each.kind) for each in junctura.find_conflicts(layout).conflicts]

    shown = list(conflicts_in(data_of(page_of(layout))))

    assert "overlap" in {kind for _, _, kind in stated}
    assert sorted(shown) == sorted([*stated, *((b, a, kind) for a, b, kind in stated)])


def test_too_many_routes_are_thinned_and_the_page_says_so(monkeypatch):
    layout = layout_of(ladder(4))
    routes = junctura.find_routes(layout).routes
    monkeypatch.setattr(route_index, "MAX_ROUTES", 8)

    thinned = route_index.index_routes(layout)

    shortest = {}
    for route in sorted(routes, key=lambda route: route.length_m):
        shortest.setdefault((route.entry, route.exit), route.id)
    assert sorted(route.id for route in thinned.routes) == sorted(shortest.values())
    assert f"Of {len(routes)} routes" in thinned.assumptions[-1].message


def plain_line(trains):
    return layout_of(
        {
            "nodes": {"a": {"kind": "boundary"}, "b": {"kind": "boundary"}},
            "tracks": {"line": track("a", "b", 1000)},
            "traffic": {
                "period": "1 h",
                "flows": {"f": {"from": "a", "to": "b", "trains": trains}},
            },
        }
    )


def cards_in(page):
    """Return the cards that the page opens with, by heading: their words, and if they alarm."""
    return {
        card.findtext("dt").strip(): (card.text_content(), "alarming" in card.classes)
        for card in html.fromstring(page).xpath("//dl[not(@hidden)]/div")
    }


@pytest.mark.parametrize(
    ("trains", "lead"),
    [(10, "50% in reserve over the plan of 10 trains"), (20, "25% short of the plan of 20 trains")],
)
def test_the_answer_states_the_reserve_or_the_shortfall(trains, lead):
    variant = junctura.compare(plain_line(trains)).variants[-1]

    capacity, _ = capacity_cards(structs.replace(variant, layout_capacity_trains=15), 0.75)

    assert (capacity.value, capacity.lead) == ("15 trains an hour", lead)
    assert capacity.alarming == (trains > 15)


def test_a_simulated_capacity_leads_with_the_area_that_limits_it():
    variant = junctura.compare(junctura.example("cross-cut-junction")).variants[-1]
    busiest, other = variant.areas[:2]
    simulated = structs.replace(
        variant, layout_capacity_method="simulation", limiting_area=other.id, layout_tonnes=1000,
        layout_capacity_tonnes=900, pairwise_capacity_tonnes=1200,
    )  # fmt: skip

    capacity, bottleneck = capacity_cards(simulated, 0.75)

    assert capacity.value.startswith("900 t") and capacity.alarming
    assert "by simulation" in capacity.remark and "1,200 t" in capacity.remark
    assert bottleneck.value == other.name and f"busiest area is {busiest.name}" in bottleneck.remark


def test_a_study_that_cannot_be_finished_is_as_prominent_as_an_overload():
    steep = {"road": {"from": "x", "to": "y", "length": 4000, "gradient": 90}}

    cards = cards_in(page_of(timed_line(tracks=steep, safety={"braking_distance": 40})))

    words, alarming = cards["safety plan"]
    assert alarming and "Failed" in words and "To fix it" in words


def test_the_page_opens_with_the_best_improvement():
    layout = timed_line(variants={"today": {"equipment": "none"}})
    best = junctura.improve(layout).options[0]

    words, _ = cards_in(page_of(layout))["Best improvement"]

    assert f"+{best.gain - 1:.0%} capacity" in words and best.description in words


def test_a_layout_without_trains_has_no_bottleneck():
    assert "No train runs." in page_of(plain_line(0))


def test_the_name_of_the_file_chooses_page_or_workbook(cli, tmp_path):
    result = cli("report", LAYOUTS / "flat-junction.yaml", "-o", tmp_path / "study.xlsx")

    assert result.exit_code == 0
    assert len(load_workbook(tmp_path / "study.xlsx").sheetnames) > 1
    (finding,) = refused(write_report, plain_line(1), tmp_path / "study.doc")
    assert finding.fix == "end it in .html or .xlsx"


@pytest.fixture(scope="module")
def map_page(tmp_path_factory):
    switch = {"railway": "switch", "ref": "W 7"}
    nodes = {1: (0, 0), 123456789: (500, 0, switch), 3: (1000, 0), 4: (1000, 50)}
    ways = {10: ([1, 123456789, 3], {"name": "Coast line"}), 11: ([123456789, 4],)}
    (path := tmp_path_factory.mktemp("map") / "map.osm").write_text(osm_xml(nodes, ways))
    return page_of(junctura.load(path))


def test_the_page_of_a_map_credits_it(map_page):
    tree = html.fromstring(map_page)

    assert "© OpenStreetMap contributors" in tree.get_element_by_id("credit").text
    assert "© OpenStreetMap contributors" in tree.findtext(".//footer")


def test_the_page_of_a_map_says_where_things_are(map_page):
    (data,) = data_of(map_page)["indexes"]
    cards = cards_in(map_page)

    # The line from 9° on the equator to the switch, 500 m east of that.
    assert "0.0000° N, 9.00" in cards["Bottleneck"][0]
    assert not any(alarming for _, alarming in cards.values()), "the traffic is only assumed"
    assert {route["switches"] for route in data["routes"]} == {"W 7 straight", "W 7 diverging"}


def test_the_page_warns_of_an_overload_that_only_compression_shows():
    layout = junctura.example("cross-cut-junction")
    area = junctura.assess_capacity(layout).areas[0]
    # So much traffic that the limit lies halfway between the two figures.
    factor = 2 * 0.75 / (area.utilisation + area.random_order_utilisation)
    flows = layout.description.traffic.flows.items()
    busy = {"traffic": {"flows": {name: {"trains": f.trains * factor} for name, f in flows}}}

    tree = html.fromstring(page_of(layout.changed(busy)))

    (caution,) = tree.xpath("//p[@class='caution']")
    assert "optimistic. Junction W1" in caution.text and "hidden" not in caution.attrib
