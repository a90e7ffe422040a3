"""The workbook, as a spreadsheet reads it."""

import io
import zipfile

import openpyxl
from pytest import approx

from junctura import example, find_conflicts, find_routes
from junctura.formats.xlsx import saved
from junctura.report import workbook, worksheets
from junctura.report.page import Column, Table
from junctura.report.workbook import workbook_of
from support.figures import HOSTILE, hostile_junction, timed_line
from support.layouts import layout_of


def opened(content):
    return openpyxl.load_workbook(io.BytesIO(content))


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def crosses(sheet):
    (_, *names), *rows = sheet.values
    return {(row[0], b) for row in rows for b, mark in zip(names, row[1:], strict=True) if mark}


def texts(sheet):
    return " ".join(row[0] for row in sheet.values)


def test_capacity_holds_numbers_formatted_and_marked_against_the_limit():
    book = opened(workbook_of(timed_line()))
    sheet = book["Capacity"]
    slow, quick = records(sheet)
    assert (slow["area"], slow["variant"], quick["variant"]) == ("road", "slow", "quick")
    keys = ("utilisation", "mean interval (s)", "capacity trains", "capacity tonnes")
    assert [slow[key] for key in keys] == approx([0.5, 120, 18, 900])
    assert [quick[key] for key in keys] == approx([0.25, 60, 36, 1800])
    assert (sheet["E1"].value, sheet["E2"].number_format) == ("utilisation", "0.000")
    assert sheet["E1"].font.bold and sheet.freeze_panes == "B2"
    assert sheet.auto_filter.ref == sheet.dimensions
    assert sheet.conditional_formatting["E2:E3"][0].formula == ["0.75"]
    assert "2.00 times as much" in texts(book["Answer"])
    assert book["Answer"].row_dimensions[2].height > 30  # Room for an answer of several lines.
    assert "Equipment slow" in texts(book["Assumptions"])
    assert [row["length (m)"] for row in records(book["Routes"])] == [400]


def test_the_grids_agree_with_the_list_and_with_the_paper():
    book = opened(workbook_of(example("cross-cut-junction")))
    listed = {(row["a"], row["b"]) for row in records(book["Conflicts"])}
    itself = {(row["id"], row["id"]) for row in records(book["Routes"])}
    assert crosses(book["Conflict grid"]) == listed | {(b, a) for a, b in listed} | itself
    apart = {a + b for a in "abcdef" for b in "abcdef" if (a, b) not in crosses(book["Flow grid"])}
    assert apart == {"ab", "af", "bc", "cf", "ba", "fa", "cb", "fc"}


def test_no_name_becomes_a_formula_or_an_error():
    content = workbook_of(hostile_junction())
    cells = [cell for sheet in opened(content) for row in sheet for cell in row]
    assert set(HOSTILE) <= {cell.value for cell in cells}
    assert not {cell.data_type for cell in cells} & {"f", "e"}
    assert all(cell.quotePrefix for cell in cells if cell.value == "=1+2")
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())


def test_text_that_a_cell_cannot_hold_is_spelt_out_or_visibly_cut():
    sheets = worksheets.Worksheets()
    sheets.add_table("Names", Table("", [Column("name")], [["a\x07b"], ["x" * 40_000]]))
    bell, long = (row["name"] for row in records(opened(saved(sheets.book))["Names"]))
    assert bell == r"a\x07b"
    assert len(long) == 32_767 and long.endswith("…")


def test_many_routes_get_a_grid_for_each_busy_junction_and_a_cut_list(monkeypatch):
    monkeypatch.setattr(workbook, "LARGEST_GRID", 8)
    for module in (workbook, worksheets):
        monkeypatch.setattr(module, "MAX_ROWS", 10)
    layout = example("cross-cut-junction")
    book = opened(workbook_of(layout))
    grid = book["Conflict grid 1"]
    through = {route.id for route in find_routes(layout).routes if route.switches}
    pairs = {(each.a, each.b) for each in find_conflicts(layout).conflicts}
    assert grid["A1"].value == "routes through W1"
    assert {a for a, _ in crosses(grid)} == through
    assert {pair for pair in pairs if set(pair) <= through} < crosses(grid)
    assert len(records(book["Routes"])) == 10 and "Conflicts" not in book
    notes = texts(book["Assumptions"])
    assert "too many for one conflict grid" in notes
    assert "first 10 of 14 rows; `junctura routes" in notes
    assert f"{len(pairs)} conflicts are too many" in notes


def test_a_ring_without_signals_has_an_assumed_route_each_way():
    ring = {
        "nodes": {"a": {"kind": "link"}, "b": {"kind": "link"}},
        "tracks": {n: {"from": n[0], "to": n[1], "length": 500} for n in ("ab", "ba")},
    }
    book = opened(workbook_of(layout_of(ring)))
    routes = records(book["Routes"])
    assert [(route["length (m)"], route["assumed"]) for route in routes] == [(1000, True)] * 2
    ids = [route["id"] for route in routes]
    assert crosses(book["Conflict grid"]) == {(a, b) for a in ids for b in ids}
