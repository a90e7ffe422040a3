"""Files are known by their content, and their text is read in whatever encoding it has."""

import bz2
import gzip
import json
import lzma
import zipfile

import pytest

import junctura
from support.layouts import refused

RAILML = """<?xml version="1.0" encoding="UTF-8"?>
<railml><infrastructure><tracks><track id="t" name="{0}"><trackTopology>
<trackBegin id="a" pos="0"/><trackEnd id="b" pos="100"/>
</trackTopology></track></tracks></infrastructure></railml>
"""
YAML = """nodes:
  a: {{kind: buffer}}
  b: {{kind: buffer}}
tracks:
  t: {{from: a, to: b, length: 100, name: {0}}}
"""


def as_json(name):
    nodes = {"a": {"kind": "buffer"}, "b": {"kind": "buffer"}}
    tracks = {"t": {"from": "a", "to": "b", "length": 100, "name": name}}
    return json.dumps({"nodes": nodes, "tracks": tracks}, ensure_ascii=False, indent="\t")


TEXTS = {"yaml": YAML.format, "json": as_json, "railml": RAILML.format}


@pytest.fixture
def load(tmp_path):
    """Load bytes from a file whose name tells nothing."""

    def run(content, **options):
        (tmp_path / "layout.dat").write_bytes(content)
        return junctura.load(tmp_path / "layout.dat", **options)

    return run


def name_in(layout):
    return layout.description.tracks["t"].name


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_in_any_form_is_read(load, format, encoding):
    text = "\n" + TEXTS[format]("Łódź Восток")

    assert name_in(load(text.replace("\n", "\r\n").encode(encoding))) == "Łódź Восток"


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łódź Widzew", "cp1250"),
        ("Przekop główny", "cp1250"),
        ("Plzeň Křimice Újezd Šťáhlavy", "cp1250"),
        ("Северный квершлаг Ч1", "cp1251"),
        ("Київ-Пасажирський", "cp1251"),
        ("Köln Süd 3 ‰", "cp1252"),
    ],
)
def test_a_code_page_is_read_where_only_one_makes_sense(load, format, name, encoding):
    layout = load(TEXTS[format](name).encode(encoding))

    assert name_in(layout) == name
    assert (layout.findings[0].level, layout.findings[0].code) == ("note", "guessed-encoding")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Tromsø", "cp1252"),
        ("Częstochowa", "cp1250"),
        ("Ч1", "cp1251"),
        ("Śląsk Wąsosz", "iso8859-2"),
        ("Северный квершлаг", "koi8-r"),
        ("Северный квершлаг", "cp866"),
        ("北京南站", "gbk"),
    ],
)
def test_an_unclear_encoding_is_asked_for(load, name, encoding):
    content = YAML.format(name).encode(encoding)

    (fault,) = refused(load, content)

    assert fault.line == 5
    assert "cp125" in fault.message
    assert "--encoding" in fault.fix
    assert name_in(load(content, encoding=encoding)) == name


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        (YAML.format("Łódź").encode() + b"# \xe9", 6, "is UTF-8, but a character in this line"),
        (YAML.format("x").replace("  b:", "\tb:").encode(), 3, "spaces, not tabs"),
        (f"```yaml\n{YAML.format('x')}```".encode(), 1, "remove the lines of ```"),
        (f"// plan\n{as_json('x')}".encode(), 1, "remove the comment"),
        (b'{"nodes": {},\n"tracks": {},}', 2, "remove the comma"),
    ],
)
def test_a_slip_in_the_text_is_named_with_its_line_and_cure(load, content, line, words):
    (fault,) = refused(load, content)

    assert (fault.line, words in str(fault)) == (line, True)


def test_a_declared_encoding_holds_and_utf8_needs_no_option(load):
    declared = RAILML.replace("UTF-8", "windows-1250").format("Częstochowa")

    assert name_in(load(declared.encode("cp1250"))) == "Częstochowa"
    assert name_in(load(YAML.format("Łódź").encode(), encoding="cp1251")) == "Łódź"


@pytest.mark.parametrize("encoding", ["klingon", "hex", "", "\0"])
def test_an_unknown_encoding_is_refused(load, encoding):
    (fault,) = refused(load, YAML.format("x").encode(), encoding=encoding)

    assert fault.code == "bad-option"


def test_yaml_pasted_from_a_web_page_is_read(load):
    pasted = YAML.format("x").replace("  ", "\xa0\xa0").replace(": ", ":\xa0")

    assert name_in(load(pasted.encode())) == "x"


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_is_unpacked(load, pack):
    assert name_in(load(pack(RAILML.format("x").encode()))) == "x"


def test_the_one_file_in_a_zip_archive_is_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "station.railmlx", "w") as archive:
        archive.writestr("station.railml", RAILML.format("x"))

    assert name_in(junctura.load(tmp_path / "station.railmlx")) == "x"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"AC1027\0\0\0", "DWG"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", ".xls"),
        (b"%PDF-1.7", "PDF"),
        (b"\n\n<!DOCTYPE html><html>", "web page"),
        (b"<kml/>", "kml"),
        (b'<railML version="4.0"/>', "4.0"),
        (b"\x7fELF\xfe\0\0\x01", "neither text"),
        (b"Dear colleague,\nhere is the plan.", "no layout"),
        (b'{"name": "x"}', "no layout"),
    ],
)
def test_a_file_that_is_no_layout_is_named_for_what_it_is(load, content, words):
    (fault,) = refused(load, content)

    assert words in fault.message
    assert fault.fix


def test_a_repeated_json_key_is_seen_beside_escaped_colons(load):
    text = as_json("x").replace('"name": "x"', '"name": "\\u003a", "length": 5')

    (fault,) = refused(load, text.encode())

    assert "length stands twice" in fault.message


def test_an_option_that_cannot_apply_is_reported(cli, tmp_path):
    (tmp_path / "a.yaml").write_text(YAML.format("x"))

    result = cli("routes", tmp_path / "a.yaml", "--layers", "TRACK", "--encoding", "cp1250")

    assert result.exit_code == 0
    assert result.stderr.count("has no effect") == result.stderr.count("--layers has no") == 1
