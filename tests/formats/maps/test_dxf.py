"""DXF drawings, as CAD programs and their users make them."""

import math

import pytest

from junctura.formats.dxf import contents
from support.layouts import refused
from support.maps import dxf_bytes, journeys, kinds, new_drawing, reaches, said

TRACK = {"layer": "TRACK"}
TURNOUT = {((0, 0), (200, 0)), ((0, 0), (200, 20))}
QUARTER_M = 50 * math.pi / 2


def turnout(scale=1, layer="TRACK", **options):
    drawing, space = new_drawing(**options)
    space.add_line((0, 0), (200 * scale, 0), {"layer": layer})
    space.add_line((100 * scale, 0), (200 * scale, 20 * scale), {"layer": layer})
    return drawing, space


def insert(drawing, name, at, attributes=None, **keys):
    if name not in drawing.blocks:
        block = drawing.blocks.new(name)
        block.add_line((0, 0), (1.5, 0))
        block.add_circle((2, 0), 0.5)
    reference = drawing.modelspace().add_blockref(name, at, keys)
    for tag, text in (attributes or {}).items():
        reference.add_attrib(tag, text)


_BULGE = math.tan(math.pi / 8)
_MIRRORED = {"extrusion": (0, 0, -1)}
QUARTERS = {
    "arc": lambda s: s.add_arc((100, 50), 50, 270, 0),
    "mirrored arc": lambda s: s.add_arc((-100, 50), 50, 180, 270, dxfattribs=_MIRRORED),
    "bulge": lambda s: s.add_lwpolyline([(100, 0, _BULGE), (150, 50, 0)], "xyb"),
    "clockwise bulge": lambda s: s.add_lwpolyline([(150, 50, -_BULGE), (100, 0, 0)], "xyb"),
    "old polyline": lambda s: s.add_polyline2d([(100, 0, _BULGE), (150, 50, 0)], "xyb"),
    "ellipse": lambda s: s.add_ellipse((100, 50), (0, -50), 1, 0, math.pi / 2),
    "spline": lambda s: s.add_rational_spline([(100, 0), (150, 0), (150, 50)], [1, 0.5**0.5, 1], 2),
}


@pytest.mark.parametrize("curve", QUARTERS)
def test_a_quarter_circle_has_its_length_however_it_is_drawn(read, curve):
    drawing, space = new_drawing()
    space.add_line((0, 0), (200, 0))
    QUARTERS[curve](space)

    layout = read(dxf_bytes(drawing))

    assert reaches(layout) == {((0, 0), (200, 0)), ((0, 0), (150, 50))}
    shortest_m = min(track.length_m for track in layout.tracks.values())
    assert shortest_m == pytest.approx(QUARTER_M, abs=0.01)


def test_a_spline_passes_through_its_fit_points(read):
    drawing, space = new_drawing()
    space.add_line((0, 0), (200, 0))
    space.add_spline([(100, 0), (130, 3), (170, 12), (200, 20)])

    assert reaches(read(dxf_bytes(drawing))) == TURNOUT


def test_a_closed_polyline_is_a_ring(read):
    drawing, space = new_drawing()
    space.add_lwpolyline([(0, 0, 0), (100, 0, 1), (100, 40, 0), (0, 40, 1)], "xyb", close=True)

    (track,) = read(dxf_bytes(drawing)).tracks.values()

    assert track.length_m == pytest.approx(200 + 40 * math.pi, abs=0.01)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("binary", [False, True])
def test_versions_as_text_and_binary(read, version, binary):
    drawing, _ = turnout(layer="Путь", version=version, units=0)

    assert reaches(read(dxf_bytes(drawing, binary), layers="путь")) == TURNOUT


def test_a_file_as_people_save_it_gives_the_same_layout(read):
    drawing, _ = turnout(layer="Tor główny", version="R2000")
    drawing.encoding = "cp1250"
    saved = dxf_bytes(drawing)
    text = saved.decode("cp1250")
    clean = read(text).description

    assert any(name.startswith("Tor główny") for name in clean.tracks)
    for content in (
        saved,
        text.replace("\n", " \r\n").encode("utf-8-sig"),
        ("\n999\nmade by hand\n" + text).encode("utf-16"),
        text.replace(".0\n", ",0\n"),
    ):
        assert read(content).description == clean


def test_a_file_of_entities_alone(read):
    tags = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 300 21 400 0 ENDSEC 0 EOF"

    layout = read("\n".join(tags.split()))

    assert [track.length_m for track in layout.tracks.values()] == [500]
    assert "does not state its unit" in said(layout, "drawing-units")


@pytest.mark.parametrize(
    ("scale", "units", "told", "warned"),
    [
        (1000, 4, None, False),
        (1 / 0.3048, 2, None, False),
        (1, 0, None, True),
        (1000, 0, None, True),
        (1, 4, None, True),
        (100, 4, "CM", False),
        (1 / 0.0254, 0, "inches", False),
    ],
)
def test_drawing_units(read, scale, units, told, warned):
    layout = read(dxf_bytes(turnout(scale, units=units)[0]), drawing_units=told)

    assert reaches(layout) == TURNOUT
    assert bool(said(layout, "drawing-units")) == warned


def test_heights_are_gradients(read):
    drawing, space = new_drawing(units=4)
    space.add_polyline3d([(0, 0, -450_000), (200_000, 0, -449_200), (300_000, 0, -449_500)])

    (track,) = read(dxf_bytes(drawing)).description.tracks.values()

    assert track.gradient == ((0, 0.004), (200, -0.003))


def test_text_hatching_and_other_layers_are_left_out(read):
    drawing, space = turnout()
    space.add_text("Level 450", dxfattribs=TRACK)
    space.add_hatch(dxfattribs=TRACK).paths.add_polyline_path([(0, -9), (90, -9), (90, 9)])
    space.add_circle((100, 0), 1, TRACK)
    space.add_line((0, 2), (200, 2), {"layer": "WALLS"})
    space.add_line((50, -30), (50, 30), {"layer": "TRACK_OLD"})
    drawing.layers.add("TRACK_OLD").freeze()
    drawing.paperspace().add_line((0, -5), (200, 5), TRACK)

    layout = read(dxf_bytes(drawing))

    assert reaches(layout) == TURNOUT
    assert "TEXT (1), HATCH (1)" in said(layout, "not-read")
    assert "TRACK_OLD (1) and WALLS (1)" in said(layout, "layers")
    assert kinds(read(dxf_bytes(drawing), layers="track*"))["crossing"] == 1


def test_a_wrong_layer_or_unit_is_refused_with_the_choices(read):
    content = dxf_bytes(turnout()[0])

    assert "are TRACK" in refused(read, content, layers="rails")[0].fix
    assert "mm" in refused(read, content, drawing_units="furlongs")[0].fix
    assert "did you mean TRACK" in said(read(content, layers="track,trak"), "layers")


@pytest.mark.parametrize(("layer", "diamonds"), [("TRACK_SIDINGS", 1), ("TRACK_BRIDGE", 0)])
def test_the_name_of_a_layer_tells_a_bridge(read, layer, diamonds):
    drawing, space = turnout()
    space.add_line((50, -30), (60, 30), {"layer": layer})

    assert kinds(read(dxf_bytes(drawing))).get("crossing", 0) == diamonds


def test_blocks_are_signals_that_face_along_their_x_axis(read):
    drawing, _ = turnout()
    insert(drawing, "SIGNAL", (80, -2), {"ID": "A"}, layer="TRACK")
    insert(drawing, "SIGNAL", (150, -2), {"NAME": "B"}, rotation=180)
    insert(drawing, "SIGNAL", (150, 12), {"ID": "C"}, xscale=-1)
    insert(drawing, "K1", (20, 2), {"ID": "D", "TYPE": "shunt"}, layer="Sygnały")
    insert(drawing, "DISTANT_SIGNAL", (10, 2), layer="SIGNALS")
    insert(drawing, "BufferStop", (200, 20), {"ID": "stop"})
    insert(drawing, "AXLE_COUNTER", (85, 0), {"ID": "Z"})

    layout = read(dxf_bytes(drawing), layers="TRACK")

    signals = layout.description.signals
    assert {name: (each.kind, each.facing) for name, each in signals.items()} == {
        "A": ("main", "forward"),
        "B": ("main", "backward"),
        "C": ("main", "backward"),
        "D": ("shunt", "forward"),
    }
    assert {("A", "stop"), ("stop", "C")} <= journeys(layout)
    assert layout.description.detectors["Z"].offset_m == 85


def test_a_symbol_with_no_attribute_is_named_by_the_text_beside_it(read):
    drawing, space = turnout()
    insert(drawing, "TRAFFIC_LIGHT", (40, -2), {})
    insert(drawing, "TRAFFIC_LIGHT", (44, 2), {}, rotation=180)
    insert(drawing, "TRAFFIC_LIGHT", (80, -2), {"ID": "own"})
    insert(drawing, "STOP_BLOCK", (200, 20), {})
    for text, at in (("S1", (41, -2)), ("other", (80, -3)), ("far", (44, 9))):
        space.add_text(text, dxfattribs={"insert": at})
    space.add_mtext(r"{\C1;Tip}", {"insert": (202, 21)})

    layout = read(dxf_bytes(drawing))

    first, second, third = layout.description.signals
    assert (first, second[:2], third) == ("S1", "0-", "own")
    assert layout.description.nodes["Tip"].kind == "buffer"


@pytest.mark.parametrize(("scale", "units"), [(1, 6), (1000, 4)])
def test_ends_and_switches_are_named_by_the_text_beside_them(read, scale, units):
    drawing, space = turnout(scale, units=units)
    texts = {"Szyb": (-3, 0), "E1": (100, -2), "Лава 3": (203, 20), "far": (200, -9)}
    texts |= {"-650.2": (0, 1), "km 0+200": (200, 1), "R=25": (100, 1)}
    for text, (x, y) in texts.items():
        space.add_text(text, dxfattribs={"insert": (x * scale, y * scale)})

    layout = read(dxf_bytes(drawing))

    assert list(layout.description.nodes) == ["Szyb", "E1", "E2", "Лава 3"]
    assert "beside them: Szyb, E1 and Лава 3" in said(layout, "guessed")


def test_a_text_that_stands_at_several_nodes_names_none(read):
    drawing, space = turnout()
    for at in ((201, 0), (201, 20)):
        space.add_text("Face", dxfattribs={"insert": at})

    assert list(read(dxf_bytes(drawing)).description.nodes) == ["E1", "W1", "E2", "E3"]


def test_a_surveyed_point_is_known_by_its_layer(read):
    drawing, space = turnout()
    space.add_point((50, 2), {"layer": "SIGNALS"})
    space.add_point((60, 2), {"layer": "SURVEY"})
    space.add_text("S1", dxfattribs={"insert": (51, 3)})

    layout = read(dxf_bytes(drawing))

    assert {name: s.offset_m for name, s in layout.description.signals.items()} == {"S1": 50}
    assert "unclear which way signal S1 faces" in said(layout, "guessed")


def test_turnouts_may_have_a_layer_and_levels_a_number(read):
    drawing, space = new_drawing()
    space.add_line((0, 0), (200, 0), {"layer": "RAIL_500_LEVEL"})
    space.add_line((100, 0), (200, 20), {"layer": "TURNOUTS_500L"})
    space.add_line((50, -50), (50, 50), {"layer": "RAIL_L600"})

    assert reaches(read(dxf_bytes(drawing))) == TURNOUT | {((50, -50), (50, 50))}


def test_track_drawn_as_two_rails_is_told_and_can_be_taken_once(read):
    drawing, space = new_drawing()
    for side in (-0.76, 0.76):
        space.add_line((0, side), (200, side))
        space.add_lwpolyline([(100, side), (140, 6 + side), (200, 6 + side)])
    content = dxf_bytes(drawing)

    assert "the rails of one track, give --snap 1.6" in said(read(content), "near-miss")
    assert kinds(read(content, snap=1.6)) == {"boundary": 3, "switch": 1}


def test_a_block_whose_name_says_nothing_is_a_signal_only_on_a_layer_asked_for(read):
    drawing, _ = turnout()
    insert(drawing, "K1", (80, -2), {"NO": "7"}, layer="EQUIPMENT")
    content = dxf_bytes(drawing)

    assert "left out blocks K1" in said(read(content), "dropped")
    layout = read(content, layers="TRACK,EQUIPMENT")
    assert list(layout.description.signals) == ["7"]
    assert kinds(layout) == {"boundary": 3, "switch": 1}


def test_track_inside_blocks_is_unfolded(read):
    drawing, space = new_drawing()
    inner, outer = drawing.blocks.new("TURNOUT"), drawing.blocks.new("PLAN")
    inner.add_line((0, 0), (0, -50))
    inner.add_line((0, 0), (10, -50))
    outer.add_blockref("TURNOUT", (100, 0), {"rotation": 90, "xscale": 2, "yscale": 2})
    outer.add_line((0, 0), (100, 0))
    outer.add_blockref("PLAN", (0, 500))
    space.add_blockref("PLAN", (0, 0), TRACK)

    layout = read(dxf_bytes(drawing), layers="TRACK")

    assert reaches(layout) == TURNOUT
    assert "holds itself" in said(layout, "dropped")


def test_blocks_that_multiply_are_refused_by_the_limit(read, monkeypatch):
    monkeypatch.setattr(contents, "MAX_COPIES", 100)
    drawing, space = turnout()
    drawing.blocks.new("B0").add_line((0, 0), (50, 0))
    for depth in range(1, 30):
        block = drawing.blocks.new(f"B{depth}")
        block.add_blockref(f"B{depth - 1}", (0, 0))
        block.add_blockref(f"B{depth - 1}", (0, 1))
    space.add_blockref("B29", (0, 0))

    assert "limit of 100" in refused(read, dxf_bytes(drawing))[0].message


def test_a_finding_names_the_line_of_its_entity(read):
    drawing, space = turnout()
    space.add_line((20, -0.3), (90, -30), TRACK)
    content = dxf_bytes(drawing)

    (finding,) = read(content).findings

    after = content.decode().splitlines()[finding.line :]
    assert (after[0], f"TRACK-{after[2]}") == ("LINE", finding.element)
