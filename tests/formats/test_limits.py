"""Past a stated limit the refusal names it, and no damage to a file ends in a traceback."""

import gzip
import io
import shutil
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import junctura
from junctura.formats import archives, reading, source, xlsx
from junctura.formats.writing import WRITERS, write_layout
from support.damage import damaged, loaded_or_refused
from support.layouts import LAYOUTS, refused

MINE = junctura.load(LAYOUTS / "mine-level.yaml")
SMALL = junctura.load(LAYOUTS / "passing-loops.yaml")
WORKBOOK = WRITERS["xlsx"](SMALL)
SHEET = "xl/worksheets/sheet2.xml"


def workbook_with(name, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as old, zipfile.ZipFile(file, "w") as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return file.getvalue()


@pytest.fixture
def message(tmp_path):
    def refusal_of(content, name="layout"):
        (tmp_path / name).write_bytes(content)
        (fault,) = refused(junctura.load, tmp_path / name)
        return fault.message

    return refusal_of


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(512 * 2**20 + 1)

    (fault,) = refused(junctura.load, tmp_path / "huge")

    assert "limit of 512 MiB" in fault.message


def test_unpacked_size_is_limited(message, monkeypatch):
    monkeypatch.setattr(archives, "MAX_BYTES", 10_000)

    assert "when unpacked" in message(gzip.compress(b" " * 10_001))
    assert "when unpacked" in message(WORKBOOK)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"nodes: [" + b"1," * 200, "100 values"),
        (b'{"nodes": [' + b"1," * 200, "100 values"),
        (b"<railml>" + b"<a/>" * 200, "100 tags"),
        (b"id,kind\n" + b"a,b\n" * 200, "100 cells"),
    ],
)
def test_values_are_counted_before_parsing(message, monkeypatch, content, words):
    monkeypatch.setattr(source, "MAX_VALUES", 100)

    assert f"limit of {words}" in message(content, "nodes.csv")


def test_elements_are_limited(message, monkeypatch):
    monkeypatch.setattr(reading, "MAX_ELEMENTS", 20)

    assert "limit of 20 elements" in message(WRITERS["json"](MINE))


def test_a_row_far_down_a_worksheet_is_not_waited_for(message, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_ROWS", 1_000)
    far = workbook_with(SHEET, lambda xml: xml.replace(b'<row r="3"', b'<row r="999999999999"'))

    assert "limit of 1,000 rows" in message(far)


@pytest.mark.parametrize("depth", [65, 300, 100_000])
@pytest.mark.parametrize(
    ("start", "opening", "closing", "end"),
    [
        (b"nodes: ", b"[", b"]", b""),
        (b'{"nodes": ', b'["]\\"",', b"]", b"}"),
        (b'{"features": ', b'{"a":', b"", b""),
        (b"", b"<a>", b"</a>", b""),
    ],
)
def test_nesting_is_limited(message, depth, start, opening, closing, end):
    assert "limit of 64 levels" in message(start + opening * depth + closing * depth + end)


def test_yaml_aliases_cannot_multiply_without_end(message, monkeypatch):
    monkeypatch.setattr("junctura.formats.yaml_text.MAX_ALIASED_VALUES", 5_000)
    lines = [f"a{n}: &a{n} [{f'*a{n - 1}, ' * 9}]" for n in range(1, 30)]

    assert "limit of 5,000 values" in message("\n".join(["nodes: &a0 [x]", *lines]).encode())


@pytest.mark.parametrize("base", ["{0}.yaml", "[{0}.yaml, {0}.yaml]"])
def test_bases_are_limited_in_depth_and_number(tmp_path, base):
    deepest = 5 if base.startswith("[") else 32
    write_layout(SMALL, tmp_path / "0.yaml")
    for n in range(1, deepest + 1):
        (tmp_path / f"{n}.yaml").write_text(f"base: {base.format(n - 1)}")

    (fault,) = refused(junctura.load, tmp_path / f"{deepest}.yaml")

    assert "limit of 32 files" in fault.message
    assert junctura.load(tmp_path / f"{deepest - 1}.yaml").tracks == SMALL.tracks


def test_xml_entities_are_never_expanded(message):
    doctype = b'<!DOCTYPE a [<!ENTITY e "text">]>'

    assert "entities" in message(doctype + b"<railml>&e;</railml>")
    assert "entities" in message(workbook_with(SHEET, lambda xml: doctype + xml))


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("damaged")


def check_damaged(path):
    """What still loads must also be written and read back."""
    if layout := loaded_or_refused(path):
        write_layout(layout, path.with_name("copy.yaml"))
        assert junctura.load(path.with_name("copy.yaml")).description == layout.description


@settings(max_examples=150)
@given(st.one_of(damaged(WRITERS[each](MINE)) for each in ("yaml", "json")))
def test_damaged_text_gives_a_layout_or_an_error(scratch, content):
    (scratch / "layout").write_bytes(content)

    check_damaged(scratch / "layout")


@given(data=st.data())
def test_damaged_csv_files_give_a_layout_or_an_error(scratch, data):
    shutil.rmtree(scratch / "tables", ignore_errors=True)
    write_layout(MINE, scratch / "tables")
    file = data.draw(st.sampled_from(sorted((scratch / "tables").iterdir())))
    file.write_bytes(data.draw(damaged(file.read_bytes())))

    check_damaged(scratch / "tables")


@given(data=st.data())
def test_a_damaged_workbook_gives_a_layout_or_an_error(scratch, data):
    def harm(content):
        return data.draw(damaged(content))

    part = data.draw(st.sampled_from([None, SHEET, "xl/workbook.xml", "xl/styles.xml"]))
    (scratch / "book").write_bytes(workbook_with(part, harm) if part else harm(WORKBOOK))

    check_damaged(scratch / "book")
