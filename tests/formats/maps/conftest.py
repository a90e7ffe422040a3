import pytest

from junctura import load


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Load text or bytes from a file whose name gives nothing away."""
    path = tmp_path_factory.mktemp("maps") / "plan.dat"

    def run(content, **options):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load(path, **options)

    return run
