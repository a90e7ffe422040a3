"""What does equipment, or a rebuild, buy?"""

from collections.abc import Sequence
from functools import partial

from msgspec import Struct

from junctura.capacity import pairwise
from junctura.capacity.explain import Explanation
from junctura.common.errors import listing
from junctura.common.naming import unique
from junctura.common.result import Result
from junctura.layout.model import Layout
from junctura.studies.capacity import AreaCapacity, Capacity, assess_capacity, worst_in_random_order


class VariantCapacity(Struct, frozen=True, kw_only=True):
    """One variant or file. Trains and capacity are its bottleneck's, but for `layout_...`."""

    name: str
    utilisation: float
    trains: float
    tonnes: float
    capacity_trains: float | None
    capacity_tonnes: float | None
    bottleneck: str | None
    random_order_utilisation: float | None
    """The highest of any area."""
    layout_trains: float | None
    layout_tonnes: float | None
    layout_capacity_trains: float | None
    layout_capacity_tonnes: float | None
    period_s: float
    assumed_traffic: bool
    areas: tuple[AreaCapacity, ...]
    working: Explanation | None = None


class Comparison(Result, frozen=True, kw_only=True):
    limit: float
    variants: tuple[VariantCapacity, ...]
    gain: float | None
    """The first utilisation over the last; None if the last carries no trains."""


def compare(
    layout: Layout,
    *others: Layout,
    variants: Sequence[str] = (),
    speed: float | str | None = None,
    interval: float | str | None = None,
    limit: float | str = pairwise.LIMIT,
    explain: bool = False,
    area: str | None = None,
) -> Comparison:
    """Compare the variants of one layout, or several layouts in their default variant.

    `variants` chooses which, and in what order. The other options are those of `assess_capacity`.
    """
    layouts = (layout, *others)
    chosen: Sequence[str | None] = [variants] if isinstance(variants, str) else variants
    chosen = chosen or ([None] if others else layout.variant_names)
    assess = partial(
        assess_capacity, speed=speed, interval=interval, limit=limit, explain=explain, area=area
    )
    results = [assess(each, variant=name) for each in layouts for name in chosen]
    names = unique(f"{r.name} ({r.variant})" if others else r.variant for r in results)
    return side_by_side(listing([each.name for each in layouts]), names, results)


def side_by_side(name: str, names: Sequence[str], results: Sequence[Capacity]) -> Comparison:
    rows = tuple(map(_row, names, results))
    return Comparison(
        name=name,
        limit=results[0].limit,
        variants=rows,
        gain=rows[0].utilisation / rows[-1].utilisation if rows[-1].utilisation else None,
        assumptions=tuple(dict.fromkeys(each for result in results for each in result.assumptions)),
    )


def _row(name: str, result: Capacity) -> VariantCapacity:
    worst = result.areas[0]
    return VariantCapacity(
        name=name,
        utilisation=worst.utilisation,
        trains=worst.trains,
        tonnes=worst.tonnes,
        capacity_trains=worst.capacity_trains,
        capacity_tonnes=worst.capacity_tonnes,
        bottleneck=result.bottleneck,
        random_order_utilisation=worst_in_random_order(result.areas).random_order_utilisation,
        layout_trains=result.layout_trains,
        layout_tonnes=result.layout_tonnes,
        layout_capacity_trains=result.layout_capacity_trains,
        layout_capacity_tonnes=result.layout_capacity_tonnes,
        period_s=result.period_s,
        assumed_traffic=result.assumed_traffic,
        areas=result.areas,
        working=result.working,
    )
