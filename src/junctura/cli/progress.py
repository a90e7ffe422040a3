"""Progress on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

QUIET_S = 1.0
"""Work that is done sooner shows nothing."""
LOGGED_EVERY_S = 2.0
"""Where no terminal can rewrite one line, a new one is written this often at most."""


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function that is told how much is done, of how much."""
    due_s, shown, live = time.monotonic() + QUIET_S, "", sys.stderr.isatty()

    def tell(done: int, total: int) -> None:
        nonlocal due_s, shown
        line = f"{label}: {done / max(total, 1):.0%}"
        if line != shown and time.monotonic() >= due_s:
            print(line, end="\r" if live else "\n", file=sys.stderr, flush=True)
            due_s, shown = time.monotonic() + (0.0 if live else LOGGED_EVERY_S), line

    try:
        yield tell
    finally:
        if live and shown:
            print(" " * len(shown), end="\r", file=sys.stderr, flush=True)
