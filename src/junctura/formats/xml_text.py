"""XML, read safely: no entity is expanded and nothing is fetched. Namespaces are dropped."""

import re

from lxml import etree

from junctura.formats.limits import MAX_DEPTH
from junctura.formats.source import Source

Element = etree._Element

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
_BELOW_THE_LIMIT = f"({'/*' * (MAX_DEPTH + 1)})[1]"


def read_xml(source: Source) -> Element:
    declared = _DECLARED.match(source.data)
    text = source.decode(declared[1].decode() if declared else None)
    # Some tools write blank lines before the declaration, which XML forbids.
    text = _DECLARATION.sub(r"\1", text, count=1)
    source.check_count(text.count("<"), "tags")
    if "<!DOCTYPE" in text and "<!ENTITY" in text:
        message = "the file declares XML entities, which are never expanded"
        raise source.input_error("xml-entities", message, "remove its DOCTYPE")
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in error.msg:
            raise source.too_deep(error.lineno) from None
        message, fix = f"this is not valid XML: {error.msg}", "check that the file is whole"
        raise source.input_error("bad-syntax", message, fix, error.lineno) from None
    if too_deep := root.xpath(_BELOW_THE_LIMIT):
        raise source.too_deep(too_deep[0].sourceline)
    return root


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def namespace(element: Element) -> str:
    return str(element.tag).rpartition("}")[0].lstrip("{")


def attribute(element: Element, name: str) -> str | None:
    """Return an attribute by its local name, without stray spaces; None if absent or empty."""
    value = element.get(name)
    if value is None:
        suffix = "}" + name
        value = next((v for key, v in element.items() if key.endswith(suffix)), None)
    return (value.strip() or None) if value else None


def children(element: Element, *names: str) -> list[Element]:
    return list(element.iterchildren(*(f"{{*}}{name}" for name in names)))


def descendants(element: Element, *names: str) -> list[Element]:
    return list(element.iterdescendants(*(f"{{*}}{name}" for name in names)))
