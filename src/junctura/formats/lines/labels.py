"""Which text of a drawing names which point."""

from collections.abc import Sequence

import shapely
from msgspec import Struct

from junctura.layout.geometry import XY

LABEL_REACH_M = 5.0


class Label(Struct, frozen=True):
    text: str
    at: XY


def labels_beside(places: Sequence[XY], labels: Sequence[Label]) -> dict[int, Label]:
    """Return the label of each place by its index, where each is nearest to the other."""
    if not (places and labels):
        return {}
    points, written = shapely.points(places), shapely.points([label.at for label in labels])
    label_near, place_near = (
        dict(shapely.STRtree(others).query_nearest(own, LABEL_REACH_M).T.tolist())
        for own, others in ((points, written), (written, points))
    )
    return {n: labels[label] for n, label in label_near.items() if place_near.get(label) == n}
