"""Running many tasks: in this process, in a pool of processes, or on a Dask cluster."""

import logging
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from importlib import import_module
from importlib.util import find_spec
from typing import Any, TypeVar

from junctura.common.errors import input_error, listing
from junctura.common.options import whole_number

CONNECT_S = 5.0
"""How long to wait for a scheduler to answer, and then for its first worker."""
MAX_JOBS = 61
"""The largest pool that Python can run on every system."""
MAX_BATCHES = 64
"""Tasks travel in batches, so that the layout is not sent along with each of thousands."""

Progress = Callable[[int, int], None]
"""Called with the number of tasks done and the total."""

_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")


def run_all(
    work: Callable[[_Task], _Answer],
    tasks: Sequence[_Task],
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[_Answer]:
    """Return the result of each task, in the order of the tasks, on any executor."""
    tell = progress or (lambda done, total: None)
    tell(0, len(tasks))
    if executor is None:
        answers = []
        for task in tasks:
            answers.append(work(task))
            tell(len(answers), len(tasks))
        return answers
    size = len(tasks) // MAX_BATCHES + 1
    futures = []
    try:
        for first in range(0, len(tasks), size):
            futures.append(executor.submit(_run_batch, work, tasks[first : first + size]))
        done = 0
        for future in as_completed(futures):
            done += len(future.result())
            tell(done, len(tasks))
        return [answer for future in futures for answer in future.result()]
    finally:
        # Our own pool is stopped whole, and in Python 3.11 cancelled tasks would make that hang.
        if not isinstance(executor, _Pool):
            for future in futures:
                future.cancel()


def _run_batch(work: Callable[[_Task], _Answer], tasks: Sequence[_Task]) -> list[_Answer]:
    return [work(task) for task in tasks]


@contextmanager
def workers(
    jobs: int = 1, scheduler: str | None = None, executor: Executor | None = None
) -> Iterator[Executor | None]:
    """Give the executor that the options ask for; None stands for this process."""
    jobs = whole_number("jobs", jobs, 1, MAX_JOBS)
    if (jobs > 1) + (scheduler is not None) + (executor is not None) > 1:
        message = "the work can go to only one of a pool (jobs), a scheduler and an executor"
        raise input_error("bad-option", message, "leave the other out", element="jobs")
    if scheduler is not None:
        with _cluster(scheduler) as cluster:
            yield cluster
    elif jobs > 1:
        with _Pool(jobs) as pool:
            yield pool
    else:
        yield executor


class _Pool(ProcessPoolExecutor):
    """A pool that stops at once when the work fails or is interrupted."""

    def __init__(self, jobs: int) -> None:
        # Ctrl-C reaches every process of the terminal. Only this one is to answer it.
        super().__init__(jobs, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if error is not None:
            # A pool waits for the tasks that have begun, and a simulation may run for minutes.
            # It has no public way to end them before Python 3.14.
            self._call_queue.cancel_join_thread()  # type: ignore[attr-defined]
            for process in list(self._processes.values()):
                process.terminate()
        self.shutdown()
        if isinstance(error, BrokenProcessPool):
            fix = "it may have run out of memory; try fewer jobs"
            raise input_error("worker-lost", "a worker process ended unasked", fix) from None


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    try:
        distributed = import_module("distributed")
    except ImportError:
        fix = 'install the extra `cluster`: pip install ".[cluster]"'
        raise input_error(
            "missing-extra", "a scheduler needs Dask, which is not here", fix
        ) from None
    fix = "start `dask scheduler` and a `dask worker`, and give the address that the first prints"
    if not address.strip():
        raise input_error(
            "bad-option", "the scheduler's address is empty", fix, element="scheduler"
        )
    try:
        client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError):
        message = f"no scheduler answers at {address}"
        raise input_error("unreachable", message, fix, element="scheduler") from None
    # Dask would log a lost connection as pages of tracebacks.
    with distributed.utils.silence_logging_cmgr(logging.CRITICAL), client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_S)
        except TimeoutError:
            message = f"the scheduler at {address} has no workers"
            raise input_error("unreachable", message, fix, element="scheduler") from None
        _check_installed(client, address)
        try:
            yield client.get_executor(pure=False)
        except (CancelledError, OSError, distributed.KilledWorker):
            message = f"the cluster at {address} lost the work, as a worker or its scheduler ended"
            raise input_error(
                "worker-lost", message, "its logs say why", element="scheduler"
            ) from None


def _check_installed(client: Any, address: str) -> None:
    def installed() -> bool:
        # A local function is pickled by value, so it runs on a worker without Junctura.
        return find_spec("junctura") is not None

    places = {address: client.run_on_scheduler(installed), **client.run(installed)}
    if lacking := [place for place, found in places.items() if not found]:
        message = f"Junctura is not installed at {listing(lacking)}"
        fix = "install the same version for the scheduler and for every worker"
        raise input_error("not-installed", message, fix, element="scheduler")
