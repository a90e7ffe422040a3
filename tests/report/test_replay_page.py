"""The replay in a real browser, held against the event log of `simulate`."""

from itertools import combinations

import pytest
import shapely
from playwright.sync_api import expect

import junctura
from junctura.report.web.report import write_report
from junctura.studies.run_all import STUDIES
from support.generated import signal, track
from support.hostile import HOSTILE, hostile_layout
from support.layouts import layout_of

#  a -----------S>------------------------------ b     100 m trains at a steady 10 m/s
#     1,000 m              3,000 m
LINE = layout_of(
    {
        "nodes": {
            "a": {"kind": "boundary", "at": [0, 0]},
            "b": {"kind": "boundary", "at": [4000, 0]},
        },
        "tracks": {"line": track("a", "b", 4000)},
        "signals": {"S": signal("line", 1000)},
        "trains": {"t": {"length": 100, "speed": 36}},
        "traffic": {"period": "1 h", "flows": {"f": {"from": "a", "to": "b", "trains": 9}}},
    }
)
SAMPLED = """paths => paths.map((path) => [path.closest("g").dataset.train, [...Array(21).keys()]
    .map((n) => path.getPointAtLength(path.getTotalLength() * n / 20)).map(({x, y}) => [x, y])])"""


@pytest.fixture(scope="module")
def line_page(tmp_path_factory):
    write_report(LINE, path := tmp_path_factory.mktemp("replay") / "line.html")
    return path


@pytest.fixture(scope="module")
def long_wait():
    """The first grant at the signal for which a train has had to stand."""
    events = junctura.simulate(LINE, warm_up=0, periods=2, log=True).events
    return next(e for e in events if e.event == "grant" and e.place == "S" and e.wait_s > 60)


def seek(page, time_s):
    page.get_by_label("Time", exact=True).fill(str(round(time_s)))


def lines_in(pane, selector):
    return dict(pane.locator(selector).evaluate_all(SAMPLED))


def metres(pane, train):
    """Return where a train's tail and head are drawn on the straight line."""
    ((start, _), *_, (end, _)), *_ = lines_in(pane, ".rails path").values()
    (tail, _), *_, (head, _) = lines_in(pane, ".bodies .casing")[train]
    return [4000 * (x - start) / (end - start) for x in (tail, head)]


def test_a_train_is_where_the_event_log_has_it_and_says_what_it_waits_for(
    visit, line_page, long_wait
):
    page = visit(line_page, "#view=scale")
    pane, lamp = page.locator(".pane").last, page.locator(".pane [data-signal=S]").last

    seek(page, long_wait.time_s - 2)
    pane.get_by_role("button", name=long_wait.train).click()

    assert metres(pane, long_wait.train) == pytest.approx([900, 1000], abs=1)
    expect(pane.locator(".state")).to_contain_text(
        f"waits at S for {long_wait.waited_for}, which holds section {long_wait.waited_at}."
    )
    expect(lamp).to_have_class("danger")
    seek(page, long_wait.time_s + 1)
    expect(lamp).to_have_class("proceed")
    events = junctura.simulate(LINE, warm_up=0, periods=2, log=True).events
    finish_s = next(e.time_s for e in events if (e.train, e.event) == (long_wait.train, "finish"))
    seek(page, time_s := round(finish_s - 100))
    head_m = 4000 - 10 * (finish_s - time_s)
    assert metres(pane, long_wait.train) == pytest.approx([head_m - 100, head_m], abs=1)
    expect(pane.locator(".state")).to_contain_text("runs at 36 km/h")
    expect(lamp).to_have_class("danger")


def test_it_plays_pauses_and_seeks_by_keyboard(visit, line_page):
    page = visit(line_page)
    slider, cursor = page.get_by_label("Time", exact=True), page.locator(".graph .cursor").last
    slider.focus()
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#clock")).to_have_text("0:00:01")
    at_start = cursor.get_attribute("transform")

    page.keyboard.press("Shift+Tab")
    page.keyboard.press("End")
    page.keyboard.press("Shift+Tab")
    page.keyboard.press("Enter")
    expect(page.locator(".pane .bodies g").first).to_be_attached()
    page.keyboard.press("Enter")

    expect(page.locator("#play")).to_have_text("Play")
    paused = slider.input_value()
    assert int(paused) > 1 and cursor.get_attribute("transform") != at_start
    page.wait_for_timeout(100)
    assert slider.input_value() == paused
    seek(page, int(slider.get_attribute("max")) - 30)
    page.keyboard.press("Space")
    expect(slider).to_have_value(slider.get_attribute("max"))
    expect(page.locator("#play")).to_have_text("Play")


def test_on_the_coal_level_no_two_trains_overlap_and_an_hour_is_small(visit, tmp_path, monkeypatch):
    quick = {name: each for name, each in STUDIES.items() if name not in ("plan", "improvements")}
    monkeypatch.setattr("junctura.studies.run_all.STUDIES", quick)
    write_report(junctura.example("coal-level"), path := tmp_path / "coal.html")
    page = visit(path)
    expect(page.locator(".card.alarming:visible", has_text="Safety")).to_contain_text(
        "Not feasible"
    )
    expect(page.locator(".card:visible", has_text="Locomotives")).to_be_in_viewport()
    runs = page.evaluate("JSON.parse(document.getElementById('data').textContent).runs")
    assert [run["variant"] for run in runs] == ["unequipped", "equipped"]
    assert len(str(runs)) / (runs[0]["end"] / 3600) < 1_000_000

    for time_s in range(0, runs[0]["end"], 700):
        seek(page, time_s)
        for pane in page.locator(".pane").all():
            trains = list(map(shapely.LineString, lines_in(pane, ".bodies .casing").values()))
            assert len(trains) >= 4, "the fleets never leave"
            assert not any(one.intersects(other) for one, other in combinations(trains, 2))

    page.get_by_label("Two variants").uncheck()
    expect(page.locator(".pane .frame:visible")).to_have_count(1)


def test_the_name_of_a_train_stays_text(visit, tmp_path):
    write_report(hostile_layout(), path := tmp_path / "hostile.html")
    page = visit(path)

    page.locator(".trains button").first.click()

    expect(page.locator(".state").first).to_contain_text(f"(flow {HOSTILE[0]})")
    expect(page.locator(".labels text").first).to_contain_text(HOSTILE[0])
    assert page.locator("#replay :is(img, script, button *, text *, .state *)").count() == 0
