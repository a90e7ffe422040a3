"""What happened in a run, as arrays: a row for each stage that was granted."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from junctura.simulation.confidence import Floats
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.trains import Grant
from junctura.simulation.wait_graph import TimedMove

Indices = NDArray[np.intp]


class Record:
    """The rows are by train, and then in the order of travel. `grants` has them as they are."""

    def __init__(self, dispatcher: Dispatcher) -> None:
        grants, self.holdings = dispatcher.grants, dispatcher.holdings
        trains, moves, *times_s, _ = zip(*grants, strict=True) if grants else [()] * 6
        numbers = {train: n for n, train in enumerate(dict.fromkeys(trains))}
        self.moves: list[TimedMove] = list(dict.fromkeys(moves))
        index = {move: n for n, move in enumerate(self.moves)}
        train = np.fromiter(map(numbers.__getitem__, trains), np.intp)
        self._grants, self._order = grants, np.argsort(train, kind="stable")
        self.train: Indices = train[self._order]
        self.move: Indices = np.fromiter(map(index.__getitem__, moves), np.intp)[self._order]
        self.ask_s, self.grant_s, self.runs_s = (np.array(s, float)[self._order] for s in times_s)

    @cached_property
    def grants(self) -> list[Grant]:
        return [self._grants[n] for n in self._order.tolist()]

    def by_move(self) -> Iterator[tuple[TimedMove, Indices]]:
        """Yield each move that was made, with its rows."""
        order = np.argsort(self.move, kind="stable")
        used, starts = np.unique(self.move[order], return_index=True)
        return zip((self.moves[n] for n in used), np.split(order, starts[1:]), strict=False)

    @cached_property
    def journeys(self) -> tuple[Indices, Indices]:
        """The first and the last row of each flow that a train has run from start to end."""
        stages = [timed.move.stage for timed in self.moves]
        begins = np.array([not stage.number for stage in stages], dtype=bool)[self.move]
        ends = np.array([not stage.following for stage in stages], dtype=bool)[self.move]
        (firsts,), (lasts,) = np.nonzero(begins), np.nonzero(ends)
        lasts = lasts[lasts >= firsts[0]] if len(firsts) else lasts[:0]
        firsts = firsts[np.searchsorted(firsts, lasts, side="right") - 1]
        whole = self.train[firsts] == self.train[lasts]
        return firsts[whole], lasts[whole]

    @property
    def start_s(self) -> Floats:
        """For each journey, when the train would have been at its start if nothing had held it."""
        firsts, request_s = self.journeys[0], np.array([t.times.request_s for t in self.moves])
        return np.asarray(self.ask_s[firsts] - request_s[self.move[firsts]])

    @property
    def finish_s(self) -> Floats:
        """For each journey, when the train reached the end of its flow."""
        lasts, run_s = self.journeys[1], np.array([timed.times.run_s for timed in self.moves])
        return np.asarray(self.runs_s[lasts] + run_s[self.move[lasts]])

    @property
    def waited_s(self) -> Floats:
        """For each journey, how long the train was held in all."""
        total_s = np.concatenate([[0.0], np.cumsum(self.grant_s - self.ask_s)])
        firsts, lasts = self.journeys
        return np.asarray(total_s[lasts + 1] - total_s[firsts])

    @property
    def last_release_s(self) -> float:
        return max(each.finish_s for each in self.holdings if each.finish_s < np.inf)
