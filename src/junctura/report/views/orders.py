"""What the order of trains does to an area's occupancy."""

from collections.abc import Sequence

from junctura.capacity.orders import Batch
from junctura.common.errors import listing
from junctura.report.page import Column, Table, first_rows
from junctura.studies.capacity import AreaCapacity

MAX_AREAS = 10
MAX_BATCHES = 12
MAX_TURNS = 12


def occupancy_table(
    areas: Sequence[AreaCapacity],
    title: str = "Occupancy",
    most: int = MAX_AREAS,
    note: bool = True,
) -> Table:
    """Return the areas that are most loaded in random order, with all four occupancies."""
    columns = [
        Column("area"),
        Column("busiest section", 3),
        Column("least possible", 3),
        Column("best order", 3),
        Column("pairwise", 3),
        Column("random order", 3),
        Column("with reserve", 3),
    ]
    compressed = [area for area in areas if area.random_order_utilisation is not None]
    compressed.sort(key=lambda area: -(area.random_order_utilisation or 0.0))
    rows = [
        (
            area.name,
            area.busiest_section_occupancy,
            area.best_order_bound,
            area.best_order_occupancy,
            area.occupancy,
            area.random_order_occupancy,
            area.random_order_utilisation,
        )
        for area in compressed[:most]
    ]
    words = "Only the last column includes the reserve: it is the figure to hold against the limit."
    if len(compressed) < len(areas):
        words += f" Areas compressed, the most loaded first: {len(compressed):,} of {len(areas):,}."
    elif len(areas) > most:
        words += " --format json has every area."
    return Table(title, columns, rows, words if note else "")


def order_table(area: AreaCapacity) -> list[Table]:
    """Return an area's best order, if there is any choice of order."""
    batches = area.best_order or ()
    if len({movement for batch in batches for movement in batch.movements}) < 2:
        return []
    rows = ((n, _whole(sum(each.trains)), _batch(each)) for n, each in enumerate(batches, 1))
    columns = [Column("batch", 0), Column("trains", 0), Column("movements")]
    table = Table(f"The best order found for {area.kind} {area.name}", columns, rows)
    return [first_rows(table, MAX_BATCHES, "batches")]


def _batch(batch: Batch) -> str:
    how = " in turn" if batch.in_turn else " side by side"
    return listing(batch.movements, most=MAX_TURNS) + how * (len(batch.movements) > 1)


def _whole(trains: float) -> str:
    return f"{trains:,.0f}" if trains >= 1 else "under 1"
