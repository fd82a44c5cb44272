# The risk of a cubic spline, and Newton steps that lower R + λe by moving it sideways.
#
# e = ∫ (1 − cos θ) ds is the length beyond that of the chord, which lies along the x axis.

import numpy as np

from libc.math cimport INFINITY, fabs, hypot, pow, sqrt
from libcpp.vector cimport vector

from variational.field._kernels cimport Radar, Sums
from variational.ritz._bspline cimport basis, factor, gauss_node, gauss_weight, substitute
from variational.ritz._density cimport sum_radars


cdef struct Sample:
    double weight, speed, cos, sin, versine  # versine = 1 − cos θ
    double value[4]
    double slope[4]


cdef class Spline:
    """A spline with the field at its Gauss points.

    The local scale is g = (Σ dᵢ⁻⁴ + (4 + r²)⁻²)^(−1/4): about the distance to the nearest radar,
    but smooth. `rate` is the speed in local scales per interval.
    """

    cdef readonly object control, points, rate
    cdef readonly double risk, extra_length, span, widest, least_density, least_scale
    cdef const double[:, ::1] _control
    cdef Sums _radars
    cdef double[:, ::1] _points, _field, _band
    cdef double[::1] _rate
    cdef vector[Sample] _samples
    cdef vector[double] _nx, _ny, _risk_slope, _length_slope, _step

    def __init__(self, control, Sums radars not None):
        self.control = self._control = control
        self._radars = radars
        cdef Py_ssize_t count = 3 * (self._control.shape[0] - 3)
        self.points = np.empty((count, 2))
        self.rate = np.empty(count)
        self._points, self._rate = self.points, self.rate
        self._field = np.empty((5, count))
        self._band = np.empty((self._control.shape[0], 4))
        self._sample()
        sum_radars(self._points, self._radars, self._field)
        self._measure()
        self._differentiate()

    cdef int _sample(self) except -1:
        cdef Py_ssize_t m = self._control.shape[0] - 3, q, k, a
        cdef double x, y, vx, vy, dx, dy
        cdef Sample* p
        self._samples.resize(3 * m)
        for q in range(3 * m):
            p, k = &self._samples[q], q // 3
            basis(m, k, gauss_node(q % 3), p.value, p.slope)
            x = y = vx = vy = 0
            for a in range(1, 4):
                dx = self._control[k + a, 0] - self._control[k, 0]
                dy = self._control[k + a, 1] - self._control[k, 1]
                x, y = x + p.value[a] * dx, y + p.value[a] * dy
                vx, vy = vx + p.slope[a] * dx, vy + p.slope[a] * dy
            self._points[q, 0] = self._control[k, 0] + x
            self._points[q, 1] = self._control[k, 1] + y
            p.weight, p.speed = gauss_weight(q % 3), sqrt(vx * vx + vy * vy)
            p.cos, p.sin = vx / p.speed, vy / p.speed
            p.versine = p.sin * p.sin / (1 + p.cos) if p.cos > 0 else 1 - p.cos
        return 0

    cdef void _measure(self) noexcept:
        cdef Py_ssize_t q
        cdef Sample* p
        cdef double fineness
        self.least_density = self.least_scale = INFINITY
        for q in range(self._rate.shape[0]):
            p = &self._samples[q]
            fineness = sqrt(sqrt(self._field[4, q]))
            self._rate[q] = p.speed * fineness
            self.risk += p.weight * p.speed * self._field[0, q]
            self.extra_length += p.weight * p.speed * p.versine
            self.span += p.weight * self._rate[q]
            self.widest = max(self.widest, self._rate[q])
            self.least_density = min(self.least_density, self._field[0, q])
            self.least_scale = min(self.least_scale, 1 / fineness)
        if not (self.risk < INFINITY and self.span < INFINITY and self.least_density >= 0):
            self.risk = INFINITY

    cdef int _differentiate(self) except -1:
        """Slopes of R and e as each control point moves along its normal."""
        cdef Py_ssize_t size = self._control.shape[0], q, j, a
        cdef double dx, dy, norm, along
        cdef Sample* p
        self._nx.assign(size, 0)
        self._ny.assign(size, 0)
        self._risk_slope.assign(size, 0)
        self._length_slope.assign(size, 0)
        self._step.assign(size, 0)
        for j in range(1, size - 1):
            dx = self._control[j + 1, 0] - self._control[j - 1, 0]
            dy = self._control[j + 1, 1] - self._control[j - 1, 1]
            norm = sqrt(dx * dx + dy * dy)
            self._nx[j], self._ny[j] = -dy / norm, dx / norm
        for q in range(self._rate.shape[0]):
            p = &self._samples[q]
            for a in range(4):
                j = q // 3 + a
                dx, dy = self._nx[j], self._ny[j]
                along = self._field[1, q] * dx + self._field[2, q] * dy
                self._risk_slope[j] += p.weight * (
                    along * p.value[a] * p.speed
                    + self._field[0, q] * (p.cos * dx + p.sin * dy) * p.slope[a]
                )
                self._length_slope[j] += p.weight * (p.sin * dy - p.versine * dx) * p.slope[a]
        return 0

    cdef bint _factor_hessian(self, double multiplier) noexcept:
        """Factor the second variation ∫ ((Fη)′²/F + F Δlog F η²) ds, with F = L + λ.

        Radars make Δlog F ≥ 0, so this is positive however far the curve is from a solution.
        """
        cdef Py_ssize_t q, k, a, b
        cdef double total, gx, gy, drift, bend, spring
        cdef double lift[4]
        cdef Sample* p
        self._band[:, :] = 0
        for q in range(self._rate.shape[0]):
            p, k = &self._samples[q], q // 3
            total = self._field[0, q] + multiplier
            gx, gy = self._field[1, q] / total, self._field[2, q] / total
            drift = (gx * p.cos + gy * p.sin) * p.speed
            bend = p.weight * total / p.speed
            spring = p.weight * p.speed * max(self._field[3, q] - total * (gx * gx + gy * gy), 0)
            for a in range(4):
                lift[a] = p.slope[a] + drift * p.value[a]
            for a in range(4):
                for b in range(a, 4):
                    self._band[k + a, b - a] += (
                        bend * lift[a] * lift[b] + spring * p.value[a] * p.value[b]
                    )
        return factor(self._band) == 0

    def newton_step(self, double multiplier):
        """Find the Newton step at this λ.

        Returns twice the decrease in R + λe that it predicts, the e that it predicts, and the
        derivative of that e by λ. None if the curve is degenerate.
        """
        if not self._factor_hessian(multiplier):
            return None
        cdef Py_ssize_t size = self._control.shape[0], q, j, a
        cdef double decrease = self._solve(multiplier), extra_length = self.extra_length
        cdef double response = 0, step_slope
        cdef vector[double] pull = self._length_slope
        cdef Sample* p
        for j in range(size):
            extra_length += self._step[j] * self._length_slope[j]
        # e is quadratic near a straight line, where its slope alone says nothing: ½ ∫ η′² ds.
        for q in range(self._rate.shape[0]):
            p, j, step_slope = &self._samples[q], q // 3, 0
            for a in range(4):
                step_slope += p.slope[a] * self._step[j + a]
            extra_length += 0.5 * p.weight * step_slope * step_slope / p.speed
            for a in range(4):
                pull[j + a] += p.weight * step_slope * p.slope[a] / p.speed
        cdef vector[double] solved = pull
        substitute(self._band, solved.data())
        for j in range(size):
            response -= pull[j] * solved[j]
        return decrease, extra_length, response

    def constrained_step(self, double multiplier, double extra_length):
        """Find the Newton step that makes e equal to `extra_length`, to first order.

        Returns the new λ, of either sign, and twice the predicted decrease. None if degenerate.
        """
        # The constraint fixes how far the path swings, so stiffening that motion costs nothing.
        if not self._factor_hessian(max(multiplier, 0.01 * self.least_density)):
            return None
        cdef Py_ssize_t size = self._control.shape[0], j
        cdef vector[double] solved = self._length_slope
        cdef double response = 0, miss = self.extra_length - extra_length
        substitute(self._band, solved.data())
        for j in range(size):
            response += solved[j] * self._length_slope[j]
            miss -= solved[j] * self._risk_slope[j]
        if not response > 0:
            return None
        return miss / response, self._solve(miss / response)

    cdef double _solve(self, double multiplier) noexcept:
        """Set the step from the factored second variation; return twice the predicted decrease."""
        cdef Py_ssize_t size = self._control.shape[0], j
        cdef double decrease = 0
        for j in range(size):
            self._step[j] = -self._risk_slope[j] - multiplier * self._length_slope[j]
        substitute(self._band, self._step.data())
        for j in range(size):
            decrease -= self._step[j] * (self._risk_slope[j] + multiplier * self._length_slope[j])
        return decrease

    def step_size(self, double multiplier, double faint):
        """The largest move of the step: in local scales, and in distances to a radar that counts.

        A radar does not count if it would bend the path, even from a fifth of the move away, by
        less than `faint` times the move. The path may cross it, rather than creep round it.
        """
        cdef double largest = 0, binding = 0, move, influence, ratio, nearest, probe, total
        cdef double length = min(2 + self.extra_length, 10)  # the span that a push bends, at most
        cdef Py_ssize_t q, i, a, patch, start
        cdef Radar radar
        for q in range(self._rate.shape[0]):
            move = 0
            for a in range(4):
                # A control point that has a sixth of the say here counts in full.
                influence = min(1, 6 * self._samples[q].value[a])
                move = max(move, influence * fabs(self._step[q // 3 + a]))
            ratio = move * self._rate[q] / self._samples[q].speed
            largest = max(largest, ratio)
            if faint > 0 and ratio > max(binding, 0.5):
                probe, total = min(move, 0.1), self._field[0, q] + multiplier
                patch = self._radars.find(self._points[q, 0], self._points[q, 1], 0)
                start = self._radars.patches[patch].first
                nearest = 2 + hypot(self._points[q, 0], self._points[q, 1])
                nearest = min(nearest, self._radars.patches[patch].clear)
                for i in range(start, start + self._radars.patches[patch].count):
                    radar = self._radars.near[i]
                    if self._distance(q, radar) < nearest and (
                        radar.sigma * pow(0.2 * probe, -radar.n) * length > faint * probe * total
                    ):
                        nearest = self._distance(q, radar)
                ratio = max(move / nearest, 0.5)
            binding = max(binding, ratio)
        return largest, max(binding, self._fold())

    cdef double _fold(self) noexcept:
        """The most that the step shortens or turns an edge of the control polygon, in its lengths.

        Moving along the normals by more than the radius of curvature would tie a knot.
        """
        cdef double worst = 0, x, y, dx, dy
        cdef Py_ssize_t j
        for j in range(1, self._control.shape[0]):
            x = self._control[j, 0] - self._control[j - 1, 0]
            y = self._control[j, 1] - self._control[j - 1, 1]
            dx = self._step[j] * self._nx[j] - self._step[j - 1] * self._nx[j - 1]
            dy = self._step[j] * self._ny[j] - self._step[j - 1] * self._ny[j - 1]
            worst = max(worst, max(-x * dx - y * dy, 0.7 * fabs(x * dy - y * dx)) / (x * x + y * y))
        return worst

    cdef inline double _distance(self, Py_ssize_t q, Radar radar) noexcept:
        cdef double dx = self._points[q, 0] - radar.x
        cdef double dy = self._points[q, 1] - radar.y
        return sqrt(dx * dx + dy * dy)

    def by_interval(self):
        """A row of the intervals' risks, and one of their extra lengths."""
        cdef double[:, ::1] sums = np.zeros((2, self._control.shape[0] - 3))
        cdef Py_ssize_t q
        cdef Sample* p
        for q in range(self._rate.shape[0]):
            p = &self._samples[q]
            sums[0, q // 3] += p.weight * p.speed * self._field[0, q]
            sums[1, q // 3] += p.weight * p.speed * p.versine
        return sums.base

    def moved(self, double part):
        """The control points after this part of the step."""
        result = self.control.copy()
        cdef double[:, ::1] control = result
        cdef Py_ssize_t j
        for j in range(control.shape[0]):
            control[j, 0] += part * self._step[j] * self._nx[j]
            control[j, 1] += part * self._step[j] * self._ny[j]
        return result
