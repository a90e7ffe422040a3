"""How many trains each fleet has."""

from collections.abc import Mapping
from heapq import heapify, heapreplace

from junctura.layout.schema.traffic import Fleet


def fleet_sizes(fleets: Mapping[str, Fleet], total: int | None) -> dict[str, int]:
    """Return the trains of each fleet: as stated, or `total` dealt out in the same proportions."""
    if total is None:
        return {name: fleet.trains for name, fleet in fleets.items()}
    sizes = dict.fromkeys(fleets, 0)
    weights = [
        fleet.trains or not any(f.trains for f in fleets.values()) for fleet in fleets.values()
    ]
    # Sainte-Laguë's rule, by which no fleet shrinks as the total grows.
    claims = [
        (-float(weight), n, name)
        for n, (weight, name) in enumerate(zip(weights, fleets, strict=True))
    ]
    heapify(claims)
    for _ in range(total):
        _, n, name = claims[0]
        sizes[name] += 1
        heapreplace(claims, (-weights[n] / (2 * sizes[name] + 1), n, name))
    return sizes
