"""The problems that are timed, and a check of a path's risk that uses none of the solvers."""

import numpy as np

from variational import Problem

EXAMPLE = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
EXAMPLE_RISK = 3.3256634469545886


def random_field(radars, seed):
    """Radars strewn between the ends as in the twenty reference fields, only more or fewer."""
    rng = np.random.default_rng([radars, seed])
    table = np.c_[rng.uniform(-0.8, 0.8, (radars, 2)), rng.uniform(0.5, 2, radars)]
    return Problem((-1, 0), (1, 0), table, max_length=2.6)


def crowd(radars, seed):
    """Radars strewn over the whole feasible ellipse, so that the path must thread them."""
    rng, major = np.random.default_rng([radars, seed]), 1.3
    z = np.sqrt(rng.random(radars)) * np.exp(2j * np.pi * rng.random(radars))
    table = np.c_[major * z.real, np.sqrt(major**2 - 1) * z.imag, rng.uniform(0.5, 2, radars)]
    return Problem((-1, 0), (1, 0), table, max_length=2 * major)


def polyline_totals(problem, vertices):
    """The risk and length of a polyline for n = 2, by the report's (22)."""
    z = vertices[:, 0] + 1j * vertices[:, 1]
    steps, risk = abs(np.diff(z)), 0.0
    for x, y, sigma, _ in problem.radar_table:
        product = (z[1:] - complex(x, y)) * np.conj(z[:-1] - complex(x, y))
        risk += sigma * np.sum(steps / abs(product) / np.sinc(np.angle(product) / np.pi))
    return float(risk), float(steps.sum())
