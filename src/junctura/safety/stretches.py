"""Kordakov's rule: a haul is divided into stretches that shrink with the gap, two sections each."""

from itertools import accumulate

from msgspec import Struct

from junctura.safety.gaps import SLACK_M

MAX_RANGES = 10_000


class Stretches(Struct, frozen=True):
    """The stretches before trimming. `excess_m` is negative if they never cover the haul."""

    lengths_m: tuple[float, ...]
    excess_m: float


def stretches(
    start_gap_m: float, speed_m_s: float, mismatch_m_s: float, haul_m: float, least_m: float
) -> Stretches:
    """Return the paper's stretches. Where they would never cover the haul, stop under `least_m`.

    >>> [round(each) for each in stretches(900, 3, 0.3375, 2000, 280).lengths_m]
    [809, 727, 654]
    """
    converges = start_gap_m * speed_m_s > mismatch_m_s * haul_m
    lengths_m: list[float] = []
    covered_m = 0.0
    while covered_m < haul_m - SLACK_M and len(lengths_m) < MAX_RANGES:
        length_m = (start_gap_m * speed_m_s - mismatch_m_s * covered_m) / (speed_m_s + mismatch_m_s)
        lengths_m.append(length_m)
        covered_m += length_m
        if length_m < least_m and not converges:
            break
    return Stretches(tuple(lengths_m), covered_m - haul_m)


def trimmed(lengths_m: tuple[float, ...], haul_m: float, least_m: float) -> list[float]:
    """Return stretches that fit the haul, each giving up the same share of its free length.

    One under `least_m` could not hold its two sections, so it is made up to that first.

    >>> trimmed((500, 400, 250), 1050, 300)
    [400.0, 350.0, 300.0]
    """
    kept: list[float] = []
    covered_m = 0.0
    while covered_m < haul_m - SLACK_M and (len(kept) + 1) * least_m <= haul_m + SLACK_M:
        kept.append(max(lengths_m[min(len(kept), len(lengths_m) - 1)], least_m))
        covered_m += kept[-1]
    free_m = covered_m - len(kept) * least_m
    share = max(covered_m - haul_m, 0.0) / free_m if free_m > SLACK_M else 0.0
    return [length_m - share * (length_m - least_m) for length_m in kept]


def section_starts_m(lengths_m: list[float]) -> list[float]:
    """Return the start and the middle of each stretch."""
    halves_m = (length_m / 2 for length_m in lengths_m for _ in range(2))
    return list(accumulate(halves_m, initial=0.0))[:-1]
