"""The page in a real browser. The `visit` fixture fails a test on any message in the console."""

import re
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

import junctura
from junctura.report.web.report import write_report
from support.generated import ladder, signal
from support.hostile import HOSTILE, hostile_layout
from support.layouts import layout_of

JUNCTION = junctura.example("cross-cut-junction")
CONFLICTS = junctura.find_conflicts(JUNCTION)
PLAN = "#frame svg:not([hidden])"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "study.html"
    write_report(JUNCTION, path)
    return path


def view_box(page):
    return [float(each) for each in page.locator(PLAN).get_attribute("viewBox").split()]


def lit_length(page, layer):
    return page.locator(f"{PLAN} .lit .{layer}").evaluate("path => path.getTotalLength()")


def first_cells(page, section):
    return page.locator(f"#{section} tbody th").all_text_contents()


def test_the_answer_and_the_plan_follow_the_variant(visit, study):
    comparison = junctura.compare(JUNCTION)
    page = visit(study)
    widths = []

    for variant in comparison.variants:
        page.locator("#variant-choice").get_by_text(variant.name, exact=True).click()
        figure = f"{variant.utilisation:.2f}"
        cards = page.locator(".cards:visible")
        expect(cards).to_contain_text(f"utilisation of {figure}")
        expect(cards).to_contain_text(f"{comparison.gain:.2f} times")
        plate = page.locator(f"{PLAN} .marks > g", has_text=figure).locator("path")
        track = page.locator(f"{PLAN} .band[d^=M][stroke='{plate.get_attribute('fill')}']")
        widths.append(track.evaluate("path => path.style.getPropertyValue('--width')"))

    assert float(widths[0]) > float(widths[1]), "an overload shows by width, not only by colour"
    page.locator(".cards:visible a").click()
    expect(page.locator("#selection")).to_contain_text("junction W1")
    page.get_by_text("to scale", exact=True).click()
    expect(page.locator("#plan .scale-bar")).to_have_text(re.compile(r"\d+ m"))
    assert lit_length(page, "area") > 0


def test_a_route_lights_with_those_it_excludes_and_the_address_keeps_it(visit, study):
    route = CONFLICTS.ids[0]
    pairs = [{each.a, each.b} for each in CONFLICTS.conflicts if route in (each.a, each.b)]
    rivals = set().union(*pairs) - {route}
    page = visit(study)

    page.locator("#routes").get_by_role("button", name=route, exact=True).click()
    page.reload()

    assert set(page.locator("#routes tr.excluded th").all_text_contents()) == rivals
    expect(page.locator("#selection")).to_contain_text(f"excludes {len(rivals)} routes")
    assert 0 < lit_length(page, "route") < lit_length(page, "excluded")
    page.get_by_role("button", name="Clear").click()
    expect(page.locator(f"{PLAN} .lit path")).to_have_count(0)
    page.go_back()
    expect(page.locator("#routes tr.current th")).to_have_text(route)


def test_a_cell_of_the_conflict_table_shows_both_routes_and_what_they_share(visit, study):
    conflict = next(each for each in CONFLICTS.conflicts if each.kind == "crossing")
    page = visit(study)

    expect(page.locator("#grid td.kind:not(.itself)")).to_have_count(2 * len(CONFLICTS.conflicts))
    page.get_by_title(f"{conflict.a} and {conflict.b}: crossing", exact=True).click()

    said = page.locator("#selection").text_content()
    assert f"{conflict.a} and {conflict.b} exclude each other (crossing)" in said
    assert set(said.split(": ")[-1].split(", ")) == set(conflict.shared)
    assert min(lit_length(page, layer) for layer in ("route", "excluded", "shared")) > 0
    page.get_by_title("no conflict").first.click()
    expect(page.locator("#selection")).to_contain_text("can be set together")


def test_tables_sort_and_filter(visit, study):
    routes = junctura.find_routes(JUNCTION).routes
    lengths = {route.id: round(route.length_m) for route in routes}
    page = visit(study)

    page.get_by_role("button", name="length m").click()
    falling = [lengths[name] for name in first_cells(page, "routes")]
    page.get_by_role("button", name="length m").click()
    rising = [lengths[name] for name in first_cells(page, "routes")]
    page.get_by_label("Filter the routes").fill("NORTH")

    assert falling == rising[::-1] == sorted(lengths.values(), reverse=True)
    assert set(first_cells(page, "routes")) == {name for name in lengths if "north" in name}


def test_the_mouse_zooms_drags_and_picks_an_area(visit, study):
    page = visit(study)
    whole = view_box(page)

    page.locator(f"{PLAN} .marks > [data-area]").last.click()
    expect(page.locator("#selection")).to_contain_text("line ")
    name = page.locator(PLAN).get_by_text("W2", exact=True).bounding_box()
    page.mouse.click(name["x"] + name["width"] / 2, name["y"] + name["height"] + 4)
    expect(page.locator("#areas tr.current th")).to_have_text("W1")
    page.locator("#plan").get_by_label("Zoom in").click()
    closer = view_box(page)
    page.locator("#frame").drag_to(page.locator("#frame"), target_position={"x": 400, "y": 50})

    assert closer[2] < whole[2]
    assert view_box(page)[0] > closer[0]
    page.locator("#plan").get_by_role("button", name="Fit").click()
    assert view_box(page) == pytest.approx(whole)


def test_the_keyboard_alone_reaches_everything(visit, study):
    page = visit(study)

    def tab_to(selector):
        for _ in range(60):
            page.keyboard.press("Tab")
            if page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"the Tab key never reaches {selector}")

    tab_to("[name=variant]")
    page.keyboard.press("ArrowLeft")
    expect(page.locator(".cards:visible")).to_contain_text("short of the plan")
    tab_to("#frame")
    whole = view_box(page)
    page.keyboard.press("+")
    closer = view_box(page)
    page.keyboard.press("ArrowRight")
    assert closer[2] < whole[2]
    assert view_box(page)[0] > closer[0]
    tab_to("#routes tbody button")
    page.keyboard.press("Enter")
    expect(page.locator("#selection")).to_contain_text("excludes")
    tab_to("#grid td")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Space")
    expect(page.locator("#selection")).to_contain_text(" and ".join(CONFLICTS.ids[:2]))
    page.keyboard.press("Escape")
    expect(page.locator("#clear")).to_be_hidden()


def test_on_a_phone_nothing_is_wider_than_the_screen_and_a_tap_shows_the_plan(visit, study):
    page = visit(study, width=360, has_touch=True, is_mobile=True)

    page.locator("#routes tbody button").last.tap()

    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    expect(page.locator("#selection")).to_contain_text("excludes")
    expect(page.locator("#frame")).to_be_in_viewport(ratio=0.9)


def test_print_has_the_plan_and_no_controls(visit, study):
    page = visit(study, "#variant=no-such&route=no-such&view=no-such")

    page.emulate_media(media="print")

    expect(page.locator(PLAN)).to_be_visible()
    expect(page.locator("#plan .zoom-in")).to_be_hidden()
    assert page.pdf().startswith(b"%PDF")


def test_a_large_area_is_shown_block_by_block(visit, tmp_path):
    layout = layout_of(ladder(6))
    write_report(layout, tmp_path / "ladder.html")
    names = [route.id for route in junctura.find_routes(layout).routes]

    page = visit(tmp_path / "ladder.html", "#" + urlencode({"route": names[-1], "other": names[0]}))

    assert page.locator("#grid td[data-pair]").count() <= 36**2 < len(names) ** 2
    expect(page.locator("#grid [aria-selected]")).to_have_attribute(
        "title", re.compile(f"^{names[-1]} and {names[0]}:")
    )
    page.locator("#routes").get_by_role("button", name="Show more").click()
    assert first_cells(page, "routes") == names


def test_a_variant_that_changes_the_track_has_its_own_plan_and_routes(visit, tmp_path):
    description = ladder(1)
    description["variants"] = {
        "plain": {"equipment": "none"},
        "signalled": {"signals": {"Home": signal("f0", 50)}},
    }
    write_report(layout_of(description), tmp_path / "variants.html")
    page = visit(tmp_path / "variants.html", "#route=Home-east1")
    expect(page.locator(PLAN)).to_contain_text("Home")
    assert lit_length(page, "route") > 0

    page.locator("#variant-choice").get_by_text("plain").click()

    expect(page.locator(PLAN)).not_to_contain_text("Home")
    expect(page.locator("#clear")).to_be_hidden()
    assert "west0-east1" in first_cells(page, "routes")


def test_names_stay_text(visit, tmp_path):
    write_report(hostile_layout(), tmp_path / "hostile.html")
    page = visit(tmp_path / "hostile.html")

    page.locator("#variant-choice").get_by_text(HOSTILE[3]).click()
    page.locator("#routes tbody button", has_text=f"{HOSTILE[3]}-{HOSTILE[2]}").click()
    page.reload()

    expect(page.locator("#selection")).to_contain_text(f"{HOSTILE[3]}-{HOSTILE[2]}")
    expect(page.locator(".cards:visible")).to_contain_text(HOSTILE[3])
    assert {HOSTILE[0], HOSTILE[2], HOSTILE[4]} <= set(first_cells(page, "areas"))
    assert page.locator("img, h1 *, td b, th b").count() == 0
