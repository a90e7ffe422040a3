"""How many locomotives, on which rounds, and where their time goes."""

from collections.abc import Iterator

from junctura.common.errors import listing
from junctura.report.data import records_table
from junctura.report.page import Cell, Column, Page, Table
from junctura.report.words import counted, figure, per_period
from junctura.studies.fleet.cycles import Cycle
from junctura.studies.fleet.study import FleetCurve, FleetRound, FleetSize

KEY_ASSUMPTIONS = ("fleet-search", "availability", "working-day")

_MINUTE_S = 60
_PARTS = {
    "cycle_s": "cycle",
    "running_s": "running",
    "loading_s": "loading",
    "tipping_s": "tipping",
    "stops_s": "stops",
    "switching_s": "switches",
    "waiting_s": "waiting",
}


def page(result: FleetSize) -> Page:
    title = f"{result.name}: fleet for variant {result.variant}"
    answer = [" ".join(verdict(result))]
    if (pooled := result.pooled_locomotives) and result.feasible:
        answer.append(
            f"If locomotives change rounds, from one that is ahead of its plan to one that is "
            f"behind, {pooled} at work should be enough."
        )
    if len(result.curves) > 1:
        answer.append(variants_sentence(result))
    return Page(title, [_rounds(result)], answer, KEY_ASSUMPTIONS)


def verdict(result: FleetSize) -> Iterator[str]:
    return _enough(result) if result.feasible else _not_enough(result)


def sheet(result: FleetSize) -> Table:
    parts = Cycle.__struct_fields__
    return records_table(result.rounds, (*FleetRound.__struct_fields__[len(parts) :], *parts))


def variants_sentence(result: FleetSize) -> str:
    return "; ".join(map(_variant, result.curves)).replace("variant", "Variant", 1) + "."


def _variant(curve: FleetCurve) -> str:
    if curve.locomotives is None:
        most = figure(max((point.tonnes_at_mix for point in curve.points), default=0.0))
        return f"variant {curve.variant} reaches only {most} t of the plan with any fleet"
    needs = f"variant {curve.variant} needs {counted(curve.locomotives, 'locomotive')}"
    if saved := curve.locomotives_saved:
        return f"{needs}, which saves {saved}" if saved > 0 else f"{needs}, which is {-saved} more"
    return needs


def _rounds(result: FleetSize) -> Table:
    parts = [part for part in _PARTS if any(getattr(each, part) for each in result.rounds)]
    columns = [
        Column("round"),
        *(Column(name, 0) for name in ("locos", "plan t", "hauls t", "t a loco")),
        *(Column(_PARTS[part], 1) for part in parts),
    ]
    rows: list[list[Cell]] = [
        [r.id, r.locomotives, r.planned_tonnes, r.tonnes, r.tonnes_per_locomotive]
        for r in result.rounds
    ]
    for row, each in zip(rows, result.rounds, strict=True):
        row += [getattr(each, part) / _MINUTE_S for part in parts]
    note = f"Tonnes are {per_period(result.period_s)}. The cycle and its parts are in minutes."
    return Table("", columns, rows, note)


def _plan(result: FleetSize) -> str:
    return f"{figure(result.planned_tonnes)} t {per_period(result.period_s)}"


def _split(result: FleetSize) -> str:
    rounds = [f"{each.locomotives} on {each.id}" for each in result.rounds if each.locomotives]
    fleet = counted(result.locomotives, "locomotive")
    return f"{fleet} ({listing(rounds)})" if len(result.rounds) > 1 else fleet


def _enough(result: FleetSize) -> Iterator[str]:
    yield f"The plan of {_plan(result)} needs {_split(result)} at work."
    if result.spares:
        yield (
            f"At an availability of {result.availability * 100:g} %, add "
            f"{counted(result.spares, 'spare')}: {result.locomotives + result.spares} in all."
        )
    doubt = "" if result.proven_fewest else "; not every split of one locomotive fewer was tried"
    yield f"Without a break, this fleet hauls {figure(result.tonnes)} t{doubt}."


def _not_enough(result: FleetSize) -> Iterator[str]:
    fixed = " while each locomotive keeps to one round" if len(result.rounds) > 1 else ""
    if pooled := result.pooled_locomotives:
        fixed += f"; {pooled} should do if they change to the round that is behind its plan"
    yield f"No fleet meets the plan of {_plan(result)}{fixed}."
    if result.tonnes:
        hauled, at_mix = figure(result.tonnes), figure(result.tonnes_at_mix)
        in_proportion = f", or {at_mix} t in the plan's proportions" * (at_mix != hauled)
        yield (
            f"The best is {_split(result)}, hauling {hauled} t{in_proportion}; it falls short on "
            f"{listing(result.short_flows)}."
        )
    if result.limiting_area:
        yield f"More trains would mostly wait for {result.limiting_area_name}."
    if result.blockage:
        yield f"{result.blockage.message}."
