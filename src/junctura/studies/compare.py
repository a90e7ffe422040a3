"""How much capacity does equipment, or a rebuild, add?"""

from collections.abc import Sequence
from functools import partial
from typing import Literal

from msgspec import Struct, structs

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
    layout_capacity_method: Literal["pairwise", "simulation"] | None
    layout_capacity_checked: bool
    pairwise_capacity_trains: float | None
    pairwise_capacity_tonnes: float | None
    limiting_area: str | None
    period_s: float
    assumed_traffic: bool
    areas: tuple[AreaCapacity, ...]
    working: Explanation | None = None


class Comparison(Result, frozen=True, kw_only=True):
    limit: float
    variants: tuple[VariantCapacity, ...]
    gain: float | None
    """The first utilisation over the last; None if the last carries no trains."""
    layout_gain: float | None
    """The last one's whole capacity over the first one's: in tonnes an hour, or else in trains."""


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
    """Compare the capacity of a layout's variants, or of several layouts.

    Any quantity may also be text with a unit.

    Args:
        layout: The layout.
        *others: More layouts to compare it with.
        variants: The variants to compare, in order. By default all those of a single layout, or the
            default variant of each of several.
        speed: Replaces every train's top speed, in km/h.
        interval: Replaces every blocking time, in s, to follow a calculation by hand.
        limit: The highest utilisation allowed, as a share of 1.
        explain: Add the calculation for the bottleneck, as `working`.
        area: Add the calculation for the area that holds this element instead.

    Returns:
        The `variants` side by side. `gain` is the first one's utilisation over the last one's, and
        `layout_gain` the last one's whole capacity over the first one's.

    Seweryn's utilisations for this junction are 1.052 unequipped and 0.42 equipped:

    >>> import junctura
    >>> junction = junctura.example("cross-cut-junction")
    >>> round(junctura.compare(junction).gain, 1)
    2.5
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
        layout_gain=layout_gain(rows[0], rows[-1]),
        assumptions=tuple(dict.fromkeys(each for result in results for each in result.assumptions)),
    )


def layout_gain(
    first: VariantCapacity | Capacity, last: VariantCapacity | Capacity
) -> float | None:
    """Return one whole capacity over another: in tonnes an hour, or else in trains."""
    for key in ("layout_capacity_tonnes", "layout_capacity_trains"):
        before, after = getattr(first, key), getattr(last, key)
        if before and after:
            return float(after / last.period_s / (before / first.period_s))
    return None


def _row(name: str, result: Capacity) -> VariantCapacity:
    """Take each field from the whole result where it has one, and else from its bottleneck."""
    worst = structs.asdict(result.areas[0]) | structs.asdict(result)
    worst["name"] = name
    worst["random_order_utilisation"] = worst_in_random_order(result.areas).random_order_utilisation
    return VariantCapacity(**{key: worst[key] for key in VariantCapacity.__struct_fields__})
