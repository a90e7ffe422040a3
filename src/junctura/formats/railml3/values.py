"""The children that all railML 3 elements have: references, names and branches."""

from junctura.formats.xml_text import Element, attribute, children


def refs(element: Element, *names: str) -> list[str]:
    """Return what the children of these names refer to."""
    return [ref for child in children(element, *names) if (ref := attribute(child, "ref"))]


def name_of(element: Element, *, designators: bool = True) -> str | None:
    for child in children(element, "name", "objectName", "assetName"):
        if name := attribute(child, "name"):
            return name
    entries = (attribute(child, "entry") for child in children(element, "designator"))
    return next(entries, None) if designators else None


def branches(element: Element, *names: str) -> list[str]:
    """Return the relations that the branches of a switch or crossing name."""
    found = (attribute(child, "netRelationRef") for child in children(element, *names))
    return list(filter(None, found))
