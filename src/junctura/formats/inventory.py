"""Accounts for everything in a foreign file, so that nothing is dropped in silence.

A reader states its `Vocabulary` and shows the `Inventory` of its draft every kind of element,
attribute or tag that it meets. A kind that the vocabulary does not hold is named in a finding.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fnmatch import translate
from typing import Literal, get_args

from junctura.common.errors import Finding, input_error, listing

State = Literal["closed", "disabled", "planned", "disused"]
STATES: tuple[State, ...] = get_args(State)

MAX_KINDS_NAMED = 200
"""A finding names this many kinds that were not read, the most frequent first."""

_STATE_WORDS: Mapping[State, str] = {
    "closed": "closed outofservice outofuse notinuse notinservice inactive gesperrt",
    "disabled": "disabled",
    "planned": "planned proposed conceptual construction underconstruction projected geplant",
    "disused": (
        "disused abandoned dismantled razed demolished removed withdrawn decommissioned "
        "mothballed stillgelegt"
    ),
}
_IN_USE = (
    "operational operating active inservice inuse open existing functional built inbetrieb yes"
)
_STATE_OF = {word: state for state, words in _STATE_WORDS.items() for word in words.split()}
_KNOWN_WORDS = frozenset((*_STATE_OF, *_IN_USE.split()))


def state_of(word: str | None) -> State | None:
    """Return the state that a format's word stands for, or None if it means none of them.

    >>> state_of("Under construction"), state_of("operational")
    ('planned', None)
    """
    return _STATE_OF.get(_plain(word or ""))


def is_known_state(word: str) -> bool:
    """Tell whether a word says that an element is in use, or how it is not."""
    return not word or _plain(word) in _KNOWN_WORDS


def _plain(word: str) -> str:
    return re.sub(r"[\W_]", "", word.lower().removeprefix("other:"))


def included_states(option: Sequence[str] | str) -> frozenset[State]:
    """Return the states that the option `include` names, as a list or with commas between."""
    given = option if isinstance(option, list | tuple | set | frozenset) else [option]
    words = ",".join(map(str, given)).lower().replace(",", " ").split()
    if unknown := [word for word in words if word != "all" and not state_of(word)]:
        fix = f"give {listing([*STATES, 'all'], 'or')}, with commas between"
        raise input_error("bad-option", f"--include does not know {listing(unknown)}", fix)
    return frozenset(STATES if "all" in words else filter(None, map(state_of, words)))


class Vocabulary:
    """The kinds that a reader knows, as patterns with `*`, and spaces between them.

    `read` goes into the layout, and `no_bearing` cannot change how trains run. `missed` gives,
    for kinds that are known to matter and are not read, what the result then lacks.
    """

    def __init__(
        self, read: str = "", no_bearing: str = "", missed: Mapping[str, str] | None = None
    ) -> None:
        self._read, self._no_bearing = _pattern(read), _pattern(no_bearing)
        self._missed = [(_pattern(kinds), effect) for kinds, effect in (missed or {}).items()]

    def reads(self, kind: str) -> bool:
        return bool(self._read.match(kind))

    def accounts_for(self, kind: str) -> bool:
        return self.reads(kind) or bool(self._no_bearing.match(kind))

    def effect_of(self, kind: str) -> str:
        return next((effect for kinds, effect in self._missed if kinds.match(kind)), "")


def _pattern(kinds: str) -> re.Pattern[str]:
    return re.compile("|".join(map(translate, kinds.split())) or "(?!)")


class Inventory:
    """What a file holds that its layout does not: kinds not read, and elements out of use."""

    def __init__(self, include: Collection[State] = ()) -> None:
        self._include = include
        self._unread: dict[str, Counter[str]] = defaultdict(Counter)
        self._out_of_use: dict[State, dict[str, None]] = defaultdict(dict)
        self._first_lines: dict[str, int | None] = {}

    def meet(
        self, vocabulary: Vocabulary, kind: str, line: int | None = None, count: int = 1
    ) -> None:
        """Take note of a kind in the file. It is reported unless the vocabulary accounts for it."""
        if not vocabulary.accounts_for(kind):
            self.skip(kind, line, count, vocabulary.effect_of(kind))

    def skip(self, kind: str, line: int | None = None, count: int = 1, effect: str = "") -> None:
        """Count something that is not read. With an `effect` on the result, it gets a warning."""
        if count:
            self._unread[effect][kind] += count
            self._first_lines.setdefault(effect, line)

    def takes(self, state: State | None) -> bool:
        """Return whether elements in this state are read, without counting one."""
        return state is None or state in self._include

    def admits(self, state: State | None, name: str, line: int | None = None) -> bool:
        """Return whether an element in this state is to be read. None means that it is in use."""
        if state is None:
            return True
        self._out_of_use[state][name] = None
        self._first_lines.setdefault(state, line)
        return state in self._include

    def findings(self, file: str) -> Iterator[Finding]:
        for state, elements in self._out_of_use.items():
            names, line = list(elements), self._first_lines[state]
            what = f"{len(names):,} {state} element{' is' if len(names) == 1 else 's are'}"
            if state in self._include:
                message = f"{what} read as if in use: {listing(names)}"
                yield Finding("note", "included", names[0], message, "", file, line)
            else:
                message = f"{what} left out: {listing(names)}"
                fix = f"to read such elements too, add --include {state}"
                yield Finding("warning", "out-of-use", names[0], message, fix, file, line)
        for effect, kinds in sorted(self._unread.items(), key=lambda each: not each[0]):
            counts = [f"{kind} ({count:,})" for kind, count in kinds.most_common(MAX_KINDS_NAMED)]
            more = f" and {len(kinds) - len(counts):,} more kinds" * (len(kinds) > len(counts))
            message = f"not read: {', '.join(counts)}{more}" + f"; {effect}" * bool(effect)
            level: Literal["warning", "note"] = "warning" if effect else "note"
            yield Finding(level, "not-read", "", message, "", file, self._first_lines[effect])
