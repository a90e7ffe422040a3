"""What every result can do."""

from typing import Any

import msgspec
from msgspec import Struct

from junctura.layout.findings import Assumption


class Result(Struct, frozen=True, kw_only=True):
    """The answer to one question, about the layout called `name`, with all that it assumes."""

    name: str
    assumptions: tuple[Assumption, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return what `--format json` prints, as dicts, lists, text and numbers."""
        plain: dict[str, Any] = msgspec.json.decode(
            msgspec.json.encode(self.entries(), enc_hook=list)
        )
        return plain

    def entries(self) -> dict[str, Any]:
        """Return the public fields, with the assumptions last."""
        names = sorted(self.__struct_fields__, key=lambda n: (n != "name", n == "assumptions"))
        return {name: getattr(self, name) for name in names if not name.startswith("_")}
