"""Holds the grid, boundary value and exact answers against each other, and anyone's path too."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from validation.comparison import Comparison, compare
    from validation.verdict import Verdict, check_path
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "Comparison": "comparison",
            "Verdict": "verdict",
            "check_path": "verdict",
            "compare": "comparison",
        },
    )

__all__ = ["Comparison", "Verdict", "check_path", "compare"]
