"""The risk of straight edges and polylines in a problem's field."""

import math
from typing import Any

import numpy as np

from discrete.arrays import Floats, Indices
from discrete.costs import edge_risks
from variational import tables
from variational.field.plane import as_points
from variational.field.risk import Field
from variational.problem import Problem, checked


def user_risks(
    problem: Problem, field: Field, points: Floats, tails: Indices, heads: Indices
) -> Floats:
    """The risks of edges between the user's points. A radar is met or missed in those numbers."""
    risks = edge_risks(points, tails, heads, problem.radar_table)
    z = as_points(points)
    return risks + field.frame.risk_unit * field.density.along(z[tails], z[heads])


def path_risk(problem: Problem, vertices: Any) -> float:
    """Integrate the risk along a polyline, to about 1e-10.

    Parameters
    ----------
    problem : Problem
        The field. Its ends and its limit do not bind the polyline.
    vertices : array_like of shape (k, 2), table, line or result
        At least two points.

    Returns
    -------
    float
        ∫ L ds; infinite through a radar, or a place where a density is not positive.

    Raises
    ------
    ProblemError
        If the vertices are not rows of two finite numbers.

    Examples
    --------
    >>> ends = [(-0.25, 0.25), (1.75, 0.25)]
    >>> round(path_risk(Problem(*ends, [(0, 0)]), ends), 3)
    8.857
    """
    points = tables.polyline(vertices)
    tails = np.arange(len(points) - 1)
    field = Field.of(checked(problem))
    return math.fsum(user_risks(problem, field, points, tails, tails + 1))
