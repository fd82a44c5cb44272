# The risks of a grid's edges in a crowd, to about 1e-3: enough to choose a route.

import numpy as np

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t

# The midpoint rule, corrected for curvature, is used from this many lengths away, for n ≤ 2.
cdef double APART = 1.5
# An edge that is still nearer after so many halvings meets the radar.
cdef int MAX_HALVINGS = 40


cdef double _mean(double x, double y, double dx, double dy, double n, int left) noexcept:
    """The mean of d⁻ⁿ over the step (dx, dy) whose middle is (x, y) from the radar."""
    cdef double square = x * x + y * y, step = dx * dx + dy * dy, along = x * dx + y * dy
    if square > APART * APART * max(n / 2, 1) * step:
        square = 1 / square
        # f + f″/24, with f″ = n f ((n + 2) (Δ·step)²/d² − step²)/d².
        falloff(&square, &x, 1, n)
        return x * (1 + n * square * ((n + 2) * along * along * square - step) * (1.0 / 24))
    if not left:
        return INFINITY
    dx, dy = dx / 2, dy / 2
    return (
        _mean(x - dx / 2, y - dy / 2, dx, dy, n, left - 1)
        + _mean(x + dx / 2, y + dy / 2, dx, dy, n, left - 1)
    ) / 2


def rough_risks(
    const double[:, ::1] points, const int64_t[::1] tails, const int64_t[::1] heads, Sums radars
):
    """The risk of each edge."""
    cdef double[::1] risks = np.empty(tails.shape[0])
    cdef double x, y, dx, dy, length, mean
    cdef Py_ssize_t k, i, patch, start
    cdef Radar* radar
    cdef Far far
    for k in range(tails.shape[0]):
        x, y = points[tails[k], 0], points[tails[k], 1]
        dx, dy = points[heads[k], 0] - x, points[heads[k], 1] - y
        x, y, length = x + dx / 2, y + dy / 2, sqrt(dx * dx + dy * dy)
        patch = radars.find(x, y, length / 2)
        far, start = radars.far(patch, x, y), radars.patches[patch].first
        mean = far.value + (far.xx * dx * dx + 2 * far.xy * dx * dy + far.yy * dy * dy) / 24
        for i in range(start, start + radars.patches[patch].count):
            radar = &radars.near[i]
            mean += radar.sigma * _mean(x - radar.x, y - radar.y, dx, dy, radar.n, MAX_HALVINGS)
        risks[k] = mean * length if mean < INFINITY else INFINITY
        if not k & 0xFFFF:
            PyErr_CheckSignals()
    return risks.base
