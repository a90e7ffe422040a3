"""What the order of trains does to an area's occupancy."""

from collections.abc import Sequence

from junctura.capacity.orders import Batch
from junctura.common.errors import listing
from junctura.report.page import Column, Table
from junctura.report.words import counted, figure
from junctura.studies.capacity import AreaCapacity

MAX_AREAS = 10
MAX_BATCHES = 6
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
        Column("bound", 3),
        Column("best order", 3),
        Column("pairwise", 3),
        Column("random order", 3),
        Column("+/-", 3),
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
            area.random_order_occupancy_margin,
            area.random_order_utilisation,
        )
        for area in compressed[:most]
    ]
    words = (
        "No order beats the bound; +/- is for 95 % confidence. Only the last column holds the "
        "reserve Z_0: it is the figure to hold against the limit."
    )
    if len(compressed) < len(areas):
        words += f" Areas compressed, the most loaded first: {len(compressed):,} of {len(areas):,}."
    elif len(areas) > most:
        words += " --format json has every area."
    return Table(title, columns, rows, words if note else "")


def order_in_words(area: AreaCapacity) -> list[str]:
    """Return a paragraph on an area's best order, if there is any choice of order."""
    batches = area.best_order or ()
    if len({movement for batch in batches for movement in batch.movements}) < 2:
        return []
    words = "; then ".join(map(_batch, batches[:MAX_BATCHES]))
    if len(batches) > MAX_BATCHES:
        words += f"; and {counted(len(batches) - MAX_BATCHES, 'more batch', 'more batches')}"
    return [f"The best order found for {area.kind} {area.name}: {words}."]


def _batch(batch: Batch) -> str:
    if batch.in_turn:
        return f"in turn {listing(batch.movements, most=MAX_TURNS)}"
    each = [f"{figure(n)} of {name}" for name, n in zip(batch.movements, batch.trains, strict=True)]
    return listing(each) + (" side by side" if len(each) > 1 else "")
