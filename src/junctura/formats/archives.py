"""Zip, gzip, bzip2 and xz files, unpacked in memory within the limit on size."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from junctura.common.errors import InputError
from junctura.formats.limits import MAX_BYTES, MIB
from junctura.formats.source import Source

MAX_MEMBERS = 10_000

_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ\0": lzma.open,
}
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_UNPACKED_LIMIT = f"{MAX_BYTES // MIB} MiB when unpacked"


def is_zip(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04")


def decompressed(source: Source) -> Source:
    """Return what a gzip, bzip2 or xz file holds, and any other file as it is."""
    for mark, opener in _OPENERS.items():
        if source.data.startswith(mark):
            with _unpacking(source), opener(io.BytesIO(source.data)) as file:
                data = file.read(MAX_BYTES + 1)
            if len(data) > MAX_BYTES:
                raise source.too_large(_UNPACKED_LIMIT)
            return Source(source.name, data, source.encoding)
    return source


def member_names(source: Source) -> list[str]:
    with _unpacking(source), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        return archive.namelist()


def members(source: Source, wanted: Callable[[str], bool] = lambda _: True) -> dict[str, bytes]:
    """Return the files in a zip archive by their names. Only those `wanted` are unpacked."""
    with _unpacking(source), zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        if len(entries) > MAX_MEMBERS:
            raise source.too_large(f"{MAX_MEMBERS:,} files in an archive")
        entries = [entry for entry in entries if wanted(entry.filename)]
        if sum(entry.file_size for entry in entries) > MAX_BYTES:
            raise source.too_large(_UNPACKED_LIMIT)
        # Reading stops at the size that an entry states, so a false one gains nothing.
        return {entry.filename: archive.open(entry).read(entry.file_size + 1) for entry in entries}


@contextmanager
def _unpacking(source: Source) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, ValueError, OverflowError) as error:
        message = f"the file cannot be unpacked: {error}"
        fix = "check that it is whole and has no password, or save it again"
        raise source.input_error("bad-archive", message, fix) from None
