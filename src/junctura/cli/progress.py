"""Progress on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

QUIET_S = 1.0
"""Work that is done sooner shows nothing."""
LOGGED_EVERY_S = 2.0
"""Where no terminal can rewrite one line, a new one is written this often at most."""
TICK_S = 0.5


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
        if live:
            _wipe(shown)


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """Count the seconds on a terminal, for work that cannot tell how far it has come."""
    if not sys.stderr.isatty():
        yield
        return
    done = Event()
    clock = Thread(target=_count_seconds, args=(label, done), daemon=True)
    clock.start()
    try:
        yield
    finally:
        done.set()
        clock.join()


def _count_seconds(label: str, done: Event) -> None:
    began_s, shown = time.monotonic(), ""
    while not done.wait(TICK_S if shown else QUIET_S):
        shown = f"{label}: {time.monotonic() - began_s:.0f} s"
        print(shown, end="\r", file=sys.stderr, flush=True)
    _wipe(shown)


def _wipe(line: str) -> None:
    if line:
        print(" " * len(line), end="\r", file=sys.stderr, flush=True)
