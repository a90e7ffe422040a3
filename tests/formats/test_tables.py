"""Layouts and traffic in CSV files and workbooks, as people really type and save them."""

import datetime
import zipfile
from textwrap import dedent

import openpyxl
import pytest

import junctura
from junctura.formats.rows import find_table
from junctura.formats.sheets import read_sheets
from support.layouts import layout_of, refused

#         S1>    Łódź
# west ----------+---------- east
#                 \
#                  `-------] Тупик
CLEAN = layout_of("""
    name: yard
    nodes:
      west: {kind: boundary, at: [0, 0]}
      Łódź: {kind: switch, at: [400.5, 0]}
      east: {kind: boundary, at: [800, 0]}
      Тупик: {kind: buffer, at: [600, -20]}
    tracks:
      in: {from: west, to: Łódź.toe, length: 1250, gradient: -2.5, one_way: true}
      out: {from: Łódź.straight, to: east, speed: [[0, 40], [100, 25]]}
      stub: {from: Łódź.diverging, to: Тупик, via: [[450, -5.5], [500, -20]]}
    signals:
      S1: {track: in, offset: 380, facing: forward}
""").description

TABLES = {
    "nodes": """\
        id,kind,x,y
        west,boundary,0,0
        Łódź,switch,400.5,0
        east,boundary,800,0
        Тупик,buffer,600,-20
    """,
    "tracks": """\
        id,from,to,length,gradient,one_way,speed,via
        in,west,Łódź.toe,1250,-2.5,true,,
        out,Łódź.straight,east,,,,0: 40; 100: 25,
        stub,Łódź.diverging,Тупик,,,,,450 -5.5; 500 -20
    """,
    "signals": """\
        id,track,offset,facing
        S1,in,380,forward
    """,
}


def rows_of(text):
    return [line.split(",") for line in dedent(text).strip().splitlines()]


def joined(rows, separator=",", end="\n"):
    return "".join(separator.join(row) + end for row in rows)


def continental(rows):
    def cell(text):
        text = text.replace(".5", ",5").replace("true", "PRAWDA")
        return f'"{text}"' if ";" in text else text

    return joined([map(cell, row) for row in rows], ";", "\r\n")


def shouting(rows):
    text = joined([[f" {cell.upper().replace('_', ' ')} " for cell in rows[0]], *rows[1:]])
    for word in ("boundary", "switch", "forward", "true"):
        text = text.replace(word, word.upper())
    return text


SAVED = {
    "clean": lambda rows: joined(rows).encode(),
    "byte-order mark and CRLF": lambda rows: joined(rows, end="\r\n").encode("utf-8-sig"),
    "old Mac line ends": lambda rows: joined(rows, end="\r").encode(),
    "Excel's Unicode text": lambda rows: joined(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 with no mark": lambda rows: joined(rows).encode("utf-16-be"),
    "semicolons and decimal commas": lambda rows: continental(rows).encode(),
    "stated separator": lambda rows: f"sep=|\n{joined(rows, '|')}".encode(),
    "title": lambda rows: f"Level 500, east, 2026\n\n{continental(rows)}".encode(),
    "empty rows": lambda rows: joined(rows, end="\n,,,\n\n").encode(),
    "rows of dashes": lambda rows: joined(rows, end="\n-,-\n").encode(),
    "stray spaces": lambda rows: joined(rows, " ,\xa0 ", " \n").encode(),
    "any letter case": lambda rows: shouting(rows).encode(),
    "columns reversed": lambda rows: joined(row[::-1] for row in rows).encode(),
    "header on every page": lambda rows: joined([*rows[:2], rows[0], *rows[2:]]).encode(),
    "dashes for nothing": lambda rows: joined([c or "–" for c in row] for row in rows).encode(),
    "remarks": lambda rows: joined([*row, "Notes"] for row in rows).encode(),
}


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "yard"
    path.mkdir()
    for name, text in TABLES.items():
        (path / f"{name}.csv").write_bytes(SAVED["clean"](rows_of(text)))
    return path


@pytest.fixture
def put(folder):
    """Load the folder with one table added or replaced."""

    def load(name, text):
        (folder / f"{name}.csv").write_text(dedent(text).lstrip("\n"), "utf-8")
        return junctura.load(folder)

    return load


@pytest.fixture
def book():
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, text in TABLES.items():
        sheet = made.create_sheet(name.title())
        for row in rows_of(text):
            sheet.append([float(c) if c.strip("-").replace(".", "").isdigit() else c for c in row])
    return made


def load_book(book, folder):
    book.save(folder / "yard.xlsx")
    return junctura.load(folder / "yard.xlsx")


@pytest.mark.parametrize("way", SAVED)
def test_csv_files_give_one_layout_however_they_are_saved(folder, way):
    for name, text in TABLES.items():
        (folder / f"{name}.csv").write_bytes(SAVED[way](rows_of(text)))

    layout = junctura.load(folder)

    assert (layout.description, layout.findings) == (CLEAN, ())


def test_zipped_csv_files_are_read_in_place(folder, tmp_path):
    with zipfile.ZipFile(tmp_path / "yard.zip", "w") as archive:
        archive.writestr("__MACOSX/yard/._nodes.csv", b"\0\5")
        for file in folder.iterdir():
            archive.write(file, f"yard/{file.name}")

    assert junctura.load(tmp_path / "yard.zip").description == CLEAN


def test_a_workbook_may_have_titles_margins_and_sheets_of_its_own(book, tmp_path):
    book["Tracks"].move_range("A1:H4", rows=3, cols=1)
    book["Tracks"]["A1"] = "Tracks of level 500"
    book["Signals"].title = "Arkusz3"
    book.create_sheet("Costs").append(["rails", 1200])

    layout = load_book(book, tmp_path)

    assert layout.description == CLEAN
    assert [(f.level, f.code) for f in layout.findings] == [
        ("note", "guessed-table"),
        ("warning", "unknown-table"),
    ]


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Costs", [["item", "price"], ["switch", 9000], ["rails", 1200]]),
        ("Cost", [["rails", 1200]]),
        ("Derailers", [["id", "maker"], ["D1", "Acme"]]),
        ("Stations", [["name", "staff"], ["Ash", 2], ["Ash", 3]]),
        ("Stations", [["to be surveyed"], ["in spring", "by theodolite"]]),
        ("Platforms", [["height", "width"], [0.55, 3]]),
        ("Platforms", [["id", "track", "length"], ["P1", "no such", 120]]),
        ("Stations", [["id", "km"], ["in", 3]]),
    ],
)
def test_a_users_own_sheet_with_the_name_of_a_table_is_no_error(book, tmp_path, title, rows):
    sheet = book.create_sheet(title)
    for row in rows:
        sheet.append(row)

    layout = load_book(book, tmp_path)

    assert layout.description == CLEAN
    assert [(f.level, f.code) for f in layout.findings] == [("warning", "unknown-table")]


@pytest.mark.parametrize(("heading", "cell"), [("user", "Ann"), ("use", "coal"), ("normal", "yes")])
def test_a_users_own_column_with_the_name_of_ours_is_no_error(book, tmp_path, heading, cell):
    sheet = book["Tracks"]
    column = sheet.max_column + 1
    for row in range(1, sheet.max_row + 1):
        sheet.cell(row, column, cell if row > 1 else heading)

    layout = load_book(book, tmp_path)

    assert layout.description == CLEAN
    assert [(f.level, heading in f.message) for f in layout.findings] == [("warning", True)]


def test_a_cell_is_read_for_what_it_shows(book, tmp_path):
    book["Tracks"]["E2"], book["Tracks"]["E2"].number_format = 0.003, "0.0%"
    book["Signals"]["A2"], book["Signals"]["A2"].number_format = 7, "000"
    book["Signals"].append([12.0, None, 100, "backward"])
    book["Signals"].merge_cells("B2:B3")
    settings = book.create_sheet("traffic")
    settings.append(["period", datetime.timedelta(hours=30)])
    settings.append(["reversal", datetime.time(0, 2, 30)])

    found = load_book(book, tmp_path).description

    assert found.tracks["in"].gradient == ((0, pytest.approx(0.003)),)
    assert {name: each.track for name, each in found.signals.items()} == {"007": "in", "12": "in"}
    assert (found.traffic.period_s, found.traffic.reversal_s) == (108_000, 150)


def test_a_formula_without_a_result_is_not_taken_for_an_empty_cell(book, tmp_path):
    book["Tracks"]["D2"] = "=1000+250"

    (fault,) = refused(load_book, book, tmp_path)

    assert "D2 has never been calculated" in fault.message


def test_an_error_names_the_sheet_and_the_row(book, tmp_path):
    book["Tracks"]["B3"] = "Łódź.strait"

    (fault,) = refused(load_book, book, tmp_path)

    assert str(fault).startswith(f"{tmp_path / 'yard.xlsx'}[Tracks]:3: track out starts at")


@pytest.mark.parametrize(
    "table",
    [
        "id,length (km),speed [m/s]\nore,0.125,5",
        "id,length_km,speed_m_s\nore,0.125,5",
        'train;"length, km";"speed, m/s"\nore;0,125;5',
        "id,length,speed\n,km,m/s\nore,0.125,5",
        "id,length (km),speed (m/s)\nore,125 m,18 KM/H",
        "id,length,speed\nore,125,18\nTotal,125,",
        "Lp.,id,length,speed\n1,ore,125,18\n,Razem:,125,",
    ],
)
def test_units_may_stand_in_headings_or_cells(put, table):
    (train,) = put("trains", table).description.trains.values()

    assert (train.length_m, train.speed_m_s) == pytest.approx((125, 5))


def test_row_numbers_and_remarks_draw_no_warning(put):
    assert not put("trains", "№ п/п;id;length;speed;Примечание\n1;ore;125;18;новый").findings


@pytest.mark.parametrize(("above", "codes"), [("", ["no-period"]), ("period,6 h\n", [])])
def test_trains_per_shift_need_the_length_of_the_shift(put, above, codes):
    put("trains", "id,length,speed\nore,125,18")
    layout = put("flows", f"{above}id,from,to,Trains per shift\nup,west,east,9")

    assert [each.code for each in layout.findings] == codes


@pytest.mark.parametrize(
    ("table", "length_m"),
    [
        ("id;length;speed\nore;1,250;18", 1.25),
        ("id;length;speed\nore;1.250;18.5", 1.25),
        ("id,length,speed\nore,1.250,18", 1.25),
        ("id;length;speed\nore;1.250,5;18", 1250.5),
        ("id;length;speed\nore;1\xa0250,5;18", 1250.5),
        ('id,length,speed\nore,"1,250.5",18', 1250.5),
        ('id,length,speed\nore,"1,250,000",18', 1_250_000),
    ],
)
def test_a_number_is_read_by_the_custom_of_its_file(put, table, length_m):
    assert put("trains", table).description.trains["ore"].length_m == length_m


@pytest.mark.parametrize(
    ("name", "table", "line", "words"),
    [
        ("trains", "id;length;speed\nore;1.250;18,5", 2, "could mean 1250 or 1,250"),
        ("trains", 'id,length,speed\nore,"1,250",18', 2, "could mean 1250 or 1.250"),
        ("trains", "id,length,speed\nore,100,7,5", 2, "beyond the last heading"),
        ("trains", "id,length,speed,paylaod\nore,100,7,5", 1, "did you mean payload?"),
        ("trains", "id,length,speed,Length (km)\nore,100,7,5", 1, "both give length"),
        ("trains", "id,length,speed\nore,100,7\n\nore,90,7", 4, "train ore stands twice"),
        ("trains", "id,length,speed\n,100,7", 2, "has no id"),
        ("trains", 'id,length,speed\n"ore,100,7\nmen,30,9', 2, "quote opens"),
        ("trains", "id,length (t),speed\nore,100,7\nmen,30,9", 1, "is not a length"),
        ("trains", "ore,100,7", 1, "no header row"),
        ("flows", "from,to,trains (per week)\nwest,east,4", 1, "is not a number"),
        ("flows", "from,to,Runs\nwest,east,4\neast,west,4", 1, "need a column `trains`"),
        ("nodes", "Point No,kind,x,y\nwest,boundary,0,0\neast,boundary,9,0", 1, "column `id`"),
        ("flows", "from,to,trains,stops\nwest,east,4,out 2 min", 2, "must hold pairs"),
        ("layout", "key,value\nclearence,5", 2, "did you mean clearance?"),
        ("layout", "format,2", 1, "upgrade Junctura"),
        ("detectros", "id,track,offset\nD,in,5", None, "did you mean detectors?"),
    ],
)
def test_what_is_unclear_is_refused_at_its_place(put, folder, name, table, line, words):
    (fault,) = refused(put, name, table)

    assert (fault.file, fault.line) == (str(folder / f"{name}.csv"), line)
    assert words in str(fault)


def test_a_column_that_is_left_out_is_named(put):
    (warning,) = put("trains", "id,length,speed,owner\nore,100,7,KGHM").findings

    assert (warning.level, warning.message) == (
        "warning",
        "trains have no column 'owner'; left out",
    )


@pytest.mark.parametrize(
    "table",
    [
        "key,value\nperiod,15 h\nreversal,90",
        "Working time\nPeriod (h),15\nreversal,90,to change cabs",
        "key,value,unit\nperiod,15,h\nreversal,1.5,min",
        "period_h,reversal\n15,90",
        "period: 15 h\nreversal: 0:01:30",
    ],
)
def test_settings_may_be_laid_out_in_several_ways(put, table):
    traffic = put("traffic", table).description.traffic

    assert (traffic.period_s, traffic.reversal_s) == (54_000, 90)


def test_traffic_in_one_table_lies_over_an_imported_station(data, tmp_path, cli_json):
    station = data / "railml2" / "eidsvoll.railml"
    route = max(junctura.find_routes(junctura.load(station)).routes, key=lambda r: r.length_m)
    file = tmp_path / "monday.txt"
    file.write_text(
        f"Monday's trains\nbase;{station}\nperiod;7,5 h\n\n"
        f"From;To;Trains\n{route.entry};{route.exit};12,5\n"
    )

    traffic = junctura.load(file).description.traffic

    assert traffic.period_s == 27_000
    assert {k: f.trains for k, f in traffic.flows.items()} == {f"{route.entry}-{route.exit}": 12.5}
    assert cli_json("capacity", file)["areas"][0]["trains"] == 12.5


def test_several_bases_are_laid_in_order_and_a_table_can_change_or_remove(folder, tmp_path):
    (tmp_path / "tracks.csv").write_text("id,length,one_way\nin,900,null\n")
    (tmp_path / "signals.csv").write_text("id,track\nS1,null\n")
    (tmp_path / "study.yaml").write_text("base: [yard, tracks.csv, signals.csv]")

    found = junctura.load(tmp_path / "study.yaml").description

    assert (found.tracks["in"].length_m, found.tracks["in"].one_way) == (900, False)
    assert (found.tracks["out"], found.signals) == (CLEAN.tracks["out"], {})


def test_an_error_in_a_table_over_a_base_points_to_the_table(folder, tmp_path):
    (tmp_path / "tracks.csv").write_text("base,yard\nid,length\nin,long\n")

    (fault,) = refused(junctura.load, tmp_path / "tracks.csv")

    assert (fault.file, fault.line) == (str(tmp_path / "tracks.csv"), 3)


def test_one_table_alone_tells_how_to_make_a_layout(folder):
    (fault,) = refused(junctura.load, folder / "nodes.csv")

    assert "give the folder" in fault.fix


def test_a_table_is_found_under_its_title_by_any_of_its_headings(tmp_path):
    file = tmp_path / "routes.csv"
    file.write_text('Route table\n\nRoute;From;To\n"A,\n1";\'=A;B\n\nA2;A\n')

    (sheet,) = read_sheets(file)
    table = find_table(sheet, {"entry": ["from"], "exit": ["to"], "name": []}, ["entry"])

    found = [(row.line, *(table.cell(row, key) for key in ("entry", "exit"))) for row in table.rows]
    assert found == [(4, "=A", "B"), (7, "A", "")]
    assert find_table(sheet, {"route": [], "length": []}, ["length"]) is None


def test_a_workbook_in_an_engineer_s_own_words(tmp_path):
    sheets = {
        "Read me": "Level 650,haulage",
        "Nodes": """Node,Node type,Easting (m),Northing (m)
            Shaft,Boundary,0,0
            1,Turnout,400,0
            Tip,Buffer stop,800,0
            Stope,Dead end,800,80""",
        "Tracks": """Track ID,From node,To node,Max speed (km/h),Grade (%),One way?
            T1,Shaft,1,18,0.3,No
            T2,1,Tip,n/a,1:250,Yes
            T3,1,Stope,9,-1 in 200,""",
        "Signals": "Signal,Track,Position (m),Direction\nS1,T3,20,Reverse",
        "Trains": "Name,Train length,Top speed\nOre,90,18",
        "Traffic": "Period,8 hours\nFrom,To,Trains per shift,Train type\nShaft,Stope,20,Ore",
    }
    book = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows_of(text):
            sheet.append(row)
    book.save(tmp_path / "level.xlsx")

    layout = junctura.load(tmp_path / "level.xlsx")

    said, tracks = layout.description, layout.description.tracks.values()
    assert not layout.findings
    assert [node.kind for node in said.nodes.values()] == ["boundary", "switch", "buffer", "buffer"]
    assert [t.gradient for t in tracks] == [((0, 0.003),), ((0, 0.004),), ((0, -0.005),)]
    assert [t.speed_m_s for t in tracks] == [((0, 5),), (), ((0, 2.5),)]
    assert [t.one_way for t in tracks] == [False, True, False]
    assert (said.signals["S1"].facing, said.trains["Ore"].length_m) == ("backward", 90)
    assert (said.traffic.period_s, said.traffic.flows["Shaft-Stope"].trains) == (8 * 3600, 20)


@pytest.mark.parametrize(
    ("period", "heading", "trains", "hours", "level"),
    [
        ("", "Trains per day", 40, 24, "note"),
        ("", "Trains (per hour)", 40, 1, "note"),
        ("15 h", "trains/day", 40, 15, "note"),
        ("15 h", "trains [1/h]", 600, 15, "note"),
        ("2 d", "Daily trains", 80, 48, "note"),
        ("1 h", "Trains per day", 40, 1, "warning"),
    ],
)
def test_a_heading_may_say_in_what_time_trains_count(put, period, heading, trains, hours, level):
    layout = put("flows", f"period,{period}\nfrom,to,{heading}\nwest,east,40")

    traffic = layout.description.traffic
    assert (traffic.flows["west-east"].trains, traffic.period_s) == (trains, hours * 3600)
    assert [(each.code, each.level) for each in layout.findings] == [("period-from-heading", level)]


@pytest.mark.parametrize(
    "footer",
    [
        "Prepared by J. Nowak",
        "\nMine survey",
        "\nChecked by,J. Nowak,2026-03-01\nDate:,2026-03-02",
        "All lengths are in metres",
        "* with the locomotive",
        "Total,100\n\nSource: survey of 2026\nPage 1 of 1",
    ],
)
def test_remarks_under_a_table_are_passed_over_with_a_note(put, footer):
    layout = put("trains", f"id,length,speed\nore,100,18\n{footer}")

    assert list(layout.description.trains) == ["ore"]
    assert {each.level for each in layout.findings} == {"note"}


@pytest.mark.parametrize("row", ["men", "\nmen", "Man rider", "\nLong man rider train,30"])
def test_an_unfinished_last_row_is_no_remark(put, row):
    assert refused(put, "trains", f"id,length,speed\nore,100,18\n{row}")[0].code == "missing-key"


def test_kinds_may_have_sheets_and_ports_columns_of_their_own(folder, put):
    (folder / "nodes.csv").unlink()
    (folder / "Switches.csv").write_text("Switch,x,y\nŁódź,400.5,0", "utf-8")
    (folder / "boundaries.csv").write_text("id,x,y\nwest,0,0\neast,800,0")
    (folder / "ends.csv").write_text("id,type,x,y\nТупик,buffer,600,-20", "utf-8")

    layout = put(
        "tracks",
        """
        id,from,From port,to,To port,length,gradient,one_way,speed,via
        in,west,,Łódź,toe,1250,-2.5,true,,
        out,Łódź,straight,east,-,,,,0: 40; 100: 25,
        stub,Łódź,diverging,Тупик,,,,,,450 -5.5; 500 -20
        """,
    )

    assert layout.description == CLEAN
