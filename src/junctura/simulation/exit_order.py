"""Deadlock avoidance for trains that leave the layout again.

We keep one order of moves that takes every train out of its group of waiting points. A move is
allowed if it can be brought to the front of that order: the train must be able to run on to a point
where it is in the way of no move planned before its own, and the trains that it meets must be able
to do the same. The first move of the order is always allowed, so some train can always go on. Only
the trains that a move disturbs are looked at, however long the line.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import count, islice
from operator import attrgetter

from junctura.simulation.wait_graph import Move, WaitingPoint

MAX_DEPTH = 200
"""A move is refused if a longer queue than this would have to draw forward for it."""
LOOK_AHEAD = 16
"""After a refusal, so many moves of a train's plan are searched for a better choice of track."""


@dataclass(eq=False, slots=True)
class _Planned:
    """A move in the order. Those of one train are chained."""

    plan: "_ExitPlan"
    move: Move
    rank: int
    following: "_Planned | None" = None
    is_listed: bool = False
    is_promoted: bool = False
    is_unproven: bool = False
    """It is part of a new path, and nothing shows that its blocks are free at its rank."""


@dataclass(eq=False, slots=True)
class _ExitPlan:
    train: Hashable
    holds: frozenset[int]
    first: _Planned | None = None
    is_moving: bool = False


class ExitOrder:
    """Judges the moves into and within one group."""

    def __init__(self, group: int) -> None:
        self.in_the_way: list[Hashable] = []
        """After a refusal: the trains whose moves could change it."""
        self._group = group
        self._plans: dict[Hashable, _ExitPlan] = {}
        self._holder: dict[int, _ExitPlan] = {}
        self._users = defaultdict[int, list[_Planned]](list)
        self._last_rank, self._first_rank = count(1), 0
        self._trial: list[tuple[_Planned, frozenset[int]]] = []

    def take(self, train: Hashable, move: Move, thorough: bool = False) -> bool:
        """Record a move if it is safe, and tell whether it is."""
        plan = self._plans.get(train)
        step = plan.first if plan else None
        if plan and step and step.move is move:
            for block in move.needs:
                if self._users[block][0] is not step:
                    break
            else:
                self._hold(plan, move.to)
                self._done(step)
                return True
        if self._reorder(plan or _ExitPlan(train, frozenset()), move):
            return True
        if not (plan and (choice := self._taken_choice(plan))):
            return False
        others = self.in_the_way
        is_safe = self._reorder(plan, move, choice)
        self.in_the_way += others
        return is_safe

    def leave(self, train: Hashable, move: Move) -> None:
        """Record a move out of the group, which is always safe."""
        plan = self._plans.pop(train)
        self._hold(plan, move.to)
        for step in _chain(plan.first):
            self._unlist(step)

    def _done(self, step: _Planned) -> None:
        self._unlist(step)
        step.plan.first = step.following

    def _taken_choice(self, plan: _ExitPlan) -> _Planned | None:
        """Return a planned move onto a track that is now held, where one beside it is free."""
        for step in islice(_chain(plan.first), 1, LOOK_AHEAD):
            point = step.move.start
            is_held = point.moves[1:] and not self._is_free(plan, step.move)
            if is_held and self._is_free(plan, self._onward(plan, point)):
                return step
        return None

    def _reorder(self, plan: _ExitPlan, move: Move, choice: _Planned | None = None) -> bool:
        """Try to put a move first. With a `choice`, the train's path is planned anew past that."""
        old = plan.first
        if old and old.move is move and not choice:
            first, replaced = old, list[_Planned]()
        else:
            first, replaced = self._new_path(plan, move, choice or old)
        self.in_the_way, plan.first = [], first
        self._try(first)
        is_safe = self._is_harmless(plan, plan.holds, plan.first) or self._draw_on(plan, None, 0)
        trial, self._trial = self._trial, []
        for step, holds in reversed(trial):
            step.is_promoted, step.plan.first = False, step
            self._set_holds(step.plan, holds)
        if not is_safe:
            plan.first = old
            return False
        for step in replaced:
            self._unlist(step)
        for step, _ in trial[:0:-1]:  # The first of them is made at once.
            self._unlist(step)
            self._first_rank = step.rank = self._first_rank - 1
            self._list(step)
        for step in _chain(first.following) if first is not old else ():
            step.is_unproven = False
            if not step.is_listed:
                self._list(step)
        self._plans[plan.train] = plan
        self._hold(plan, move.to)
        self._done(first)
        return True

    def _new_path(
        self, plan: _ExitPlan, move: Move, past: _Planned | None
    ) -> tuple[_Planned, list[_Planned]]:
        """Plan a train's moves from one on, until they leave or meet its old plan `past` a step."""
        moves, old, replaced = [move], plan.first, []
        at = {step.move.start: step for step in _chain(past.following if past else None)}
        while moves[-1].to.group == self._group and moves[-1].to not in at:
            moves.append(self._onward(plan, moves[-1].to))
        following = at.get(moves[-1].to)
        while old and old is not following:
            replaced.append(old)
            old = old.following
        # The new moves take the place of the last that they replace; a new train's come last.
        last = replaced[-1] if replaced else None
        free = {*last.move.needs, *last.move.start.holds} if last else None
        ranks = [last.rank if last else next(self._last_rank) for _ in moves]
        unproven = False
        for each, rank in zip(reversed(moves), reversed(ranks), strict=True):
            unproven = unproven or (free is not None and not free.issuperset(each.needs))
            following = _Planned(plan, each, rank, following, is_unproven=unproven)
        assert following is not None
        return following, replaced

    def _onward(self, plan: _ExitPlan, point: WaitingPoint) -> Move:
        """Of a flow's own tracks, plan for one that is free, such as the second at a terminus."""
        for move in point.moves:
            if not move.spare and self._is_free(plan, move):
                return move
        return point.moves[0]

    def _is_free(self, plan: _ExitPlan, move: Move) -> bool:
        return all(self._holder.get(block, plan) is plan for block in move.needs)

    def _draw_on(self, plan: _ExitPlan, off: int | None, depth: int) -> bool:
        """Run a train, on trial, to the next point that is harmless and clear of block `off`."""
        if plan.is_moving or depth > MAX_DEPTH:
            return False
        plan.is_moving = True
        while isinstance(found := self._run_ahead(plan, off), int):
            other = self._holder[found]
            self.in_the_way.append(other.train)
            if not self._draw_on(other, found, depth + 1):
                plan.is_moving = False
                return False
        for step in found:
            self._try(step)
        plan.is_moving = False
        return True

    def _run_ahead(self, plan: _ExitPlan, off: int | None) -> list[_Planned] | int:
        """Return the moves to such a point, or the first block on the way that another holds."""
        steps, step, holder = [], plan.first, self._holder
        while step:
            for block in step.move.needs:
                if holder.get(block, plan) is not plan:
                    return block
            steps.append(step)
            holds, step = step.move.to.holds, step.following
            if off not in holds and self._is_harmless(plan, holds, step):
                break
        return steps

    def _is_harmless(self, plan: _ExitPlan, holds: frozenset[int], step: _Planned | None) -> bool:
        """Tell whether a train can stand on these blocks until its next move has its turn."""
        if step is None:
            return True
        if step.is_unproven:
            return False
        for block in holds:
            for user in self._users[block]:
                if user.rank > step.rank:
                    break
                if not (user.is_promoted or user.plan is plan):
                    self.in_the_way.append(user.plan.train)
                    return False
        return True

    def _try(self, step: _Planned) -> None:
        self._trial.append((step, step.plan.holds))
        step.is_promoted, step.plan.first = True, step.following
        self._hold(step.plan, step.move.to)

    def _hold(self, plan: _ExitPlan, point: WaitingPoint) -> None:
        self._set_holds(plan, point.holds if point.group == self._group else frozenset())

    def _set_holds(self, plan: _ExitPlan, holds: frozenset[int]) -> None:
        holder = self._holder
        for block in plan.holds:
            del holder[block]
        for block in holds:
            holder[block] = plan
        plan.holds = holds

    def _list(self, step: _Planned) -> None:
        step.is_listed = True
        for block in step.move.needs:
            insort(self._users[block], step, key=_RANK)

    def _unlist(self, step: _Planned) -> None:
        if step.is_listed:
            step.is_listed = False
            for block in step.move.needs:
                self._users[block].remove(step)


_RANK = attrgetter("rank")


def _chain(step: _Planned | None) -> Iterator[_Planned]:
    while step:
        yield step
        step = step.following
