"""Lists of names, as options and tags give them."""

import re
from collections.abc import Sequence


def names_in(given: Sequence[str] | str) -> list[str]:
    """Return the names in a list, or in a text with commas or semicolons between them.

    >>> names_in("rail, tram;")
    ['rail', 'tram']
    """
    names = re.split("[,;]", given) if isinstance(given, str) else given
    return [name.strip() for name in names if name.strip()]
