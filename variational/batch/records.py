"""A batch's output: one record for each problem, in order, each of which stands alone."""

from typing import Any, NamedTuple

from variational.batch.entries import Entry
from variational.batch.many import attempt
from variational.files.documents import failure_document
from variational.files.trajectories import samples, summary

FORMAT = "riskpath-batch"
VERSION = 1

Record = dict[str, Any]


class Options(NamedTuple):
    """Everything besides the problem that a record depends on. No points means no samples."""

    tol: float = 1e-8
    points: int = 0
    effort: float = 1

    def recorded(self) -> dict[str, Any]:
        """The default effort is left out, so that results from before it existed still resume."""
        return {key: v for key, v in self._asdict().items() if (key, v) != ("effort", 1)}


def heading(entry: Entry, options: Options) -> Record:
    """Return the part of a record that says what it answers."""
    return {
        "format": FORMAT,
        "version": VERSION,
        "line": entry.line,
        **entry.labels,
        "input": entry.digest,
        "options": options.recorded(),
    }


def failed(error: BaseException) -> Record:
    return {"status": "failed", "failure": failure_document(error)}


def answer(entry: Entry, options: Options) -> Record:
    """Return the rest of the record. This runs on a worker, and sends back only plain numbers."""
    if isinstance(entry.problem, Exception):
        return failed(entry.problem)
    result = attempt(entry.problem, tol=options.tol, effort=options.effort)
    if isinstance(result, Exception):
        return failed(result)
    sampled = {"samples": samples(result, options.points)} if options.points else {}
    return {"status": "solved", **summary(result), **sampled}
