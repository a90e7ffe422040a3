"""What an option costs: its new track, switches, signals and detectors, and its equipment."""

from msgspec import structs

from junctura.common.errors import Assumption, listing
from junctura.common.ranges import tidy
from junctura.layout.model import Layout
from junctura.motion.scenario import Scenario
from junctura.studies.plan.candidates import cost_of

DEFAULT_PRICES = {"track_per_km": 30.0, "switch": 1.0, "signal": 0.3, "detector": 0.1}
"""Assumed, on the scale of the built-in equipment: interlocking one junction costs 3."""
_KM_M = 1000.0


def cost_between(before: Scenario, after: Scenario, moved_switches: int) -> float:
    """Return the cost of turning one scenario into another. A moved switch costs as a new one."""
    prices = DEFAULT_PRICES | _stated_prices(before.layout)
    had, has = _quantities(before.layout), _quantities(after.layout)
    has["switch"] += moved_switches
    works = sum(price * (has[key] - had[key]) for key, price in prices.items())
    return tidy(works + max(cost_of(after.equipment) - cost_of(before.equipment), 0.0))


def price_assumptions(layout: Layout) -> list[Assumption]:
    stated = _stated_prices(layout)
    assumed = [f"{key} {price:g}" for key, price in DEFAULT_PRICES.items() if key not in stated]
    beside = ", which may not be on the scale of the layout's own `costs`" * bool(stated)
    message = f"Prices of new track are assumed, in relative units{beside}: {listing(assumed)}"
    return [Assumption("default-prices", message)] if assumed else []


def _stated_prices(layout: Layout) -> dict[str, float]:
    prices = structs.asdict(layout.description.costs)
    return {key: price for key, price in prices.items() if price is not None}


def _quantities(layout: Layout) -> dict[str, float]:
    described = layout.description
    return {
        "track_per_km": sum(track.length_m for track in layout.tracks.values()) / _KM_M,
        "switch": sum(node.kind == "switch" for node in described.nodes.values()),
        "signal": len(described.signals),
        "detector": len(described.detectors),
    }
