# Smooths polylines, and fits cubic splines whose intervals are short where a radar is near.

import numpy as np

from libc.math cimport ceil, fabs, hypot, sqrt
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from variational.field._kernels cimport Far, Radar, Sums, falloff
from variational.ritz._bspline cimport basis, factor, gauss_node, gauss_weight, substitute


cdef double _fineness(double x, double y, Sums radars) except -1:
    """The reciprocal of the local scale, as `Spline` defines it."""
    cdef double total = (4 + x * x + y * y) ** -2, dx, dy, square
    cdef Py_ssize_t i, patch = radars.find(x, y, 0)
    cdef Py_ssize_t start = radars.patches[patch].first
    total += radars.far(patch, x, y).crowding
    for i in range(start, start + radars.patches[patch].count):
        dx, dy = x - radars.near[i].x, y - radars.near[i].y
        square = dx * dx + dy * dy
        total += 1 / (square * square)
    return sqrt(sqrt(total))


ctypedef pair[double, double] Point


cdef inline double _apart(Point p, Point q) noexcept nogil:
    return sqrt((p.first - q.first) ** 2 + (p.second - q.second) ** 2)


cdef struct Local:
    double distance  # to the nearest radar, or the chord plus the distance out if that is less
    double density, slope_x, slope_y


cdef Local _local(Point p, Sums radars) except *:
    cdef Py_ssize_t i, patch = radars.find(p.first, p.second, 0)
    cdef Py_ssize_t start = radars.patches[patch].first
    cdef Far far = radars.far(patch, p.first, p.second)
    cdef Local at = Local((2 + hypot(p.first, p.second)) ** 2, far.value, far.x, far.y)
    cdef double dx, dy, inverse, term
    cdef Radar radar
    for i in range(start, start + radars.patches[patch].count):
        radar = radars.near[i]
        dx, dy = p.first - radar.x, p.second - radar.y
        at.distance, inverse = min(at.distance, dx * dx + dy * dy), 1 / (dx * dx + dy * dy)
        falloff(&inverse, &term, 1, radar.n)
        at.density += radar.sigma * term
        term *= radar.sigma * radar.n * inverse
        at.slope_x, at.slope_y = at.slope_x - term * dx, at.slope_y - term * dy
    at.distance = sqrt(at.distance)
    return at


def shorten(
    const double[:, ::1] vertices,
    Sums radars not None,
    double multiplier,
    double spacing,
    double smallest,
):
    """One sweep of curve shortening in the metric (L + λ) ds. It crosses no radar.

    Edges are split or merged to be about `spacing` ≤ 1/2 distances to the nearest radar long. Each
    vertex moves to the middle of the geodesic between its neighbours, whose curvature is
    (∂L/∂normal)/(L + λ). Returns the vertices, their length and the largest move in edge lengths;
    or None if the polyline comes within `smallest` of a radar.
    """
    cdef vector[Point] ahead, done
    cdef Py_ssize_t k
    cdef Point p, here, q
    cdef Local at
    cdef double edge, dx, dy, bulge, move, part, largest = 0, length = 0
    done.push_back(Point(vertices[0, 0], vertices[0, 1]))
    for k in range(vertices.shape[0] - 1, 0, -1):
        ahead.push_back(Point(vertices[k, 0], vertices[k, 1]))
    while ahead.size() > 1:
        p, here, q = done.back(), ahead.back(), ahead[ahead.size() - 2]
        at = _local(here, radars)
        if not at.distance > smallest * (1 + hypot(here.first, here.second)):
            return None
        edge = spacing * at.distance
        if _apart(p, here) > 1.5 * edge:
            ahead.push_back(Point((p.first + here.first) / 2, (p.second + here.second) / 2))
            continue
        ahead.pop_back()
        if _apart(here, q) > 1.5 * edge:
            ahead.push_back(Point((q.first + here.first) / 2, (q.second + here.second) / 2))
            ahead.push_back(here)
            continue
        # Both neighbours lie in a disc without radars, so the vertex may go anywhere in it.
        if _apart(p, q) < 0.9 * edge:
            largest = max(largest, (_apart(p, here) + _apart(here, q) - _apart(p, q)) / edge)
            continue
        dx, dy = q.first - p.first, q.second - p.second
        bulge = (at.slope_x * dy - at.slope_y * dx) / (8 * (at.density + multiplier))
        bulge = min(max(bulge, -0.5), 0.5)
        q = Point(
            (p.first + q.first) / 2 - bulge * dy - here.first,
            (p.second + q.second) / 2 + bulge * dx - here.second,
        )
        move = _apart(q, Point(0, 0))
        part = min(1.0, edge / move) if move > 0 else 0
        largest = max(largest, fabs(q.first * dy - q.second * dx) / (hypot(dx, dy) * edge))
        done.push_back(Point(here.first + part * q.first, here.second + part * q.second))
    done.push_back(ahead.back())
    cdef double[:, ::1] result = np.empty((done.size(), 2))
    for k in range(result.shape[0]):
        result[k, 0], result[k, 1] = done[k].first, done[k].second
        length += _apart(done[k], done[max(k - 1, 0)])
    return result.base, length, largest


def trace(
    const double[:, ::1] vertices,
    Sums radars not None,
    double spacing,
    Py_ssize_t fewest,
    double smallest,
):
    """Control points on a polyline, `spacing` local scales apart.

    None if the polyline meets a place where the local scale is below `smallest`.
    """
    cdef vector[double] xs = [vertices[0, 0]], ys = [vertices[0, 1]], counts = [0.0]
    cdef double x, y, dx, dy, left, rate, hop
    cdef Py_ssize_t e, j, i = 0
    for e in range(1, vertices.shape[0]):
        x, y = vertices[e - 1, 0], vertices[e - 1, 1]
        left = hypot(vertices[e, 0] - x, vertices[e, 1] - y)
        while left > 0:
            rate = _fineness(x, y, radars)
            if not rate * smallest * (1 + hypot(x, y)) < 1:
                return None
            rate /= spacing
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


def solve_band(double[:, ::1] band, double[:, ::1] loads):
    """Overwrite each row of `loads` with A⁻¹ times it, and count A's negative eigenvalues.

    `band` is A as `factor` takes it, and is overwritten too. The count is −1 if A is singular.
    """
    cdef Py_ssize_t negatives = factor(band), k
    for k in range(loads.shape[0] if negatives >= 0 else 0):
        substitute(band, &loads[k, 0])
    return negatives
