"""Format 1 as JSON, with one line to an element."""

import json
from collections.abc import Mapping
from typing import Any


def json_of(data: Mapping[str, Any]) -> bytes:
    return f"{_text(data, 0)}\n".encode()


def _text(value: Any, depth: int) -> str:
    holds_elements = isinstance(value, dict) and any(isinstance(v, dict) for v in value.values())
    if not holds_elements:
        return json.dumps(value, ensure_ascii=False)
    indent = "  " * depth
    lines = (f"{indent}  {_text(key, 0)}: {_text(each, depth + 1)}" for key, each in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
