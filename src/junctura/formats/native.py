"""Format 1, in YAML or JSON."""

from typing import Any

from junctura.common.errors import Finding, InputError
from junctura.formats.json_text import is_json, read_json
from junctura.formats.source import Source
from junctura.formats.yaml_text import KeyLines, read_yaml
from junctura.layout.document import Document, Origin, plain_word
from junctura.layout.schema.layout_file import FORMAT, Description
from junctura.layout.schema.shapes import keys_of

_TELLING_KEYS = frozenset(("base", *keys_of(Description))) - {"name"}


def read_native(source: Source) -> Document:
    data, findings = read_json(source) if is_json(source) else read_yaml(source)
    return native_document(source, data, findings)


def native_document(source: Source, data: Any, findings: list[Finding]) -> Document:
    if not isinstance(data, dict) or _TELLING_KEYS.isdisjoint(map(plain_word, data)):
        message = "the file is empty" if data is None else "this is no layout that Junctura knows"
        fix = "a layout has `nodes` and `tracks`; `junctura example` shows some"
        raise source.input_error("unknown-format", message, fix)
    data.pop("$schema", None)  # Where an editor finds the schema of a JSON file.
    document = Document(data, (Origin(source.name, KeyLines(source.text)),), tuple(findings))
    check_format(document)
    return document


def check_format(document: Document) -> None:
    """Refuse another format at once: errors about its keys would only mislead."""
    stated = next((v for key, v in document.data.items() if plain_word(key) == "format"), FORMAT)
    version = str(stated).strip().removesuffix(".0")
    if version != str(FORMAT):
        newer = version.isdecimal() and version.strip("0")
        message = f"the file is in format {stated}, and this Junctura reads format {FORMAT}"
        fix = "upgrade Junctura to read the newer format" if newer else f"write `format: {FORMAT}`"
        raise InputError([document.finding("error", "unknown-version", ("format",), message, fix)])
