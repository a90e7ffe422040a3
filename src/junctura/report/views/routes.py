"""The route table."""

from junctura.report.data import records_table
from junctura.report.page import Column, Page, Table
from junctura.report.words import counted
from junctura.studies.routes import Route, RouteTable


def page(result: RouteTable) -> Page:
    columns = [Column("route"), Column("length m", 0), Column("switches"), Column("sections")]
    rows = (
        (
            route.id,
            route.length_m,
            ", ".join(f"{switch} {position}" for switch, position in route.switches.items()),
            ", ".join(route.sections),
        )
        for route in result.routes
    )
    title = f"{result.name}: {counted(len(result.routes), 'route')}"
    return Page(title, [Table("", columns, rows)] if result.routes else [])


def sheet(result: RouteTable) -> Table:
    return records_table(result.routes, Route.__struct_fields__)
