"""The workload of a dispatcher with level crossings, after Gołębiewski and Ukleja."""

from collections.abc import Iterable

from msgspec import Struct

from junctura.layout.schema.districts import CrossingKind

CLASSIC_C5 = 0.05
SEMI_C5 = {1: -0.05, 2: 0.05, 3: 0.10, 4: 0.15, 5: 0.20}
"""By the number of tracks at a crossing that opens by itself."""
TABLE_COVERS = f"the table for crossings that open by themselves covers 1 to {max(SEMI_C5)} tracks"
CLASSIC_ACTIONS = 2
"""Closing and opening. At the other kind, a closure takes one action for each train."""
ADVANTAGE_ENDS = min(tracks for tracks, c5 in SEMI_C5.items() if c5 >= CLASSIC_C5)
"""The fewest tracks at which opening by itself no longer lessens the workload."""


class Formula(Struct, frozen=True, kw_only=True):
    """`base` is OC, in train movements a day."""

    base: float
    directions: int
    posts: int
    c1: float
    c2: float
    c3: float
    c4: float

    def factor(self, crossings_c5: float) -> float:
        spread = (self.directions - 2) * self.c1 + (self.posts - 1) * self.c2
        return 1 + spread + self.c3 + self.c4 + crossings_c5

    def load(self, c5: Iterable[float | None]) -> float | None:
        """Return OC′; None if a C5 is unknown, or they leave no work at all.

        >>> paper = Formula(base=500, directions=4, posts=2, c1=0.4, c2=0.05, c3=0, c4=0)
        >>> round(paper.load([CLASSIC_C5]))
        950
        """
        values = list(c5)
        factor = self.factor(sum(filter(None, values)))
        return None if None in values or factor <= 0 else self.base * factor


def c5_of(kind: CrossingKind, tracks: int | None) -> float | None:
    """Return a crossing's coefficient; None where the table has none."""
    if kind == "semi":
        return SEMI_C5.get(tracks or 0)
    return CLASSIC_C5 if kind == "classic" else 0.0
