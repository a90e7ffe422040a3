"""What to buy, what would do instead, and what no equipment can cure."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from junctura.common.errors import listing
from junctura.report.data import ending_with, records_table
from junctura.report.page import Column, Lines, Page, Table, first_rows
from junctura.report.views.capacity import state
from junctura.report.views.sufficiency import CONFIRMED, UNCHECKED, short_of
from junctura.report.words import counted, figure, per_period
from junctura.studies.new_variant import BARE
from junctura.studies.plan.alternatives import Lever
from junctura.studies.plan.shortfalls import Shortfall
from junctura.studies.plan.study import Plan, PlannedArea

MAX_AREAS = 20
MAX_NAMED = 3
MAX_SHORTFALLS = 5
KEY_ASSUMPTIONS = ("demand", "working-day", "services", "pairwise")

_SIGNALS = "A plan adds no signals or loops, which may do more for less: see `junctura improve`."


def page(result: Plan) -> Page:
    tonnes = (
        f" ({figure(result.layout_tonnes)} t {per_period(result.period_s)})"
        if result.layout_tonnes
        else ""
    )
    title = f"{result.name}: plan for a demand of {result.demand:.4g}{tonnes}"
    body: list[Table | Lines | str] = [_areas(result), *[_ladder(result)] * bool(result.ladder)]
    return Page(title, body, [*_verdict(result), *_levers(result)], KEY_ASSUMPTIONS)


def sheet(result: Plan) -> Table:
    return records_table(result.areas, ending_with(PlannedArea.__struct_fields__, "name"))


def _areas(result: Plan) -> Table:
    columns = [
        Column("area"),
        Column("kind"),
        Column("unequipped", 2),
        Column("equipment"),
        Column("cost", 1),
        Column("utilisation", 2),
        Column(""),
    ]
    short = {each.area for each in result.shortfalls}
    rows = (
        (a.name, a.kind, a.bare_utilisation, a.equipment, a.cost, a.utilisation, flag)
        for a in result.areas
        for flag in [state(a.utilisation, result.limit) if a.id in short else ""]
    )
    return first_rows(Table("", columns, rows), MAX_AREAS, "areas")


def _ladder(result: Plan) -> Table:
    by_cost = sorted(result.ladder, key=lambda rung: rung.cost + rung.shared_cost)
    kinds = list(dict.fromkeys(rung.equipment for rung in by_cost))
    names = {area.id: area.name for area in result.areas}
    rows = (
        (names[area], *map({rung.equipment: rung.to_demand for rung in rungs}.get, kinds))
        for area, rungs in groupby(result.ladder, key=lambda rung: rung.area)
    )
    note = (
        "A dash is no step up. Junctions are reckoned with the lines as planned, and lines with "
        "the junctions."
    )
    if result.layout_tonnes:
        tonnes = figure(result.layout_tonnes / result.demand)
        note += f" A demand of 1 is {tonnes} t {per_period(result.period_s)}."
    title = "Upgrade ladder: the demand up to which each kind is enough"
    table = Table(title, [Column("area"), *(Column(kind, 2) for kind in kinds)], rows, note)
    return first_rows(table, MAX_AREAS, "areas")


def _verdict(result: Plan) -> Iterator[str]:
    bought = [area for area in result.areas if area.equipment != BARE]
    limit = f"the limit of {result.limit:g}"
    names = {area.id: area.name for area in result.areas}
    cheapest = result.overload and (
        f"The cheapest choice with every area within {limit} {short_of(result.overload, names)}"
    )
    if cheapest and not result.feasible:
        yield f"No equipment that was tried carries the demand: that takes new track. {cheapest}"
        return
    if not result.feasible:
        which = "No equipment" if result.proven_cheapest else "No equipment that was tried"
        yield f"{which} keeps every area within {limit}. The table shows what comes nearest."
        yield from (_shortfall(s, names[s.area]) for s in result.shortfalls[:MAX_SHORTFALLS])
        if any(each.kind == "line" for each in result.shortfalls):
            yield _SIGNALS
        if more := len(result.shortfalls[MAX_SHORTFALLS:]):
            yield f"--format json lists {counted(more, 'more area')} that need new track."
        return
    if not bought:
        yield f"Buy nothing: with no equipment, every area is within {limit}. {_check(result)}"
        return
    by_kind = groupby(sorted(bought, key=lambda area: area.equipment), lambda area: area.equipment)
    items = [f"{kind} for {_some([area.name for area in areas])}" for kind, areas in by_kind]
    once = f", of which {result.shared_cost:,.10g} is paid once" if result.shared_cost else ""
    yield (
        f"Buy {'; '.join(items)}. That costs {result.cost:,.10g}{once}, and keeps every area "
        f"within {limit}. {_check(result)}"
    )
    if cheapest:
        yield cheapest
    if any(area.kind == "line" and area.equipment == "moving_block" for area in bought):
        yield _SIGNALS
    if not result.proven_cheapest:
        yield "Not every choice could be tried, so a cheaper plan may exist."


def _some(names: Sequence[str]) -> str:
    """Name a few areas; the table lists those of a longer list."""
    is_plain = len(names) <= MAX_NAMED and not any(" and " in name for name in names)
    return listing(names) if is_plain or len(names) == 1 else counted(len(names), "area")


def _check(result: Plan) -> str:
    return CONFIRMED if result.checked else UNCHECKED


def _shortfall(short: Shortfall, name: str) -> str:
    pairs = [
        f"{p.a} from {p.b}" if p.a != p.b else f"the trains of {p.a} from each other"
        for p in short.pairs
    ]
    return (
        f"{short.kind.capitalize()} {name} stays at {short.utilisation:.2f} with "
        f"{short.equipment}, and carries a demand of {short.most_demand:.3g} at most. It needs "
        f"new track that parts {listing(pairs)}."
    )


def _levers(result: Plan) -> Iterator[str]:
    if result.levers:
        yield "Could the layout do with no equipment? " + " ".join(map(_lever, result.levers))


def _lever(lever: Lever) -> str:
    payload = f"{figure(lever.payload_t or 0)} t"
    if lever.lever == "speed":
        subject, none, value = "A speed of", "No speed", f"{lever.speed_km_h:g} km/h"
    elif lever.lever == "payload":
        subject, none, value = "In trains no longer than now, a payload of", "No payload", payload
    else:
        value = f"{figure(lever.train_length_m or 0)} m with {payload}"
        subject, none = "Trains of", "No longer train"
    if lever.would_do:
        return f"{subject} {value} would do."
    bounds = {
        "locomotive": " that the locomotive can manage",
        "track": " that the track allows",
        None: "",
    }
    left = f"leaves a utilisation of {lever.utilisation:.2f}"
    if lever.overload:
        left = f"carries a demand of only {lever.overload.most_demand:.3g} in simulation"
    return f"{none}{bounds[lever.limited_by]} would do; {value} {left}."
