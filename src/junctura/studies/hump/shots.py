"""One shot, and the whole range of shots, of one kind of wagon into one track."""

import numpy as np
from msgspec import Struct, structs

from junctura.capacity.headways import Floats
from junctura.common.units import PER_MILLE
from junctura.studies.hump.rolling import REDUCED_GRAVITY_M_S2, Roller, height_of, speed_of

CURVE_POINTS = 41


class Target(Struct, frozen=True, kw_only=True):
    """Which wagon goes where. The names are None where options stand in for a layout."""

    track: str | None = None
    retarder: str | None = None
    roller: str | None = None


class Shot(Target, frozen=True, kw_only=True):
    """Errors are energy heights; each `share` is a part of `error_m` or of the wagons."""

    fill: float | None
    distance_m: float
    resistance_permille: float
    mean_fall_permille: float
    speeds_up: bool
    release_speed_m_s: float
    arrival_speed_m_s: float
    """Without any error. Above the speed aimed for, where the track is too steep for that."""
    error_m: float
    retarder_share: float
    resistance_share: float
    distance_share: float
    required_impact_speed_m_s: float
    allowed_error_m: float
    retarder_accuracy_m_s: float | None
    """The greatest error in the release speed that is safe; None if it does not decide that."""
    short_share: float
    safe_share: float
    hard_share: float
    least_error_m: float
    greatest_error_m: float
    standard_deviation_m: float


class Range(Target, frozen=True, kw_only=True):
    """How far one kind of wagon can be shot into a track, and the curves against distance."""

    longest_shot_m: float
    reaches_end: bool
    """No shot is too long, as far as the track goes."""
    distance_m: tuple[float, ...]
    error_m: tuple[float, ...]
    required_impact_speed_m_s: tuple[float, ...]


def shoot(
    target: Target, roller: Roller, distance_m: float, draws: Floats, fill: float | None = None
) -> Shot:
    at_m = np.array([distance_m])
    roll = roller.rolls(at_m)
    errors_m, release_m_s = roll.errors_m[:, 0].tolist(), speed_of(roll.release_m).item()
    error_m = sum(errors_m)
    shares = [each / error_m if error_m else 0.0 for each in errors_m]
    allowed_m = height_of(roller.aim.impact_speed_m_s) - roll.arrival_m.item()
    left_m = allowed_m - sum(errors_m[1:])
    fall = roller.slope.drop_m(at_m) / distance_m if distance_m else roller.slope.fall_before(at_m)
    return Shot(
        **structs.asdict(target),
        fill=fill,
        distance_m=distance_m,
        resistance_permille=roller.resistance / PER_MILLE,
        mean_fall_permille=fall.item() / PER_MILLE,
        speeds_up=roller.speeds_up(distance_m),
        release_speed_m_s=release_m_s,
        arrival_speed_m_s=speed_of(roll.arrival_m).item(),
        error_m=error_m,
        retarder_share=shares[0],
        resistance_share=shares[1],
        distance_share=shares[2],
        required_impact_speed_m_s=speed_of(roll.hardest_m).item(),
        allowed_error_m=allowed_m,
        retarder_accuracy_m_s=(
            left_m * REDUCED_GRAVITY_M_S2 / release_m_s if release_m_s and left_m >= 0 else None
        ),
        **structs.asdict(roller.outcomes(distance_m, draws)),
    )


def find_range(target: Target, roller: Roller, drawn_m: float) -> Range:
    """Return the longest shot, and the curves from the retarder to `drawn_m`."""
    at_m = np.linspace(0, drawn_m, CURVE_POINTS)
    rolls, longest_m = roller.rolls(at_m), roller.longest_shot_m()
    return Range(
        **structs.asdict(target),
        longest_shot_m=longest_m,
        reaches_end=bool(longest_m == roller.slope.at_m[-1]),
        distance_m=tuple(at_m.tolist()),
        error_m=tuple(rolls.errors_m.sum(axis=0).tolist()),
        required_impact_speed_m_s=tuple(speed_of(rolls.hardest_m).tolist()),
    )
