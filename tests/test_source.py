"""Rules that keep the source readable: documented public functions, and unique class names."""

import ast
import inspect
import re
from collections import Counter
from pathlib import Path

import pytest

import junctura
from junctura.common.result import Result

PUBLIC = [
    *filter(inspect.isfunction, (getattr(junctura, name) for name in junctura.__all__)),
    junctura.Layout.changed,
    Result.to_dict,
    Result.to_frame,
]


@pytest.mark.parametrize("function", PUBLIC, ids=lambda function: function.__name__)
def test_a_public_function_documents_its_parameters_its_result_and_an_example(function):
    text, signature = inspect.getdoc(function), inspect.signature(function)

    documented = re.findall(r"^    \*?([a-z]\w*): ", text, re.MULTILINE)

    assert documented == [name for name in signature.parameters if name != "self"]
    assert "\nReturns:\n" in text or signature.return_annotation is None
    assert re.search(rf"^(>>>|\.\.\.) .*\b{function.__name__}\(", text, re.MULTILINE)


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for file in Path(junctura.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.ClassDef)
    )

    assert [name for name, count in names.items() if count > 1] == []
