"""Writing a file so that it is replaced whole or not at all."""

import errno
import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from junctura.common.errors import input_error

_ANY_WRITER = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_FIXES = {
    **dict.fromkeys((errno.ENOSPC, errno.EDQUOT, errno.EFBIG), "free some space on the disk"),
    errno.ENOENT: "make its folder first",
    errno.EISDIR: "name a file inside that folder",
    errno.EROFS: "give the output another name or folder",
}
_USUAL_FIX = "check its name, that you may write there, and that no other program holds it open"


def is_folder(path: Path) -> bool:
    """Unlike `Path.is_dir`, this does not raise on a name that is too long."""
    return os.path.isdir(path)  # noqa: PTH112


@contextmanager
def writing_to(name: str | os.PathLike[str], what: str = "the file") -> Iterator[None]:
    """Turn a failure to write into an InputError. A reader that has left a pipe is no failure."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        message = f"{what} cannot be written: {error.strerror or error}"
        fix = _FIXES.get(error.errno or 0, _USUAL_FIX)
        raise input_error("unwritable", message, fix, file=str(name)) from None


def check_writable(path: Path) -> None:
    """Refuse now, without changing anything, a file that `replacing` would refuse later."""
    with writing_to(path):
        if not _is_stream(path):
            draft = _draft_for(path)
            draft.touch(exist_ok=False)
            draft.unlink()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a draft beside `path`, which takes its place once all of it is written."""
    with writing_to(path):
        if _is_stream(Path(path)):
            with Path(path).open("wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        draft = _draft_for(target)
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A device or a pipe cannot be replaced, only written to."""
    return path.exists() and not (path.is_file() or path.is_dir())


def _draft_for(path: Path) -> Path:
    """Return an unused name beside a file, or raise OSError if the file may not be replaced."""
    if path.is_dir():
        raise OSError(errno.EISDIR, "it is a folder")
    # Renaming a draft over a read-only file would succeed, and so would anything that root does.
    if path.exists() and not (path.stat().st_mode & _ANY_WRITER and os.access(path, os.W_OK)):
        raise OSError(errno.EROFS, "it is read-only")
    return Path(os.path.realpath(path)).with_name(f".junctura-{os.urandom(4).hex()}.tmp")
