"""Format 1, in YAML or JSON."""

import json
import re

from junctura.formats.json_text import read_json
from junctura.formats.source import Source
from junctura.formats.yaml_text import KeyLines, read_yaml
from junctura.layout.description import FORMAT
from junctura.layout.document import Document, Origin, plain_word
from junctura.layout.findings import InputError

_JSON_START = re.compile(r'\s*\{\s*"')
_TELLING_KEYS = frozenset(("format", "base", "nodes", "tracks"))


def read_native(source: Source) -> Document:
    data, findings = read_json(source) if _JSON_START.match(source.text) else read_yaml(source)
    if not isinstance(data, dict) or _TELLING_KEYS.isdisjoint(map(plain_word, data)):
        message = "the file is empty" if data is None else "this is no layout that Junctura knows"
        fix = "a layout has `nodes` and `tracks`; `junctura example` shows some"
        raise source.refusal("unknown-format", message, fix)
    document = Document(data, (Origin(source.name, KeyLines(source.text)),), tuple(findings))
    _check_format(document)
    return document


def _check_format(document: Document) -> None:
    """Refuse another format at once: errors about its keys would only mislead."""
    stated = next((v for key, v in document.data.items() if plain_word(key) == "format"), FORMAT)
    version = str(stated).strip().removesuffix(".0")
    if version != str(FORMAT):
        newer = version.isdecimal() and version.strip("0")
        message = f"the file is in format {stated}, and this Junctura reads format {FORMAT}"
        fix = "upgrade Junctura to read the newer format" if newer else f"write `format: {FORMAT}`"
        raise InputError([document.finding("error", "unknown-version", ("format",), message, fix)])


def json_of(document: Document) -> bytes:
    """Return a document as a format 1 file in JSON."""
    return json.dumps(document.data, indent=1, ensure_ascii=False).encode() + b"\n"
