"""Checks `riskpath batch` at size: killed and resumed, and on a local Dask cluster.

    python benchmarks/batch_resume.py [--problems 1000]

Both must give the bytes of an unbroken run. The killed run must leave no worker behind, and on
Dask the memory of the command, the scheduler and the workers must stay flat.
"""

import argparse
import json
import logging
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

# Growth allowed from 30% of the way to the end: allocators settle, and Dask's logs fill.
FLAT = 1.10


def write_problems(path, count):
    """Write seeded fields of one to six radars; every fiftieth, from the fourth, is infeasible."""
    rng = random.Random(2001)
    with open(path, "w", encoding="utf-8") as file:
        for index in range(count):
            radars = [
                [rng.uniform(-0.8, 0.8), rng.uniform(-1, 1), rng.uniform(0.2, 2)]
                for _ in range(rng.randint(1, 6))
            ]
            limit = 1 if index % 50 == 3 else rng.uniform(2.1, 4)
            problem = {"start": [-1, 0], "end": [1, 0], "radars": radars, "max_length": limit}
            print(json.dumps({"id": index, **problem}), file=file)


def start(problems, output, *options):
    command = [sys.executable, "-m", "variational", "batch", problems, "-o", output, "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*command, *options], **pipes)


def finish(process):
    """Wait for a run, and return its summary."""
    summary, messages = process.communicate()
    if '"solved"' not in summary:
        raise RuntimeError(messages)
    return json.loads(summary)


def wait_for(process, output, count):
    """Wait until a run has written `count` results."""
    while not output.exists() or output.read_bytes().count(b"\n") < count:
        if process.poll() is not None:
            raise RuntimeError(f"the run ended early: {process.communicate()}")
        time.sleep(0.005)


def kill_after(process, output, count):
    """Kill a run outright at `count` results; return its children, and those that outlive it."""
    wait_for(process, output, count)
    children = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    deadline = time.monotonic() + 30
    while (alive := list(filter(_running, children))) and time.monotonic() < deadline:
        time.sleep(0.05)
    for child in alive:
        child.kill()
    process.communicate()
    return children, alive


def _running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def local_cluster(workers, *, processes=True):
    """A real cluster that listens on loopback only."""
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    )


def check_resume(problems, output, count):
    children, orphans = kill_after(start(problems, output), output, count // 2)
    summary = finish(start(problems, output))
    print(
        f"killed at {summary['resumed']} results; {len(orphans)} of {len(children)} children left"
    )
    return not orphans and 0 < summary["resumed"] < count


def check_dask(problems, output, count):
    with local_cluster(2) as cluster:
        process = start(problems, output, "--scheduler", cluster.scheduler_address)
        parts = {
            "command": [process.pid],
            "scheduler": [psutil.Process().pid],
            "workers": [nanny.pid for nanny in cluster.workers.values()],
        }
        memory = {name: [] for name in parts}
        shares = (0.3, 0.5, 0.7, 0.95)
        for share in shares:
            wait_for(process, output, share * count)
            for name, pids in parts.items():
                memory[name].append(sum(psutil.Process(p).memory_info().rss for p in pids) / 1e6)
        finish(process)
    print("Dask, resident MB at", *(f"{share:.0%}" for share in shares))
    for name, sizes in memory.items():
        print(f"  {name:<10}", *(f"{size:6.1f}" for size in sizes))
    return all(max(sizes) <= FLAT * sizes[0] for sizes in memory.values())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--problems", type=int, default=1000, help="how many (1000)")
    count = parser.parse_args().problems
    with tempfile.TemporaryDirectory() as folder:
        problems, unbroken = Path(folder, "problems.jsonl"), Path(folder, "unbroken.jsonl")
        write_problems(problems, count)
        print("unbroken:", finish(start(problems, unbroken)))
        passed = True
        for check in (check_resume, check_dask):
            output = Path(folder, f"{check.__name__}.jsonl")
            passed &= check(problems, output, count)
            same = output.read_bytes() == unbroken.read_bytes()
            print("  the same bytes as the unbroken run:", same)
            passed &= same
    print("passed" if passed else "FAILED")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
