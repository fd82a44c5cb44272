"""The least-risk path problem: its derivation, its boundary value problem and exact solutions."""

from typing import TYPE_CHECKING

from variational._lazy import lazy_exports
from variational.errors import (
    ConvergenceError,
    InputWarning,
    NoOptimum,
    ProblemError,
    SearchWarning,
)

if TYPE_CHECKING:
    from variational.batch import solve_many
    from variational.exact import ExactSolution, solve_exact
    from variational.field.lookup import risk_density
    from variational.grid.fitted import fitted_grid
    from variational.grid.risks import path_risk
    from variational.grid.search import DiscretePath, solve_discrete
    from variational.problem import Problem, Radar
    from variational.raster import Raster
    from variational.shapes import Contact, Disc, Polygon
    from variational.solver import solve, solve_route, tradeoff
    from variational.symbolic import Derivation, derive
    from variational.trajectory import Trajectory
else:
    __getattr__, __dir__ = lazy_exports(
        __name__,
        {
            "Contact": "shapes",
            "Derivation": "symbolic",
            "Disc": "shapes",
            "DiscretePath": "grid.search",
            "ExactSolution": "exact",
            "Polygon": "shapes",
            "Problem": "problem",
            "Radar": "problem",
            "Raster": "raster",
            "Trajectory": "trajectory",
            "derive": "symbolic",
            "fitted_grid": "grid.fitted",
            "path_risk": "grid.risks",
            "risk_density": "field.lookup",
            "solve": "solver",
            "solve_discrete": "grid.search",
            "solve_exact": "exact",
            "solve_many": "batch",
            "solve_route": "solver",
            "tradeoff": "solver",
        },
    )

__all__ = [
    "Contact",
    "ConvergenceError",
    "Derivation",
    "Disc",
    "DiscretePath",
    "ExactSolution",
    "InputWarning",
    "NoOptimum",
    "Polygon",
    "Problem",
    "ProblemError",
    "Radar",
    "Raster",
    "SearchWarning",
    "Trajectory",
    "derive",
    "fitted_grid",
    "path_risk",
    "risk_density",
    "solve",
    "solve_discrete",
    "solve_exact",
    "solve_many",
    "solve_route",
    "tradeoff",
]
