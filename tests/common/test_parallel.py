"""Sweeps and replications give the same answer wherever they run, and stop when told."""

import os
import signal
import socket
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

import junctura
from junctura.cli import progress
from junctura.common import parallel as module
from junctura.common.parallel import run_all, workers
from junctura.simulation.simulate import simulate
from junctura.studies.sweep.study import sweep
from support.layouts import LAYOUTS, refused

JUNCTION = LAYOUTS / "cross-cut-junction.yaml"
LOOPBACK = "127.0.0.1"
STUDIES = {
    "sweep": (sweep, {"speed": "5,10", "demand": "0.5,1", "train_length": "80,100"}),
    "simulated sweep": (sweep, {"demand": "0.2,0.4", "replications": 2, "periods": 0.2}),
    "replications": (simulate, {"replications": 3, "periods": 0.2, "seed": 7}),
}


@pytest.fixture(scope="module")
def layout():
    return junctura.load(JUNCTION)


def local_cluster(size):
    distributed = pytest.importorskip("distributed")
    return distributed.LocalCluster(
        n_workers=size,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host=LOOPBACK,
        dashboard_address=f"{LOOPBACK}:0",
        scheduler_kwargs={"dashboard": False},
    )


@pytest.fixture(scope="module")
def scheduler():
    with local_cluster(2) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("name", STUDIES)
def test_a_pool_and_any_executor_give_the_same_result(layout, name):
    study, options = STUDIES[name]
    here = study(layout, **options)
    assert study(layout, jobs=2, **options) == here
    with ThreadPoolExecutor(3) as threads:
        assert study(layout, executor=threads, **options) == here


def test_replications_are_the_runs_of_the_seeds_that_follow(layout):
    runs = [simulate(layout, seed=seed, periods=0.5) for seed in (4, 5, 6)]

    result = simulate(layout, seed=4, replications=3, periods=0.5)

    waits = [run.mean_wait_s for run in runs]
    assert len(set(waits)) == 3
    assert (result.seed, result.replications, result.periods) == (4, 3, 1.5)
    assert result.mean_wait_s == pytest.approx(statistics.mean(waits))
    # Student's t for 95 % and two degrees of freedom, from a table.
    margin = 4.303 * statistics.stdev(waits) / 3**0.5
    assert result.mean_wait_margin_s == pytest.approx(margin, rel=1e-3)
    assert result.completed_trains == sum(run.completed_trains for run in runs)
    assert result.completed_trains == sum(flow.completed_trains for flow in result.flows)
    assert result.trains_per_period == pytest.approx(result.completed_trains / 1.5)
    queues = [place.mean_queue for place in result.signals]
    assert queues == sorted(queues, reverse=True)
    assert sum(queues) == pytest.approx(sum(p.mean_queue for r in runs for p in r.signals) / 3)
    busiest = result.sections[0]
    shares = [each.occupancy for run in runs for each in run.sections if each.id == busiest.id]
    assert busiest.occupancy == pytest.approx(statistics.mean(shares))


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize(("name", "tasks"), [("simulated sweep", 8), ("replications", 3)])
def test_progress_counts_every_run(layout, name, tasks, jobs):
    study, options = STUDIES[name]
    told = []
    study(layout, jobs=jobs, progress=lambda *each: told.append(each), **options)
    assert told == [(done, tasks) for done in range(tasks + 1)]


def test_progress_goes_to_standard_error(cli, monkeypatch):
    monkeypatch.setattr(progress, "QUIET_S", 0)
    monkeypatch.setattr(progress, "LOGGED_EVERY_S", 0)
    result = cli("simulate", JUNCTION, "--replications", 2, "--periods", 0.2)
    assert result.stderr.splitlines() == [f"simulating: {n}%" for n in (0, 50, 100)]
    assert "seeds 0 to 1" in " ".join(result.stdout.split())


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_ends_every_process_and_keeps_the_old_output(tmp_path, jobs):
    output = tmp_path / "sweep.csv"
    output.write_text("old")
    options = f"--replications 2000 --periods 0.1 --jobs {jobs}".split()
    with subprocess.Popen(
        [sys.executable, "-m", "junctura", "sweep", JUNCTION, *options, "-o", output],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test runner in the background passes on that Ctrl-C is to be ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as child:
        try:
            assert child.stderr.readline().startswith("sweeping: ")
            os.killpg(child.pid, signal.SIGINT)
            # Standard error ends only when the workers, which share it, have ended too.
            _, said = child.communicate(timeout=30)
        finally:
            if child.returncode is None:
                os.killpg(child.pid, signal.SIGKILL)
    assert child.returncode == 130
    assert all(line.startswith("sweeping: ") for line in said.splitlines())
    assert list(tmp_path.iterdir()) == [output]
    assert output.read_text() == "old"


def test_ctrl_c_withdraws_the_tasks_from_the_callers_executor():
    begun, over = [], Event()

    def work(task):
        begun.append(task)
        return task and over.wait(30)

    def interrupt(done, total):
        if done:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as threads:
        with pytest.raises(KeyboardInterrupt):
            run_all(work, range(20), threads, interrupt)
        over.set()
        assert threads.submit(abs, -1).result() == 1
    assert begun in ([0], [0, 1])


def test_a_worker_that_dies_is_reported():
    def run():
        with workers(jobs=2) as pool:
            run_all(os._exit, [1] * 20, pool)

    assert refused(run)[0].code == "worker-lost"


def test_a_refusal_in_a_worker_reaches_the_user(cli):
    result = cli("sweep", JUNCTION, "--simulate", "--periods", "-1", "--jobs", 2)
    assert result.exit_code == 1
    assert "periods '-1'" in result.stderr


@pytest.mark.parametrize("study", [sweep, simulate])
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"jobs": 0}, "jobs '0' must be a whole number"),
        ({"replications": 0}, "replications '0' must be a whole number from 1"),
        ({"replications": 1.5}, "replications '1.5' must be a whole number"),
        ({"jobs": 2, "executor": ThreadPoolExecutor()}, "only one of"),
    ],
)
def test_bad_options(layout, study, options, message):
    assert message in refused(study, layout, **options)[0].message


def test_a_log_is_of_one_run(layout):
    assert "single run" in refused(simulate, layout, replications=2, log=True)[0].message


@pytest.fixture
def silent_address():
    """A port of loopback that this test holds, and on which nothing listens."""
    with socket.socket() as held:
        held.bind((LOOPBACK, 0))
        yield f"tcp://{LOOPBACK}:{held.getsockname()[1]}"


@pytest.mark.parametrize("command", ["sweep", "simulate"])
def test_without_dask_the_extra_is_named(cli, monkeypatch, silent_address, command):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = cli(command, JUNCTION, "--scheduler", silent_address)
    assert result.exit_code == 1
    assert "the extra `cluster`" in result.stderr


def test_an_unreachable_scheduler(cli, monkeypatch, silent_address):
    pytest.importorskip("distributed")
    monkeypatch.setattr(module, "CONNECT_S", 0.3)
    result = cli("sweep", JUNCTION, "--scheduler", silent_address)
    assert result.exit_code == 1
    assert result.stderr.startswith(f"no scheduler answers at {silent_address}\n  fix: ")


def test_a_scheduler_without_workers(layout, monkeypatch):
    monkeypatch.setattr(module, "CONNECT_S", 1.0)
    with local_cluster(0) as cluster:
        (finding,) = refused(sweep, layout, scheduler=cluster.scheduler_address)
    assert "has no workers" in finding.message


@pytest.mark.parametrize("name", STUDIES)
def test_a_cluster_gives_the_same_result(layout, scheduler, name):
    study, options = STUDIES[name]
    assert study(layout, scheduler=scheduler, **options) == study(layout, **options)


def test_a_refusal_on_a_cluster_reaches_the_user(layout, scheduler):
    (finding,) = refused(simulate, layout, scheduler=scheduler, periods=-1)
    assert "periods '-1'" in finding.message
