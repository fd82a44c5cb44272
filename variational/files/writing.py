"""Writes files whole or not at all, and never over an input."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from variational.files.text import FilePath, fault

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DATA_SUFFIXES = (".csv", ".json")
FIGURE_SUFFIXES = (".png", ".svg", ".pdf")


@contextmanager
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` only if the block succeeds."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "wb") as stream:  # a pipe or a device must not be replaced by a file
            yield stream
        return
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".riskpath-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        os.replace(draft, target)
    except OSError as error:
        # Name the user's file, not the draft.
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_text(path: FilePath, text: str) -> None:
    """Write UTF-8 text atomically."""
    with atomic_write(path) as file:
        file.write(text.encode("utf-8", "replace"))


def write_columns(path: FilePath, columns: Mapping[str, Sequence[float]]) -> None:
    """Write columns of numbers as CSV, each in the shortest form that reads back the same."""
    rows = (",".join(map(repr, row)) for row in zip(*columns.values(), strict=True))
    write_text(path, "\n".join([",".join(columns), *rows, ""]))


def save_figure(figure: Figure, path: FilePath, *, dpi: int = 200) -> None:
    """Save a figure, so that the same figure always gives the same bytes.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        What to save.
    path : str or path-like
        A .png, .svg or .pdf file.
    dpi : int
        Dots to the inch, for PNG.

    Raises
    ------
    ProblemError
        If the suffix is none of these, or the file cannot be written. An old file is then kept.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from variational.plots import new_figure
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_figure(new_figure(), file := pathlib.Path(folder, "empty.pdf"))
    ...     file.read_bytes()[:4]
    b'%PDF'
    """
    from matplotlib import rc_context

    from variational.plots.canvas import one_glyph_warning

    kind = suffix_of(path, FIGURE_SUFFIXES)[1:]
    # No dates and fixed ids make the file repeatable; journals refuse Type 3 fonts.
    undated = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[kind]
    settings = rc_context({"svg.hashsalt": "riskpath", "pdf.fonttype": 42})
    with one_glyph_warning(), settings, atomic_write(path) as file:
        figure.savefig(file, format=kind, dpi=dpi, bbox_inches="tight", metadata=undated)


def suffix_of(path: FilePath, suffixes: Sequence[str]) -> str:
    """Return the suffix of `path` in lower case, if it is one of `suffixes`."""
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes:
        choice = " or ".join(suffixes)
        raise fault(path, None, f"the suffix chooses the format; end the name with {choice}")
    return suffix


def check_output(
    path: FilePath | None, inputs: Iterable[FilePath] = (), suffixes: Sequence[str] = ()
) -> None:
    """Refuse, before any work is done, an output that cannot be written or is one of `inputs`."""
    if path is None:
        return
    if suffixes:
        suffix_of(path, suffixes)
    folder = os.path.dirname(path) or os.curdir
    if os.path.isdir(path):
        raise fault(path, None, "this is a folder; give the name of a file")
    if not os.path.isdir(folder):
        raise fault(path, None, f"there is no folder {folder}; make it, or write elsewhere")
    if not os.access(path if os.path.exists(path) else folder, os.W_OK):
        raise fault(path, None, "writing here is not permitted; write elsewhere")
    if os.path.isfile(path):
        for source in filter(os.path.exists, inputs):
            if os.path.samefile(path, source):
                cause = f"this would overwrite the input {os.fspath(source)}; choose another name"
                raise fault(path, None, cause)
