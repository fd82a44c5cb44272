"""Bracketed root finding for a rising function on the whole real line."""

from collections.abc import Callable
from itertools import pairwise

from variational.errors import ConvergenceError
from variational.exact.precision import Real, context

# Stepping a quarter past the predicted root usually brackets it at once.
_OVERSHOOT = 1.25
# A root this near was bracketed by an earlier, rougher search, and plain secant steps are quicker.
_CLOSE = 2.0**-10
# The unknowns are logarithms. Steps start no longer than this, and at most triple.
_FIRST_STEP = 4
# Enough for steps that grow by half to cross any range, and then for bisection.
_MAX_STEPS = 400


class Stalled(ConvergenceError):
    """The function is too noisy, or not rising, so no root meets the tolerance."""


def find_root(
    function: Callable[[Real], Real], guess: Real, slope: Real, tolerance: Real
) -> tuple[Real, Real]:
    """Return x with |function(x)| ≤ `tolerance`, and the slope near x for the next search.

    `guess` and `slope` affect only the speed. The last call of `function` is at the x returned.
    """
    trail: list[tuple[Real, Real]] = []
    below = above = None
    x = guess
    for _ in range(_MAX_STEPS):
        value = function(x)
        if trail and (secant := (value - trail[-1][1]) / (x - trail[-1][0])) > 0:
            slope = secant
        if abs(value) <= tolerance:
            return x, slope
        trail.append((x, value))
        below, above = (x, above) if value < 0 else (below, x)
        if below is None or above is None:
            x -= context().sign(value) * _stride(trail, slope)
        else:
            x = _inside(trail, below, above)
        if x in (below, above):
            break
    raise Stalled(
        "the search for the constants of the exact solution found no root within its tolerance; "
        "use solve for this problem"
    )


def _stride(trail: list[tuple[Real, Real]], slope: Real) -> Real:
    """The length of the next step in search of a change of sign."""
    predicted = abs(trail[-1][1]) / slope
    last = abs(trail[-1][0] - trail[-2][0]) if len(trail) > 1 else 0
    closing_in = len(trail) == 1 or abs(trail[-1][1]) < _CLOSE * abs(trail[-2][1])
    if predicted < _CLOSE and closing_in:
        return predicted
    return min(max(_OVERSHOOT * predicted, 1.5 * last), max(3 * last, _FIRST_STEP))


def _inside(trail: list[tuple[Real, Real]], below: Real, above: Real) -> Real:
    """The next point within the bracket: inverse interpolation, or else bisection."""
    middle = (below + above) / 2
    # Four points give an order of convergence of 1.93; more would add little.
    for count in (4, 3, 2):
        points = trail[-count:]
        if len({value for _, value in points}) < len(points):
            continue
        x = _interpolated(points)
        if below < x < above:
            # Brent's rule: a step must be under half the one before last.
            steps = [abs(p[0] - q[0]) for p, q in pairwise(trail[-3:])]
            slow = len(steps) == 2 and 2 * abs(x - trail[-1][0]) > steps[0]
            return middle if slow else x
    return middle


def _interpolated(points: list[tuple[Real, Real]]) -> Real:
    """The polynomial x(value) through `points`, at value 0, by Neville's scheme."""
    xs, values = map(list, zip(*points, strict=True))
    for gap in range(1, len(points)):
        xs = [
            right + (right - left) * values[i + gap] / (values[i] - values[i + gap])
            for i, (left, right) in enumerate(pairwise(xs))
        ]
    return xs[0]
