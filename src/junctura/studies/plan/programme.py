"""The integer programme: the cheapest choice of equipment that no bound rules out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from junctura.capacity.headways import Floats
from junctura.common.errors import input_error
from junctura.layout.sections import joined_groups
from junctura.studies.plan.candidates import Menu
from junctura.studies.plan.influence import Choice, Given
from junctura.studies.plan.trials import Bound

MAX_TABULATED = 20_000
"""A group of areas with no more choices than this is cut down to its best few beforehand."""
MAX_SOLVER_NODES = 2_000
"""After so many branches of its search, the solver gives the best that it has."""


class _Option(NamedTuple):
    """Kinds for the areas of a group, and which of them stay over their limit."""

    places: tuple[int, ...]
    given_up: tuple[int, ...] = ()


class Solution(NamedTuple):
    """A choice, the fewest areas to give up on, and whether it is surely the best."""

    choice: Choice
    given_up: set[int]
    is_best: bool
    terms: int
    """The size of the programme that the solver was given: 0 if it was not needed."""


def propose(menus: Sequence[Menu], bounds: Sequence[Bound], short: set[int]) -> Solution:
    """Return the cheapest choice. Areas that are `short` already are given up on first."""
    programme = _Programme(menus)
    for areas, own in _groups(bounds):
        worth = {area: 1 if area in short else len(short.intersection(areas)) + 1 for area in areas}
        if math.prod(len(menus[area].kinds) for area in areas) > MAX_TABULATED:
            programme.add_bounded(worth, own)
            continue
        number = {area: n for n, area in enumerate(areas)}
        ruled_out = frozenset(
            (number[b.area], tuple((number[a], places) for a, places in b.given)) for b in own
        )
        options = _best_options(tuple(menus[a] for a in areas), tuple(worth.values()), ruled_out)
        programme.add_options(areas, options)
    return programme.solve()


def _groups(bounds: Sequence[Bound]) -> Iterator[tuple[list[int], list[Bound]]]:
    """Yield areas that bounds tie together, with those bounds. Only shared costs link groups."""
    of_area = defaultdict(list)
    for bound in bounds:
        of_area[bound.area].append(bound)
    tied = sorted({(bound.area, area) for bound in bounds for area, _ in bound.given})
    for areas in map(sorted, joined_groups(tied)):
        yield areas, [bound for area in areas for bound in of_area[area]]


@lru_cache(maxsize=4096)
def _best_options(
    menus: tuple[Menu, ...], worth: tuple[int, ...], ruled_out: frozenset[tuple[int, Given]]
) -> list[_Option]:
    """Return a small group's best choice for each set of shared costs that could pay off."""
    shape = [len(menu.kinds) for menu in menus]
    fails = np.zeros((len(menus), *shape), dtype=bool)
    for area, given in ruled_out:
        places = dict(given)
        within = [sorted(places.get(n, range(size))) for n, size in enumerate(shape)]
        fails[area][np.ix_(*within)] = True
    costs = sum(np.ix_(*([kind.cost for kind in menu.kinds] for menu in menus)), np.zeros(shape))
    failures = np.tensordot(worth, fails, axes=1)
    (fewest,) = np.nonzero((failures == failures.min()).ravel())
    options: dict[frozenset[str], _Option] = {}
    by_cost = fewest[np.argsort(costs.ravel()[fewest], kind="stable")]
    for each in np.transpose(np.unravel_index(by_cost, shape)).tolist():
        kinds = (menu.kinds[place] for menu, place in zip(menus, each, strict=True))
        shared = frozenset(kind.name for kind in kinds if kind.shared_cost)
        if not any(cheaper <= shared for cheaper in options):
            options[shared] = _Option(tuple(each), tuple(np.flatnonzero(fails[:, *each]).tolist()))
        if not shared:
            break
    return list(options.values())


class _Programme:
    """Columns that are 0 or 1: an option taken, a shared cost paid, or an area given up on."""

    def __init__(self, menus: Sequence[Menu]) -> None:
        self._menus = menus
        self._costs: list[float] = []
        self._options: dict[int, tuple[Sequence[int], _Option]] = {}
        self._paid: dict[str, int] = {}
        self._excused: dict[int, int] = {}
        self._worth: list[int] = []
        self._rows: list[tuple[Mapping[int, int], float, float]] = []

    def add_options(self, areas: Sequence[int], options: Sequence[_Option]) -> list[int]:
        """Require one of the options for these areas, and return their columns."""
        columns, needs = [], defaultdict(list)
        for option in options:
            kinds = [self._menus[a].kinds[p] for a, p in zip(areas, option.places, strict=True)]
            columns.append(self._column(sum(kind.cost for kind in kinds)))
            self._options[columns[-1]] = (areas, option)
            for kind in (kind for kind in kinds if kind.shared_cost):
                needs[kind].append(columns[-1])
        self._rows.append((dict.fromkeys(columns, 1), 1, 1))
        for kind, needing in needs.items():
            if kind.name not in self._paid:
                self._paid[kind.name] = self._column(kind.shared_cost)
            self._rows.append(({**dict.fromkeys(needing, 1), self._paid[kind.name]: -1}, -1, 0))
        return columns

    def add_bounded(self, worth: Mapping[int, int], bounds: Sequence[Bound]) -> None:
        """Add a choice for each area, and exclude those that a bound rules out."""
        has = {
            area: self.add_options([area], [_Option((n,)) for n in range(len(menu.kinds))])
            for area in worth
            for menu in [self._menus[area]]
        }
        for bound in bounds:
            if bound.area not in self._excused:
                self._excused[bound.area] = self._column(0.0)
                self._worth.append(worth[bound.area])
            ways = [c for a, places in bound.given for n, c in enumerate(has[a]) if n not in places]
            self._rows.append((dict.fromkeys((*ways, self._excused[bound.area]), 1), 1, np.inf))

    def solve(self) -> Solution:
        taken, is_best, terms = self._taken()
        choice = [0] * len(self._menus)
        given_up = {area for area, column in self._excused.items() if taken[column]}
        for column, (areas, option) in self._options.items():
            if taken[column]:
                given_up.update(areas[n] for n in option.given_up)
                for area, place in zip(areas, option.places, strict=True):
                    choice[area] = place
        return Solution(tuple(choice), given_up, is_best, terms)

    def _column(self, cost: float) -> int:
        self._costs.append(cost)
        return len(self._costs) - 1

    def _taken(self) -> tuple[Floats, bool, int]:
        if all(len(row) == least == 1 for row, least, _ in self._rows):
            return np.ones(len(self._costs)), True, 0
        from scipy.optimize import LinearConstraint, milp
        from scipy.sparse import csr_matrix

        # The solver's tolerances are absolute, so they must not depend on the currency.
        costs = np.array(self._costs) / min(filter(None, self._costs), default=1.0)
        costs[list(self._excused.values())] = (costs.sum() + 1) * np.array(self._worth)
        cells = [
            (n, c, sign) for n, (row, _, _) in enumerate(self._rows) for c, sign in row.items()
        ]
        rows, columns, signs = zip(*cells, strict=True)
        matrix = csr_matrix((signs, (rows, columns)), (len(self._rows), len(costs)))
        _, least, most = zip(*self._rows, strict=True)
        answer = milp(
            costs,
            constraints=LinearConstraint(matrix, least, most),
            integrality=1,
            bounds=(0, 1),
            options={"mip_rel_gap": 0, "node_limit": MAX_SOLVER_NODES},
        )
        if answer.x is None:
            message = "the solver found no choice of equipment within its limit"
            raise input_error("too-hard", message, "offer fewer kinds with --equipment")
        return np.asarray(answer.x).round(), bool(answer.success), len(cells)
