"""Proposals that leave the track as it is: more signals, or better equipment."""

import math
from collections import defaultdict

from msgspec import structs

from junctura.capacity.bottleneck import Bottlenecks
from junctura.common.errors import listing
from junctura.layout.document import plain_word
from junctura.layout.model import Layout
from junctura.motion.equipment import Equipment, catalogue
from junctura.motion.scenario import Scenario
from junctura.studies.improve.proposals import (
    Baseline,
    Outline,
    Proposal,
    SegmentPart,
    add_signalling,
)
from junctura.studies.improve.works import position_at
from junctura.studies.place_signals.study import draft_signals
from junctura.studies.plan.candidates import kinds_on_offer
from junctura.studies.plan.study import plan

SIGNALS_GROWTH = 2.0
"""Blocks are laid out for so many times today's capacity."""
NEARLY = 0.98
"""Equipment is planned for this share of the most that it can carry."""
TWO_STEPS_GROWTH = 2.5
"""Where equipment can give more than this, a cheaper option that goes half the way is added."""


def propose_signals(base: Baseline) -> list[Proposal]:
    """Return what `place_signals` adds for a higher demand."""
    scenario = base.scenario
    if not any(kind.signals for kind in scenario.equipment):
        return []
    limit = base.today.limit
    demand = SIGNALS_GROWTH * _most_demand(scenario, limit)
    placed = draft_signals(base.layout, scenario.variant, demand, limit)
    if not placed.signals:
        return []
    editor = base.editor()
    add_signalling(editor, placed.signals, placed.detectors)
    blocks = [signal for signal in placed.signals if signal.kind == "block"]
    tracks = list(dict.fromkeys(signal.track for signal in blocks))
    added = [f"{mains} at junctions"] if (mains := len(placed.signals) - len(blocks)) else []
    added += [f"{len(blocks)} for blocks on {listing(tracks)}"] if blocks else []
    text = f"New signals: {', and '.join(added)}"
    shown = blocks or placed.signals
    parts = [
        (segment.index, span.from_m, span.to_m)
        for signal in shown
        for segment, span in scenario.layout.spans[signal.track][:1]
    ]
    outline = Outline("signals", (shown[0].track, shown[0].offset_m), text, parts)
    return [base.screened(outline, base.variant_of(editor))]


def usual_offer(layout: Layout) -> list[str]:
    """Return all kinds of equipment, but moving block only if the layout names it.

    It needs every train fitted, which the cost of an area does not count.
    """
    described = layout.description
    named = set(map(plain_word, described.equipment))
    for variant in described.variants.values():
        kinds = (variant.equipment, variant.lines, *variant.areas.values())
        named.update(map(plain_word, filter(None, kinds)))
    return [
        name
        for name, kind in catalogue(layout).items()
        if plain_word(name) in named or not kind.is_moving_block
    ]


def propose_equipment(base: Baseline) -> list[Proposal]:
    """Return the cheapest equipment that gives all that equipment can, as `plan` finds it."""
    scenario, limit = base.scenario, base.today.limit
    today, areas = _most_demand(scenario, limit), len(scenario.equipment)
    alike = ([kind] * areas for kind in kinds_on_offer(base.layout, base.offer))
    utmost = NEARLY * max(
        _most_demand(structs.replace(scenario, equipment=e), limit) for e in alike
    )
    demands = [utmost] if utmost > today else []
    if utmost > TWO_STEPS_GROWTH * today:
        demands.append(math.sqrt(utmost * today))
    return [proposal for demand in demands if (proposal := _upgrade(base, demand))]


def _most_demand(scenario: Scenario, limit: float) -> float:
    return Bottlenecks.of(scenario).most_demand(limit) or 0.0


def _upgrade(base: Baseline, demand: float) -> Proposal | None:
    """A plan starts from nothing. Only what is dearer than an area has is taken from it."""
    scenario, kinds = base.scenario, catalogue(base.layout)
    planned = plan(
        base.layout,
        variant=scenario.variant,
        demand=demand,
        limit=base.today.limit,
        equipment=base.offer,
    )
    index = {area.id: n for n, area in enumerate(scenario.areas.areas)}
    better = {
        index[area.id]: kinds[area.equipment]
        for area in planned.areas
        if area.cost > scenario.equipment[index[area.id]].cost
    }
    if not better:
        return None
    variant = base.variant_of(base.editor())
    area_of, stated = scenario.areas.by_element(scenario.layout), variant.get("areas", {})
    kept = {name: kind for name, kind in stated.items() if area_of[name] not in better}
    variant["areas"] = kept | {scenario.areas.areas[n].id: kind.name for n, kind in better.items()}
    return base.screened(_outline(scenario, better), variant)


def _outline(scenario: Scenario, better: dict[int, Equipment]) -> Outline:
    places = defaultdict[str, list[str]](list)
    for area, kind in better.items():
        places[kind.name].append(scenario.areas.areas[area].name)
    text = "; ".join(f"{kind} at {listing(names)}" for kind, names in places.items())
    parts = [part for area in better for part in _parts_of(scenario, area)]
    segment, from_m, to_m = parts[0]
    position = position_at(scenario.layout.segments[segment], (from_m + to_m) / 2)
    return Outline("equipment", position, f"Equipment {text}", parts)


def _parts_of(scenario: Scenario, area: int) -> list[SegmentPart]:
    """Return the segments of a line, or the approaches to the switches of a junction."""
    areas, segments = scenario.areas, scenario.layout.segments
    own = (s for s in segments[::2] if areas.of_segment[s.undirected] == area)
    leaving = (s for s in segments if areas.junction_at(s.start[0]) == area)
    return [
        *((segment.index, 0.0, segment.length_m) for segment in own),
        *((segment.index, 0.0, segment.clear_from_m) for segment in leaving),
    ]
