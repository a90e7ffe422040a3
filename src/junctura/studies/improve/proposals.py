"""Proposals: each a variant of the layout, with its cost and its load by the quick model."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from msgspec import Struct

from junctura.common.errors import InputError, listing
from junctura.interlocking.areas import Area, find_areas
from junctura.layout.model import Layout
from junctura.motion.equipment import Equipment, equip
from junctura.motion.scenario import Scenario, prepare
from junctura.studies.capacity import Capacity, assess
from junctura.studies.compare import layout_gain
from junctura.studies.improve.costs import cost_between
from junctura.studies.improve.editor import Data, Editor, Position
from junctura.studies.improve.stands import Stand
from junctura.studies.improve.variants import as_variant, with_variants
from junctura.studies.improve.works import Work, WorkKind
from junctura.studies.place_signals.draft import PlacedDetector, PlacedSignal
from junctura.studies.place_signals.study import draft_signals

PRESSURE_POWER = 8
"""The higher it is, the more the most loaded areas alone decide between two proposals."""
NO_BLOCKS_DEMAND = 0.001
"""At so low a demand, `place_signals` only protects the junctions."""

_TRIAL = "trial of improve"

SegmentPart = tuple[int, float, float]
"""A directed segment of the layout as it is, and from where to where along it."""


class Outline(Struct, frozen=True):
    """What a proposal is, and where."""

    kind: WorkKind
    position: Position
    description: str
    parts: Sequence[SegmentPart]

    @property
    def segments(self) -> set[int]:
        """The undirected segments that it concerns."""
        return {segment // 2 for segment, _, _ in self.parts}


class Proposal(Struct, frozen=True):
    outline: Outline
    variant: Data
    cost: float
    quick_gain: float
    """By the pairwise model. The simulation can only lower it."""
    pressure: float
    """A mean of all utilisations that leans to the highest. It tells apart equal bottlenecks."""


class Baseline(Struct, frozen=True):
    """The layout as its file has it, and the scenario that is to be improved."""

    layout: Layout
    scenario: Scenario
    stands: Sequence[Stand]
    today: Capacity
    offer: Sequence[str] = ()
    """The kinds of equipment that may be bought."""

    def gain(self, after: Capacity) -> float:
        return layout_gain(self.today, after) or 0.0

    def simulated(self, proposal: Proposal) -> Capacity:
        return assess(self.scenario_of(proposal.variant), self.today.limit, thorough=True)

    def editor(self) -> Editor:
        return Editor(self.scenario.layout, self.stands)

    def variant_of(self, editor: Editor) -> Data:
        return as_variant(self.layout, self.scenario.variant, editor.data)

    def having(self, variant: Data) -> Layout:
        return with_variants(self.layout, {_TRIAL: variant})

    def scenario_of(self, variant: Data) -> Scenario:
        return prepare(self.having(variant), _TRIAL)

    def screened(self, outline: Outline, variant: Data, moved_switches: int = 0) -> Proposal:
        scenario = self.scenario_of(variant)
        quick = assess(scenario, self.today.limit)
        powers = sum(area.utilisation**PRESSURE_POWER for area in quick.areas)
        cost = cost_between(self.scenario, scenario, moved_switches)
        return Proposal(outline, variant, cost, self.gain(quick), powers ** (1 / PRESSURE_POWER))


def propose_works(base: Baseline, works: Sequence[Work]) -> Proposal | None:
    """Return works of one kind as a proposal; None if some train could no longer run."""
    editor, first = base.editor(), works[0]
    for work in works:
        work.build(editor)
    parts = [(work.segment, work.from_m, work.to_m) for work in works]
    outline = Outline(first.kind, first.position, _described(works), parts)
    is_moved = first.kind == "longer_loop"
    try:
        if not is_moved:
            _protect_new_switches(base, editor, works)
        return base.screened(outline, _equipped(base, editor), len(works) * is_moved)
    except InputError:
        return None


def _described(works: Sequence[Work]) -> str:
    """Say works that differ only in their place once, with all the places."""
    places = defaultdict[tuple[str, str], list[str]](list)
    for work in works:
        before, _, after = work.description.partition(place := f" at {work.position[0]}")
        places[before, after] += [work.position[0]] * (place in work.description)
    first, *others = (
        before
        + f" at {'each of ' * (len(own) > 1)}{listing(own, most=len(own))}" * bool(own)
        + after
        for (before, after), own in places.items()
    )
    return "; ".join((first, *(each[0].lower() + each[1:] for each in others)))


def add_signalling(
    editor: Editor, signals: Iterable[PlacedSignal], detectors: Iterable[PlacedDetector]
) -> None:
    for signal in signals:
        place = {"track": signal.track, "offset": signal.offset_m}
        editor.add("signals", signal.id, place | {"facing": signal.facing, "kind": signal.kind})
    for detector in detectors:
        editor.add("detectors", detector.id, {"track": detector.track, "offset": detector.offset_m})


def _protect_new_switches(base: Baseline, editor: Editor, works: Sequence[Work]) -> None:
    """Give them signals and detectors, as far as the layout has these at all."""
    layout = editor.layout
    has_signals = any(signal.kind == "main" for signal in layout.description.signals.values())
    if not (has_signals or layout.description.detectors):
        return
    trial = base.having(_equipped(base, editor))
    placed = draft_signals(trial, _TRIAL, NO_BLOCKS_DEMAND, base.today.limit)
    spans = (span for work in works for span in layout.segments[work.segment].spans)
    near = {*editor.sources, *(span.track for span in spans)}
    add_signalling(
        editor,
        (each for each in placed.signals if has_signals and each.track in near),
        (each for each in placed.detectors if layout.description.detectors and each.track in near),
    )


def _equipped(base: Baseline, editor: Editor) -> Data:
    """Return the edits as a variant. Where areas differ in equipment, new ones follow the old."""
    variant = base.variant_of(editor)
    if not variant.pop("areas", None):
        return variant
    changed = base.having(variant).as_in(_TRIAL)
    areas = find_areas(changed)
    exceptions = {
        area.id: kind.name
        for area, usual in zip(areas.areas, equip(changed, _TRIAL, areas), strict=True)
        if (kind := _inherited(base.scenario, editor, changed, area) or usual) != usual
    }
    return variant | ({"areas": exceptions} if exceptions else {})


def _inherited(before: Scenario, editor: Editor, changed: Layout, area: Area) -> Equipment | None:
    """Return what an area had; for a new junction, the better of the next two."""
    areas, layout = before.areas, before.layout

    def segment_of(track: str) -> int:
        return layout.spans[editor.sources.get(track, track)][0][0].undirected

    if area.kind == "line":
        return before.equipment[areas.of_segment[segment_of(area.tracks[0])]]
    nodes = [node for node in area.nodes if node in layout.description.nodes]
    if not nodes:
        segment = layout.segments[2 * segment_of(changed.tracks_at[area.nodes[0]][0])]
        nodes = [segment.start[0], segment.end[0]]
    kinds = (before.equipment[n] for n in map(areas.junction_at, nodes) if n is not None)
    return max(kinds, key=lambda kind: kind.cost, default=None)
