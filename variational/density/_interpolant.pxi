# A raster's density L = exp g: its bounds in parallelograms, and its integral along segments.

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN, ceil, exp, fabs, floor, hypot

# What rounding may do to a place in cells, and to g: over ten times its most, at 2048 cells a side
# and g = 700.
cdef double PLACE_ROUNDING = 1e-11, LOG_ROUNDING = 1e-11
# A box is covered by at most this many blocks of cells a side.
cdef int MAX_BLOCKS = 6
# Gauss's rule with 8 nodes is exact to rounding on a piece whose coefficients span this much.
cdef double MAX_SPAN = 0.25
cdef double[8] GAUSS_NODES = (np.polynomial.legendre.leggauss(8)[0] + 1) / 2
cdef double[8] GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)[1] / 2


cdef class Interpolant(Spline):
    """`pyramid` has the maxima of `survey` for the cells, then for blocks of 2 × 2, and so on."""

    cdef list pyramid
    cdef vector[const double*] levels
    cdef vector[int] widths
    cdef const unsigned char[:, ::1] known

    def __init__(self, logs, known, weights, shares, list pyramid, origin, double step):
        cdef const double[:, :, ::1] level
        self.logs, self.known, self.shares, self.pyramid = logs, known, shares, pyramid
        self.scales, self.weights = local_scales(logs, known), weights.tolist()
        (self.left, self.bottom), self.step, self.window.column = origin, step, -1
        self.highest = [logs.shape[1] - PAD + 0.5, logs.shape[0] - PAD + 0.5]
        for level in pyramid:
            self.levels.push_back(&level[0, 0, 0])
            self.widths.push_back(level.shape[1])

    cdef void _maxima(self, double u, double v, double du, double dv, double* most) noexcept:
        """Those over the coefficients that act within u ± du and v ± dv."""
        cdef int left = <int>max(self.held(u - du, 0) - 0.5, 2), level = 0, i, j, k
        cdef int bottom = <int>max(self.held(v - dv, 1) - 0.5, 2)
        cdef int right = <int>min(self.held(u + du, 0) + 0.5, self.highest[0])
        cdef int top = <int>min(self.held(v + dv, 1) + 0.5, self.highest[1])
        while max(right - left, top - bottom) >= MAX_BLOCKS:
            left, right, bottom, top = left // 2, right // 2, bottom // 2, top // 2
            level += 1
        for k in range(4):
            most[k] = -INFINITY
        for i in range(bottom, top + 1):
            for j in range(left, right + 1):
                for k in range(4):
                    most[k] = max(most[k], self.levels[level][4 * (i * self.widths[level] + j) + k])

    def enclose(self, const double[:, ::1] shapes, bint planes=False):
        """As `Machine.enclose`.

        A spline and its second derivatives lie between those of its coefficients. With M the bound
        on its Hessian, it is also within Mr²/2 of its tangent plane p. So L ≥ exp(p − Mr²/2), which
        is convex, and so lies above its own tangent plane.
        """
        cdef double[:, ::1] result = np.full((4 + 3 * planes, shapes.shape[0]), NAN)
        cdef double[4] most, side
        cdef double[3] g
        cdef double u, v, du, dv, low, high, radius, rest, first, second
        cdef Py_ssize_t k, j
        for k in range(shapes.shape[0]):
            u, v = self.u(shapes[k, 0]), self.v(shapes[k, 1])
            for j in range(4):
                side[j] = shapes[k, 2 + j] / self.step
            # A centre that is far from the origin has been rounded in the user's coordinates.
            rest = PLACE_ROUNDING + 2e-16 * (fabs(shapes[k, 0]) + fabs(shapes[k, 1])) / self.step
            du, dv = fabs(side[0]) + fabs(side[2]) + rest, fabs(side[1]) + fabs(side[3]) + rest
            if not fabs(u) + fabs(v) + du + dv < INFINITY:
                u, v, du, dv = 0, 0, INFINITY, INFINITY
            radius = rest + max(
                hypot(side[0] + side[2], side[1] + side[3]),
                hypot(side[0] - side[2], side[1] - side[3]),
            )
            self._maxima(u, v, du, dv, most)
            low, high = -most[0] - LOG_ROUNDING, most[1] + LOG_ROUNDING
            if self._smooth_within(u, du, 0) and self._smooth_within(v, dv, 1):
                self.load(u, v)
                self.derivatives(u, v, 3, g)
                first, second = g[1] * side[0] + g[2] * side[1], g[1] * side[2] + g[2] * side[3]
                rest = rest * (fabs(g[1]) + fabs(g[2])) + LOG_ROUNDING
                rest += (most[2] + most[3] + LOG_ROUNDING) * radius * radius / 2
                low = max(low, g[0] - fabs(first) - fabs(second) - rest)
                high = min(high, g[0] + fabs(first) + fabs(second) + rest)
                if planes:
                    result[4, k] = exp(g[0] - rest)
                    result[5, k], result[6, k] = result[4, k] * first, result[4, k] * second
            result[0, k], result[1, k], result[2, k] = exp(low), exp(high), exp(low)
            result[3, k] = 2 * radius / self.scale_at(u, v) + high - low
        return result.base

    cdef inline bint _smooth_within(self, double place, double reach, int axis) noexcept:
        return PAD - 0.5 <= place - reach and place + reach <= self.highest[axis]

    def along(self, const double[:, ::1] segments):
        """∫ L ds along rows (x₀, y₀, x₁, y₁); infinite if one goes half a cell from the data."""
        cdef double[::1] result = np.empty(segments.shape[0])
        cdef const double* row
        cdef Py_ssize_t k
        for k in range(segments.shape[0]):
            row = &segments[k, 0]
            result[k] = hypot(row[2] - row[0], row[3] - row[1])
            if result[k]:
                result[k] *= self._mean(
                    self.u(row[0]), self.v(row[1]), self.u(row[2]), self.v(row[3])
                )
            PyErr_CheckSignals()
        return result.base

    cdef double _mean(self, double u, double v, double last_u, double last_v) noexcept:
        """That of L along a segment, which is cut at every knot."""
        if not (self._near_data(u, v) and self._near_data(last_u, last_v)):
            return INFINITY
        cdef double[2] change = [last_u - u, last_v - v], first = [3 * u - 0.5, 3 * v - 0.5], knot
        cdef double[2] reaches
        cdef double done = 0, stop, middle, total = 0
        cdef int axis
        for axis in range(2):
            knot[axis] = floor(first[axis]) + 1 if change[axis] > 0 else ceil(first[axis]) - 1
        while done < 1:
            for axis in range(2):
                reaches[axis] = fabs((knot[axis] - first[axis]) / (3 * change[axis]))
            stop = min(reaches[0], reaches[1], 1)
            for axis in range(2):
                knot[axis] += (reaches[axis] == stop) * (1 if change[axis] > 0 else -1)
            middle = (done + stop) / 2
            if not self._near_data(u + middle * change[0], v + middle * change[1]):
                return INFINITY
            self.load(u + middle * change[0], v + middle * change[1])
            total += self._over_piece(u, v, change, done, stop)
            done = stop
        return total

    cdef double _over_piece(
        self, double u, double v, const double* change, double first, double last
    ) noexcept:
        cdef double least = INFINITY, most = -INFINITY, total = 0, t, g
        cdef int i, j, parts
        for i in range(4):
            for j in range(4):
                least, most = min(least, self.window.c[i][j]), max(most, self.window.c[i][j])
        t = 3 * (last - first) * (fabs(change[0]) + fabs(change[1]))
        parts = 1 + <int>(t * (most - least) / MAX_SPAN)
        for i in range(parts):
            for j in range(8):
                t = first + (last - first) * (i + GAUSS_NODES[j]) / parts
                self.derivatives(u + t * change[0], v + t * change[1], 1, &g)
                total += GAUSS_WEIGHTS[j] * exp(g)
        return total * (last - first) / parts

    cdef inline bint _near_data(self, double u, double v) noexcept:
        if not (self._smooth_within(u, 0, 0) and self._smooth_within(v, 0, 1)):
            return False
        cdef int j = <int>(u - 0.5), i = <int>(v - 0.5)
        cdef const unsigned char* below = &self.known[i, j]
        cdef const unsigned char* above = &self.known[i + 1, j]
        return below[0] | below[1] | above[0] | above[1]
