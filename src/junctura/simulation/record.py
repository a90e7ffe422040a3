"""What happened in a run, as arrays: a row for each stage that was granted."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from junctura.simulation.confidence import Floats
from junctura.simulation.dispatcher import Dispatcher
from junctura.simulation.wait_graph import Hop

Indices = NDArray[np.intp]


class Record:
    """The rows are by train, and then in the order of travel."""

    def __init__(self, dispatcher: Dispatcher, hops: Sequence[Hop]) -> None:
        rows = np.frombuffer(dispatcher.grants).reshape(-1, 5)
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        self.hops = hops
        self.source, self.number, self.hop = rows[:, :3].T.astype(np.intp)
        self.ask_s: Floats = rows[:, 3]
        self.grant_s: Floats = rows[:, 4]

    def by_hop(self) -> Iterator[tuple[Hop, Indices]]:
        """Yield each hop that was taken, with its rows."""
        order = np.argsort(self.hop, kind="stable")
        used, starts = np.unique(self.hop[order], return_index=True)
        return zip((self.hops[n] for n in used), np.split(order, starts[1:]), strict=False)

    @cached_property
    def last_rows(self) -> Indices:
        """The rows in which a train was granted the last stage of a flow."""
        is_last = np.array([hop.stage.next_gate_m is None for hop in self.hops], dtype=bool)
        return np.flatnonzero(is_last[self.hop])

    @cached_property
    def first_rows(self) -> Indices:
        """For each of `last_rows`, the row in which the train began that flow."""
        begins = np.ones(len(self.hop), dtype=bool)
        begins[1:] = (np.diff(self.source) != 0) | (np.diff(self.number) != 0)
        begins[self.last_rows[self.last_rows + 1 < len(begins)] + 1] = True
        starts = np.flatnonzero(begins)
        return starts[np.searchsorted(starts, self.last_rows, side="right") - 1]

    @property
    def finish_s(self) -> Floats:
        """For each of `last_rows`, when the train reached the end of its flow."""
        left_s = np.array([hop.stage.leg.arrival_s - hop.stage.clock_s for hop in self.hops])
        return np.asarray(self.grant_s[self.last_rows] + left_s[self.hop[self.last_rows]])

    @property
    def last_release_s(self) -> float:
        longest_s = [max([0.0, *(s for _, s in hop.frees)]) for hop in self.hops]
        return float((self.grant_s + np.array(longest_s)[self.hop]).max())

    @property
    def waited_s(self) -> Floats:
        """For each of `last_rows`, how long the train was held on that flow in all."""
        total_s = np.concatenate([[0.0], np.cumsum(self.grant_s - self.ask_s)])
        return np.asarray(total_s[self.last_rows + 1] - total_s[self.first_rows])
