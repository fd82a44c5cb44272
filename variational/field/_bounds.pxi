# The least value of L = Σ σ/dⁿ in a square.

import numpy as np

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, pow, sqrt
from libc.stdint cimport int64_t


cdef inline double term(double sigma, double n, double square) noexcept nogil:
    """σ/dⁿ from d²."""
    if n == 2:
        return sigma / square
    if n == 4:
        return sigma / (square * square)
    return sigma / sqrt(square) if n == 1 else sigma * pow(square, -0.5 * n)


def in_squares(const double[:, ::1] squares, const double[:, ::1] radars):
    """A lower bound on L in each square (x, y, half-width), a typical L, and the nearest radar.

    A term f is convex in d², so it lies above its tangent at any t: f ≥ f(t) (1 − n (d² − t)/2t).
    The sum of these is concave in the point, and so least at a corner. With t the mean d² of the
    corners it is Σ f(t) − w |Σ n f(t) Δx/t| − w |Σ n f(t) Δy/t|, in which opposite slopes cancel.
    A radar so near that its tangent is poor gives its value at the farthest corner instead.
    """
    cdef Py_ssize_t count = squares.shape[0], k, i
    cdef double[::1] least = np.empty(count), typical = np.empty(count)
    cdef int64_t[::1] nearest = np.zeros(count, dtype=np.int64)
    cdef double x, y, w, dx, dy, n, t, f, rise, low, total, slope_x, slope_y, closest
    with nogil:
        for k in range(count):
            x, y = squares[k, 0], squares[k, 1]
            # The square is widened by the rounding of the radars' coordinates.
            w = squares[k, 2] + 4 * DBL_EPSILON * (1 + fabs(x) + fabs(y))
            low = total = slope_x = slope_y = 0
            closest = INFINITY
            for i in range(radars.shape[0]):
                dx, dy, n = x - radars[i, 0], y - radars[i, 1], radars[i, 3]
                t, rise = dx * dx + dy * dy + 2 * w * w, 2 * w * (fabs(dx) + fabs(dy))
                if t < closest:
                    closest, nearest[k] = t, i
                f = term(radars[i, 2], n, t)
                total += f
                # From here on the tangent would lose over half of f at the farthest corner.
                if max(n, 2) * rise > t:
                    low += term(radars[i, 2], n, t + rise)
                else:
                    low += f
                    f *= n / t
                    slope_x, slope_y = slope_x + f * dx, slope_y + f * dy
            low -= w * (fabs(slope_x) + fabs(slope_y))
            # If a sum has overflowed, L is at least this, and sums along paths stay finite.
            least[k] = low if fabs(low) < 1e280 else 1e250
            typical[k] = min(total, 1e280)
    return least.base, typical.base, nearest.base
