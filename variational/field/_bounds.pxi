# Bounds on L = Σ σ/dⁿ in a square.

import numpy as np

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, pow, sqrt
from libc.stdint cimport int64_t

# In a square within half a patch's width of one of its points, the tangent plane of its polynomial
# is off by at most this many times `error`: 3.5 for the value, and 300 for the two slopes.
cdef double FAR_ERRORS = 310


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
    """For each square (x, y, half-width): the least L, a plane below L, about the mean of L, and
    the nearest radar. The squares' centres are counted from (`left`, `bottom`).

    A term f is convex in d², so it lies above its tangent at any t: f ≥ f(t) (1 − n (d² − t)/2t).
    The sum of these is concave in the point, and has no term in xy. So one plane goes through its
    four corner values, and lies below it. With t the mean d² of the corners, that plane has the
    level Σ f(t), and in a half-width w it rises by −w Σ n f(t) Δx/t and −w Σ n f(t) Δy/t.
    For the far radars of a crowd, t is taken at the centre.

    A radar so near that its tangent would lose over half of f at the farthest corner has t raised
    until it does not. For the least L, its value at that corner is better still.
    """
    cdef Py_ssize_t count = squares.shape[0], k, i
    cdef double[::1] least = np.empty(count), mean = np.empty(count)
    cdef double[:, ::1] planes = np.zeros((count, 3))
    cdef int64_t[::1] nearest = np.zeros(count, dtype=np.int64)
    cdef double x, y, w, dx, dy, n, t, f, rise, level, total, slope_x, slope_y, closest, moved
    cdef double low, low_x, low_y, rate, shift
    cdef Py_ssize_t number
    cdef Patch patch
    cdef Radar radar
    cdef Far far
    for k in range(count):
        x, y = squares[k, 0] + left, squares[k, 1] + bottom
        # The square is widened by the rounding of its coordinates.
        moved = 4 * DBL_EPSILON * (1 + fabs(x) + fabs(y))
        w = squares[k, 2] + moved
        number = radars.find(x, y, 2 * w)
        far, patch = radars.far(number, x, y), radars.patches[number]
        level = far.value - FAR_ERRORS * patch.error - w * w * patch.bend
        total, slope_x, slope_y = far.value + FAR_ERRORS * patch.error, far.x, far.y
        low, low_x, low_y, closest = level, slope_x, slope_y, INFINITY
        for i in range(patch.first, patch.first + patch.count):
            radar = radars.near[i]
            dx, dy, n = x - radar.x, y - radar.y, radar.n
            t, rise = dx * dx + dy * dy + 2 * w * w, 2 * w * (fabs(dx) + fabs(dy))
            if t < closest:
                closest, nearest[k] = t, radars.numbers[i]
            f = term(radar.sigma, n, t)
            total += f * (1 + n * (1 + n / 6) * w * w / t)  # to second order in w
            if n * rise > t:
                low += term(radar.sigma, n, t + rise)
                shift = (t + rise) * n / (n + 1) - t
                f = term(radar.sigma, n, t + shift)
                rate = -n * f / (t + shift)
                level += f - rate * shift / 2
            else:
                level, rate = level + f, -n * f / t
                low, low_x, low_y = low + f, low_x + rate * dx, low_y + rate * dy
            slope_x, slope_y = slope_x + rate * dx, slope_y + rate * dy
        rise, mean[k] = fabs(slope_x) + fabs(slope_y), min(total, 1e280)
        low -= w * (fabs(low_x) + fabs(low_y))
        if fabs(level) + w * rise + fabs(low) < 1e280:
            least[k], planes[k, 0] = max(low, level - w * rise, 0), level - 2 * moved * rise
            planes[k, 1], planes[k, 2] = w * slope_x, w * slope_y
        else:  # a sum has overflowed, so L is at least this, and sums along paths stay finite
            least[k] = planes[k, 0] = 1e250
    return least.base, planes.base, mean.base, nearest.base
