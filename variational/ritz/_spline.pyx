"""Fits cubic splines whose intervals are short where a radar is near."""

import numpy as np

from libc.math cimport ceil, hypot, sqrt
from libcpp.vector cimport vector

from variational.ritz._bspline cimport basis, factor, gauss_node, gauss_weight, substitute


cdef double _fineness(double x, double y, const double[:, ::1] radars) noexcept nogil:
    """The reciprocal of the local scale, as `_ritz.Spline` defines it."""
    cdef double total = (4 + x * x + y * y) ** -2, dx, dy, square
    cdef Py_ssize_t i
    for i in range(radars.shape[0]):
        dx, dy = x - radars[i, 0], y - radars[i, 1]
        square = dx * dx + dy * dy
        total += 1 / (square * square)
    return sqrt(sqrt(total))


def trace(
    const double[:, ::1] vertices,
    const double[:, ::1] radars,
    double spacing,
    double per_edge,
    Py_ssize_t fewest,
    double smallest,
):
    """Control points on a polyline, `spacing` local scales apart and `per_edge` to an edge.

    None if the polyline meets a place where the local scale is below `smallest`.
    """
    cdef vector[double] xs = [vertices[0, 0]], ys = [vertices[0, 1]], counts = [0.0]
    cdef double x, y, dx, dy, length, left, rate, hop
    cdef Py_ssize_t e, j, i = 0
    for e in range(1, vertices.shape[0]):
        x, y = vertices[e - 1, 0], vertices[e - 1, 1]
        left = length = hypot(vertices[e, 0] - x, vertices[e, 1] - y)
        while left > 0:
            rate = _fineness(x, y, radars)
            if not rate * smallest * (1 + hypot(x, y)) < 1:
                return None
            rate = max(rate / spacing, per_edge / length)
            hop = min(left, 1 / rate)
            # Steps are taken from the current point, which keeps its digits on a vast edge.
            dx, dy = vertices[e, 0] - x, vertices[e, 1] - y
            x, y = x + dx * (hop / left), y + dy * (hop / left)
            left = hypot(vertices[e, 0] - x, vertices[e, 1] - y) if hop < left else 0
            xs.push_back(x)
            ys.push_back(y)
            counts.push_back(counts.back() + hop * rate)

    cdef Py_ssize_t m = max(fewest, <Py_ssize_t>ceil(counts.back()))
    result = np.empty((m + 3, 2))
    cdef double[:, ::1] control = result
    cdef double wanted, part
    for j in range(1, m + 2):
        # A control point belongs at the mean of its three inner knots.
        wanted = (max(j - 2, 0) + j - 1 + min(j, m)) * counts.back() / (3 * m)
        while counts[i + 1] < wanted:
            i += 1
        part = (wanted - counts[i]) / (counts[i + 1] - counts[i])
        control[j, 0] = xs[i] + part * (xs[i + 1] - xs[i])
        control[j, 1] = ys[i] + part * (ys[i + 1] - ys[i])
    _copy_ends(vertices, control)
    return result


cdef void _copy_ends(const double[:, ::1] source, double[:, ::1] target) noexcept nogil:
    cdef Py_ssize_t axis
    for axis in range(2):
        target[0, axis] = source[0, axis]
        target[target.shape[0] - 1, axis] = source[source.shape[0] - 1, axis]


cdef vector[double] _parameters(const double[::1] rate, Py_ssize_t m) except *:
    """Old parameters of the Gauss points of m intervals that each hold an equal part of ∫ rate.

    The rate is taken as linear between the old Gauss points, so the new speed is continuous.
    """
    cdef Py_ssize_t count = rate.shape[0], q, i = 0
    cdef vector[double] t = [0.0], r = [rate[0] * (rate[0] / rate[1]) ** (0.5 / sqrt(0.15) - 1)]
    for q in range(count):
        t.push_back(q // 3 + gauss_node(q % 3))
        r.push_back(rate[q])
    t.push_back(count // 3)
    r.push_back(r.back() * (r.back() / rate[count - 2]) ** (0.5 / sqrt(0.15) - 1))

    cdef vector[double] area = [0.0], found
    for q in range(count + 1):
        area.push_back(area.back() + (r[q] + r[q + 1]) * (t[q + 1] - t[q]) / 2)
    cdef double rest, rise
    for q in range(3 * m):
        rest = (q // 3 + gauss_node(q % 3)) * area.back() / m
        while area[i + 1] < rest:
            i += 1
        rest -= area[i]
        rise = (r[i + 1] - r[i]) / (t[i + 1] - t[i])
        found.push_back(t[i] + 2 * rest / (r[i] + sqrt(max(r[i] * r[i] + 2 * rise * rest, 0))))
    return found


def respace(const double[:, ::1] old, const double[::1] rate, Py_ssize_t m):
    """The same curve on m intervals, by least squares; `rate` is given at the old Gauss points."""
    cdef vector[double] t = _parameters(rate, m)
    cdef vector[double] xs = vector[double](m + 3), ys = vector[double](m + 3)
    cdef double[:, ::1] band = np.zeros((m + 3, 4))
    cdef Py_ssize_t intervals = old.shape[0] - 3, q, k, a, b
    cdef double value[4]
    cdef double slope[4]
    cdef double x, y, weight
    for q in range(3 * m):
        k = min(<Py_ssize_t>t[q], intervals - 1)
        basis(intervals, k, t[q] - k, value, slope)
        x = y = 0
        for a in range(4):
            x += value[a] * old[k + a, 0]
            y += value[a] * old[k + a, 1]
        k = q // 3
        basis(m, k, gauss_node(q % 3), value, slope)
        if k == 0:
            x, y = x - value[0] * old[0, 0], y - value[0] * old[0, 1]
        elif k == m - 1:
            x, y = x - value[3] * old[intervals + 2, 0], y - value[3] * old[intervals + 2, 1]
        for a in range(4):
            weight = gauss_weight(q % 3) * value[a]
            xs[k + a] += weight * x
            ys[k + a] += weight * y
            for b in range(a, 4):
                band[k + a, b - a] += weight * value[b]
    factor(band)
    substitute(band, xs.data())
    substitute(band, ys.data())
    result = np.empty((m + 3, 2))
    cdef double[:, ::1] control = result
    for k in range(m + 3):
        control[k, 0], control[k, 1] = xs[k], ys[k]
    _copy_ends(old, control)
    return result
