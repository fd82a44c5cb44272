""".npy files, whose header is checked before any of the array is read."""

import io
from collections.abc import Callable
from typing import Any

import numpy as np

from variational.errors import ProblemError

NPY = b"\x93NUMPY"


def load_array(data: bytes, check: Callable[[tuple[int, ...], np.dtype[Any]], None]) -> Any:
    """The array in a file's bytes. `check` may refuse its shape and its type."""
    stream, remedy = io.BytesIO(data), "save it again with numpy.save, as an array of numbers"
    try:
        readers = np.lib.format.read_array_header_1_0, np.lib.format.read_array_header_2_0
        shape, _, kind = readers[np.lib.format.read_magic(stream)[0] > 1](stream)
        if kind.hasobject:
            raise ProblemError(f"the array holds Python objects, which are never loaded; {remedy}")
        check(shape, kind)
        return np.load(io.BytesIO(data), allow_pickle=False)
    except ProblemError:
        raise
    except Exception:  # its header is Python's syntax, which fails in many ways
        raise ProblemError(f"the array is damaged; {remedy}") from None
