"""What to build next: the best option in words, then all of them."""

from collections.abc import Iterator
from operator import attrgetter

from junctura.report.page import Column, Lines, Page, Table
from junctura.report.words import counted, figure, per_period, traffic, train_digits
from junctura.studies.improve.study import Improvement, Improvements

KEY_ASSUMPTIONS = ("capacity-check",)


def page(result: Improvements) -> Page:
    unit = "tonnes" if result.capacity_tonnes else "trains"
    capacity = f"capacity_{unit}"
    digits = train_digits(getattr(each, capacity) for each in result.options)
    columns = [Column("", 0), Column("variant"), Column("gain", 2), Column(unit, digits)]
    columns += [Column("cost", 1), Column("then limited by"), Column("")]
    rows = (
        (n, o.variant, o.gain, getattr(o, capacity), o.cost, o.limiting_area_name, _remark(o))
        for n, o in enumerate(result.options, 1)
    )
    note = f"Of {counted(result.screened, 'option')} screened, {result.simulated} simulated."
    body = [Table("", columns, rows, note)] if result.options else []
    title = f"{result.name}: what to build next, from variant {result.variant}"
    key = [Lines(descriptions(result))] if result.options else []
    return Page(title, body, [" ".join(verdict(result))], KEY_ASSUMPTIONS, key)


def sheet(result: Improvements) -> Table:
    keys = Improvement.__struct_fields__
    return Table("", [Column(key) for key in keys], map(attrgetter(*keys), result.options))


def verdict(result: Improvements) -> Iterator[str]:
    load = traffic(result.capacity_trains, result.capacity_tonnes)
    yield (
        f"The layout can carry {load} {per_period(result.period_s)} at the limit of "
        f"{result.limit:g}; it is limited by {result.limiting_area_name}."
    )
    if result.worthwhile:
        best = result.options[0]
        what = best.description[0].lower() + best.description[1:]
        yield f"The best option adds {best.gain - 1:.0%} for a cost of {figure(best.cost)}: {what}."
        useful = (each for each in result.options if each.gain > 1 + result.margin)
        cheapest = min(useful, key=lambda each: each.cost / (each.gain - 1))
        if cheapest is not best:
            yield (
                f"{cheapest.variant} gives most for its cost: {cheapest.gain - 1:.0%} for "
                f"{figure(cheapest.cost)}."
            )
    else:
        yield (
            f"None of the {counted(result.screened, 'option')} tried gains more than the "
            f"simulation's margin of {result.margin:.0%}."
        )


def descriptions(result: Improvements) -> list[str]:
    return [f"{n}. {option.description}." for n, option in enumerate(result.options, 1)]


def _remark(option: Improvement) -> str:
    if not option.checked:
        return "not simulated"
    return "too short today" if option.kind == "longer_loop" else ""
