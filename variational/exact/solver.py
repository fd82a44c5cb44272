"""Chooses the case that a one-radar problem falls in, and confirms its digits."""

import math
from fractions import Fraction
from functools import partial

from variational import checks
from variational.exact import elliptic, segment, slack
from variational.exact.active import ActivePath
from variational.exact.geometry import Geometry, geometry_of, offset, square
from variational.exact.number import Number, published
from variational.exact.precision import Answer, Real, confirmed, context
from variational.exact.solution import ExactSolution
from variational.exact.tracing import Curve
from variational.problem import Problem, checked

# Quadrature takes minutes here, and its time grows as the cube of the digits.
MAX_DIGITS = 1000
# However few digits are asked for, `float` of a result is right and the points are accurate.
_MIN_BITS = 56
# Confirmed beyond the last digit, so that it is rounded the right way.
_ROUNDING_BITS = 8


def solve_exact(problem: Problem, *, digits: int = 30) -> ExactSolution:
    """Solve a problem with one radar in closed form.

    Parameters
    ----------
    problem : Problem
        One radar, and no density or shapes. Its numbers count as the binary doubles that they are.
    digits : int
        The significant digits wanted, from 1 to 1,000.

    Returns
    -------
    ExactSolution
        The best path, with every digit confirmed.

    Raises
    ------
    ProblemError
        For several radars, a density, or shapes.
    NoOptimum
        If there is no limit, and longer is always better.
    ConvergenceError
        If the digits cannot be confirmed.

    Examples
    --------
    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    >>> truth = solve_exact(problem, digits=20)
    >>> print(truth.branch, truth.risk)
    inner 3.3256634469545886061
    """
    checked(problem)
    digits = checks.whole("digits", digits, 1, MAX_DIGITS)
    bits = max(math.ceil(digits * math.log2(10)), _MIN_BITS) + _ROUNDING_BITS
    geometry = geometry_of(problem)

    def publish(value: Real) -> Number:
        return published(+value, digits)

    # Results are rounded to this precision, which the finer of two agreeing runs exceeds.
    with context().workprec(bits + 16):
        answer, curve = _solve(problem, geometry, bits)
        boundaries = None
        if geometry and geometry.n == 2 and (geometry.cross or geometry.dot < 0):
            low, high = elliptic.boundaries(geometry)
            boundaries = publish(low), publish(high)
        return ExactSolution(
            problem=problem,
            branch=answer.branch,
            risk=publish(answer.risk),
            length=publish(answer.length),
            multiplier=publish(answer.multiplier),
            digits=digits,
            formula=answer.formula,
            constants={name: publish(value) for name, value in answer.constants.items()},
            boundaries=boundaries,
            _curve=curve,
        )


def _solve(problem: Problem, geometry: Geometry | None, bits: int) -> tuple[Answer, Curve | None]:
    limit, chord_squared = problem.max_length, square(offset(problem.end, problem.start))
    if geometry is None or not chord_squared:
        return confirmed(partial(segment.riskless_answer, chord_squared), bits), None
    if not geometry.cross and geometry.dot > 0:
        return confirmed(partial(segment.radial_answer, geometry), bits), None
    # The true chord may exceed the rounded one that `taut` goes by.
    if limit is not None and (problem.taut or Fraction(limit) ** 2 <= chord_squared):
        return confirmed(partial(segment.taut_answer, geometry), bits), None
    if limit is not None and (room := slack.room(geometry, limit)) > 0:
        path = ActivePath(geometry, limit, room)
        answer = confirmed(path, bits)
        geodesic = path.geodesic
    elif geometry.clearance > 0:
        answer = confirmed(partial(slack.slack_answer, geometry), bits)
        geodesic = slack.free_geodesic(geometry, bits)
    else:
        raise slack.no_optimum(geometry)
    return answer, Curve(geometry, problem.start, geodesic, answer.length)
