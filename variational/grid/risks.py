"""The risk of straight edges and polylines in a problem's field."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Indices
from discrete.costs import edge_risks
from variational import tabular
from variational.field.plane import as_points, as_rows
from variational.field.risk import Field
from variational.grid.edge_integrals import along_segments
from variational.problem import Problem, checked


def density_risks(field: Field, points: Floats, tails: Indices, heads: Indices) -> Floats | float:
    """The canonical risk that the density adds to edges between canonical points."""
    if field.density is None:
        return 0.0
    z = as_points(points)
    # Where there are radars L is positive, even if a bump of density has underflowed to 0.
    floor = -math.inf if len(field.radars) else 0.0

    def density(z: NDArray[np.complex128]) -> Floats:
        values = field.user_density(z, 0)[0]
        return np.where(values > floor, values, np.nan)

    return along_segments(density, z[tails], z[heads])


def user_risks(
    problem: Problem, field: Field, points: Floats, tails: Indices, heads: Indices
) -> Floats:
    """The risks of edges between the user's points. A radar is met or missed in those numbers."""
    own = density_risks(field, as_rows(field.frame.inward(points)), tails, heads)
    return edge_risks(points, tails, heads, problem.radar_table) + field.frame.risk_unit * own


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
    points = tabular.polyline(vertices)
    tails = np.arange(len(points) - 1)
    field = Field.of(checked(problem))
    return math.fsum(user_risks(problem, field, points, tails, tails + 1))
