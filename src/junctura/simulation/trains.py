"""What the dispatcher works with and records: trains, their sources, grants and holdings."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from junctura.simulation.wait_graph import TimedMove, WaitingPoint


@dataclass(frozen=True, eq=False)
class TrainSource:
    """The trains of one flow or fleet, which arrive at the times in `tickets`.

    Those of an `eager` source are all there from the start, and the tickets only give their order.
    """

    name: str
    start: WaitingPoint
    tickets: Iterator[float]
    eager: bool = False
    keep_time: Callable[[int, TimedMove, float], TimedMove] | None = None
    """Given a train's number, its move and when it runs, adds the waits for its schedule."""


@dataclass(eq=False, slots=True)
class Runner:
    """A train. `source` is its source's index, and `number` its own among those trains."""

    source: int
    number: int
    ticket: float
    point: WaitingPoint
    ask_s: float
    since_s: float = 0.0
    """Its turn counts from here: when it asked, or came to the head of its entrance's queue."""
    new: bool = True
    since_restart_m: float | None = None
    late_releases: Sequence[tuple[int, float, float]] = ()
    watchers: list["Runner"] = field(default_factory=list)
    """The trains that wait for its next move."""
    cause: "tuple[Runner, int] | None" = None
    """The train and the block that it last had to wait for."""
    alarm_s: float = -math.inf


@dataclass(eq=False, slots=True)
class Holding:
    """A block in the hands of one train. `finish_s` is infinite while that may be stopped on it."""

    block: int
    train: Runner
    start_s: float
    finish_s: float


Grant = tuple[Runner, TimedMove, float, float, float, tuple[Runner, int] | None]
"""A train, its move, when it asked, was granted it, and ran as if it had asked, and the cause."""


class Pace(Protocol):
    """Holds some trains back, so that the traffic keeps its mix."""

    def allows(self, train: Runner, on_layout: int) -> bool: ...
    def count(self, train: Runner, at_s: float) -> None: ...


def after_wait(timed: TimedMove, ask_s: float, grant_s: float) -> tuple[TimedMove, float]:
    """Return how a held train runs on, and when it would have had to ask to run like that."""
    if not timed.knows_restart:
        timed.restart, timed.knows_restart = timed.move.stage.restart(timed.times), True
    if not (restart := timed.restart):
        return timed, grant_s
    wait_s = grant_s - ask_s
    if wait_s >= restart.stands_after_s:
        return timed.move.timed_for(0.0), grant_s + restart.lag_s
    # It brakes for a part of the way only, and loses time by the square of the speed that it sheds.
    return timed, ask_s + max(wait_s, restart.loss_s * (wait_s / restart.stands_after_s) ** 2)
