"""Batches on real processes and a real Dask cluster: benchmarks/batch_resume.py in small."""

import asyncio
import io
import json
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from benchmarks.batch_resume import finish, kill_after, local_cluster, start, write_problems
from variational import NoOptimum, Problem, solve_many
from variational.batch.cluster import DaskExecutor
from variational.batch.entries import read_entries
from variational.batch.records import Options
from variational.batch.run import solve_entries
from variational.cli import main

COUNT = 20


@pytest.fixture(scope="module")
def problems(tmp_path_factory):
    path = tmp_path_factory.mktemp("batch") / "problems.jsonl"
    write_problems(path, COUNT)
    return path


@pytest.fixture(scope="module")
def unbroken(problems):
    return results_of(problems)


def results_of(problems):
    output = io.BytesIO()
    with ThreadPoolExecutor(1) as executor:
        list(solve_entries(read_entries(problems), Options(), executor, 4, output))
    return output.getvalue()


@pytest.mark.long
def test_a_killed_run_leaves_no_worker_and_resumes_to_the_same_bytes(tmp_path):
    # More than two workers can have under way, or one slow start would release them all at once.
    problems, output, count = tmp_path / "in.jsonl", tmp_path / "out.jsonl", 160
    write_problems(problems, count)
    children, orphans = kill_after(start(problems, output, "-j", "2"), output, 2)
    assert (len(children) >= 2, orphans) == (True, [])
    summary = finish(start(problems, output, "-j", "1"))
    assert 2 <= summary["resumed"] < count
    assert output.read_bytes() == results_of(problems)


@pytest.mark.long
def test_dask_gives_the_same_results(problems, unbroken, tmp_path):
    from distributed import Client

    output = tmp_path / "out.jsonl"
    free = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)])
    with local_cluster(1, processes=False) as cluster:
        address = cluster.scheduler_address
        arguments = ["batch", str(problems), "-o", str(output), "--json", "--scheduler", address]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        with Client(address, set_as_default=False) as client:
            for executor in (client, client.get_executor()):
                first, failed, again = solve_many([free, free.replace(exponent=4), free], executor)
                assert (first.risk, again.risk) == pytest.approx((3.2, 3.2))
                assert (type(failed), first.problem) == (NoOptimum, free)
    assert json.loads(result.stdout)["solved"] == COUNT - 1
    assert output.read_bytes() == unbroken


def test_a_dask_result_that_cannot_be_fetched_fails_rather_than_hangs():
    class Lost:
        def __await__(self):
            raise OSError("lost with its worker")

        def release(self):
            pass

    loop = asyncio.new_event_loop()
    client = SimpleNamespace(
        submit=lambda *_, **__: Lost(), loop=SimpleNamespace(asyncio_loop=loop)
    )
    future = DaskExecutor(client).submit(print)
    with pytest.raises(OSError, match="lost with its worker"):
        loop.run_until_complete(asyncio.wrap_future(future, loop=loop))
    loop.close()
