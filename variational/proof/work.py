"""The proof counts its work, so that whoever drives it can keep to a budget."""

from typing import Protocol

# The work of any call that loops over arrays.
CALL_WORK = 1e5


class Work(Protocol):
    """A unit is about a nanosecond on a fast core."""

    spent: float
