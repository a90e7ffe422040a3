"""`draw`: the plan to scale, its subjects, and the three kinds of file."""

import math
import re
from itertools import combinations

import pytest
from lxml import etree
from matplotlib.image import imread

import junctura
from junctura.layout.geometry import drawn_length
from junctura.report.drawing.bridges import bridge_marks
from junctura.report.drawing.draw import draw, plan_svg, scene_of
from junctura.report.drawing.paints import EXCLUDED, ROUTE, load_band, load_pens
from junctura.report.drawing.plans import plan_of
from junctura.report.drawing.shapes import box_of
from junctura.report.drawing.svg import svg_of
from support.generated import signal, track
from support.hostile import HOSTILE, hostile_layout
from support.layouts import LAYOUTS, layout_of, refused

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"
SVG = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return [each.text for each in etree.fromstring(svg).iter(f"{SVG}text")]


def drawn(cli, folder, file, *options):
    result = cli("draw", file, "-o", folder / "plan.svg", *options)
    assert result.exit_code == 0, result.stderr
    return texts((folder / "plan.svg").read_bytes())


def wye(size=1.0, **more):
    #  A 3-4-5 triangle: the spur is 500 m long, and the other two are 400 m.
    places = {"west": (0, 0), "W": (400, 0), "east": (800, 0), "siding": (800, 300)}
    kinds = {"W": "switch", "siding": "buffer"}
    nodes = {
        name: {"kind": kinds.get(name, "boundary"), "at": [x * size, y * size]}
        for name, (x, y) in places.items()
    }
    tracks = {
        "in": track("west", "W.toe", 400),
        "out": track("W.straight", "east", 400),
        "spur": track("W.diverging", "siding", 500),
    }
    return layout_of({"nodes": nodes, "tracks": tracks, **more})


def test_a_plan_is_to_scale_with_north_up_and_a_true_scale_bar():
    scene = scene_of(wye())
    (rails,) = scene.strokes
    short, _, spur = sorted(rails.lines, key=drawn_length)
    px_per_m = drawn_length(short) / 400

    assert drawn_length(spur) == pytest.approx(500 * px_per_m)
    assert max(spur)[1] < min(spur)[1]
    words = [getattr(mark.shapes[0], "text", "") for mark in scene.marks]
    bar = scene.marks[words.index("100 m") - 1].shapes[0].lines[0]
    assert bar[-1][0] - bar[0][0] == pytest.approx(100 * px_per_m)


def test_a_slanting_line_is_turned_level_with_an_arrow_to_the_north():
    ends = {"a": {"kind": "buffer", "at": [0, 0]}, "b": {"kind": "buffer", "at": [900, 900]}}
    layout = layout_of({"nodes": ends, "tracks": {"t": {"from": "a", "to": "b"}}})
    plan = plan_of(layout)

    (_, y0), (_, y1) = plan.traces[0].points
    assert y0 == pytest.approx(y1, abs=1e-6)
    # The line runs north-east and now points right, so north points up and to the right.
    assert -plan.scale.turned_rad == pytest.approx(math.pi / 4)
    assert "north" in texts(plan_svg(layout))


def test_stretched_widths_and_details_are_declared(cli, tmp_path):
    words = drawn(cli, tmp_path, LAYOUTS / "passing-loops.yaml")

    assert re.fullmatch(r"To scale along the sheet; widths are drawn \d+ times as large.", words[1])
    assert words.count("Detail 1") == words.count("Detail 2") == 2


def test_a_flyover_breaks_the_two_tracks_that_it_passes_and_a_flat_crossing_none():
    def gaps(name):
        return len(list(bridge_marks(plan_of(junctura.example(name)))))

    assert (gaps("flyover"), gaps("flat-junction")) == (2, 0)


def test_a_files_own_diagram_is_kept_unless_it_has_no_room():
    signals = {f"S{n}": signal("in", 200 + n) for n in range(3)}

    assert "The file's own diagram, not to scale." in texts(plan_svg(wye(0.01, schematic=True)))
    crammed = texts(plan_svg(wye(0.01, schematic=True, signals=signals)))
    assert crammed[0].startswith("Schematic")
    assert set(crammed) >= set(signals)


@pytest.mark.parametrize("schematic", [False, True])
def test_things_at_one_point_are_all_drawn_side_by_side(schematic):
    layout = wye(
        signals={"S": signal("in", 200), "Sh": signal("in", 200, kind="shunt")},
        safety_sections={"K": {"track": "in", "offset": 0, "length": 20}},
        derailers={"Gs": {"track": "spur", "offset": 250}},
    )
    scene = scene_of(layout, schematic=schematic)
    boxes = [box_of(mark.shapes).moved(*mark.at) for mark in scene.marks]

    assert not any(one.meets(other) for one, other in combinations(boxes, 2))
    words = set(texts(svg_of(scene)))
    assert {"S", "Sh", "K", "Gs", "derailer", "west"} <= words
    assert "Detail 1" not in words


def test_a_route_is_drawn_from_its_entry_to_its_exit_with_what_it_excludes():
    layout = wye(signals={"S": signal("in", 100)})
    scene = scene_of(layout, route="S-siding")
    lengths = {each.colour: sum(map(drawn_length, each.lines)) for each in scene.strokes}
    px_per_m = max(lengths.values()) / 1300

    assert lengths[ROUTE.colour] == pytest.approx((300 + 500) * px_per_m)
    # The routes from the east and from the siding run right through to the west.
    assert lengths[EXCLUDED.colour] == pytest.approx(1300 * px_per_m)


@pytest.mark.parametrize("variant", ["unequipped", "equipped"])
def test_utilisation_shows_the_figure_of_every_area(cli, cli_json, tmp_path, variant):
    areas = cli_json("capacity", JUNCTION, "--variant", variant)["areas"]

    words = drawn(cli, tmp_path, JUNCTION, "--schematic", "--utilisation", "--variant", variant)

    figures = [word for word in words if re.fullmatch(r"\d\.\d\d", word)]
    assert sorted(figures) == sorted(f"{area['utilisation']:.2f}" for area in areas)


def test_load_can_be_told_without_colour():
    widths = [pen.width for pen in load_pens(0.75)]

    assert widths == sorted(set(widths))
    assert [load_band(each, 0.75) for each in (0, 0.5, 0.75, 0.76, 1, 1.01)] == [0, 1, 2, 3, 3, 4]


@pytest.mark.parametrize("options", [(), ("--schematic",)])
def test_an_area_is_drawn_without_the_rest(cli, tmp_path, options):
    words = drawn(cli, tmp_path, LAYOUTS / "passing-loops.yaml", "--area", "A1", *options)

    assert "A1" in words
    assert "B2" not in words


def test_png_and_pdf_have_the_shape_of_the_svg_and_do_not_change_between_runs(tmp_path):
    layout = wye()
    box = scene_of(layout).box
    for name in ("a.png", "b.png", "a.pdf", "b.pdf", "a.SVG"):
        draw(layout, tmp_path / name)
    picture, pdf = imread(tmp_path / "a.png"), (tmp_path / "a.pdf").read_bytes()

    assert picture.shape[:2] == pytest.approx((2 * box.height, 2 * box.width), abs=1)
    start, end = max(scene_of(layout).strokes[0].lines, key=drawn_length)
    x, y = start[0] + end[0] - 2 * box.left, start[1] + end[1] - 2 * box.top
    assert picture[round(y), round(x), :3].max() < 0.3, "the middle of the spur is inked"
    assert picture[round(y) - 60, round(x), :3].min() == 1
    size = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+) \]", pdf).groups()
    assert [float(each) for each in size] == pytest.approx([box.width, box.height])
    assert pdf == (tmp_path / "b.pdf").read_bytes()
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()
    assert (tmp_path / "a.SVG").read_text("utf-8") == plan_svg(layout)


def test_a_figure_of_the_report_is_drawn_by_name(cli, tmp_path):
    assert "unequipped" in drawn(cli, tmp_path, JUNCTION, "--figure", "utilisation")


def test_names_stay_text(tmp_path):
    layout = hostile_layout()
    svg = etree.fromstring(plan_svg(layout))

    tags = {etree.QName(each).localname for each in svg.iter()}
    assert tags == {"svg", "title", "rect", "g", "path", "circle", "text"}
    assert set(texts(plan_svg(layout))) >= set(HOSTILE)
    draw(layout, tmp_path / "plan.pdf")
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")


def test_control_characters_leave_the_svg_well_formed():
    assert texts(plan_svg(wye(name="a\x00b\x1b[31m\uffff")))[0].startswith("a")


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("plan.jpg", {}, "end it in .svg, .png or .pdf"),
        ("plan.svg", {"format": "gif"}, "there is no format gif"),
        ("plan.svg", {"route": "west-eats"}, "west-east"),
        ("plan.svg", {"area": "nowhere"}, "there is no area"),
        ("plan.svg", {"variant": "equiped"}, "equipped"),
        ("plan.svg", {"route": "west-east", "utilisation": True}, "either a route,"),
        ("plan.svg", {"figure": "utilisation", "schematic": True}, "is no plan"),
        ("plan.svg", {"figure": "pie"}, "there is no figure pie"),
    ],
)
def test_a_refusal_says_why_and_keeps_the_old_file(tmp_path, name, options, said):
    (tmp_path / name).write_text("old")

    (finding,) = refused(draw, wye(), tmp_path / name, **options)

    assert said in f"{finding.message} {finding.fix}"
    assert (tmp_path / name).read_text() == "old"


@pytest.mark.parametrize("options", [{}, {"schematic": True, "utilisation": True}, {"area": "W1"}])
def test_every_plan_carries_the_credit(options):
    layout = junctura.load(JUNCTION).changed({"credit": "© <Survey> & Co"})

    assert texts(svg_of(scene_of(layout, **options)))[-1] == "© <Survey> & Co"


@pytest.mark.parametrize(("width", "enlarged"), [(3.6, True), (60, False)])
def test_a_loop_too_narrow_to_see_is_enlarged(width, enlarged):
    # The drift to the north keeps the plan from being stretched; 3.6 m is then one pixel.
    layout = layout_of(f"""
        nodes:
          west: {{kind: boundary, at: [0, 0]}}
          A: {{kind: switch, at: [1500, 0]}}
          B: {{kind: switch, at: [1750, 0]}}
          north: {{kind: boundary, at: [4000, 1500]}}
        tracks:
          in: {{from: west, to: A.toe}}
          main: {{from: A.straight, to: B.straight}}
          loop: {{from: A.diverging, to: B.diverging, via: [[1580, {width}], [1670, {width}]]}}
          out: {{from: B.toe, to: north, via: [[3500, 0]]}}
    """)

    assert ("Detail 1" in texts(plan_svg(layout))) == enlarged
