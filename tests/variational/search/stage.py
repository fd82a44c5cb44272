"""The stages of a solve, laid open for the tests."""

import numpy as np

from variational.budget import Budget
from variational.bvp.route import RouteSolver
from variational.field.risk import Field
from variational.search.pool import Pool


def pool_from(problem, vertices):
    """A pool that knows the route of one polyline alone."""
    field = Field.of(problem)
    pool = Pool(RouteSolver(problem, field, 1e-8), Budget(3e9))
    pool.examine(np.array(vertices, dtype=float), 0.0)
    return pool
