"""XML, read safely: no entity is expanded and nothing is fetched. Namespaces are dropped."""

import re

from lxml import etree

from junctura.formats.source import Source

Element = etree._Element

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
_HEAD_BYTES = 1024


def is_xml(source: Source) -> bool:
    head = source.data[:_HEAD_BYTES].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    return head.startswith(b"<") and not head.startswith(b"<<")


def read_xml(source: Source) -> Element:
    declared = _DECLARED.match(source.data)
    text = source.decode(declared[1].decode() if declared else None)
    # Some tools write blank lines before the declaration, which XML forbids.
    text = _DECLARATION.sub(r"\1", text, count=1)
    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        message, fix = f"this is not valid XML: {error.msg}", "check that the file is whole"
        raise source.refusal("bad-syntax", message, fix, error.lineno) from None
    declarations = root.getroottree().docinfo.internalDTD
    if declarations is not None and any(True for _ in declarations.iterentities()):
        message = "the file declares XML entities, which are never expanded"
        raise source.refusal("xml-entities", message, "remove its DOCTYPE")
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
