# One pass over a raster, which limits each cell's coefficients and notes what bounds need.

import numpy as np

from libc.math cimport INFINITY, fabs, sqrt

# At a smooth minimum, coefficients are below the samples by at most 0.13 of a second difference.
cdef double OVERSHOOT = 0.25
# A local scale in cells where nothing varies. Any larger one would do as well.
cdef double LONGEST_SCALE = 1e9


def survey(const double[:, ::1] logs, const double[:, ::1] weights):
    """For each cell: the share of its polynomial that it keeps, what that cuts off, and 4 maxima.

    They are those of −c, of c, of |c_uu| and |c_vv|, and of |c_uv| over its coefficients c. The
    two outermost layers of cells have no coefficients.
    """
    cdef Py_ssize_t rows = logs.shape[0], columns = logs.shape[1], i, j
    cdef double[:, ::1] shares = np.zeros((rows, columns)), cut = np.zeros((rows, columns))
    cdef double[:, :, ::1] maxima = np.full((rows, columns, 4), -INFINITY)
    cdef double[:, ::1] recent = np.empty((9, 3 * columns))  # the last three rows of cells
    for i in range(2, rows - 1):
        for j in range(2, columns - 2 if i < rows - 2 else 0):
            _limit(logs, weights, i, j, recent, &shares[i, j], &cut[i, j])
        for j in range(2, columns - 2 if i > 2 else 0):
            _summarise(recent, i - 1, j, 3 * rows - 7, 3 * columns - 7, &maxima[i - 1, j, 0])
    return shares.base, cut.base, maxima.base


cdef inline void _limit(
    const double[:, ::1] g, const double[:, ::1] weights, Py_ssize_t i, Py_ssize_t j,
    double[:, ::1] recent, double* share, double* cut,
) noexcept nogil:
    """Scale a cell's coefficients towards its sample, until they are within its neighbours'."""
    cdef double[5][3] across
    cdef double[3][3] change
    cdef double own = g[i, j], low = 0, high = 0, least = 0, most = 0, bend
    cdef int m, n, k
    for m in range(5):
        for n in range(3):
            across[m][n] = 0
            for k in range(5):
                across[m][n] += weights[n, k] * (g[i - 2 + m, j - 2 + k] - own)
    for m in range(3):
        for n in range(3):
            change[m][n] = 0
            for k in range(5):
                change[m][n] += weights[m, k] * across[k][n]
            least, most = min(least, change[m][n]), max(most, change[m][n])
            bend = g[i - 1 + m, j - 1 + n] - own
            low, high = min(low, bend), max(high, bend)
    for k in range(2):
        bend = OVERSHOOT * _smooth_bend(&g[i, j], g.shape[1] if k else 1)
        low, high = low - max(bend, 0), high - min(bend, 0)
    share[0] = min(low / least if least < low else 1, high / most if most > high else 1)
    cut[0] = (1 - share[0]) * max(most, -least)
    for m in range(3):
        for n in range(3):
            recent[(3 * i + m) % 9, 3 * j + n] = own + share[0] * change[m][n]


cdef inline double _smooth_bend(const double* g, Py_ssize_t stride) noexcept nogil:
    """The least of three second differences in a row, if they have one sign; otherwise 0."""
    cdef double before = g[-2 * stride] - 2 * g[-stride] + g[0]
    cdef double here = g[-stride] - 2 * g[0] + g[stride]
    cdef double after = g[0] - 2 * g[stride] + g[2 * stride]
    return max(min(before, here, after), 0) + min(max(before, here, after), 0)


cdef inline void _summarise(
    double[:, ::1] c, Py_ssize_t i, Py_ssize_t j, Py_ssize_t last_row, Py_ssize_t last_column,
    double* most,
) noexcept nogil:
    cdef Py_ssize_t m, n
    cdef const double* below
    cdef const double* here
    cdef const double* above
    most[2] = most[3] = 0
    for m in range(3 * i, 3 * i + 3):
        below, here, above = &c[(m - 1) % 9, 0], &c[m % 9, 0], &c[(m + 1) % 9, 0]
        for n in range(3 * j, 3 * j + 3):
            most[0], most[1] = max(most[0], -here[n]), max(most[1], here[n])
            if 6 < n < last_column:
                most[2] = max(most[2], 9 * fabs(here[n - 1] - 2 * here[n] + here[n + 1]))
            if 6 < m < last_row:
                most[2] = max(most[2], 9 * fabs(below[n] - 2 * here[n] + above[n]))
            if n < last_column and m < last_row:
                most[3] = max(most[3], 9 * fabs(above[n + 1] - above[n] - here[n + 1] + here[n]))


def local_scales(const double[:, ::1] logs, const unsigned char[:, ::1] known):
    """For each cell, the distance in cells over which g is nearly a cubic.

    That is |δ⁴g|^(−¼), which sees noise that the slope and the curvature at one point do not. It
    is never more than at another cell plus the distance to it, so no step passes over a thin wall.
    """
    cdef Py_ssize_t rows = logs.shape[0], columns = logs.shape[1], i, j, k, stride
    cdef double[:, ::1] scales = np.full((rows, columns), LONGEST_SCALE)
    cdef double fourth
    cdef const double* g
    for i in range(2, rows - 2):
        for j in range(2, columns - 2):
            g, fourth = &logs[i, j], 0
            for k in range(2 * known[i, j]):
                stride = columns if k else 1
                fourth += fabs(
                    (g[-2 * stride] - g[0]) + (g[2 * stride] - g[0])
                    - 4 * ((g[-stride] - g[0]) + (g[stride] - g[0]))
                )
            if fourth:
                scales[i, j] = 1 / sqrt(sqrt(fourth))
    for i in range(1, rows):
        for j in range(1, columns):
            scales[i, j] = min(scales[i, j], min(scales[i - 1, j], scales[i, j - 1]) + 1)
    for i in range(rows - 2, -1, -1):
        for j in range(columns - 2, -1, -1):
            scales[i, j] = min(scales[i, j], min(scales[i + 1, j], scales[i, j + 1]) + 1)
    return scales.base
