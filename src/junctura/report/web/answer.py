"""The verdicts with which the page opens: one card for each study that it holds."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple
from urllib.parse import urlencode

from junctura.common.units import KM_H
from junctura.report.views import fleet, hump, improve, moving_block_service, safety, workload
from junctura.report.views.capacity import limiting, queues, share_in_words, spare_share
from junctura.report.words import counted, figure, per_period, traffic
from junctura.safety.results import SafetyPlan
from junctura.studies.compare import Comparison, VariantCapacity
from junctura.studies.fleet.study import FleetSize
from junctura.studies.hump.study import Shooting
from junctura.studies.improve.study import Improvements
from junctura.studies.run_all import STUDIES, AllStudies

MAX_OPTIONS = 5


class Card(NamedTuple):
    heading: str
    value: str
    remark: str
    alarming: bool = False
    variant: str | None = None
    lead: str = ""
    """A line that qualifies the value."""
    link: str = ""
    """The address at which the plan shows it."""
    more: Sequence[str] = ()


def capacity_cards(variant: VariantCapacity, limit: float, where: str = "") -> list[Card]:
    if variant.areas[0].capacity_trains is None:
        return [Card("Capacity", "None", "No train runs.", variant=variant.name)]
    return [_capacity(variant, limit), _bottleneck(variant, limit, where)]


def study_cards(studies: AllStudies) -> Iterator[Card]:
    """Yield the verdicts that do not change with the variant on show."""
    yield from _gain(studies.comparison)
    if studies.fleet:
        yield _locomotives(studies.fleet)
    if studies.safety:
        yield _safety(studies.safety)
    if studies.improvements:
        yield _improvement(studies.improvements)
    if (run := studies.simulation) and run.blockage:
        yield Card("Simulation", "Trains cannot run", f"{run.blockage.message}.", True, run.variant)
    if studies.hump:
        yield _hump(studies.hump)
    if line := studies.moving_block:
        value = f"{counted(line.capacity_trains_per_h, 'train')} an hour"
        yield Card("Moving block", value, " ".join(moving_block_service.page(line).answer))
    if districts := studies.workload:
        value = f"{counted(districts.workload, 'movement')} a day"
        yield Card("Dispatcher workload", value, " ".join(workload.page(districts).answer))
    for name, finding in studies.failures.items():
        fix = f" To fix it, {finding.fix}." if finding.fix else ""
        message = finding.message[0].upper() + finding.message[1:].rstrip(".")
        yield Card(STUDIES[name].title.removeprefix("the "), "Failed", f"{message}.{fix}", True)


def _capacity(variant: VariantCapacity, limit: float) -> Card:
    def amount(trains: float | None, tonnes: float | None) -> str:
        return f"{figure(tonnes or 0)} t" if variant.layout_tonnes else traffic(trains or 0)

    period, busiest = per_period(variant.period_s), variant.areas[0]
    if variant.assumed_traffic:
        value = f"{traffic(busiest.capacity_trains or 0)} {period}"
        lead = f"At the bottleneck, at a utilisation of {limit:g}"
        remark = (
            "The layout states no traffic, so the trains are assumed: the figures rank its places, "
            "and show no overload."
        )
        return Card("Capacity", value, remark, variant=variant.name, lead=lead)
    trains, tonnes = variant.layout_capacity_trains, variant.layout_capacity_tonnes
    remark = f"What the whole layout carries at a utilisation of {limit:g}, {_method(variant)}"
    if queues(variant):
        pairwise = amount(variant.pairwise_capacity_trains, variant.pairwise_capacity_tonnes)
        remark += f" The pairwise model alone would promise {pairwise}."
    share = share_in_words(reserve := spare_share(variant)).capitalize()
    plan = f"the plan of {amount(variant.layout_trains, variant.layout_tonnes)}"
    lead = f"{share} short of {plan}" if reserve < 0 else f"{share} in reserve over {plan}"
    value = f"{amount(trains, tonnes)} {period}"
    return Card("Capacity", value, remark, reserve < 0, variant.name, lead)


def _method(variant: VariantCapacity) -> str:
    if variant.layout_capacity_method == "simulation":
        return "by simulation."
    checked = "A simulation confirms" if variant.layout_capacity_checked else "No simulation checks"
    return f"by the pairwise model. {checked} it."


def _bottleneck(variant: VariantCapacity, limit: float, where: str) -> Card:
    area, busiest = limiting(variant), variant.areas[0]
    load = "assumed traffic" if variant.assumed_traffic else traffic(area.trains)
    remark = f"This {area.kind} has a utilisation of {area.utilisation:.2f} with {load}."
    if queues(variant):
        remark = f"In the simulation, trains lose most time waiting for it. {remark}"
    if area is not busiest:
        remark += f" The busiest area is {busiest.name}, with {busiest.utilisation:.2f}."
    over = busiest.utilisation > limit and not variant.assumed_traffic
    link = "#" + urlencode({"variant": variant.name, "area": area.id}, errors="replace")
    remark += f" That is over the limit of {limit:g}." * over
    return Card("Bottleneck", area.name, remark, over, variant.name, where, link)


def _gain(comparison: Comparison) -> Iterator[Card]:
    first, last = comparison.variants[0], comparison.variants[-1]
    if comparison.gain and first is not last:
        whole, pairwise = (
            f"{g:.2f} times" for g in (comparison.layout_gain or comparison.gain, comparison.gain)
        )
        what = "whole layout" if comparison.layout_gain else "bottleneck"
        remark = f"What the {what} can carry, at the same mix of trains."
        remark += f" The pairwise bottleneck alone gains {pairwise}." * (whole != pairwise)
        yield Card("Gain", whole, remark, lead=f"Variant {last.name} against {first.name}")


def _locomotives(result: FleetSize) -> Card:
    first, *more = *fleet.verdict(result), *fleet.page(result).answer[1:]
    value = f"{result.locomotives} at work" + f", {result.spares} spare" * bool(result.spares)
    lead = ""
    if (pooled := result.pooled_locomotives) and result.feasible:
        lead = f"About {pooled} will do if they change rounds"
    if not result.feasible:
        value = "Not on fixed rounds" if pooled else "No fleet is enough"
    return Card("Locomotives", value, first, not result.feasible, result.variant, lead, more=more)


def _safety(result: SafetyPlan) -> Card:
    value = "Feasible" if result.feasible else "Not feasible"
    if result.feasible and result.dangerous_sensors:
        value = "One sensor fault is dangerous"
    first, *more = (each.removeprefix("Not feasible. ") for each in safety.verdict(result))
    return Card("Safety sections", value, first, value != "Feasible", result.variant, more=more)


def _improvement(result: Improvements) -> Card:
    _, best, *others = improve.verdict(result)
    value = f"{result.options[0].gain - 1:+.0%} capacity" if result.worthwhile else "None found"
    options = [
        f"{words} Gain {each.gain:.2f}, cost {figure(each.cost)}."
        for words, each in zip(improve.descriptions(result), result.options, strict=True)
    ]
    more = [*others, *options[:MAX_OPTIONS]]
    return Card("Best improvement", value, best, variant=result.variant, more=more)


def _hump(result: Shooting) -> Card:
    impact_m_s, allowed_m_s = result.required_impact_speed_m_s, result.allowed_impact_speed_m_s
    first, *more = hump.page(result).answer
    value, lead = (
        f"Impacts to {impact_m_s / KM_H:.1f} km/h",
        f"{allowed_m_s / KM_H:.1f} km/h is allowed",
    )
    return Card("Hump", value, first, impact_m_s > allowed_m_s, result.variant, lead, more=more)
