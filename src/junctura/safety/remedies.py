"""The largest spreads that keep the gap, and what would restore a gap that runs out."""

import math
from collections.abc import Callable

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from junctura.common.units import HOUR_S, TONNE_KG
from junctura.layout.schema.haulage import MAX_LOAD_SPREAD, MAX_WHEEL_SPREAD
from junctura.motion.forces import StalledError
from junctura.safety.braking import stopping
from junctura.safety.gaps import SLACK_M, SectionRoom, TrainPair, chase
from junctura.safety.hauls import Haul
from junctura.safety.pairs import Stock

MAX_PAYLOAD_FACTOR = 4.0
"""The largest factor on a train's payload that is tried."""
_HEAVIER_STEP = 0.25
# The steps in which the answers are given.
_MISMATCH_STEP_M_S = 0.001
_LOAD_SPREAD_STEP = 0.005
_WHEEL_SPREAD_STEP = 0.001
_COMPOUNDING_STEP = 0.01
_PAYLOAD_STEP = 0.01


class Bearable(Struct, frozen=True, kw_only=True):
    """The largest value of each that keeps the gap, all else equal. None if even 0 does not."""

    load_spread: float | None = None
    wheel_spread: float | None = None
    mismatch_m_s: float | None = None


class Remedies(Struct, frozen=True, kw_only=True):
    """Each of these restores the gap by itself. None where it cannot."""

    compounding: float | None
    payload_t: float | None
    """Of a train that is longer and heavier in proportion, and runs that much more seldom."""
    longest_haul_m: float | None
    least_interval_s: float
    highest_throughput_t_per_h: float | None


class HaulTrial(Struct, frozen=True):
    """A haul and its own two trains. `braking_margin` is None where the distance is given."""

    haul: Haul
    stock: Stock
    interval_s: float
    room: SectionRoom
    braking_margin: float | None

    def spare_m(self) -> float:
        """Return the least gap less the one needed; minus infinity if the haul cannot be run."""
        try:
            spread = self.stock.spread_on(self.haul)
        except StalledError:
            return -math.inf
        room = self.room
        if self.braking_margin is not None:
            stop = stopping(self.haul, self.stock.consist(1, 0), spread.top_speed_m_s)
            braking_m = stop.distance_m * (1 + self.braking_margin)
            room = replace(room, braking_m=max(room.braking_m, braking_m))
        if room.spacing_m > self.haul.length_m:
            return -math.inf
        return chase(spread.slow, spread.fast, self.interval_s).least_gap_m() - room.gap_m + SLACK_M

    def spare_with_m(self, **changes: object) -> float:
        return replace(self, stock=replace(self.stock, **changes)).spare_m()

    def spare_heavier_m(self, times: float) -> float:
        room = replace(self.room, train_m=self.room.train_m * times)
        heavier = replace(self, room=room, interval_s=self.interval_s * times)
        return heavier.spare_with_m(trailing_kg=self.stock.trailing_kg * times)


def bearable(trial: HaulTrial) -> Bearable:
    def most(name: str, highest: float, step: float) -> float | None:
        return _boundary(lambda value: trial.spare_with_m(**{name: value}), 0.0, highest, step)

    if trial.stock.mismatch_m_s is not None:
        speed_m_s = trial.haul.train.speed_m_s
        return Bearable(mismatch_m_s=most("mismatch_m_s", speed_m_s, _MISMATCH_STEP_M_S))
    return Bearable(
        load_spread=most("load_spread", MAX_LOAD_SPREAD, _LOAD_SPREAD_STEP),
        wheel_spread=most("wheel_spread", MAX_WHEEL_SPREAD, _WHEEL_SPREAD_STEP),
    )


def remedies(trial: HaulTrial, closest: TrainPair, throughput_kg_s: float) -> Remedies:
    """Return the remedies for a haul. `closest` also knows the followers of other hauls."""
    gap_m, payload_kg = trial.room.gap_m, trial.haul.train.payload_kg
    interval_s = math.ceil(trial.interval_s + closest.time_short_s(gap_m))
    longest_m = closest.runs_out_m(gap_m) or 0.0
    throughput_t_per_h = throughput_kg_s * trial.interval_s / interval_s * HOUR_S / TONNE_KG
    # The drive and the train can be tried only where the haul's own trains are the trouble.
    own = trial.spare_m() < 0
    times = _least_heavier(trial) if own and payload_kg else None
    return Remedies(
        compounding=_least_compounding(trial) if own and trial.stock.mismatch_m_s is None else None,
        payload_t=times and times * payload_kg / TONNE_KG,
        longest_haul_m=math.floor(longest_m) if longest_m >= trial.room.spacing_m else None,
        least_interval_s=interval_s,
        highest_throughput_t_per_h=math.floor(throughput_t_per_h) or None,
    )


def _least_compounding(trial: HaulTrial) -> float | None:
    if not (plate := trial.stock.locomotive) or trial.haul.train.tractive_effort:
        return None

    def spare_m(share: float) -> float:
        return trial.spare_with_m(locomotive=replace(plate, compounding=share))

    return _boundary(spare_m, 1.0, plate.compounding, _COMPOUNDING_STEP)


def _least_heavier(trial: HaulTrial) -> float | None:
    # Too heavy a train fails again, so look for one that works before closing in.
    tried = np.arange(1 + _HEAVIER_STEP, MAX_PAYLOAD_FACTOR + _HEAVIER_STEP, _HEAVIER_STEP).tolist()
    times = next((each for each in tried if trial.spare_heavier_m(each) >= 0), None)
    return times and _boundary(trial.spare_heavier_m, times, times - _HEAVIER_STEP, _PAYLOAD_STEP)


def _boundary(
    spare_m: Callable[[float], float], good: float, bad: float, step: float
) -> float | None:
    """Return the multiple of `step` nearest to `bad` that keeps the gap; None if `good` does not.

    Each trial runs four trains over the haul, so the next is aimed by the gaps found so far.
    """
    if (lost_m := spare_m(bad)) >= 0:
        return bad
    if (kept_m := spare_m(good)) < 0:
        return None
    kept, lost = round(good / step), round(bad / step)
    while (steps := abs(lost - kept)) > 1:
        share = kept_m / (kept_m - lost_m) if math.isfinite(kept_m - lost_m) else 0.5
        middle = kept + min(max(round(share * steps), 1), steps - 1) * (1 if lost > kept else -1)
        # Halving the value at the end that stays (the Illinois method) speeds up convergence.
        if (found_m := spare_m(middle * step)) >= 0:
            kept, kept_m, lost_m = middle, found_m, lost_m / 2
        else:
            lost, lost_m, kept_m = middle, found_m, kept_m / 2
    return round(kept * step, 9)
