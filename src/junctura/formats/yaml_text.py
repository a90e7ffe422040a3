"""YAML as plain data, read from the parser's events.

Every value stays text until its type is known, so `NO` and `1:12` survive as ids, and a key
that stands twice is seen. PyYAML's own loader does neither, and takes eight times as long.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import yaml

from junctura.common.errors import Finding
from junctura.formats.limits import MAX_ALIASED_VALUES, MAX_DEPTH
from junctura.formats.source import Source
from junctura.layout.document import Keys, plain_word

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
# Text copied from a web page has no-break spaces where YAML needs plain ones.
_PASTED_SPACES = re.compile("(?:^|:)[ \xa0]+", re.MULTILINE)
_MERGE_KEY = "<<"


def _events(text: str) -> Iterator[Any]:
    if "\xa0" in text:
        text = _PASTED_SPACES.sub(lambda match: match[0].replace("\xa0", " "), text)
    return iter(_Loader(text).get_event, None)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def read_yaml(source: Source) -> tuple[Any, list[Finding]]:
    """Return the data of a YAML file, and an error for each key that stands twice."""
    source.check_count(sum(map(source.text.count, ",\n")), "values")
    try:
        reader = _Reader(source, _events(source.text))
        return reader.read(), reader.duplicates
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        if "nesting depth" in str(error.problem):
            raise source.too_deep(line) from None
        message = f"this is not valid YAML: {error.problem}"
        if error.context and error.context_mark:
            message += f" ({error.context} from line {error.context_mark.line + 1})"
        raise source.input_error(
            "bad-syntax", message, _syntax_fix(source.text, line), line
        ) from None
    except yaml.YAMLError:
        message = "the file holds control characters, so it is no layout that Junctura can read"
        raise source.input_error("bad-syntax", message, "save it as plain UTF-8 text") from None


def _syntax_fix(text: str, line: int | None) -> str:
    here = "".join(text.splitlines()[line - 1 : line]).lstrip(" ") if line else ""
    if here.startswith("\t"):
        return "indent with spaces, not tabs"
    if here.startswith("```"):
        return "remove the lines of ``` around the text"
    return "check the brackets, colons and indentation here"


@dataclass
class _Reader:
    source: Source
    events: Iterator[Any]
    anchors: dict[str, Any] = field(default_factory=dict)
    duplicates: list[Finding] = field(default_factory=list)
    aliased: int = 0

    def read(self) -> Any:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (data := self._value(event, 0)) is not None:
                documents.append(data)
                if len(documents) > 1:
                    raise self._error(event, "a second document starts here", "remove the ---")
        return documents[0] if documents else None

    def _value(self, event: Any, depth: int) -> Any:
        kind = type(event)
        value: Any
        if kind is yaml.ScalarEvent:
            value = None if event.value in _NULLS and not event.style else event.value
        elif kind is yaml.AliasEvent:
            return self._alias(event)
        elif depth >= MAX_DEPTH:
            raise self.source.too_deep(_line(event))
        elif kind is yaml.MappingStartEvent:
            value = self._mapping(depth + 1)
        else:
            value = []
            while type(item := next(self.events)) is not yaml.SequenceEndEvent:
                value.append(self._value(item, depth + 1))
        if event.anchor:
            self.anchors[event.anchor] = value
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        events, merged = self.events, []
        while type(event := next(events)) is yaml.ScalarEvent:
            key, item = event.value, next(events)
            if key == _MERGE_KEY and not event.style:
                others = self._value(item, depth)
                merged += others if isinstance(others, list) else [others]
                continue
            if key in mapping:
                self.duplicates.append(duplicate(key, self.source, _line(event)))
            # Most values are plain text; sparing them a call saves a fifth of the time.
            plain = type(item) is yaml.ScalarEvent and not item.anchor and item.value not in _NULLS
            mapping[key] = item.value if plain else self._value(item, depth)
        if type(event) is not yaml.MappingEndEvent:
            raise self._error(event, "a key must be plain text", "put it in quotes")
        for other in merged:
            if not isinstance(other, dict):
                raise self._error(event, "<< can only merge keys", "point it at a mapping")
            mapping = other | mapping
        return mapping

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self._error(event, f"*{event.anchor} refers to nothing", "define it above")
        waiting = [(self.anchors[event.anchor], 0)]
        while waiting:
            value, depth = waiting.pop()
            self.aliased += 1
            if self.aliased > MAX_ALIASED_VALUES or depth > MAX_DEPTH:
                limits = f"{MAX_ALIASED_VALUES:,} values or {MAX_DEPTH} levels"
                message, fix = f"aliases expand past the limit of {limits}", "write them out"
                raise self.source.input_error("too-large", message, fix, _line(event))
            if isinstance(value, dict | list):
                inner = value.values() if isinstance(value, dict) else value
                waiting += [(each, depth + 1) for each in inner]
        return self.anchors[event.anchor]

    def _error(self, event: Any, message: str, fix: str = "") -> Exception:
        return self.source.input_error("bad-syntax", message, fix, _line(event))


def duplicate(key: str, source: Source, line: int | None) -> Finding:
    message, fix = f"{key} stands twice in the same place", "rename or remove one of them"
    return Finding("error", "duplicate-id", key, message, fix, source.name, line)


@dataclass(frozen=True)
class KeyLines:
    """The lines of the keys in YAML or JSON text, found only when a message needs one."""

    text: str

    def get(self, keys: Keys, /) -> int | None:
        round_distance, respelt = self._lines
        return round_distance.get(keys) or respelt.get(tuple(map(plain_word, keys)))

    @cached_property
    def _lines(self) -> tuple[dict[Keys, int], dict[Keys, int]]:
        round_distance = dict(self.walk())
        return round_distance, {
            tuple(map(plain_word, keys)): line for keys, line in round_distance.items()
        }

    def walk(self) -> Iterator[tuple[Keys, int]]:
        """Yield every key with its line, as far as the text can be read as YAML."""
        # For each open mapping, its current key, or None while one is awaited. Lists have "".
        open_keys: list[str | None] = []
        in_mapping: list[bool] = []
        try:
            for event in _events(self.text):
                if isinstance(event, yaml.CollectionStartEvent):
                    in_mapping.append(isinstance(event, yaml.MappingStartEvent))
                    open_keys.append(None if in_mapping[-1] else "")
                    continue
                if isinstance(event, yaml.CollectionEndEvent):
                    del open_keys[-1], in_mapping[-1]
                elif isinstance(event, yaml.ScalarEvent) and open_keys and open_keys[-1] is None:
                    open_keys[-1] = event.value
                    yield tuple(key or "" for key in open_keys), _line(event)
                    continue
                if in_mapping and in_mapping[-1]:
                    open_keys[-1] = None
        except yaml.YAMLError:
            return
