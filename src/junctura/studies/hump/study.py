"""How hard do wagons hit, when a retarder shoots them into a classification track?"""

from collections.abc import Mapping, Sequence

import numpy as np
from msgspec import structs

from junctura.capacity.headways import Floats
from junctura.common.errors import Assumption, input_error
from junctura.common.options import Given, Settings, refuse_unused
from junctura.common.result import Result
from junctura.layout.model import Layout
from junctura.layout.schema.fields import DISTANCE, GRADIENT, LENGTH, SPEED
from junctura.layout.schema.hump import FILL, RESISTANCE, WAGON_SPEED, Hump
from junctura.studies.hump.rolling import REDUCED_GRAVITY_M_S2, Aim, Roller, Slope, height_of
from junctura.studies.hump.shots import Range, Shot, Target, find_range, shoot
from junctura.studies.hump.tracks import find_classification_tracks

ROLLERS = {"good": 0.002, "bad": 0.0045}
FILLS = (0.0, 0.25, 0.5, 0.75)
WAGONS = 100_000
MAX_WAGONS = 5_000_000
ENDLESS_TRACK_M = 100_000.0
"""How far the longest shot is looked for, where no layout ends the track."""


class Shooting(Result, frozen=True, kw_only=True):
    """Every shot. The figures before `shots` are those of the one that hits hardest."""

    variant: str | None
    """None for the track as drawn."""
    release_speed_m_s: float
    error_m: float
    required_impact_speed_m_s: float
    allowed_impact_speed_m_s: float
    allowed_error_m: float
    retarder_accuracy_m_s: float | None
    longest_shot_m: float
    """On that shot's track, for its kind of wagon."""
    shots: tuple[Shot, ...]
    ranges: tuple[Range, ...]


def assess_hump(
    layout: Layout | None = None,
    *,
    distance: Given = None,
    resistance: Given = None,
    fall: Given = None,
    fill: Sequence[float | str] | float | str = (),
    arrival_speed: Given = None,
    impact_speed: Given = None,
    speed_error: Given = None,
    resistance_error: Given = None,
    distance_error: Given = None,
    variant: str | None = None,
    wagons: int = WAGONS,
    seed: int = 0,
) -> Shooting:
    """Return the release speed, stopping error and impact speed of wagons from the last retarder.

    An argument overrides the layout's value. Any quantity may also be text with a unit.

    Args:
        layout: A layout with retarders. Without one, give `distance`, `resistance` and `fall`.
        distance: From the retarder to the target, in m.
        resistance: The wagon's rolling resistance, in ‰.
        fall: The track's falling gradient, in ‰; negative if it rises.
        fill: How full the layout's tracks are, as one or more shares of 1.
        arrival_speed: The speed aimed for at the target, in km/h: 0 by default.
        impact_speed: The highest impact speed allowed, in km/h: "1.4 m/s" by default.
        speed_error: The retarder's accuracy, in km/h: "0.5 m/s" by default.
        resistance_error: The uncertainty of the resistance, in ‰: 0.1 by default.
        distance_error: The uncertainty of the free track length, in m: 0 by default.
        variant: A variant whose changes are made first. By default, the layout as drawn.
        wagons: The number of wagons in the Monte Carlo run.
        seed: The same seed gives the same wagons.

    Returns:
        All `shots`, and the figures of the hardest, with speeds in m/s and distances in m.

    >>> round(assess_hump(distance=400, resistance=2.5, fall=1.5).required_impact_speed_m_s, 3)
    1.86
    """
    if layout and variant:
        layout = layout.as_in(variant)
    stated, settings = layout.description.hump if layout else Hump(), Settings()
    read = settings.read
    aim = Aim(
        arrival_speed_m_s=read(
            "arrival-speed", WAGON_SPEED, arrival_speed, stated.arrival_speed_m_s, default="0 m/s"
        ),
        impact_speed_m_s=read(
            "impact-speed", SPEED, impact_speed, stated.impact_speed_m_s, default="1.4 m/s"
        ),
        speed_error_m_s=read(
            "speed-error", WAGON_SPEED, speed_error, stated.speed_error_m_s, default="0.5 m/s"
        ),
        resistance_error=read(
            "resistance-error",
            RESISTANCE,
            resistance_error,
            stated.resistance_error,
            default="0.1 ‰",
        ),
        distance_error_m=read(
            "distance-error", DISTANCE, distance_error, stated.distance_error_m, default="0 m"
        ),
    )
    draws = _draws(wagons, seed)
    assumptions = settings.assumptions("as in the paper on target shooting")
    if layout is None:
        refuse_unused("needs a layout file", fill=fill, variant=variant)
        distance_m = read("distance", LENGTH, distance)
        shots, ranges = _shoot_once(
            distance_m,
            read("resistance", RESISTANCE, resistance),
            read("fall", GRADIENT, fall),
            aim,
            draws,
        )
    else:
        refuse_unused("is taken from the layout", distance=distance, fall=fall)
        rollers = _rollers(stated, resistance, assumptions)
        levels = [fill] if isinstance(fill, float | int | str) else fill
        fills = [FILL.option("fill", each) for each in levels] or stated.fill or FILLS
        shots, ranges = _shoot_yard(layout, rollers, fills, aim, speed_error is None, draws)
        message = "Tracks fill from their far end; curves and switches add no resistance"
        assumptions.append(Assumption("hump-tracks", message))
    worst = hardest(shots)
    return Shooting(
        name=layout.name if layout else "",
        variant=variant,
        release_speed_m_s=worst.release_speed_m_s,
        error_m=worst.error_m,
        required_impact_speed_m_s=worst.required_impact_speed_m_s,
        allowed_impact_speed_m_s=aim.impact_speed_m_s,
        allowed_error_m=worst.allowed_error_m,
        retarder_accuracy_m_s=worst.retarder_accuracy_m_s,
        longest_shot_m=range_of(worst, ranges).longest_shot_m,
        shots=tuple(shots),
        ranges=tuple(ranges),
        assumptions=(*assumptions, *_method(aim, wagons, seed)),
    )


def hardest(shots: Sequence[Shot]) -> Shot:
    return max(shots, key=lambda shot: shot.required_impact_speed_m_s)


def range_of(shot: Shot, ranges: Sequence[Range]) -> Range:
    target = (shot.track, shot.retarder, shot.roller)
    return next(each for each in ranges if (each.track, each.retarder, each.roller) == target)


def _draws(wagons: int, seed: int) -> Floats:
    """Every shot rolls the same wagons, so that two shots differ by their track alone."""
    if not 1 <= wagons <= MAX_WAGONS:
        message = f"wagons '{wagons}' must be from 1 to {MAX_WAGONS:,}"
        raise input_error("bad-option", message, element="wagons")
    if seed < 0:
        raise input_error("bad-option", f"seed '{seed}' cannot be negative", element="seed")
    return np.random.default_rng(seed).uniform(-1, 1, (3, wagons))


def _rollers(stated: Hump, resistance: Given, assumptions: list[Assumption]) -> Mapping[str, float]:
    if resistance is not None:
        return {"given": RESISTANCE.option("resistance", resistance)}
    if not stated.rollers:
        each = (f"{RESISTANCE.show(value)} for a {name} roller" for name, value in ROLLERS.items())
        message = f"The layout states no `rollers`, so the resistance is {' and '.join(each)}"
        assumptions.append(Assumption("default-rollers", message))
    return stated.rollers or ROLLERS


def _shoot_once(
    distance_m: float, resistance: float, fall: float, aim: Aim, draws: Floats
) -> tuple[list[Shot], list[Range]]:
    slope = Slope(np.array([0, max(distance_m, ENDLESS_TRACK_M)]), np.array([fall]))
    roller = Roller(slope, resistance, aim)
    return [shoot(Target(), roller, distance_m, draws)], [find_range(Target(), roller, distance_m)]


def _shoot_yard(
    layout: Layout,
    rollers: Mapping[str, float],
    fills: Sequence[float],
    aim: Aim,
    own_errors: bool,
    draws: Floats,
) -> tuple[list[Shot], list[Range]]:
    """With `own_errors`, a retarder that states its accuracy has that one."""
    shots, ranges = [], []
    for track in find_classification_tracks(layout):
        own_m_s = layout.description.retarders[track.retarder].speed_error_m_s
        uses_own = own_errors and own_m_s is not None
        track_aim = structs.replace(aim, speed_error_m_s=own_m_s) if uses_own else aim
        for name, resistance in rollers.items():
            target = Target(track=track.id, retarder=track.retarder, roller=name)
            roller = Roller(track.slope, resistance, track_aim)
            shots += [shoot(target, roller, track.distance_m(f), draws, f) for f in fills]
            ranges.append(find_range(target, roller, track.distance_m(0)))
    return shots, ranges


def _method(aim: Aim, wagons: int, seed: int) -> list[Assumption]:
    linear = (
        f"Errors add in energy height to first order, with g' = {REDUCED_GRAVITY_M_S2} m/s2; "
        f"the square of the speed error would add {height_of(aim.speed_error_m_s):.3f} m"
    )
    uniform = (
        f"The shares are of {wagons:,} wagons (seed {seed}), with each error independent and "
        f"uniform within its bounds"
    )
    return [Assumption("first-order", linear), Assumption("monte-carlo", uniform)]
