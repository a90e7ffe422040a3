"""The search for the fewest locomotives. On crowded track, one more may haul less."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement

from junctura.simulation.fleets import fleet_sizes
from junctura.simulation.simulate import MAX_FLEET
from junctura.studies.fleet.trials import PROMISING, Split, Trial, Trials

MIN_GAIN_SHARE = 0.15
"""A further locomotive helps if it adds this share of what the average one hauls."""
MAX_STEPS_WITHOUT_GAIN = 3
"""The fleet stops growing after this many increases in a row that haul no more."""
MIN_OTHER_FLOW_SHARE = 0.5
"""The search stops if a flow outside the fleets gets less than this share of its plan."""
GROWTH_SHARE = 0.1
"""A large fleet grows by this share at each step."""
MAX_SPLITS = 40
"""If a number of locomotives can be split in more ways, only the likeliest are tried."""
NEAR_PLAN_SHARE = 0.85
"""Other splits of the same fleet size are tried if one split runs this share of the plan."""
NEAR_BEST_SHARE = 0.99
"""Where no fleet is enough, the answer is the least that hauls this share of the most."""


class FleetSearch:
    """Grows the fleet where it is shortest until it meets the plan, then tries to do with less."""

    def __init__(self, trials: Trials, report: Callable[[float], None]) -> None:
        self._trials, self._report = trials, report
        self.is_exhaustive = True
        """False where some split of one locomotive fewer was not tried."""

    def fewest(self) -> Trial:
        """Return the least fleet that meets the plan; or else the least that comes nearest."""
        found = next((each for each in self.grow(self._trials.judge) if each.meets_plan), None)
        for near in [] if found else self.best_by_size():
            if near.share >= NEAR_PLAN_SHARE and (found := self._any_split(near.locomotives, near)):
                break
        if found:
            return self._reduced(found)
        best = self.best_by_size()
        enough = NEAR_BEST_SHARE * max(each.share for each in best)
        return self._trials.whole(next(each for each in best if each.share >= enough).split)

    def fewest_pooled(self, found: Trial) -> int | None:
        """Return a smaller fleet than `found` that is enough if locomotives change rounds."""
        trials, busy = self._trials, self._trials.busy_rounds
        for near in self.best_by_size() if len(busy) > 1 else ():
            if found.meets_plan and near.locomotives >= found.locomotives:
                break
            if near.tonnes >= trials.scenario.tonnes:
                shares = trials.round_shares(near)
                rich = max((n for n in busy if near.split[n]), key=shares.__getitem__)
                for needy in (n for n in busy if shares[n] < 1 and n != rich):
                    trials.estimate(_changed(near.split, {rich: -1, needy: 1}))
                if trials.blended_share(near.locomotives) >= 1:
                    return near.locomotives
        return None

    def grow(self, run: Callable[[Split], Trial]) -> Iterator[Trial]:
        """Yield the best split found for ever more locomotives, for as long as they help."""
        busy = self._trials.busy_rounds
        trial = run(tuple(int(n in busy) for n in range(len(self._trials.fleets))))
        share, tonnes, fruitless = 0.0, 0.0, 0
        while not trial.blockage and trial.locomotives < MAX_FLEET:
            yield trial
            gain = 1 + MIN_GAIN_SHARE / trial.locomotives
            helps = trial.share > share * gain or trial.tonnes > tonnes * gain
            fruitless = 0 if helps else fruitless + 1
            if fruitless >= MAX_STEPS_WITHOUT_GAIN or self.shuts_out_others(trial):
                return
            share, tonnes = max(share, trial.share), max(tonnes, trial.tonnes)
            self._report(share)
            trial = self._balanced(self._larger(trial, run), run)

    def best_by_size(self) -> list[Trial]:
        """Return the best split that was tried for each number of locomotives, fewest first."""
        trials = sorted(
            self._trials.made.values(), key=lambda t: (t.locomotives, t.meets_plan, t.share)
        )
        return list({trial.locomotives: trial for trial in trials}.values())

    def shuts_out_others(self, trial: Trial) -> bool:
        """Tell whether the fleets leave hardly any paths for some flow outside them."""
        return trial.share < min(MIN_OTHER_FLOW_SHARE, *self._trials.round_shares(trial))

    def _larger(self, trial: Trial, run: Callable[[Split], Trial]) -> Trial:
        """Add locomotives to the rounds that are furthest behind; just one, if room is short."""
        shares, split = self._trials.round_shares(trial), list(trial.split)
        busy = self._trials.busy_rounds
        for _ in range(math.ceil(GROWTH_SHARE * trial.locomotives)):
            split[min(busy, key=lambda n: shares[n] * split[n] / trial.split[n])] += 1
        if (larger := run(tuple(split))).blockage:
            return run(_changed(trial.split, {min(busy, key=shares.__getitem__): 1}))
        return larger

    def _balanced(self, trial: Trial, run: Callable[[Split], Trial]) -> Trial:
        """Move locomotives to the round that is furthest behind, from one that can spare them."""
        while not (trial.meets_plan or trial.blockage):
            shares, split = self._trials.round_shares(trial), trial.split
            needy = min(self._trials.busy_rounds, key=shares.__getitem__)
            left = {n: shares[n] * (1 - 1 / size) for n, size in enumerate(split) if size > 1}
            left.pop(needy, None)
            rich = max(left, key=left.__getitem__, default=None)
            if rich is None or left[rich] < PROMISING * trial.share:
                break
            if (moved := run(_changed(split, {rich: -1, needy: 1}))).share <= trial.share:
                break
            trial = moved
        return trial

    def _reduced(self, found: Trial) -> Trial:
        near = found
        for total in range(found.locomotives - 1, 0, -1):
            found = self._any_split(total, near, is_proof=near is found) or found
            near = next((t for t in self.best_by_size() if t.locomotives == total), found)
            if near.locomotives != total or near.share < PROMISING:
                break
        # Of equals, the split that `simulate --fleet` makes is the easiest to check.
        proportional = self._trials.judge(self._proportional_split(found.locomotives))
        return proportional if proportional.meets_plan else found

    def _any_split(self, total: int, near: Trial, *, is_proof: bool = False) -> Trial | None:
        """Return a split of so many locomotives that meets the plan, trying those `near` first."""
        least, busy = self._trials.least_split, self._trials.busy_rounds
        if (spare := total - sum(least)) < 0:
            self.is_exhaustive |= is_proof
            return None
        is_small = math.comb(spare + len(busy) - 1, spare) <= MAX_SPLITS
        self.is_exhaustive = is_small if is_proof else self.is_exhaustive
        if is_small:
            extras = combinations_with_replacement(busy, spare)
            splits = [_changed(least, Counter(extra)) for extra in extras]
        else:
            more = total - near.locomotives
            splits = [_changed(near.split, {a: more}) for a in busy if near.split[a] + more >= 0]
        splits.sort(key=lambda split: math.dist(split, near.split))
        for split in filter(
            self._trials.could_meet_plan, [*splits, self._proportional_split(total)]
        ):
            self._report(near.share)
            if not is_proof and self._is_crowded_out(split):
                continue
            if (trial := self._trials.judge(split)).meets_plan:
                return trial
        return None

    def _is_crowded_out(self, split: Split) -> bool:
        """Tell whether a round was clearly short with as many locomotives, and fewer elsewhere."""
        return any(
            share < PROMISING and own == size
            for trial in self._trials.made.values()
            if all(map(operator.le, trial.split, split))
            for share, own, size in zip(
                self._trials.round_shares(trial), trial.split, split, strict=True
            )
        )

    def _proportional_split(self, total: int) -> Split:
        return tuple(fleet_sizes(self._trials.fleets, total).values())


def _changed(split: Split, by: dict[int, int]) -> Split:
    return tuple(size + by.get(n, 0) for n, size in enumerate(split))
