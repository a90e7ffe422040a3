"""The upgrade ladder: at which demand each area needs its next step."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from msgspec import Struct

from junctura.interlocking.areas import Area, AreaKind
from junctura.motion.equipment import Equipment
from junctura.studies.new_variant import BARE
from junctura.studies.plan.influence import Choice
from junctura.studies.plan.trials import EquipmentTrials

MIN_GAIN = 1.001
"""A dearer kind is an upgrade only if it raises capacity by at least this factor."""


class Rung(Struct, frozen=True, kw_only=True):
    """The cheapest kind that carries an area from one demand to another. Both are factors."""

    area: str
    kind: AreaKind
    equipment: str
    cost: float
    shared_cost: float
    from_demand: float
    to_demand: float
    others_planned: bool = True
    """False for the rung with no equipment anywhere, if the planned neighbours raise that."""


def upgrade_ladder(
    trials: EquipmentTrials, areas: Sequence[Area], planned: Choice, limit: float
) -> list[Rung]:
    """Return the rungs of each area in use, starting with the area that needs a step first.

    Junctions climb together with the lines as planned, and lines with the junctions as planned.
    An area that does worse with no equipment anywhere has that as a first rung.
    """
    reaches: defaultdict[int, list[tuple[Equipment, float]]] = defaultdict(list)
    kinds = {kind.name: kind for menu in set(trials.menus) for kind in menu.kinds}.values()
    for kind in sorted(kinds, key=lambda kind: (kind.cost + kind.shared_cost, kind.name != BARE)):
        places = {m: m.kinds.index(kind) for m in set(trials.menus) if kind in m.kinds}
        for sort in ("junction", "line"):
            climbing = {
                n: places[menu]
                for n, menu in enumerate(trials.menus)
                if areas[n].kind == sort and menu in places
            }
            growths = trials.growths(tuple(climbing.get(*each) for each in enumerate(planned)))
            for n in (n for n in climbing if growths[n].output):
                reaches[n].append((kind, growths[n].most_demand(limit)))
    bare = [growth.most_demand(limit) for growth in trials.growths(trials.bare)]
    ladders = [r for n, each in reaches.items() if (r := list(_rungs(areas[n], bare[n], each)))]
    ladders.sort(key=lambda rungs: (round(rungs[0].to_demand, 9), rungs[0].area))
    return [rung for rungs in ladders for rung in rungs]


def _rungs(area: Area, bare: float, reaches: Sequence[tuple[Equipment, float]]) -> Iterator[Rung]:
    reached, (none, beside_planned) = 0.0, reaches[0]
    alone = [(none, bare)] * (bare * MIN_GAIN < beside_planned)
    for n, (kind, demand) in enumerate([*alone, *reaches]):
        if demand > reached * MIN_GAIN:
            yield Rung(
                area=area.id,
                kind=area.kind,
                equipment=kind.name,
                cost=kind.cost,
                shared_cost=kind.shared_cost,
                from_demand=reached,
                to_demand=demand,
                others_planned=n >= len(alone),
            )
            reached = demand
