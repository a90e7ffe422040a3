"""The signals and detectors to be added, and the layout with them."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal

from msgspec import Struct

from junctura.common.errors import Assumption, input_error
from junctura.layout.directed import DirectedSegment
from junctura.layout.model import Layout
from junctura.layout.schema.track import Facing
from junctura.motion.scenario import Scenario
from junctura.studies.place_signals.home_signals import Guards
from junctura.studies.place_signals.sites import Purpose, Site, free_ids

Kind = Literal["main", "block"]

_FIXED_PARTS = ("nodes", "tracks", "signals", "detectors")


class PlacedSignal(Struct, frozen=True):
    """`area` is the junction that a main signal protects, or the line that a block signal cuts."""

    id: str
    kind: Kind
    track: str
    offset_m: float
    facing: Facing
    area: str
    setback_m: float | None = None
    """How far a main signal stands before the clearance point."""


class PlacedDetector(Struct, frozen=True):
    id: str
    track: str
    offset_m: float
    purpose: Purpose


class SignalDraft(Struct, frozen=True):
    signals: tuple[PlacedSignal, ...]
    detectors: tuple[PlacedDetector, ...]

    def laid_over(self, layout: Layout, variant: str) -> Layout:
        added: dict[str, Any] = {
            "signals": {
                s.id: {"track": s.track, "offset": s.offset_m, "facing": s.facing, "kind": s.kind}
                for s in self.signals
            },
            "detectors": {d.id: {"track": d.track, "offset": d.offset_m} for d in self.detectors},
        }
        added = {part: elements for part, elements in added.items() if elements}
        if _is_rebuilt(layout):
            return layout.changed({"variants": {variant: added}})
        # Or `capacity` would assume blocks on the lines that were found to need none.
        return layout.changed(added | {"signals_complete": True})


def drafted(
    scenario: Scenario,
    guards: Guards,
    blocks: Iterable[tuple[DirectedSegment, Site]],
    borders: Iterable[tuple[Site, Purpose]],
) -> SignalDraft:
    """Name the signals and detectors in the order of the tracks. Each signal gets a detector."""
    layout, areas = scenario.layout, scenario.areas
    order = {track: n for n, track in enumerate(layout.tracks)}

    def along(site: Site) -> tuple[int, float]:
        return order[site.track], site.offset_m

    def named(kind: Kind, stem: str, sites: Mapping[Site, int]) -> Iterator[PlacedSignal]:
        for site, name in zip(sorted(sites, key=along), free_ids(layout, stem), strict=False):
            yield PlacedSignal(name, kind, *site, areas.areas[sites[site]].id, backs_m.get(site))

    guarded = {site: areas.of_node[segment.end[0]] for segment, site in guards.placed.items()}
    backs_m = {site: guards.setback_m(segment) for segment, site in guards.placed.items()}
    cut = {site: areas.of_segment[segment.undirected] for segment, site in blocks}
    purposes: dict[tuple[str, float], Purpose] = {site.point: "signal" for site in (*guarded, *cut)}
    purposes |= {site.point: purpose for site, purpose in borders}
    there = {(each.track, each.offset_m) for each in layout.description.detectors.values()}
    points = sorted(purposes.keys() - there, key=lambda point: (order[point[0]], point[1]))
    detectors = (
        PlacedDetector(name, *point, purposes[point])
        for point, name in zip(points, free_ids(layout, "D"), strict=False)
    )
    return SignalDraft((*named("main", "S", guarded), *named("block", "B", cut)), tuple(detectors))


def stripped(layout: Layout) -> Layout:
    """Return the layout with only the signals and detectors that flows or variants name."""
    if _is_rebuilt(layout):
        message = "the signals cannot be replaced, as a variant changes the track or its signals"
        fix = "make that variant a file of its own, with `base`"
        raise input_error("bad-option", message, fix, element="replace", file=layout.document.file)
    named: set[str] = set()
    for name in layout.variant_names:
        named.update(layout.variant(name)[1].areas)
        for flow in layout.as_in(name).description.traffic.flows.values():
            named.update((flow.origin, flow.destination, *flow.via))
    gone = {
        part: dict.fromkeys(name for name in elements if name not in named)
        for part in ("signals", "detectors")
        if (elements := getattr(layout.description, part))
    }
    # What the file states of routes and sections was about the old signals.
    return layout.changed(gone | {"stated": None})


def where_added(layout: Layout, variant: str) -> list[Assumption]:
    message = f"The variants differ in track or signals, so only {variant} gets the new ones"
    return [Assumption("one-variant", message)] if _is_rebuilt(layout) else []


def _is_rebuilt(layout: Layout) -> bool:
    variants = layout.description.variants.values()
    return any(getattr(variant, part) for variant in variants for part in _FIXED_PARTS)
