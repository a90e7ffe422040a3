"""Progress on standard error, for work that turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Event, Thread

QUIET_S = 1.0
"""Work that is done sooner shows nothing, and rich is not even imported."""
LOGGED_EVERY_S = 2.0
"""Where no terminal can rewrite one line, a new one is written this often at most."""
TICK_S = 0.25

Teller = Callable[[int, int], None]
"""A function that is told how much is done, of how much."""


@contextmanager
def progress_bar(label: str) -> Iterator[Teller]:
    """Show a bar on a terminal, and elsewhere a line now and then."""
    if not sys.stderr.isatty():
        yield _logger(label)
        return
    state: dict[str, int] = {}
    finished = Event()
    painter = Thread(target=_paint, args=(label, state, finished), daemon=True)
    painter.start()
    try:
        yield lambda done, total: state.update(completed=done, total=total)
    finally:
        finished.set()
        painter.join()


@contextmanager
def waiting(label: str) -> Iterator[None]:
    """Count the seconds on a terminal, for work that cannot tell how far it has come."""
    with progress_bar(label):
        yield


def _logger(label: str) -> Teller:
    due_s, shown = time.monotonic() + QUIET_S, ""

    def tell(done: int, total: int) -> None:
        nonlocal due_s, shown
        line = f"{label}: {done / max(total, 1):.0%}"
        if line != shown and time.monotonic() >= due_s:
            print(line, file=sys.stderr, flush=True)
            due_s, shown = time.monotonic() + LOGGED_EVERY_S, line

    return tell


def _paint(label: str, state: dict[str, int], finished: Event) -> None:
    began_s = time.monotonic()
    if finished.wait(QUIET_S):
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    bar = Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    task = bar.add_task(label, total=None)
    with bar:
        while not finished.wait(TICK_S):
            text = f"{label}: {time.monotonic() - began_s:.0f} s"
            done, total = state.get("completed"), state.get("total")
            bar.update(task, description=text, completed=done, total=total, refresh=True)
