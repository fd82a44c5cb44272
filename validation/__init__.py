"""Holds the grid, boundary value and exact answers against each other, and anyone's path too."""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Comparison", "Verdict", "check_path", "compare"]

if TYPE_CHECKING:
    from validation.comparison import Comparison, compare
    from validation.verdict import Verdict, check_path
else:
    # The exports load on first use, so that `--help` need not import the solvers.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = "comparison" if name in ("Comparison", "compare") else "verdict"
        return getattr(import_module(f"{__name__}.{home}"), name)

    def __dir__():
        return sorted({*__all__, *globals()})
