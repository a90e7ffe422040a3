"""The names that are worth showing beside ids."""

from collections.abc import Mapping

from junctura.layout.schema.fields import OnTrack
from junctura.layout.schema.track import Node, Track

FEWEST_ALIKE = 3
"""So many elements with one name, and none with another, show it to be an editor's default."""


def telling_names(elements: Mapping[str, Node | Track | OnTrack]) -> dict[str, str]:
    """Return the names by id. Some editors call every signal `Hs.`, which tells nothing."""
    names = {key: each.name for key, each in elements.items() if each.name}
    return {} if len(names) >= FEWEST_ALIKE and len(set(names.values())) == 1 else names
