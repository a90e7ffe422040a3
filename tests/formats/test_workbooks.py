"""A cell means the same in .xlsx, .xls and .ods, and its number format is part of that."""

import datetime
import zipfile

import openpyxl
import pytest
import xlwt

import junctura
from junctura.formats.cell_text import cell_text
from junctura.formats.sheets import read_sheets
from support.layouts import refused

# Each number comes with its Excel format, and with what a Polish spreadsheet shows for it.
SHEETS = {
    "nodes": [["id", "kind"], [(7, "000", "007"), "boundary"], ["Łódź", "buffer"]],
    "tracks": [
        ["id", "from", "to", "length", "speed", "gradient", "one way"],
        [
            "t", "007", "Łódź", (1.234, '"km "0.0', "km 1,2"), (4.25, '0.0 "m/s"', "4,3 m/s"),
            (0.012, "0%", "1%"), False,
        ],
    ],
    "traffic": [["key", "value"], ["period", datetime.timedelta(hours=25, minutes=30)]],
    "flows": [["from", "to", "trains"], ["007", "Łódź", (1200, '#,##0" trains"', "1 200 trains")]],
}  # fmt: skip


def value_and_format(cell):
    if isinstance(cell, datetime.timedelta):
        return cell / datetime.timedelta(days=1), "[h]:mm"
    return cell[:2] if isinstance(cell, tuple) else (cell, "General")


def write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for line, row in enumerate(rows, 1):
            for column, (value, style) in enumerate(map(value_and_format, row), 1):
                sheet.cell(line, column, value).number_format = style
    book.save(path)


def write_xls(path, sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, (value, style) in enumerate(map(value_and_format, row)):
                sheet.write(line, column, value, xlwt.easyxf(num_format_str=style))
    book.save(path)


def ods_cell(cell, more=""):
    match cell:
        case (value, style, shown):
            kind = f'"{"percentage" if "%" in style else "float"}" o:value="{value}"'
        case bool():
            kind, shown = f'"boolean" o:boolean-value="{str(cell).lower()}"', "?"
        case datetime.timedelta():
            kind, shown = '"time" o:time-value="PT25H30M00S"', "01:30"
        case _:
            kind, shown = '"string"', cell
    return f"<t:table-cell {more} o:value-type={kind}><x:p>{shown}</x:p></t:table-cell>"


def ods_row(cells, copies=1):
    edge = '<t:table-cell t:number-columns-repeated="16000"/>'
    return f'<t:table-row t:number-rows-repeated="{copies}">{cells}{edge}</t:table-row>'


def save_ods(path, tables):
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in {"o": "office", "t": "table", "x": "text"}.items()
    )
    end = ods_row("", 1_048_000)
    body = "".join(f'<t:table t:name="{n}">{rows}{end}</t:table>' for n, rows in tables.items())
    content = f"<o:body><o:spreadsheet>{body}</o:spreadsheet></o:body>"
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("content.xml", f"<o:document-content {spaces}>{content}</o:document-content>")


def write_ods(path, sheets):
    def table(rows):
        return "".join(ods_row("".join(map(ods_cell, row))) for row in rows)

    save_ods(path, {name: table(rows) for name, rows in sheets.items()})


WRITERS = pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])


@WRITERS
def test_cells_mean_what_they_show_to_their_last_digit(tmp_path, write):
    write(tmp_path / "book", SHEETS)

    said = junctura.load(tmp_path / "book").description

    track = said.tracks["t"]
    assert list(said.nodes) == ["007", "Łódź"]
    assert (track.length_m, track.speed_m_s, track.one_way) == (1234, ((0, 4.25),), False)
    assert track.gradient == ((0, 0.012),)
    assert (said.traffic.period_s, said.traffic.flows["007-Łódź"].trains) == (91_800, 1200)


@WRITERS
def test_a_format_that_contradicts_its_heading_is_refused(tmp_path, write):
    trains = [["id", "length (km)", "speed"], ["ore", (0.1, '0.0" m"', "0,1 m"), "18"]]
    write(tmp_path / "book", SHEETS | {"trains": trains})

    (fault,) = refused(junctura.load, tmp_path / "book")

    assert (fault.file.endswith("book[trains]"), fault.line) == (True, 2)
    assert "shown in m, but headed km" in fault.message


@WRITERS
def test_a_workbook_that_is_cut_short_is_refused(tmp_path, write):
    write(file := tmp_path / "book", SHEETS)
    file.write_bytes(file.read_bytes()[:700])

    assert "save it again" in refused(junctura.load, file)[0].fix


@pytest.mark.parametrize(
    ("value", "style", "meant"),
    [
        (3.5, '0.0"%"', "3.5 %"),
        (3.5, "0.0 ‰", "3.5 ‰"),
        (-3, '0" %";[Red]\\-0" %"', "-3 %"),
        (40, r"0\ \k\m\/\h", "40 km/h"),
        (2.5, "#,##0.00 [$min]", "2.5 min"),
        (1450, '[>=1000]0.0," km";0" m"', "1.45 km"),
        (450, '[>=1000]0.0," km";0" m"', "450 m"),
        (300, '"1 in "0', "1:300"),
        (1450, "#,##0.00_);(#,##0.00)", "1450"),
        (1450, "0.00E+00", "1450"),
        (1.5, "# ?/?", "1.5"),
        (12, '0"."', "12"),
        (12, "@", "12"),
    ],
)
def test_number_formats(value, style, meant):
    assert cell_text(value, style).split() == meant.split()


def test_repeated_and_merged_cells_of_an_ods_file_keep_their_places(tmp_path):
    tall = ods_cell("a<x:s/><x:span>b</x:span>", 't:number-rows-spanned="2"')
    rows = [
        ods_row("", 3),
        ods_row(tall + ods_cell("c", 't:number-columns-repeated="2"')),
        ods_row(f"<t:covered-table-cell/><t:table-cell/>{ods_cell('d')}", 2),
    ]
    save_ods(tmp_path / "a.ods", {"s": "".join(rows)})

    (sheet,) = read_sheets(tmp_path / "a.ods")

    assert {row.line: row.cells for row in sheet.rows} == {
        4: ("a b", "c", "c"),
        5: ("a b", "", "d"),
        6: ("", "", "d"),
    }


def test_an_ods_file_cannot_repeat_its_way_past_the_limit(tmp_path):
    wide = ods_cell("x", 't:number-columns-repeated="16000"')
    save_ods(tmp_path / "a.ods", {"nodes": ods_row(wide, 1_000_000)})

    assert refused(junctura.load, tmp_path / "a.ods")[0].code == "too-large"
