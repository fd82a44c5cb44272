# The least value of L = Σ σ/dⁿ in a square.

import numpy as np

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, pow, sqrt
from libc.stdint cimport int64_t

# The share of the far radars' sum given up for its interpolation: 1,000 times the most seen.
cdef double FAR_MARGIN = 1e-5


cdef inline double term(double sigma, double n, double square) noexcept nogil:
    """σ/dⁿ from d²."""
    if n == 2:
        return sigma / square
    if n == 3:
        return sigma / (square * sqrt(square))
    if n == 4:
        return sigma / (square * square)
    return sigma / sqrt(square) if n == 1 else sigma * pow(square, -0.5 * n)


def in_squares(const double[:, ::1] squares, Sums radars, double left=0, double bottom=0):
    """A lower bound on L in each square (x, y, half-width), a typical L, and the nearest radar.

    A term f is convex in d², so it lies above its tangent at any t: f ≥ f(t) (1 − n (d² − t)/2t).
    The sum of these is concave in the point, and so least at a corner. With t the mean d² of the
    corners it is Σ f(t) − w |Σ n f(t) Δx/t| − w |Σ n f(t) Δy/t|, in which opposite slopes cancel.
    A radar so near that its tangent is poor gives its value at the farthest corner instead.

    For the far radars of a crowd t is taken at the centre, and Σ n f/t is at most ΔL over the least
    n. The squares' centres are counted from (`left`, `bottom`).
    """
    cdef Py_ssize_t count = squares.shape[0], k, i
    cdef double[::1] least = np.empty(count), typical = np.empty(count)
    cdef int64_t[::1] nearest = np.zeros(count, dtype=np.int64)
    cdef double x, y, w, dx, dy, n, t, f, rise, low, total, slope_x, slope_y, closest
    cdef Py_ssize_t patch, start
    cdef Radar radar
    cdef Far far
    for k in range(count):
        x, y = squares[k, 0] + left, squares[k, 1] + bottom
        # The square is widened by the rounding of its coordinates.
        w = squares[k, 2] + 4 * DBL_EPSILON * (1 + fabs(x) + fabs(y))
        patch = radars.find(x, y, 2 * w)
        far, start = radars.far(patch, x, y), radars.patches[patch].first
        low = (1 - FAR_MARGIN) * far.value - w * w * (far.xx + far.yy) / radars.flattest
        total, slope_x, slope_y, closest = far.value, -far.x, -far.y, INFINITY
        for i in range(start, start + radars.patches[patch].count):
            radar = radars.near[i]
            dx, dy, n = x - radar.x, y - radar.y, radar.n
            t, rise = dx * dx + dy * dy + 2 * w * w, 2 * w * (fabs(dx) + fabs(dy))
            if t < closest:
                closest, nearest[k] = t, radars.numbers[i]
            f = term(radar.sigma, n, t)
            total += f
            # From here on the tangent would lose over half of f at the farthest corner.
            if max(n, 2) * rise > t:
                low += term(radar.sigma, n, t + rise)
            else:
                low += f
                f *= n / t
                slope_x, slope_y = slope_x + f * dx, slope_y + f * dy
        low -= w * (fabs(slope_x) + fabs(slope_y))
        # If a sum has overflowed, L is at least this, and sums along paths stay finite.
        least[k] = max(low, 0) if fabs(low) < 1e280 else 1e250
        typical[k] = min(total, 1e280)
    return least.base, typical.base, nearest.base
