"""The trains and calls of a schedule that could not be matched to the track."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from junctura.common.errors import Assumption
from junctura.formats.schedule import ScheduledTrain
from junctura.motion.timetable.patterns import Pattern

_LEFT_OUT = (
    "have no calls that place them on the layout, and are left out even if they pass over it"
)


class Coverage:
    """Counts, for each line, the trains and calls that could not be matched to the track."""

    def __init__(self) -> None:
        self._left_out = defaultdict[str, list[str]](list)
        self._cut, self._broken = Counter[str](), Counter[str]()
        self._not_made: dict[str, None] = {}

    def add(self, train: ScheduledTrain, pattern: Pattern | None) -> None:
        if not pattern:
            self._left_out[train.line or train.name].append(train.name)
            return
        made = {pattern.first + n for n, place in enumerate(pattern.places) if place}
        if len(made) < len(train.calls):
            (self._broken if pattern.is_broken else self._cut)[train.line or train.name] += 1
            self._not_made |= {c.station: None for n, c in enumerate(train.calls) if n not in made}

    def _by_train(self) -> dict[str, int]:
        """Name a train that is the only one of its line to be left out."""
        return {line if own[1:] else own[0]: len(own) for line, own in self._left_out.items()}

    def assumptions(self) -> Iterator[Assumption]:
        for code, message, counts in (
            ("trains-left-out", _LEFT_OUT, self._by_train()),
            ("trains-cut", "are cut to the part that lies on the layout", self._cut),
            (
                "trains-broken",
                "are cut to their longest part, as no track leads on to their other stops here",
                self._broken,
            ),
        ):
            if counts:
                lines = (name if n == 1 else f"{name} ({n:,})" for name, n in counts.items())
                yield Assumption(code, f"These trains {message}", tuple(lines))
        if self._not_made:
            message = "Cut trains enter and leave at a boundary if one lies on their way, and omit"
            yield Assumption("stops-not-matched", message, tuple(self._not_made))
