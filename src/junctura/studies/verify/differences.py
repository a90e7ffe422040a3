"""The records of a verification."""

from msgspec import Struct


class Difference(Struct, frozen=True):
    """A route, section or pair of routes on which the two sides differ. Only routes have ends."""

    id: str
    reason: str
    entry: str = ""
    exit: str = ""
    name: str = ""


class Agreement(Struct, frozen=True):
    """`missing` is stated but not derived from the track; `extra` is derived but not stated."""

    stated: int = 0
    matched: int = 0
    missing: tuple[Difference, ...] = ()
    extra: tuple[Difference, ...] = ()
