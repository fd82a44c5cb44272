"""Holds the grid, boundary value and exact answers against each other, and anyone's path too."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports

if TYPE_CHECKING:
    from validation.comparison import Comparison, compare
    from validation.convergence import Convergence, check_convergence
    from validation.planners import check_planner
    from validation.polylines import check_path
    from validation.report import Report
    from validation.suites import Suite, suite
    from validation.verdict import Verdict
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "Comparison": "comparison",
            "Convergence": "convergence",
            "Report": "report",
            "Suite": "suites",
            "Verdict": "verdict",
            "check_convergence": "convergence",
            "check_path": "polylines",
            "check_planner": "planners",
            "compare": "comparison",
            "suite": "suites",
        },
    )

__all__ = [
    "Comparison",
    "Convergence",
    "Report",
    "Suite",
    "Verdict",
    "check_convergence",
    "check_path",
    "check_planner",
    "compare",
    "suite",
]
