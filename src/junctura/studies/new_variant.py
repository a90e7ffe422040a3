"""Writing the equipment that a study advises into the layout, as a variant."""

from typing import Any

from msgspec import structs

from junctura.common.ranges import tidy
from junctura.common.units import KM_H
from junctura.layout.document import Document
from junctura.layout.model import Layout, build_layout
from junctura.layout.overlay import overlay
from junctura.layout.schema.variants import CHANGEABLE_PARTS
from junctura.motion.scenario import Scenario

BARE = "none"


def with_variant(layout: Layout, name: str, chosen: Scenario, demand: float = 1.0) -> Layout:
    """Return the layout with a variant that is the chosen scenario, beside those that it had."""
    _, start = layout.variant(chosen.variant)
    kinds = zip(chosen.areas.areas, chosen.equipment, strict=True)
    variant: dict[str, Any] = {
        "equipment": BARE,
        "areas": {area.id: kind.name for area, kind in kinds if kind.name != BARE},
        "speed": chosen.speed_m_s and tidy(chosen.speed_m_s / KM_H),
        **{part: getattr(start, part) for part in CHANGEABLE_PARTS},
    }
    variants = {name: _stated(variant)}
    if not layout.description.variants:
        variants = default_variants_data(layout) | variants
    elif name in layout.description.variants:
        layout = layout.changed({"variants": {name: None}})
    document = overlay(layout.document, Document({"variants": variants}))
    if demand != 1 and (flows := chosen.layout.description.traffic.flows):
        scaled = {key: {"trains": tidy(flow.trains_at(demand))} for key, flow in flows.items()}
        changes = {"variants": {name: {"traffic": {"flows": scaled}}}}
        document = overlay(document, Document(changes))
    return build_layout(document)


def default_variants_data(layout: Layout) -> dict[str, dict[str, Any]]:
    """Return the variants of a layout that states none, as a file would state them."""
    return {key: _stated(structs.asdict(v)) for key, v in layout.default_variants.items()}


def _stated(variant: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in variant.items() if value}
