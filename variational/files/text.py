"""The one place where the bytes of a user's file become text."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

from variational.errors import ProblemError

FilePath = str | os.PathLike[str]

# Room for the most radars that a problem may have, at full precision.
MAX_PROBLEM_BYTES = 16_000_000
# Room for a path of a million vertices from numpy.savetxt.
MAX_PATH_BYTES = 64_000_000
# A trajectory that we wrote holds its whole problem, and so has room for the largest of each part.
MAX_TRAJECTORY_BYTES = 128_000_000
_OUR_TRAJECTORY = b'{"format": "riskpath-trajectory"'

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark begins this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Every code page spells numbers alike, so the choice matters only for a column headed σ.
_PAGES_WITH_SIGMA = ("utf-8", "cp932", "cp936", "cp949", "cp950", "cp1253", "cp437")
_LONE_SIGMA = re.compile(r'(?<![^\s,;"])σ(?![^\s,;"(\[])')
# A line of JSON Lines that is not blank or a comment.
RECORD = re.compile(r"\s*+(?!#|//|$)")


def fault(source: FilePath, line: int | None, cause: object, unit: str = "line") -> ProblemError:
    """Return the error for `cause` at a line of a file."""
    place = os.fspath(source) if line is None else f"{os.fspath(source)}, {unit} {line}"
    return ProblemError(f"{place}: {cause}")


def read_text(path: FilePath, max_bytes: int) -> str:
    """Return a file's text, with every line end as a newline."""
    return text_of(path, read_bytes(path, max_bytes))


def read_bytes(path: FilePath, max_bytes: int) -> bytes:
    with _opened(path) as file:
        data = file.read(max_bytes + 1)
        if len(data) > max_bytes and data.startswith(_OUR_TRAJECTORY):
            max_bytes = max(max_bytes, MAX_TRAJECTORY_BYTES)
            data += file.read(max_bytes + 1 - len(data))
    if len(data) > max_bytes:
        raise fault(path, None, _too_large("the file", max_bytes))
    return data


def text_of(path: FilePath, data: bytes) -> str:
    text = _decode(data)
    _refuse_binary(path, text)
    if not text.strip():
        raise fault(path, None, "the file is empty; save or export it again")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _lines(path: FilePath, max_bytes: int) -> Iterator[tuple[int, str | ProblemError]]:
    """Yield each line with its number, in bounded memory; a line too long becomes an error."""
    with _opened(path) as file:
        head = file.peek(256)[:256]
        _refuse_binary(path, _decode(head[:64]))
        encoding = _marked_encoding(head) or "utf-8"
        narrow = encoding.startswith("utf-8")
        errors = "surrogateescape" if narrow else "replace"
        with io.TextIOWrapper(file, encoding, errors) as lines:
            for number, line in enumerate(iter(lambda: lines.readline(max_bytes + 1), ""), 1):
                if len(line) <= max_bytes:
                    yield number, _unmarked(line.encode("utf-8", errors)) if narrow else line
                    continue
                while line and not line.endswith("\n"):
                    line = lines.readline(max_bytes)
                yield number, fault(path, number, _too_large("the line", max_bytes))


def record_lines(path: FilePath, max_bytes: int) -> Iterator[tuple[int, str | ProblemError]]:
    """The same without the lines that are blank or a comment."""
    lines = _lines(path, max_bytes)
    return ((n, line) for n, line in lines if not isinstance(line, str) or RECORD.match(line))


@contextmanager
def _opened(path: FilePath) -> Iterator[io.BufferedReader]:
    if "\0" in os.fspath(path):
        raise ProblemError(f"{os.fspath(path)!r} is not a file name; check the name")
    try:
        with open(path, "rb") as file:
            yield file
    except (OSError, UnicodeEncodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise fault(path, None, f"cannot be read ({cause}); check the name and folder") from error


def _too_large(what: str, max_bytes: int) -> str:
    return f"{what} is larger than the {max_bytes / 1e6:g} MB allowed; thin it out or split it"


def _refuse_binary(path: FilePath, text: str) -> None:
    if "\0" in text:
        raise fault(path, None, "this is not a text file; export it as text, such as CSV or JSON")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark: ASCII letters leave most of every second byte zero.
    even, odd = data[0:256:2], data[1:256:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 8 * low.count(0) < len(low):
            return encoding
    return None


def _decode(data: bytes) -> str:
    encoding = _marked_encoding(data)
    return data.decode(encoding, "replace") if encoding else _unmarked(data)


def _unmarked(data: bytes) -> str:
    try:
        # Files joined end to end carry a mark at the start of a line.
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        pass
    for page in _PAGES_WITH_SIGMA:
        if _LONE_SIGMA.search(data[:4096].decode(page, "replace")):
            return data.decode(page, "replace")
    return data.decode("cp1252", "replace")
