"""The answer with which the page opens: bottleneck, reserve and gain."""

from typing import NamedTuple
from urllib.parse import urlencode

from junctura.report.words import counted, figure, per_period
from junctura.studies.compare import Comparison, VariantCapacity


class Card(NamedTuple):
    heading: str
    value: str
    remark: str
    alarming: bool = False
    link: str = ""
    """The address at which the plan shows it."""
    where: str = ""


def cards_of(comparison: Comparison, variant: VariantCapacity, where: str = "") -> list[Card]:
    worst, limit = variant.areas[0], comparison.limit
    if worst.capacity_trains is None:
        return [Card("Bottleneck", "None", "No train runs.")]
    period = per_period(variant.period_s)
    over = worst.utilisation > limit and not variant.assumed_traffic
    load = "assumed traffic" if variant.assumed_traffic else counted(worst.trains, "train")
    cards = [
        Card(
            "Bottleneck",
            worst.name,
            f"This {worst.kind} has a utilisation of {worst.utilisation:.2f} with {load}. "
            f"The limit is {limit:g}.",
            over,
            "#" + urlencode({"variant": variant.name, "area": worst.id}, errors="replace"),
            where,
        )
    ]
    spare = worst.capacity_trains - worst.trains
    capacity = f"It can take {counted(worst.capacity_trains, 'train')}"
    capacity += f" ({figure(worst.capacity_tonnes)} t)" if worst.capacity_tonnes else ""
    capacity += f" {period}.{_whole_layout(variant)}"
    if variant.assumed_traffic:
        remark = "The layout states no traffic, so this is for an assumed mix of trains."
        cards.append(
            Card("Capacity", f"{counted(worst.capacity_trains, 'train')} {period}", remark)
        )
    elif over:
        cards.append(Card("Reserve", _margin(spare), capacity, True))
    else:
        value = f"{counted(spare, 'train')} ({spare / worst.trains:.0%})"
        cards.append(Card("Reserve", value, capacity))
    return cards + _gain(comparison)


def _whole_layout(variant: VariantCapacity) -> str:
    """Say what the layout can carry, where that is not what its bottleneck can."""
    tonnes = variant.layout_capacity_tonnes
    if not tonnes or figure(tonnes) == figure(variant.areas[0].capacity_tonnes or 0):
        return ""
    return f" The whole layout then carries {figure(tonnes)} t."


def _margin(spare: float) -> str:
    return f"{counted(abs(spare), 'train')} {'too many' if spare < 0 else 'to spare'}"


def _gain(comparison: Comparison) -> list[Card]:
    first, last = comparison.variants[0], comparison.variants[-1]
    if not comparison.gain or first is last:
        return []
    remark = f"What variant {last.name} can carry against {first.name}, for the same train mix."
    return [Card("Gain", f"{comparison.gain:.2f} times", remark)]
