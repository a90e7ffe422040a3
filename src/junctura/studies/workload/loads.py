"""A district's workload, with its crossings as they are and as either kind."""

from collections.abc import Sequence

from msgspec import Struct, structs

from junctura.common.errors import input_error
from junctura.layout.schema.districts import CrossingKind
from junctura.studies.workload.formula import (
    CLASSIC_ACTIONS,
    CLASSIC_C5,
    SEMI_C5,
    Formula,
    c5_of,
)
from junctura.studies.workload.level_crossings import Closure


class Crossing(Struct, frozen=True, kw_only=True):
    """A level crossing. Its trains and closures are known only from a layout."""

    id: str
    district: str | None = None
    kind: CrossingKind
    tracks: int | None
    c5: float
    trains_per_h: float | None = None
    classic: Closure | None = None
    semi: Closure | None = None


class DistrictLoad(Formula, frozen=True, kw_only=True):
    """Workloads are in train movements a day."""

    id: str | None
    c5: float
    workload: float
    classic_workload: float | None
    semi_workload: float | None
    """With every staffed crossing of that kind; None where the table does not cover them."""
    post_ids: tuple[str, ...]
    direction_ids: tuple[str, ...]


class ByTracks(Struct, frozen=True, kw_only=True):
    """A district with one crossing of so many tracks, and a train on each in every closure."""

    tracks: int
    classic_actions: int
    semi_actions: int
    classic_workload: float | None
    semi_workload: float | None


def district_load(
    formula: Formula,
    crossings: Sequence[Crossing],
    name: str | None = None,
    post_ids: Sequence[str] = (),
    direction_ids: Sequence[str] = (),
) -> DistrictLoad:
    staffed = [crossing for crossing in crossings if crossing.kind != "unstaffed"]
    c5 = sum(crossing.c5 for crossing in staffed)
    if (workload := formula.load([c5])) is None:
        whose = f" of district {name}" if name else ""
        message = f"the corrections{whose} leave a factor of {formula.factor(c5):.3g}, and no work"
        fix = "the formula holds only while that is above zero; check the coefficients"
        raise input_error("no-workload", message, fix, element=name or "")
    return DistrictLoad(
        **structs.asdict(formula),
        id=name,
        c5=c5,
        workload=workload,
        classic_workload=formula.load(CLASSIC_C5 for _ in staffed),
        semi_workload=formula.load(c5_of("semi", crossing.tracks) for crossing in staffed),
        post_ids=tuple(post_ids),
        direction_ids=tuple(direction_ids),
    )


def by_tracks(formula: Formula) -> tuple[ByTracks, ...]:
    return tuple(
        ByTracks(
            tracks=tracks,
            classic_actions=CLASSIC_ACTIONS,
            semi_actions=tracks,
            classic_workload=formula.load([CLASSIC_C5]),
            semi_workload=formula.load([c5]),
        )
        for tracks, c5 in SEMI_C5.items()
    )
