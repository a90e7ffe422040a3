"""What every result can do."""

from collections.abc import Iterable, Mapping
from html import escape
from itertools import islice
from typing import TYPE_CHECKING, Any, get_args, get_type_hints

import msgspec
from msgspec import Struct

from junctura.common.errors import Assumption, input_error, suggestion

if TYPE_CHECKING:
    import pandas

NOTEBOOK_ROWS = 60


class Result(Struct, frozen=True, kw_only=True):
    """The answer to one question, about the layout called `name`, with all that it assumes."""

    name: str
    assumptions: tuple[Assumption, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data.

        Returns:
            What `--format json` prints, as dicts, lists, text and numbers.

        >>> import junctura
        >>> haul = junctura.example("plain-haul")
        >>> junctura.find_routes(haul).to_dict()["routes"][0]["length_m"]
        4000.0
        """
        plain: dict[str, Any] = msgspec.json.decode(
            msgspec.json.encode(self.entries(), enc_hook=list)
        )
        return plain

    def entries(self) -> dict[str, Any]:
        """Return the public fields, with the assumptions last."""
        names = sorted(self.__struct_fields__, key=lambda n: (n != "name", n == "assumptions"))
        return {name: getattr(self, name) for name in names if not name.startswith("_")}

    def to_frame(self, key: str | None = None) -> "pandas.DataFrame":
        """Return one list of the result as a table. This needs pandas.

        Args:
            key: The name of the list, as in `to_dict()`. By default, the result's main list.

        Returns:
            A DataFrame with a row for each record.

        >>> import junctura
        >>> haul = junctura.example("plain-haul")
        >>> junctura.find_routes(haul).to_frame()["length_m"].tolist()
        [4000.0]
        """
        try:
            import pandas
        except ImportError:
            message = 'to_frame needs pandas: install the extra with pip install ".[pandas]"'
            raise ImportError(message) from None
        entries = self.entries()
        if key and key not in entries:
            raise input_error("unknown-name", f"the result has no {key}", suggestion(key, entries))
        records = entries[key] if key else self._main_records()
        return pandas.DataFrame(msgspec.to_builtins(list(records)))

    def _main_records(self) -> Iterable[Any]:
        """Return the first field that is a list of records, even if it is empty."""
        types, entries = get_type_hints(type(self)), self.entries()
        del entries["assumptions"]
        lists = (
            value
            for name, value in entries.items()
            if holds_records(value) or (value == () and _is_record(get_args(types[name])[0]))
        )
        return next(lists, [entries])

    def _repr_html_(self) -> str:
        """Show the result as its table in Jupyter."""
        rows = msgspec.to_builtins(list(islice(self._main_records(), NOTEBOOK_ROWS + 1)))
        keys = [key for key in rows[0] if not _nested(rows[0][key])] if rows else []
        head = "".join(f"<th>{escape(key)}</th>" for key in keys)
        body = "".join(
            f"<tr>{''.join(f'<td>{_html(row.get(key))}</td>' for key in keys)}</tr>"
            for row in rows[:NOTEBOOK_ROWS]
        )
        more = "<p>Further rows are left out.</p>" if rows[NOTEBOOK_ROWS:] else ""
        assumed = "".join(f"<li>{escape(str(each))}</li>" for each in self.assumptions)
        table = f"<table><caption>{escape(self.name)}</caption><tr>{head}</tr>{body}</table>"
        return table + more + (f"<p>Assumed:</p><ul>{assumed}</ul>" if assumed else "")


def holds_records(value: Any) -> bool:
    """Tell whether a field is a list of records, which may be made only as they are read."""
    if isinstance(value, tuple | list):
        return bool(value) and isinstance(value[0], Struct)
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _is_record(shape: Any) -> bool:
    return isinstance(shape, type) and issubclass(shape, Struct)


def _nested(value: Any) -> bool:
    inner = value.values() if isinstance(value, dict) else value
    return isinstance(value, dict | list | tuple) and any(
        isinstance(v, dict | list | tuple) for v in inner
    )


def _html(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{_html(key)} {_html(each)}" for key, each in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_html, value))
    return (
        f"{value:.5g}" if isinstance(value, float) else escape("" if value is None else str(value))
    )
