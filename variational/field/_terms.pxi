# The interface that every term of L has in the kernels, their total, and a user's formula.

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, NAN

from variational.density._kernels cimport LANES, ROWS, Function, Jets, add_feature

# A cusp in a formula is resolved to this many half-chords, and so is a switch that has no width.
cdef double BLUR = 1e-4


cdef class Term:
    """A summand of L in the canonical frame. A new kind needs only `add`."""

    cdef int add(self, const Lanes* at, Jets* jets, Jets* metric) except -1:
        """Add its value and derivatives to `jets`; and to any `metric`, that of its features.

        The metric M has the rows M_xx, M_xy, M_yy. A step δ with δᵀMδ = 1 is one *local scale*:
        about the longest over which the term is nearly a polynomial. The value is NaN where no
        path may be.
        """
        raise NotImplementedError

    cdef int fill(self, const Lanes* at, Jets* jets, Jets* metric) except -1:
        """The same, from 0."""
        cdef int q, row
        for row in range(at.rows):
            for q in range(at.count):
                jets.row[row][q] = 0
        for row in range(3 if metric else 0):
            for q in range(at.count):
                metric.row[row][q] = 0
        return self.add(at, jets, metric)

    def jet(self, const double[:, ::1] points, int order, bint exact=False, double width=0):
        """Rows L, then L_x, L_y and L_xx, L_xy, L_yy up to `order`; and at order 3, those of M."""
        cdef Py_ssize_t total = points.shape[0], first, row, q
        cdef double[:, ::1] result = np.empty(((1, 3, 6, 9)[order], total))
        cdef Lanes at
        cdef Jets jets, metric
        at.rows, at.exact, at.width = min(result.shape[0], ROWS), exact, width
        for first in range(0, total, LANES):
            at.count = min(LANES, total - first)
            for q in range(at.count):
                at.x[q], at.y[q] = points[first + q, 0], points[first + q, 1]
            self.fill(&at, &jets, &metric if order == 3 else NULL)
            for row in range(result.shape[0]):
                for q in range(at.count):
                    result[row, first + q] = (
                        jets.row[row][q] if row < ROWS else metric.row[row - ROWS][q]
                    )
            PyErr_CheckSignals()
        return result.base


cdef class Total(Term):
    """The sum of some terms."""

    cdef tuple terms

    def __init__(self, terms):
        self.terms = tuple(terms)

    cdef int add(self, const Lanes* at, Jets* jets, Jets* metric) except -1:
        cdef Term term
        cdef int q
        cdef double noise
        for term in self.terms:
            term.add(at, jets, metric)
        # A scale along a feature is lost in the rounding of one that is 3e7 times finer.
        for q in range(at.count if metric else 0):
            noise = 1e-15 * (metric.row[0][q] + metric.row[2][q])
            metric.row[0][q] += noise
            metric.row[2][q] += noise
        return 0


cdef class Barrier(Term):
    """L + ε²/L, which is least where L = ε, and so keeps a path off the zeros of L."""

    cdef Term term
    cdef double level

    def __init__(self, Term term, double level):
        self.term, self.level = term, level

    cdef int add(self, const Lanes* at, Jets* jets, Jets* metric) except -1:
        cdef Jets own
        cdef double value, ratio, curve
        cdef int q, row
        for row in range(at.rows):
            for q in range(at.count):
                own.row[row][q] = 0
        self.term.add(at, &own, metric)
        for q in range(at.count):
            value = own.row[0][q]
            ratio = (self.level / value) ** 2
            jets.row[0][q] += value * (1 + ratio)
            for row in range(1, at.rows):
                jets.row[row][q] += (1 - ratio) * own.row[row][q]
            curve = 2 * ratio / value
            for row in range(3, at.rows):
                jets.row[row][q] += curve * own.row[1 + (row > 4)][q] * own.row[1 + (row > 3)][q]
        return 0


cdef class Formula(Term):
    """A function of the user's coordinates, seen from a `Frame`.

    Unless `signed`, no path may be where it is negative or infinite.
    """

    cdef Function machine
    cdef double[2][2] ends
    cdef double u, v, unit, factor
    cdef bint signed

    def __init__(self, Function machine, frame, bint signed=False):
        self.machine, self.signed = machine, signed
        self.ends = [(frame.start.real, frame.start.imag), (frame.end.real, frame.end.imag)]
        self.u, self.v, self.unit = frame.half_chord.real, frame.half_chord.imag, frame.unit
        self.factor = 1 if signed else 1 / frame.density_unit

    cdef int add(self, const Lanes* at, Jets* jets, Jets* metric) except -1:
        cdef double[LANES] x, y
        cdef double u = self.u, v = self.v, along, value
        cdef int q, row, side
        cdef Jets own, features
        for q in range(at.count):  # as `Frame.outward` does
            side = at.x[q] > 0
            along = at.x[q] - (2 * side - 1)
            x[q] = self.ends[side][0] + (along * u - at.y[q] * v)
            y[q] = self.ends[side][1] + (along * v + at.y[q] * u)
        cdef Jets* found = self.machine.run(x, y, at.count, at.rows, at.width * self.unit)
        for q in range(at.count):
            value = self.factor if self.signed or 0 <= found.row[0][q] < INFINITY else NAN
            for row in range(at.rows):
                own.row[row][q] = value * found.row[row][q]
            # The chain rule for x = uξ − vη, y = vξ + uη.
            if at.rows > 1:
                along = own.row[1][q] * u + own.row[2][q] * v
                own.row[1][q], own.row[2][q] = along, own.row[2][q] * u - own.row[1][q] * v
            if at.rows > 3:
                self._turn(&own, 3, q)
            for row in range(at.rows):
                jets.row[row][q] += own.row[row][q]
        if not metric:
            return 0
        for q in range(at.count):
            features.row[0][q] = features.row[1][q] = features.row[2][q] = 0
        self.machine.add_features(at.count, at.width * self.unit, BLUR * self.unit, &features)
        for q in range(at.count):
            self._turn(&features, 0, q)
            # L itself changes by its own size in one scale. The two views count half each.
            add_feature(&own, q, jets.row[0][q], &features)
            for row in range(3):
                metric.row[row][q] += features.row[row][q] / 2
        return 0

    cdef inline void _turn(self, Jets* form, int first, int q) noexcept:
        """Take the three rows of a quadratic form into the canonical frame."""
        cdef double uu = self.u * self.u, uv = self.u * self.v, vv = self.v * self.v
        cdef double xx = form.row[first][q], xy = form.row[first + 1][q]
        cdef double yy = form.row[first + 2][q]
        form.row[first][q] = uu * xx + 2 * uv * xy + vv * yy
        form.row[first + 1][q] = uv * (yy - xx) + (uu - vv) * xy
        form.row[first + 2][q] = vv * xx - 2 * uv * xy + uu * yy
