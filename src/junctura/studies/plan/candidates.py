"""The kinds of equipment on offer, their costs, and which kinds dominate which."""

from collections.abc import Sequence
from operator import le

from junctura.common.errors import Assumption, InputError, input_error, listing, suggestion
from junctura.layout.document import plain_word
from junctura.layout.model import Layout
from junctura.motion.equipment import BUILT_IN, MAIN_LINE_KINDS, Equipment, catalogue, kinds_in_use
from junctura.studies.new_variant import BARE

CREW_THROWN = ("cab_switches", "auto_signals", "line_block")


def kinds_on_offer(layout: Layout, names: Sequence[str] = ()) -> list[Equipment]:
    """Return `none` and then the named kinds, or all that suit, the cheapest first."""
    kinds = catalogue(layout)
    wanted = [name if name in kinds else plain_word(name) for name in names]
    wanted = wanted or [name for name in kinds if _suits(layout, name)]
    for name in wanted:
        if name not in kinds:
            message = f"there is no equipment {name}"
            raise input_error("unknown-equipment", message, suggestion(name, kinds), element=name)
    offer = [kinds[name] for name in dict.fromkeys((BARE, *wanted))]
    _check_costs(layout, offer)
    return sorted(offer, key=lambda kind: kind.cost)


def _suits(layout: Layout, kind: str) -> bool:
    """A mine is not offered main-line signalling, nor a main line switches that crews throw."""
    return kind not in (CREW_THROWN if layout.is_main_line else MAIN_LINE_KINDS)


def _check_costs(layout: Layout, offer: Sequence[Equipment]) -> None:
    faults = []
    for name, stated in layout.description.equipment.items():
        if plain_word(name) == BARE and (stated.cost or stated.shared_cost):
            faults.append((name, "bad-cost", "has a cost, but it buys nothing", "take it out"))
        elif plain_word(name) not in BUILT_IN and stated.cost is None:
            fix = "give it a `cost`, or leave it out of the plan with --equipment"
            on_offer = any(kind.name == name for kind in offer)
            faults += [(name, "missing-cost", "has no cost", fix)] * on_offer
    if faults:
        raise InputError(
            layout.document.finding("error", code, ("equipment", n), f"equipment {n} {what}", fix)
            for n, code, what, fix in faults
        )


def cost_assumptions(layout: Layout, offer: Sequence[Equipment]) -> list[Assumption]:
    """Name the costs that the layout leaves to the defaults."""
    stated = layout.description.equipment
    priced = {plain_word(name) for name, kind in stated.items() if kind.cost is not None}
    prices = [
        f"{kind.name} {kind.cost:g}"
        + (f" (and {kind.shared_cost:g} once)" * (kind.shared_cost > 0))
        for kind in offer[1:]
        if plain_word(kind.name) not in priced
    ]
    beside = ", which may not be on the scale of the layout's own costs" if priced else ""
    message = f"Costs for each area are assumed, in relative units{beside}: {listing(prices)}"
    return [Assumption("default-costs", message)] if prices else []


def cost_of(equipment: Sequence[Equipment]) -> float:
    shared = sum(kind.shared_cost for kind in kinds_in_use(equipment))
    return float(sum(kind.cost for kind in equipment) + shared)


class Menu:
    """The kinds worth buying for an area, the cheapest first.

    Kinds of one group give trains the same blocks and the same stops. They differ only in their
    times, and a longer time never lowers any utilisation. Others cannot be ranked without a trial.
    """

    def __init__(
        self, offer: Sequence[Equipment], groups: Sequence[int], *, sets_switches: bool
    ) -> None:
        times = [_times(kind, sets_switches) for kind in offer]

        def no_slower(one: int, other: int) -> bool:
            return groups[one] == groups[other] and all(map(le, times[one], times[other]))

        kept: list[int] = []
        for n in range(len(offer)):
            if not any(no_slower(k, n) and not offer[k].shared_cost for k in kept):
                kept.append(n)
        places = list(enumerate(kept))
        self.kinds = [offer[n] for n in kept]
        self.no_faster = [frozenset(p for p, k in places if no_slower(n, k)) for n in kept]
        """For each kind, its own index and those of the kinds that it dominates."""
        self.same_group = [frozenset(p for p, k in places if groups[n] == groups[k]) for n in kept]

    def fastest_like(self, place: int) -> int:
        """Return the index of the kind that dominates this one and the most others."""
        better = [n for n, outdone in enumerate(self.no_faster) if place in outdone]
        return max(better, key=lambda n: len(self.no_faster[n]))


def _times(kind: Equipment, sets_switches: bool) -> tuple[float, ...]:
    return (
        kind.approach_m,
        kind.lead_s(switches=False),
        kind.lead_s(sets_switches),
        kind.release_s,
        kind.reserve_s,
        kind.overlap_release_s,
        # A signalled line frees each block behind the train, whatever its kind.
        not kind.sectional_release and (sets_switches or not kind.signals),
    )
