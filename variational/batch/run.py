"""Runs a batch: entries in, records out, on local workers or on a cluster."""

from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Executor
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import partial
from typing import BinaryIO

from variational.batch.entries import Entry
from variational.batch.ordered import in_order
from variational.batch.records import Options, Record, answer, failed, heading
from variational.batch.workers import WorkerDied, Workers, usable_cores
from variational.files.documents import to_json
from variational.log import listening

# Problems under way for each worker. Results are written in order, so the others stay busy only
# while one slow problem takes less than this many ordinary ones.
_BACKLOG = 64


@dataclass
class Tally:
    """Counts of records. `resumed` were there already; `incomplete` had their search cut short."""

    solved: int = 0
    failed: int = 0
    resumed: int = 0
    incomplete: int = 0
    unproved: int = 0

    def add(self, record: Record) -> None:
        self.solved += record["status"] == "solved"
        self.failed += record["status"] == "failed"
        self.incomplete += record.get("search_complete") is False
        self.unproved += record["status"] == "solved" and not record.get("proved")


@contextmanager
def open_executor(jobs: int | None, scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """Yield an executor and the number of problems to keep under way on it."""
    if scheduler is not None:
        from variational.batch.cluster import cluster_executor

        with cluster_executor(scheduler) as (executor, threads):
            yield executor, _BACKLOG * max(threads, 2)  # workers may join later
    else:
        count = jobs or usable_cores()
        with Workers(count) as executor:
            yield executor, _BACKLOG * count


def solve_entries(
    entries: Iterable[Entry],
    options: Options,
    executor: Executor,
    window: int,
    output: BinaryIO,
    verbosity: int = 0,
) -> Generator[tuple[Record, list[str]], None, None]:
    """Write each entry's record to `output`, in order, and then yield it with its log."""
    task = partial(_logged_answer, options=options, verbosity=verbosity)
    for entry, outcome in in_order(task, entries, executor, window):
        result, log = (_crash(entry, outcome), []) if isinstance(outcome, Exception) else outcome
        record = heading(entry, options) | result
        output.write(to_json(record).encode() + b"\n")
        output.flush()
        yield record, log


def _logged_answer(entry: Entry, options: Options, verbosity: int) -> tuple[Record, list[str]]:
    log: list[str] = []
    with listening(verbosity, log.append) if verbosity else nullcontext():
        return answer(entry, options), log


def _crash(entry: Entry, error: Exception) -> Record:
    if isinstance(error, WorkerDied):
        return failed(error)
    if type(error).__name__ == "KilledWorker":  # by name, as Dask is optional
        return failed(WorkerDied("the Dask workers given this problem died; solve it alone"))
    # A lost cluster is not the problem's fault, and a record would keep it from being run again.
    cause: object = (
        "the scheduler was lost or cancelled it" if isinstance(error, CancelledError) else error
    )
    if isinstance(error, ImportError) or "deserializ" in str(error):
        cause = (
            "Dask could not load the task; install the same version of optimal-risk-path on the "
            "scheduler as well as on every worker"
        )
    raise ConnectionError(
        f"the workers failed at line {entry.line} of the input ({cause}); "
        "the results so far are kept, and the same command resumes"
    ) from error
