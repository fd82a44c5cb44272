"""The output file of a batch, which only grows, and from which a stopped run resumes."""

import errno
import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from variational.batch.entries import Entry
from variational.batch.records import FORMAT, VERSION, Options, Record, heading
from variational.files.documents import check_format
from variational.files.text import MAX_PATH_BYTES, fault

_START_AGAIN = "choose another output, or pass --overwrite to start again"
_OPENING = json.dumps({"format": FORMAT})[:-1].encode()


@contextmanager
def open_journal(path: Path, *, overwrite: bool) -> Iterator[BinaryIO]:
    """Open `path` to read from its start and write at its end, locked against a second run."""
    if path.exists() and not path.is_file():
        raise fault(path, None, "this is not a plain file; leave out --output to write to a pipe")
    try:
        with open(path, "a+b") as file:
            _lock(path, file)
            if overwrite:
                file.truncate(0)
            file.seek(0)
            yield file
            file.flush()
            os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            raise
        cause = f"cannot be written ({error.strerror}); make room, and the same command resumes"
        raise fault(path, None, cause) from error


def _lock(path: Path, file: BinaryIO) -> None:
    if sys.platform == "win32":
        return
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise fault(path, None, "another batch is writing here; wait for it, or stop it") from None
    except OSError:
        pass  # some network file systems have no locks


def replay(
    path: Path, file: BinaryIO, entries: Iterator[Entry], options: Options
) -> Iterator[Record]:
    """Yield the records already written, taking from `entries` the problem that each answers.

    The file is changed only once all have been checked, and then loses only a torn last line.
    """
    end = 0
    for line, data in enumerate(iter(lambda: file.readline(MAX_PATH_BYTES), b""), 1):
        if not data.endswith(b"\n") and not file.read(1) and _is_torn(data):
            file.truncate(end)
            break
        record = _record(path, line, data)
        _check_match(path, line, record, next(entries, None), options)
        end += len(data)
        yield record
    file.seek(0, os.SEEK_END)


def _is_torn(data: bytes) -> bool:
    # After a power cut, the unwritten end of a file may read as zeros.
    return _OPENING.startswith(data[: len(_OPENING)].rstrip(b"\0"))


def _record(path: Path, line: int, data: bytes) -> Record:
    try:
        record = json.loads(data)
    except (ValueError, RecursionError):
        record = None
    if isinstance(record, dict) and record.get("format") == FORMAT:
        check_format(path, line, record, FORMAT, VERSION)
        if record.get("status") in ("solved", "failed") and data.endswith(b"\n"):
            return record
    raise fault(path, line, f"this is not a result of riskpath batch; {_START_AGAIN}")


def _check_match(
    path: Path, line: int, record: Record, entry: Entry | None, options: Options
) -> None:
    if entry is None:
        raise fault(path, line, f"there are more results than problems; {_START_AGAIN}")
    expected = heading(entry, options)
    if any(record.get(key) != expected.get(key) for key in ("line", "id", "name", "input")):
        cause = f"this result is not for the problem now on line {entry.line} of the input"
        raise fault(path, line, f"{cause}; {_START_AGAIN}")
    if record.get("options") != expected["options"]:
        cause = f"this result has the options {record.get('options')}, not {expected['options']}"
        raise fault(path, line, f"{cause}; repeat those, {_START_AGAIN}")
