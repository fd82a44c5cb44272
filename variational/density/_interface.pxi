# What a formula and a raster have in common.

import numpy as np

from cpython.exc cimport PyErr_CheckSignals


cdef class Function:
    """A function of the user's x and y, with two derivatives."""

    cdef Jets* run(
        self, const double* x, const double* y, int count, int rows, double width
    ) except NULL:
        """The first `rows` of its jets at up to LANES points; all six for a `width`."""
        raise NotImplementedError

    cdef void add_features(self, int count, double width, double blur, Jets* metric) noexcept:
        """Add the metric of its local scales at the points of the last run, which had six rows."""

    def jet(self, x, y, int order):
        """Rows f, then f_x, f_y and f_xx, f_xy, f_yy up to `order`. f is NaN where undefined."""
        cdef const double[::1] xs = np.ascontiguousarray(x), ys = np.ascontiguousarray(y)
        cdef Py_ssize_t total = xs.shape[0], first, row, q
        cdef double[:, ::1] result = np.empty(((1, 3, 6)[order], total))
        cdef const Jets* found
        for first in range(0, total, LANES):
            found = self.run(&xs[first], &ys[first], min(LANES, total - first), result.shape[0], 0)
            for row in range(result.shape[0]):
                for q in range(min(LANES, total - first)):
                    result[row, first + q] = found.row[row][q]
            PyErr_CheckSignals()
        return result.base
