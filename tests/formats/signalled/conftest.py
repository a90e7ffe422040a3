import json

import pytest

import junctura


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Load text, bytes or JSON from a file whose name tells nothing of its format."""
    path = tmp_path_factory.mktemp("signalling") / "station"

    def load(content, **options):
        text = json.dumps(content, ensure_ascii=False) if isinstance(content, dict) else content
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return junctura.load(path, **options)

    return load
