"""Trials of fleets: each is `simulate` at its defaults, cut short where the plan is far off."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from msgspec import Struct, structs

from junctura.common.units import TONNE_KG
from junctura.motion.blocking_times import BlockingTimes
from junctura.motion.scenario import Scenario
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.measures import rounds_a_second, waiting_cause
from junctura.simulation.model import Blockage, Model
from junctura.simulation.record import Record
from junctura.simulation.simulate import periodic_plan
from junctura.simulation.sustained import best_blend
from junctura.simulation.trains import Grant, Runner
from junctura.simulation.waits import Tally
from junctura.studies.fleet.cycles import Cycle, least_cycle_s, mean_cycle

WARM_UP_CYCLES = 4
CHECKPOINTS = ((24, 0.92), (80, 0.975))
"""Checkpoints of a run: a multiple of the longest cycle, and the share of the plan to go on."""
PROMISING = CHECKPOINTS[0][1]
MAX_BACKLOG = 0.1
"""A flow outside the fleets misses its plan once a train has queued for this share of the run."""

_ROUNDING = 1e-9

Split = tuple[int, ...]
"""How a fleet is divided: the number of locomotives on each round."""


class Trial(Struct, frozen=True, kw_only=True):
    """What one split hauled in a period. Only a run to the end `is_whole`, and has `cycles`."""

    split: Split
    shares: Mapping[str, float]
    """The share of its plan that each flow ran. Flows outside the fleets are in it if behind."""
    trains: Mapping[str, float] = {}
    tonnes: float = 0.0
    limiting_area: int | None = None
    blockage: Blockage | None = None
    is_whole: bool = False
    cycles: Sequence[Cycle] = ()

    @property
    def locomotives(self) -> int:
        return sum(self.split)

    @property
    def share(self) -> float:
        return min(self.shares.values())

    @property
    def meets_plan(self) -> bool:
        return self.is_whole and self.share >= 1 - _ROUNDING


class Trials:
    """Runs the fleets of a scenario in any sizes, each split once."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario, self.fleets = scenario, scenario.layout.description.traffic.fleets
        self.model = model = Model(BlockingTimes(scenario))
        self.plan = periodic_plan(model, "fleet")
        self.made: dict[Split, Trial] = {}
        self._judged: set[Split] = set()
        self.payloads_t = {path.flow: path.output_kg / TONNE_KG for path in scenario.flows.paths}
        self._uses = [Counter(fleet.flows) for fleet in self.fleets.values()]
        self._planned = {
            flow: trains
            for uses in self._uses
            for flow in uses
            if (trains := self.plan.planned[flow])
        }
        self._starts = [
            frozenset(model.rounds.get(n) or [model.sources[n].start])
            for n in range(len(self._uses))
        ]
        cycles_s = list(map(least_cycle_s, self._starts))
        self._longest_s = max(cycles_s)
        # The measured time may hold one arrival more than it holds whole rounds.
        self._most_rounds = [model.period_s / s + 1 / self.plan.periods for s in cycles_s]

    @property
    def busy_rounds(self) -> list[int]:
        """The rounds that have trains planned."""
        return [n for n, uses in enumerate(self._uses) if not self._planned.keys().isdisjoint(uses)]

    @property
    def least_split(self) -> Split:
        """What each round needs for the flows that it alone runs, if it never had to wait."""
        users = Counter(flow for uses in self._uses for flow in uses)
        return tuple(
            math.ceil(
                max(self._planned.get(f, 0) / n * (users[f] == 1) for f, n in uses.items()) / most
            )
            for uses, most in zip(self._uses, self._most_rounds, strict=True)
        )

    def could_meet_plan(self, split: Split) -> bool:
        """Tell whether a split would be enough if no train ever had to wait."""
        trains = self._by_flow([n * most for n, most in zip(split, self._most_rounds, strict=True)])
        return all(trains[flow] >= planned for flow, planned in self._planned.items())

    def round_shares(self, trial: Trial) -> list[float]:
        """Return the share of its plan that the worst flow of each round ran."""
        return [min(trial.shares.get(flow, math.inf) for flow in uses) for uses in self._uses]

    def blended_share(self, most: int) -> float:
        """Return the share of the plan that the splits of so many or fewer reach, used in turn."""
        runs = [
            [trial.shares[flow] for flow in self._planned]
            for trial in self.made.values()
            if trial.locomotives <= most and trial.shares.keys() == self._planned.keys()
        ]
        return best_blend(runs)[0] if runs else 0.0

    def estimate(self, split: Split) -> Trial:
        """Return the shortest run, unless a longer one is known."""
        return self.made.get(split) or self._run(split, [(CHECKPOINTS[0][0], math.inf)])

    def judge(self, split: Split) -> Trial:
        """Return a run that is long enough to tell whether a split meets the plan."""
        if split in self._judged or not self.could_meet_plan(split):
            return self.estimate(split)
        self._judged.add(split)
        return self._run(split, CHECKPOINTS)

    def whole(self, split: Split) -> Trial:
        known = self.made.get(split)
        return known if known and known.is_whole else self._run(split, [])

    def _run(self, split: Split, checks: Sequence[tuple[int, float]]) -> Trial:
        self.model.restart(dict(enumerate(split)))
        dispatcher = self.model.dispatcher()
        if blockage := self.model.line_up(dispatcher):
            trial = Trial(split=split, shares=dict.fromkeys(self._planned, 0.0), blockage=blockage)
        else:
            trial = self._run_while_promising(split, dispatcher, checks)
        self.made[split] = trial
        return trial

    def _run_while_promising(
        self, split: Split, dispatcher: Dispatcher, checks: Sequence[tuple[int, float]]
    ) -> Trial:
        for cycles, least_share in checks:
            if (end_s := cycles * self._longest_s) < self.plan.window.end_s:
                dispatcher.run(end_s)
                if (trial := self._measure_short(split, dispatcher, end_s)).share < least_share:
                    return trial
        dispatcher.run(self.plan.window.end_s)
        return self._measure_whole(split, dispatcher)

    def _measure_short(self, split: Split, dispatcher: Dispatcher, end_s: float) -> Trial:
        from_s = WARM_UP_CYCLES * self._longest_s
        starts, starts_s = frozenset().union(*self._starts), defaultdict[Runner, list[float]](list)
        for train, timed, ask_s, *_ in dispatcher.grants:
            if timed.move.start in starts:
                starts_s[train].append(ask_s)
        rounds = [0.0] * len(split)
        for train, own_s in starts_s.items():
            rounds[train.source] += rounds_a_second(own_s, from_s, end_s) * self.model.period_s
        trains = {**self.plan.planned, **self._by_flow(rounds)}
        return self._trial(split, trains, dispatcher, from_s, end_s)

    def _measure_whole(self, split: Split, dispatcher: Dispatcher) -> Trial:
        window = self.plan.window
        tally = Tally(self.model, Record(dispatcher), window, self.plan.periods)
        trains = {flow.id: flow.trains_per_period for flow in tally.flows(self.plan.planned)}
        grants = defaultdict[int, list[Grant]](list)
        for grant in dispatcher.grants:
            grants[grant[0].source].append(grant)
        cycles = [
            mean_cycle(self.scenario, fleet, self._starts[n], grants[n], window.start_s)
            for n, fleet in enumerate(self.fleets.values())
        ]
        trial = self._trial(split, trains, dispatcher, window.start_s, window.end_s)
        return structs.replace(trial, is_whole=True, cycles=cycles)

    def _trial(
        self,
        split: Split,
        trains: Mapping[str, float],
        dispatcher: Dispatcher,
        from_s: float,
        end_s: float,
    ) -> Trial:
        shares = {flow: trains[flow] / planned for flow, planned in self._planned.items()}
        for train in dispatcher.outside:
            if train.source >= len(split) and train.ticket < (1 - MAX_BACKLOG) * end_s:
                shares[self.model.sources[train.source].name] = max(train.ticket, 0.0) / end_s
        return Trial(
            split=split,
            shares=shares,
            trains=trains,
            tonnes=sum(trains[flow] * payload_t for flow, payload_t in self.payloads_t.items()),
            limiting_area=waiting_cause(self.model, dispatcher, from_s),
        )

    def _by_flow(self, rounds: Sequence[float]) -> dict[str, float]:
        trains = defaultdict[str, float](float)
        for uses, count in zip(self._uses, rounds, strict=True):
            for flow, times in uses.items():
                trains[flow] += count * times
        return trains
