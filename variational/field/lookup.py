"""L at a user's own points, for a planner that should not have to write it again."""

import reprlib
from typing import Any

import numpy as np

from discrete.arrays import Floats
from variational import checks, tables
from variational.errors import ProblemError
from variational.field.frame import Frame
from variational.field.risk import values_at
from variational.problem import Problem, checked
from variational.tables.headings import VERTICES


def risk_density(problem: Problem, points: Any) -> Floats:
    """Evaluate the risk per unit length.

    Parameters
    ----------
    problem : Problem
        The field and the shapes. Its limit is not used.
    points : array_like of shape (..., 2), or table
        One point (x, y), or any array of them.

    Returns
    -------
    float or ndarray of shape (...)
        L at each point. It is infinite where no path may go: on a radar, where a density is
        undefined or not positive, and wherever the shapes forbid or cut off from the ends.

    Raises
    ------
    ProblemError
        If the points are not pairs of finite numbers.

    Examples
    --------
    >>> from variational import Disc
    >>> problem = Problem((1, 0), (0, 1), [(0, 0)], keep_out=[Disc(5, 0, 1)])
    >>> risk_density(problem, [(2, 0), (4, 0), (5, 0)]).tolist()
    [0.25, 0.0625, inf]
    """
    rows = _checked(points)
    values = values_at(checked(problem), rows[..., 0], rows[..., 1])
    usable = values >= 0 if problem.density is None else values > 0
    if (region := problem._region) is not None:
        start, end = complex(*problem.start), complex(*problem.end)
        z = Frame(start, end, (end - start) / 2 or 1.0, 1.0).inward(rows)
        usable &= region.allows(z.ravel()).reshape(z.shape)
    return np.where(usable, values, np.inf)[()]


def _checked(points: Any) -> Floats:
    given = points
    if not isinstance(points, np.ndarray) or points.dtype.kind not in "iuf":
        given = tables.rows_of(points, VERTICES, checks.MAX_POINTS).values
    try:
        rows = np.asarray(given)
        if rows.shape[-1:] == (2,) and rows.dtype.kind in "iuf" and np.isfinite(rows).all():
            return rows.astype(float)
    except ValueError:
        pass
    raise ProblemError(
        f"points is {reprlib.repr(points)}; give finite numbers with (x, y) along the last axis, "
        "as from np.stack([x, y], axis=-1)"
    )
