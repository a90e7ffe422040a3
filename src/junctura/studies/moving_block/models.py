"""The chains of moving block. The paper's diagrams are lost: these are rebuilt from its text."""

import math
from collections.abc import Mapping

from msgspec import Struct

from junctura.common.errors import Assumption
from junctura.studies.moving_block.chain import Chain

REBUILT = Assumption(
    "markov", "The chain is rebuilt from the paper's text, and every time in it is exponential"
)


class ChainModel(Struct, frozen=True):
    """Each transition has a source, a target, and the names of the factors of its rate.

    `not fitted` stands for 1 minus the share `fitted`.
    """

    meanings: Mapping[str, str]
    transitions: tuple[tuple[str, ...], ...]

    def chain(self, figures: Mapping[str, float]) -> Chain:
        factors = {**figures, **{f"not {name}": 1 - value for name, value in figures.items()}}
        rates = (
            (source, target, math.prod(factors[name] for name in names))
            for source, target, *names in self.transitions
        )
        return Chain.of(self.meanings, rates)


WAITING, DECIDING, WORKING, CRITICAL = "0", "1", "1", "3"

_SERVICE_STATES = {"0": "waiting", "1": "deciding", "2": "moving block", "21": "fixed block"}
_SERVICE = (
    ("0", "1", "arrival"),
    ("1", "2", "decision", "fitted"),
    ("1", "21", "decision", "not fitted"),
    ("2", "0", "moving"),
    ("21", "0", "fixed"),
)

SERVICE = {
    "on-sight": ChainModel(
        {**_SERVICE_STATES, "31": "on sight"},
        (
            *_SERVICE,
            ("2", "31", "fault"),
            ("31", "21", "recovery", "lasting"),
            ("31", "2", "recovery", "not lasting"),
        ),
    ),
    "fixed-block": ChainModel(_SERVICE_STATES, (*_SERVICE, ("2", "21", "fault", "lasting"))),
}
"""By what a train does when its radio fails."""

_SAFETY_STATES = {"1": "working", "2": "failed safe", "3": "failed unseen"}
_SAFETY = (
    ("1", "2", "failure", "fail-safe"),
    ("1", "3", "failure", "not fail-safe"),
    ("2", "1", "repair", "resume"),
    ("3", "1", "critical-repair", "resume"),
)

ALWAYS_WORKING = ChainModel(_SAFETY_STATES, _SAFETY)
WORKING_ON_DEMAND = ChainModel(
    {"0": "waiting", **_SAFETY_STATES},
    (
        *_SAFETY,
        ("0", "1", "arrival"),
        ("1", "0", "service"),
        ("2", "0", "repair", "not resume"),
        ("3", "0", "critical-repair", "not resume"),
    ),
)
