"""`solve_many`, and the ordered map and the workers beneath it."""

import multiprocessing
import os
import subprocess
import sys
import threading
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from operator import call
from types import SimpleNamespace

import pytest

from variational import NoOptimum, Problem, ProblemError, solve_many
from variational.batch import many
from variational.batch.entries import Entry
from variational.batch.ordered import in_order
from variational.batch.run import solve_entries
from variational.batch.workers import WorkerDied, Workers

FREE = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
MIXED = [FREE.replace(max_length=3.2), FREE.replace(exponent=4), "not a problem", FREE]


class Crash:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (9,)


def assert_mixed(results):
    limited, endless, wrong, free = results
    assert (limited.risk, free.risk) == pytest.approx((3.3256634469545886, 3.2), rel=1e-8)
    assert (type(endless), type(wrong)) == (NoOptimum, ProblemError)
    assert free.problem == FREE


def test_failures_stand_in_their_places():
    assert_mixed(solve_many(iter(MIXED)))
    with ThreadPoolExecutor(2) as executor:
        assert_mixed(solve_many(MIXED, executor))
        assert solve_many([], executor) == []


@pytest.mark.long
def test_a_crash_that_breaks_a_process_pool_loses_no_other_result(monkeypatch):
    monkeypatch.setattr(many, "usable_cores", lambda: 1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        crashed, *others = solve_many([Crash(), *MIXED], executor)
    assert isinstance(crashed, WorkerDied)
    assert_mixed(others)


def test_bad_arguments_are_refused_once():
    for arguments, options in [((FREE,), {}), (([FREE], 4), {}), (([FREE],), {"tol": 0})]:
        with pytest.raises(ProblemError):
            solve_many(*arguments, **options)


def test_results_keep_their_order_and_the_input_is_drawn_lazily():
    drawn, last_done = [], threading.Event()

    def items():
        for item in range(100):
            drawn.append(item)
            yield item

    def task(item):
        if item == 0:
            assert last_done.wait(60)
        if item == 3:
            last_done.set()
        return -item

    with ThreadPoolExecutor(2) as executor:
        for count, pair in enumerate(in_order(task, items(), executor, 4)):
            assert pair == (count, -count)
            assert len(drawn) <= count + 4
    assert len(drawn) == 100


def test_a_task_lost_once_is_run_again():
    outcomes = iter([OSError("lost"), "kept"])

    def task(_):
        if isinstance(outcome := next(outcomes), Exception):
            raise outcome
        return outcome

    with ThreadPoolExecutor(1) as executor:
        assert list(in_order(task, [7], executor, 4)) == [(7, "kept")]


def test_workers_are_replaced_use_one_thread_and_end_on_shutdown(monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    tasks = [partial(os._exit, 3), partial(os.getenv, "OPENBLAS_NUM_THREADS"), partial(int, "x")]
    before = set(multiprocessing.active_children())
    with Workers(1) as workers:
        died, threads, raised = (result for _, result in in_order(call, tasks, workers, 4))
    assert ("exit code 3" in str(died), threads, type(raised)) == (True, "1", ValueError)
    assert set(multiprocessing.active_children()) == before


def test_a_worker_starts_without_numpy_so_that_its_thread_count_holds():
    script = (
        "import sys, variational.cli, variational.batch.workers; sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_no_wait_is_without_a_timeout():
    waits = []

    class Slow(Future):
        def exception(self, timeout=None):
            waits.append(timeout)
            if len(waits) == 2:
                self.set_result("done")
            return super().exception(timeout)

    executor = SimpleNamespace(submit=lambda call: Slow())
    assert list(in_order(print, [1], executor, 1)) == [(1, "done")]
    assert all(timeout is not None and timeout < 1 for timeout in waits)


def test_a_scheduler_without_the_package_is_named_as_the_cause():
    def submit(call):
        raise RuntimeError("Error during deserialization of the task graph.")

    entries = [Entry(1, Problem((0, 0), (1, 0)), {}, "")]
    records = solve_entries(entries, None, SimpleNamespace(submit=submit), 1, None)
    with pytest.raises(ConnectionError, match="on the scheduler as well as on every worker"):
        next(records)
