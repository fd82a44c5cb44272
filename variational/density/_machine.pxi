# The tape as the kernels hold it, and what Python may ask of it.

from cpython.exc cimport PyErr_CheckSignals


cdef class Machine(Function):
    """Runs a tape, given as the rows that `Tape.machine` writes."""

    def __init__(self, rows, factors, terms, dict callbacks):
        cdef Op op
        cdef int q
        self.factors, self.terms, self.callbacks = factors, terms, callbacks
        self.results.resize(len(rows))
        for op.code, op.kind, op.u, op.v, op.w, op.a, op.b, op.c, op.strict in rows:
            for q in range(LANES if op.code == LINEAR else 0):  # these derivatives never change
                self.results[self.ops.size()].row[1][q] = op.a
                self.results[self.ops.size()].row[2][q] = op.b
            if op.code == CHOICE or is_switch(&op):
                self.roles.resize(len(rows) * LANES)
            self.ops.push_back(op)

    cdef Jets* run(
        self, const double* x, const double* y, int count, int rows, double width
    ) except NULL:
        cdef Py_ssize_t k
        for k in range(<Py_ssize_t>self.ops.size()):
            evaluate(self, k, x, y, count, rows, width)
        return &self.results.back()

    cdef void add_features(self, int count, double width, double blur, Jets* metric) noexcept:
        features(self, count, width, blur, metric)

    def tests(self, double x, double y):
        """The value of every result at a point."""
        self.run(&x, &y, 1, 1, 0)
        return [self.results[k].row[0][0] for k in range(<Py_ssize_t>self.ops.size())]

    def switch_distances(self, x, y, places, double width):
        """For the switches at these `places` on the tape: how far past its line each point is.

        It is NaN where the switch makes no difference to the density.
        """
        cdef const double[::1] xs = np.ascontiguousarray(x), ys = np.ascontiguousarray(y)
        cdef Py_ssize_t total = xs.shape[0], first, row, k
        cdef double[:, ::1] result = np.full((len(places), total), NAN)
        cdef int q, count
        for first in range(0, total if len(places) else 0, LANES):
            count = min(LANES, total - first)
            self.run(&xs[first], &ys[first], count, ROWS, width)
            mark_roles(self, count, width)
            for row, k in enumerate(places):
                for q in range(count):
                    if self.roles[k * LANES + q] & USED and _differ(self, &self.ops[k], q):
                        result[row, first + q] = switch_distance(&self.ops[k], &self.results[0], q)
        return result.base

    def enclose(self, const double[:, ::1] shapes, bint planes=False):
        """Rows low, high, size and roughness, over parallelograms as `linear_bounds` takes them.

        With `planes`, three more rows have a plane below: its level, and its two rises.
        """
        cdef Py_ssize_t total = shapes.shape[0], size = self.ops.size(), first, k, q
        cdef double[:, ::1] result = np.empty((4 + 3 * planes, total))
        cdef vector[Bounds] found = vector[Bounds](size * LANES)
        cdef vector[Affine] fitted = vector[Affine](size * LANES * planes)
        cdef Bounds last
        cdef Affine plane
        cdef int count
        for first in range(0, total, LANES):
            count = min(LANES, total - first)
            for k in range(size):
                bound(self, k, &shapes[first, 0], count, found.data())
                if planes:
                    fit(self, k, &shapes[first, 0], count, found.data(), fitted.data())
            for q in range(count):
                last = found[(size - 1) * LANES + q]
                result[0, first + q], result[1, first + q] = last.low, last.high
                result[2, first + q], result[3, first + q] = last.size, last.roughness
                if planes:
                    plane = fitted[(size - 1) * LANES + q]
                    result[4, first + q] = rounded_down(plane.mean - plane.radius, ROUNDING)
                    result[5, first + q], result[6, first + q] = plane.a, plane.b
            PyErr_CheckSignals()
        return result.base


cdef bint _differ(Machine tape, const Op* op, int q) noexcept:
    """Whether a switch's two sides have different formulas at a point."""
    cdef int row
    for row in range(ROWS if op.code == CHOICE else 0):
        if tape.results[op.v].row[row][q] != tape.results[op.w].row[row][q]:
            return True
    return op.code == CALL


def round_down(const double[::1] values):
    """Lower bounds on what was rounded to these values, by one operation."""
    cdef double[::1] result = np.empty(values.shape[0])
    cdef Py_ssize_t k
    for k in range(values.shape[0]):
        result[k] = rounded_down(values[k], ROUNDING)
    return result.base
