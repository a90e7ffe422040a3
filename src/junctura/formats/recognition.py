"""Telling a file's format by its content, and handing it to the reader for that."""

from pathlib import Path

from junctura.formats.choices import Choices
from junctura.formats.native import read_native
from junctura.formats.source import read_source
from junctura.formats.xml_text import is_xml, local_name, namespace, read_xml
from junctura.layout.document import Document


def read_any(path: Path, choices: Choices) -> Document:
    source = read_source(path)
    if not is_xml(source):
        return read_native(source)
    from junctura.formats.railml2.reader import is_railml2, read_railml2

    root = read_xml(source)
    if is_railml2(root):
        return read_railml2(source, root)
    found = " ".join(filter(None, (local_name(root), root.get("version") or namespace(root))))
    message = f"XML of the kind '{found}' is not supported"
    raise source.refusal("unknown-format", message, "export it as railML 2", root.sourceline)
