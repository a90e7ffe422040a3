"""Writing a file so that it is replaced whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from junctura.common.errors import input_error


def is_folder(path: Path) -> bool:
    """Unlike `Path.is_dir`, this does not raise on a name that is too long."""
    return os.path.isdir(path)  # noqa: PTH112


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a draft beside `path`, which takes its place once all of it is written."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe cannot be replaced, only written to.
            with Path(path).open("wb") as file:
                yield file
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
        try:
            with draft.open("wb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"the file cannot be written: {error.strerror or error}"
        fix = "check that its folder exists and that no other program holds it open"
        raise input_error("unwritable", message, fix, file=str(path)) from None
