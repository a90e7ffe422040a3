"""Tracing a stated route over the track, independently of the derived routes."""

from collections.abc import Container, Iterator, Mapping
from itertools import product

from msgspec import Struct

from junctura.common.errors import listing
from junctura.interlocking.ranges import ranges_along
from junctura.interlocking.rings import ring_signals
from junctura.interlocking.routes import ALTERNATIVES, RoutePath, end_signal
from junctura.interlocking.search import search_paths
from junctura.layout.directed import DirectedSegment, Turn
from junctura.layout.model import Layout
from junctura.layout.schema.fields import OnTrack
from junctura.layout.schema.node_kinds import NODE_KINDS
from junctura.layout.schema.stated import StatedRoute
from junctura.layout.schema.track import Node
from junctura.layout.segments import SignalPoint
from junctura.studies.verify.names import FalseStatementError, Names, positions_meant

PATHS_PAST_SIGNALS = 2
"""How many paths into each segment are followed once a search passes main signals."""

_Place = tuple[DirectedSegment, SignalPoint]
Settings = Mapping[str, set[str | None]]


class Driven(Struct, frozen=True):
    """The paths that a stated route may mean, the shortest first, and the switches that it sets."""

    paths: list[RoutePath]
    settings: Settings


class RouteTracer:
    def __init__(self, layout: Layout) -> None:
        self._layout, description = layout, layout.description
        nodes = description.nodes
        ends = {name: node for name, node in nodes.items() if NODE_KINDS[node.kind].role == "end"}
        bounds: dict[str, Node | OnTrack] = {**ends, **description.signals}
        # A detector is often named after its signal, so it goes by its id alone.
        names = dict.fromkeys(description.detectors, "") | {n: b.name for n, b in bounds.items()}
        self._on_rings = {
            signal.id: (layout.segments[index], signal)
            for index, signal in ring_signals(layout).items()
        }
        self._bounds = Names("signal or end", dict.fromkeys(self._on_rings, "") | names)
        assumed = (each for each in layout.assumptions if each.code == "cut-at-signal")
        self._bare = {signal for each in assumed for signal in each.elements}
        self._switches = Names(
            "switch", {n: each.name for n, each in nodes.items() if n not in ends}
        )

    def drive(self, name: str, route: StatedRoute) -> Driven:
        """Return how a route can be driven as it is stated, or raise FalseStatementError."""
        entry, exit = self._bounds.find(route.entry), self._bounds.find(route.exit)
        nodes, settings, shunned = self._layout.description.nodes, {}, set()
        stated = route.switches.items()
        for word, position in ((w, p) for text, p in stated for w in self._switches.each_in(text)):
            switch = self._switches.find(word)
            settings[switch] = positions_meant(switch, nodes[switch], position)
            passages = NODE_KINDS[nodes[switch].kind].passages
            shunned |= {
                (switch, p.position) for p in passages if p.position not in settings[switch]
            }
        starts, stops = (
            self._places(entry, route.facing, leaving=True),
            self._places(exit, None, leaving=False),
        )
        if not (paths := self._paths(name, starts, stops, shunned)):
            raise FalseStatementError(self._obstacle(starts, stops, settings))
        passed = [len(settings.keys() & path.switches.keys()) for path in paths]
        return Driven(
            [path for path, count in zip(paths, passed, strict=True) if count == max(passed)],
            settings,
        )

    def _places(self, name: str, facing: str | None, *, leaving: bool) -> list[_Place]:
        layout, description = self._layout, self._layout.description
        if signal := description.signals.get(name):
            segment, _ = layout.spans[signal.track][signal.facing == "backward"]
            return [(segment, signal) for signal in segment.signals if signal.id == name]
        if detector := description.detectors.get(name):
            both = zip(("forward", "backward"), layout.spans[detector.track], strict=True)
            return [
                (segment, self._owner(segment, name, span.place_of(detector.offset_m)))
                for direction, (segment, span) in both
                if facing in (None, direction)
            ]
        if name in self._on_rings:
            return [self._on_rings[name]]
        segments = [segment for segment, _ in layout.spans[layout.tracks_at[name][0]]]
        if leaving:
            return [
                (segment, end_signal(name, 0.0)) for segment in segments if segment.start[0] == name
            ]
        return [
            (segment, end_signal(name, segment.length_m))
            for segment in segments
            if segment.end[0] == name
        ]

    def _owner(self, segment: DirectedSegment, detector: str, at_m: float) -> SignalPoint:
        """Return the main signal that a detector stands for, or else the detector as a signal."""
        mains = [signal for signal in segment.signals if signal.kind == "main"]
        behind_m = max((border_m for border_m in segment.borders if border_m < at_m), default=None)
        owners = [signal for signal in mains if signal.border_m == at_m]
        # A signal too far off to work from it has its own border, the last before the detector.
        owners += [
            signal for signal in mains if signal.at_m == behind_m and signal.id in self._bare
        ]
        return owners[0] if owners else end_signal(detector, at_m)

    def _paths(
        self,
        name: str,
        starts: list[_Place],
        stops: list[_Place],
        shunned: Container[tuple[str, str | None]],
    ) -> list[RoutePath]:
        for past_signals in (False, True):
            pairs = product(starts, stops)
            if paths := [
                w for pair in pairs for w in self._between(name, *pair, shunned, past_signals)
            ]:
                return sorted(paths, key=lambda path: path.length_m)
        return []

    def _between(
        self,
        name: str,
        start: _Place,
        stop: _Place,
        shunned: Container[tuple[str, str | None]],
        past_signals: bool,
    ) -> Iterator[RoutePath]:
        (first, entry), (last, exit), segments = start, stop, self._layout.segments

        def passes(segment: DirectedSegment) -> bool:
            signalled = not past_signals and any(
                signal.kind == "main" for signal in segment.signals
            )
            return not (signalled or segment.barred or segment is last)

        if first is last and entry.at_m < exit.at_m:
            options: list[list[Turn]] = [[]]
        else:
            limit = PATHS_PAST_SIGNALS if past_signals else ALTERNATIVES
            options = [
                path.turns()
                for path in search_paths(segments, first, passes, limit, shunned).paths.get(
                    last.index, ()
                )
            ]
        for turns in options:
            ranges = ranges_along(segments, first, entry.at_m, turns, exit.at_m)
            if not any(each.segment.barred_between(each.from_m, each.to_m) for each in ranges):
                yield RoutePath(ranges, id=name, entry=entry, exit=exit)

    def _obstacle(self, starts: list[_Place], stops: list[_Place], settings: Settings) -> str:
        entry, exit = starts[0][1].id, stops[0][1].id
        if paths := self._paths("", starts, stops, ()):
            needs = min((_disagreements(path, settings) for path in paths), key=len)
            return (
                f"the path from {entry} to {exit} needs {listing(needs)}"
                if needs
                else "it is too tangled to follow"
            )
        segments = self._layout.segments

        def turned(places: list[_Place]) -> list[_Place]:
            signals = ((segment, signal) for segment, signal in places if signal in segment.signals)
            return [
                (segments[segment.opposite], end_signal(signal.id, segment.mirrored(signal.at_m)))
                for segment, signal in signals
            ]

        if self._paths("", starts, turned(stops), ()):
            return f"a train from {entry} sees {exit} from behind"
        if self._paths("", turned(starts), stops, ()):
            return f"{entry} faces away from {exit}"
        return (
            f"no path leads from {entry} to {exit} without reversing or going against one-way track"
        )


def _disagreements(path: RoutePath, settings: Settings) -> list[str]:
    return [
        f"{switch} {position}, not {listing(sorted(map(str, settings[switch])), 'or')}"
        for switch, position in path.switches.items()
        if switch in settings and position not in settings[switch]
    ]


def signals_passed(path: RoutePath) -> list[str]:
    """Return the main signals between a path's entry and exit that face the same way."""
    return [
        signal.id
        for each in path.ranges
        for signal in each.segment.signals
        if signal.kind == "main"
        and (each.entered or signal.at_m > each.from_m)
        and (each.turn or signal.at_m < each.to_m)
    ]
