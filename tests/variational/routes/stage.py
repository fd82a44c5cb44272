"""The stages of a solve, laid open for the tests."""

import itertools

import numpy as np

from variational import Problem
from variational.bvp.route import RouteSolver
from variational.field.risk import Field
from variational.ritz.field import SPACING, relaxer_for
from variational.routes.budget import Budget
from variational.routes.levels import levels
from variational.routes.pool import Pool

A, B = (-1, 0), (1, 0)


def pool_from(problem, vertices):
    """A pool that knows the route of one polyline alone."""
    field = Field.of(problem)
    pool = Pool(RouteSolver(problem, field, relaxer_for(field, SPACING), 1e-8), Budget(3e9))
    pool.examine(np.array(vertices, dtype=float), 0.0, hold_route=True)
    return pool


def level_of(pool, number):
    return next(itertools.islice(levels(pool), number, None))


def small_field(seed, count=4):
    rng = np.random.default_rng(seed)
    radars = np.column_stack([rng.uniform(-0.7, 0.7, (count, 2)), rng.uniform(0.3, 2, count)])
    exponent = rng.choice([0.5, 1, 2, 3.5])
    return rng, Problem(A, B, radars, exponent=exponent, max_length=rng.uniform(3, 6))


def crosses_itself(vertices):
    z = vertices @ np.array([1, 1j])
    side = np.sign(((z - z[:-1, None]) * np.diff(z).conj()[:, None]).imag)
    straddles = side[:, :-1] != side[:, 1:]
    return bool(np.triu(straddles & straddles.T, 2).any())
