"""How much work has a dispatcher, and what do level crossings add to it?"""

import re
from collections.abc import Mapping, Sequence
from typing import get_args

from msgspec import structs

from junctura.common.errors import Assumption, input_error
from junctura.common.options import Given, Settings, refuse_unused
from junctura.common.result import Result
from junctura.common.units import HOUR_S
from junctura.common.working_day import DAY_S
from junctura.layout.document import plain_word
from junctura.layout.model import Layout
from junctura.layout.schema.districts import CORRECTION, CrossingKind, District
from junctura.layout.schema.fields import AMOUNT, DISTANCE, DURATION, PERIOD
from junctura.motion.demand import Demand
from junctura.motion.scenario import prepare
from junctura.studies.workload.counts import DistrictCounts
from junctura.studies.workload.formula import ADVANTAGE_ENDS, TABLE_COVERS, Formula, c5_of
from junctura.studies.workload.level_crossings import Barriers
from junctura.studies.workload.loads import (
    ByTracks,
    Crossing,
    DistrictLoad,
    by_tracks,
    district_load,
)

_WORKING_DAY = structs.replace(PERIOD, least=HOUR_S, most=DAY_S)
_KINDS: Mapping[str, CrossingKind] = {kind: kind for kind in get_args(CrossingKind)}
_COUNT = structs.replace(AMOUNT, positive=True)


class Workload(Result, frozen=True, kw_only=True):
    """Every district, the busiest first. `workload` and `by_tracks` are that one's."""

    variant: str | None
    """None without a layout."""
    workload: float
    advantage_ends_tracks: int
    """The fewest tracks at which a crossing that opens by itself saves no work."""
    districts: tuple[DistrictLoad, ...]
    crossings: tuple[Crossing, ...]
    by_tracks: tuple[ByTracks, ...]


def assess_workload(
    layout: Layout | None = None,
    *,
    base: Given = None,
    directions: int | None = None,
    posts: int | None = None,
    c1: Given = None,
    c2: Given = None,
    c3: Given = None,
    c4: Given = None,
    crossing: Sequence[str] | str = (),
    variant: str | None = None,
    working_day: Given = None,
    station_length: Given = None,
    lowering_time: Given = None,
    raising_time: Given = None,
    reaction_time: Given = None,
) -> Workload:
    """Return a dispatcher's workload, and how level crossings change it.

    With a layout, an argument replaces the counted figure in every district. Any quantity may also
    be text with a unit.

    Args:
        layout: A layout with traffic. Without one, give `base`.
        base: Train movements a day, over all operating posts.
        directions: The number of neighbouring posts: 2 by default.
        posts: The number of operating posts controlled: 1 by default.
        c1: The share added for each direction over two: 0.4 by default.
        c2: The share added for each post over one: 0.05 by default.
        c3: A further correction: 0 by default.
        c4: Another correction: 0 by default.
        crossing: Without a layout, the staffed level crossings, each "classic" or "semi:TRACKS".
        variant: The name of a variant: by default `equipped`, or else the last.
        working_day: How long the layout's traffic runs each day, such as "18 h".
        station_length: Junctions closer than this are one post, in m: 1500 by default.
        lowering_time: To warn and to lower the barriers, in s: 20 by default.
        raising_time: To raise the barriers, in s: 10 by default.
        reaction_time: Until staff open a classic crossing, in s: 20 by default.

    Returns:
        The `workload` of the busiest district in train movements a day, all `districts`, and how
        long each of the `crossings` is closed.

    >>> round(assess_workload(base=500, directions=4, posts=2, crossing="classic").workload)
    950
    """
    given: dict[str, Given] = {"base": base, "directions": directions, "posts": posts}
    given |= {"c1": c1, "c2": c2, "c3": c3, "c4": c4}
    written = (crossing,) if isinstance(crossing, str) else tuple(crossing)
    settings, assumptions = Settings(), list[Assumption]()
    if layout is None:
        refuse_unused(
            "needs a layout file",
            variant=variant,
            working_day=working_day,
            station_length=station_length,
            lowering_time=lowering_time,
            raising_time=raising_time,
            reaction_time=reaction_time,
        )
        crossings = [_read_crossing(str(n), text) for n, text in enumerate(written, 1)]
        districts = [district_load(_formula(settings, given, District()), crossings)]
    else:
        refuse_unused("is taken from the layout", crossing=written)
        scenario = prepare(layout, variant)
        station_m = settings.read("station-length", DISTANCE, station_length, default="1500 m")
        counts = DistrictCounts(scenario, station_m)
        barriers = Barriers(
            settings.read("lowering-time", DURATION, lowering_time, default="20 s"),
            settings.read("raising-time", DURATION, raising_time, default="10 s"),
            settings.read("reaction-time", DURATION, reaction_time, default="20 s"),
        )
        crossings = counts.crossings(barriers)
        day_s = _working_day_s(settings, working_day, Demand.on(scenario).day_s)
        districts = [
            district_load(
                _formula(settings, given, counts.counted(control, day_s)),
                [each for each in crossings if each.district == control.id],
                control.id,
                control.posts,
                counts.posts.neighbours(control.posts),
            )
            for control in counts.controls
        ]
        assumptions = [*counts.assumptions(), *scenario.assumptions]
    districts.sort(key=lambda district: -district.workload)
    return Workload(
        name=layout.name if layout else "",
        variant=scenario.variant if layout else None,
        workload=districts[0].workload,
        advantage_ends_tracks=ADVANTAGE_ENDS,
        districts=tuple(districts),
        crossings=tuple(crossings),
        by_tracks=by_tracks(districts[0]),
        assumptions=(*settings.assumptions("assumed"), *assumptions),
    )


def _formula(settings: Settings, given: Mapping[str, Given], stated: District) -> Formula:
    """The defaults of C1 to C4 are those of the paper's example."""
    read = settings.read

    def count(name: str, counted: int | None, default: str) -> int:
        number = read(name, _COUNT, given[name], counted, default=default)
        if number != int(number):
            raise input_error(
                "bad-option", f"{name} '{number}' must be a whole number", element=name
            )
        return int(number)

    return Formula(
        base=read("base", AMOUNT, given["base"], stated.movements),
        directions=count("directions", stated.directions, "2"),
        posts=count("posts", stated.posts, "1"),
        c1=read("c1", AMOUNT, given["c1"], stated.c1, default="0.4"),
        c2=read("c2", AMOUNT, given["c2"], stated.c2, default="0.05"),
        c3=read("c3", CORRECTION, given["c3"], stated.c3, default="0"),
        c4=read("c4", CORRECTION, given["c4"], stated.c4, default="0"),
    )


def _read_crossing(name: str, text: str) -> Crossing:
    word, colon, count = (part.strip() for part in text.partition(":"))
    kind = _KINDS.get(plain_word(word))
    counted = re.fullmatch("0*[1-9][0-9]{0,8}", count)
    if kind is None or (not counted and (colon or kind == "semi")):
        fix = "write classic, or semi:TRACKS for one that opens by itself, such as semi:2"
        raise input_error(
            "bad-option", f"crossing '{text}' is not understood", fix, element="crossing"
        )
    tracks = int(count) if counted else None
    if (c5 := c5_of(kind, tracks)) is None:
        message = f"crossing '{text}' has too many tracks: {TABLE_COVERS}"
        raise input_error("too-many-tracks", message, "make it classic", element="crossing")
    return Crossing(id=name, kind=kind, tracks=tracks, c5=c5)


def _working_day_s(settings: Settings, given: Given, day_s: float) -> float:
    return settings.read("working-day", _WORKING_DAY, given, default=f"{day_s / HOUR_S:.12g} h")
