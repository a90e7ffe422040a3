"""The switches that a stated route sets off its own path: for its flank, or its overlap."""

from collections.abc import Iterator, Mapping

from junctura.common.errors import listing
from junctura.interlocking.flanks import DERAILING, Flanks
from junctura.interlocking.overlaps import find_overlaps
from junctura.interlocking.routes import RoutePath
from junctura.layout.model import Layout
from junctura.studies.verify.routes import Driven


class StatedProtection:
    """With `flank`, a table that states any such switch is expected to state them all."""

    def __init__(
        self,
        layout: Layout,
        paths: Mapping[str, RoutePath],
        driven: Mapping[str, Driven],
        *,
        flank: bool,
    ) -> None:
        self._layout, self._flanks = layout, Flanks(layout)
        self._aside = {name: _aside(path, driven[name]) for name, path in paths.items()}
        self.is_stated = any(self._aside.values())
        self._complete = flank and self.is_stated

    def of_route(self, path: RoutePath) -> Iterator[str]:
        aside = self._aside[path.id]
        if not (aside or self._complete):
            return
        protecting = self._flanks.of(path.ranges).switches.items()
        flank = {name: positions for name, positions in protecting if positions != DERAILING}
        (overlap,), _ = find_overlaps(self._layout, [path])
        beyond = {switch: (position,) for switch, position in overlap.switches}
        for switch, stated in aside.items():
            needs = {"flank": flank.get(switch), "overlap": beyond.get(switch)}
            wanted = {purpose: positions for purpose, positions in needs.items() if positions}
            if wanted and all(map(stated.isdisjoint, wanted.values())):
                purpose, positions = next(iter(wanted.items()))
                yield (
                    f"its {purpose} needs {switch} {listing(positions, 'or')}, "
                    f"not {listing(sorted(map(str, stated)), 'or')}"
                )
        if idle := [switch for switch in aside if switch not in flank and switch not in beyond]:
            yield f"it sets {listing(idle)}, which it does not pass"
        if self._complete and (
            lacking := [f"{s} {p[0]}" for s, p in flank.items() if s not in aside]
        ):
            yield f"its flank also needs {listing(lacking)}"


def _aside(path: RoutePath, driven: Driven) -> dict[str, set[str | None]]:
    on_way = {each.turn.node for each in path.ranges if each.turn}
    settings = driven.settings.items()
    return {s: positions for s, positions in settings if s not in on_way and None not in positions}
