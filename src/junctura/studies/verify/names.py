"""What the words of a stated route mean in a layout: ids, names and switch positions."""

import re
from collections import defaultdict
from collections.abc import Mapping

from junctura.common.errors import listing, suggestion
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.stated import POSITION_WORDS
from junctura.layout.schema.track import Node

_STRAIGHT = ("straight", "a1-b1", "a2-b2")


class FalseStatementError(Exception):
    """A statement cannot be true of the layout. The message says why."""


class Names:
    """Finds elements by id, or else by their name or in another letter case, if that is unique."""

    def __init__(self, noun: str, names: Mapping[str, str]) -> None:
        self._noun, self._names = noun, names
        self._loosely: defaultdict[str, dict[str, None]] = defaultdict(dict)
        for id_, name in names.items():
            for word in filter(None, (id_, name)):
                self._loosely[word.casefold()][id_] = None

    def find(self, word: str) -> str:
        found = [word] if word in self._names else list(self._loosely.get(word.casefold(), ()))
        if len(found) > 1:
            raise FalseStatementError(f"{word} could be {listing(found, 'or')}; give its id")
        if not found:
            hint = suggestion(word, [*self._names, *filter(None, self._names.values())])
            raise FalseStatementError(
                f"there is no {self._noun} {word}" + f"; {hint}" * hint.startswith("did you")
            )
        return found[0]

    def each_in(self, text: str) -> list[str]:
        """Return the words of a text that lists several known elements with only spaces between."""
        several = text.casefold() not in self._loosely and all(
            word in self._loosely for word in text.casefold().split()
        )
        return text.split() if several else [text]


def positions_meant(name: str, node: Node, stated: str) -> set[str | None]:
    """Return the positions that a word allows. At a slip, one port or `straight` allows several."""
    passages = NODE_KINDS[node.kind].passages
    positions = [passage.position for passage in passages if passage.position]
    if not positions:
        return {None}  # A crossing or link has no position to get wrong.
    word = stated.strip().casefold()
    word = POSITION_WORDS.get(word, word)
    if node.kind == "switch" and node.hand and word in ("left", "right"):
        word = "diverging" if word == node.hand else "straight"
    if word in ("straight", "diverging"):
        meant = [each for each in positions if (each in _STRAIGHT) == (word == "straight")]
    else:
        ports = set(re.split(r"[-_–\s]+", word))
        meant = [each.position for each in passages if each.position and ports <= {*each.ports}]
    if not meant:
        raise FalseStatementError(f"{name} has no position '{stated}', only {listing(positions)}")
    return set(meant)
