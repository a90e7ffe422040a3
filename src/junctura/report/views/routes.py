"""The route table."""

from collections.abc import Iterable, Mapping

from junctura.report.data import records_table
from junctura.report.page import Cell, Column, Page, Table
from junctura.report.words import counted
from junctura.studies.routes import Route, RouteTable

_COLUMNS = (
    Column("route"),
    Column("name"),
    Column("kind"),
    Column("length m", 0),
    Column("switches"),
    Column("sections"),
    Column("overlap"),
    Column("flank protection"),
)
KEY_ASSUMPTIONS = ("assumed-signals", "flank", "overlap", "cut-at-signal", "cut-at-clearance")


def page(result: RouteTable) -> Page:
    rows = list(map(_row, result.routes))
    table = Table("", _COLUMNS, rows)
    return Page(
        f"{result.name}: routes", [table] if rows else [], [_answer(result)], KEY_ASSUMPTIONS
    )


def sheet(result: RouteTable) -> Table:
    return records_table(result.routes, Route.__struct_fields__)


def _answer(result: RouteTable) -> str:
    if not result.routes:
        return "The layout has no routes."
    longest = max(result.routes, key=lambda route: route.length_m)
    unprotected = sum(bool(route.unprotected) for route in result.routes)
    return (
        f"The layout has {counted(len(result.routes), 'route')}. The longest is {longest.id}, "
        f"with {longest.length_m:,.0f} m."
    ) + f" A flank is unprotected on {counted(unprotected, 'route')}." * bool(unprotected)


def _row(route: Route) -> tuple[Cell, ...]:
    unprotected = [f"none at {switch}" for switch in route.unprotected]
    at_stop = [f"{signal} at stop" for signal in route.flank_signals]
    return (
        route.id,
        route.name,
        "" if route.kind == "train" else route.kind,
        route.length_m,
        ", ".join(_positions(route.switches)),
        ", ".join(route.sections),
        "; ".join(
            filter(
                None, map(", ".join, (_positions(route.overlap_switches), route.overlap_sections))
            )
        ),
        ", ".join([*_positions(route.flank_switches), *at_stop, *unprotected]),
    )


def _positions(switches: Mapping[str, str]) -> Iterable[str]:
    return [f"{switch} {position}" for switch, position in switches.items()]
