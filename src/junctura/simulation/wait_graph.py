"""The wait graph: the points at which trains can be held, and the moves between them.

Sets of blocks are kept as integers too, with a bit for each, as the dispatcher often compares them.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

import networkx as nx

from junctura.motion.blocks import BlockPlan
from junctura.simulation.reservations import Restart, Stage, StageTimes


@dataclass(eq=False, slots=True)
class WaitingPoint:
    """A place at which a train asks for its next stage. Outside the layout it holds nothing."""

    holds: frozenset[int] = frozenset()
    is_outside: bool = False
    is_origin: bool = False
    """A train stands here between two flows."""
    is_closed: bool = False
    """Its trains never leave the layout."""
    moves: list["Move"] = field(default_factory=list)
    """The usual one first."""
    directions: Mapping[int, int] = field(default_factory=dict)
    holds_bits: int = 0
    ahead_bits: int = 0
    """The blocks on the usual path, to the end of the flow."""
    reach_bits: int = 0
    """The same on any path."""
    is_opposed: bool = False
    """A train here stands on track that others take the other way."""
    is_clear: bool = True
    """It is not opposed, and fouls no junction."""
    group: int = -1
    """Points at which trains could wait for each other in a circle share a number from 0."""


@dataclass(eq=False, slots=True)
class Move:
    """A stage from one point to the next. A `spare` one leads to a track meant for other trains."""

    stage: Stage
    start: WaitingPoint
    to: WaitingPoint
    needs: tuple[int, ...]
    spare: bool = False
    pause_s: float = 0.0
    """After the last stage of a flow: from its end until the train asks for the next."""
    leaves_behind: Sequence[tuple[int, float]] = ()
    """Blocks of the flow before that this one does not need, and when they are free."""
    needs_bits: int = 0
    own: tuple[int, ...] = ()
    """Where there is a choice: the blocks ahead that set this move apart from the others."""
    is_paced: bool = False
    spacing_s: float = 0.0
    """At the start of a fleet's flow: how long after each train the next may follow."""
    timed: dict[float | None, "TimedMove"] = field(default_factory=dict)

    def timed_for(self, since_restart_m: float | None) -> "TimedMove":
        if since_restart_m not in self.timed:
            self.timed[since_restart_m] = self.timed_by(self.stage.times(since_restart_m))
        return self.timed[since_restart_m]

    def timed_by(self, times: StageTimes) -> "TimedMove":
        releases = (*times.releases, *self.leaves_behind)
        return TimedMove(self, times, releases, max(times.run_s + self.pause_s, 0.0))


@dataclass(eq=False, slots=True)
class TimedMove:
    """A move on one trajectory."""

    move: Move
    times: StageTimes
    releases: tuple[tuple[int, float], ...]
    ask_after_s: float
    restart: Restart | None = None
    knows_restart: bool = False


def bits(blocks: Iterable[int]) -> int:
    return reduce(or_, (1 << block for block in blocks), 0)


class WaitGraph:
    """The points and moves of all trains. `finish` works out what lies ahead of each."""

    def __init__(self, plan: BlockPlan) -> None:
        self.plan = plan
        self.points: list[WaitingPoint] = []
        self.groups: list[list[WaitingPoint]] = []

    @property
    def moves(self) -> list[Move]:
        return [move for point in self.points for move in point.moves]

    def add(self, point: WaitingPoint) -> WaitingPoint:
        point.holds_bits = bits(point.holds)
        self.points.append(point)
        return point

    def lay(
        self,
        stages: Sequence[Stage],
        start: WaitingPoint,
        end: WaitingPoint,
        shared: dict[object, WaitingPoint],
        spare: bool,
    ) -> tuple[Move, Move]:
        """Lay one path of a flow between two points, and return its first move and its last.

        Paths that have `shared` in common meet wherever a train holds the same track on them, so
        that it chooses afresh at each loop.
        """
        point, laid, seen = start, [], Counter[object]()
        for stage in stages:
            to = end
            if onward := stage.following:
                directions = {b: onward.directions[b] for b in onward.standing}
                seen[situation := frozenset(directions.items())] += 1
                if not (known := shared.get(key := (situation, seen[situation]))):
                    new = WaitingPoint(
                        frozenset(directions), is_closed=start.is_closed, directions=directions
                    )
                    known = shared[key] = self.add(new)
                to = known
            needs = tuple(block for block in stage.takes if block not in point.holds)
            move = next((m for m in point.moves if m.to is to and m.needs == needs), None)
            if not move:
                move = Move(
                    stage, point, to, needs, spare and bool(point.moves), needs_bits=bits(needs)
                )
                point.moves.append(move)
            laid.append(move)
            point = to
        return laid[0], laid[-1]

    def finish(self) -> None:
        self._look_ahead()
        self._find_refuges()
        self._find_groups()
        self._keep_shared_starts_free()

    def _look_ahead(self) -> None:
        flows: nx.DiGraph[WaitingPoint] = nx.DiGraph()
        flows.add_nodes_from(self.points)
        flows.add_edges_from((m.start, m.to) for m in self.moves if m.stage.following)
        for point in nx.dfs_postorder_nodes(flows):
            branches = [_branch(move, flows) for move in point.moves] if point.moves[1:] else []
            for move, branch in zip(point.moves, branches, strict=False):
                move.own = tuple(branch - set.intersection(*branches))
            for move in reversed(point.moves):
                onward = move.to if move.stage.following else WaitingPoint()
                point.ahead_bits = move.needs_bits | onward.ahead_bits
                point.reach_bits |= move.needs_bits | onward.reach_bits

    def _find_refuges(self) -> None:
        """Mark the points at which a train is in nobody's way."""
        usual = [point for point in self.points if point.is_outside or point.is_origin]
        seen = set(usual)
        for point in usual:
            onward = {move.to for move in point.moves if not move.spare} - seen
            seen |= onward
            usual += onward
        moves = (move for point in usual for move in point.moves if not move.spare)
        taken = {entry for move in moves for entry in move.stage.directions.items()}
        areas, homes = self.plan.areas.areas, self.plan.table.homes
        for point in (each for each in self.points if not each.is_origin):
            on_lines = [b for b in point.directions if areas[homes(b)[0]].kind == "line"]
            point.is_opposed = any((b, point.directions[b] ^ 1) in taken for b in point.directions)
            point.is_clear = not point.is_opposed and len(on_lines) == len(point.directions)

    def _keep_shared_starts_free(self) -> None:
        """A train is held back for its spacing only on track where no other flow starts."""
        starts = [move for move in self.moves if not move.stage.number]
        flows = defaultdict[int, set[str]](set)
        for move in starts:
            for block in move.start.holds:
                flows[block].add(move.stage.timing.flow.flow)
        for move in starts:
            if any(len(flows[block]) > 1 for block in move.start.holds):
                move.spacing_s = 0.0

    def _find_groups(self) -> None:
        """A deadlock is a circle of waits, so it lies within one strongly connected component."""
        waits: nx.DiGraph[WaitingPoint | int] = nx.DiGraph()
        for point in (each for each in self.points if not each.is_outside):
            waits.add_edges_from((block, point) for block in point.holds)
            waits.add_edges_from((point, block) for move in point.moves for block in move.needs)
            waits.add_edges_from((point, move.to) for move in point.moves if not move.to.is_outside)
        members = defaultdict[int, list[WaitingPoint]](list)
        number = {
            n: k for k, each in enumerate(nx.strongly_connected_components(waits)) for n in each
        }
        for point in (each for each in self.points if each in number):
            members[number[point]].append(point)
        self.groups = [group for group in members.values() if group[1:] or group[0].is_closed]
        for index, group in enumerate(self.groups):
            for point in group:
                point.group = index


def _branch(move: Move, flows: "nx.DiGraph[WaitingPoint]") -> set[int]:
    """Return the blocks that a move leads over, until its path meets another."""
    blocks = set(move.needs)
    while move.stage.following and flows.in_degree(move.to) == 1:
        move = move.to.moves[0]
        blocks.update(move.needs)
    return blocks
