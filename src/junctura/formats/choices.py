"""The reading options that a user can give for a file."""

from collections.abc import Mapping, Sequence

from msgspec import Struct

from junctura.common.errors import Finding


class Choices(Struct, frozen=True):
    """The options of `load`, as given. Each reader takes those that concern it."""

    encoding: str | None = None
    bbox: Sequence[float] | str | None = None
    railway: Sequence[str] | str = ()
    layers: Sequence[str] | str = ()
    drawing_units: str | None = None
    snap: float | str | None = None
    include: Sequence[str] | str = ()
    symbols: Mapping[str, str] | Sequence[str] | str = ()
    refused: tuple[Finding, ...] = ()
    """No option, but why a first reading failed: see `tables.own_data`."""
