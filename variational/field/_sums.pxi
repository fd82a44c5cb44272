# L = Σ σ/dⁿ at many points, by a tree code if the radars are a crowd.
#
# Each patch of a quadtree sums its near radars one by one, and all the others as one polynomial:
# its parent's, plus the Chebyshev interpolant of the radars that were near to the parent alone.
# Patches are made on first use, under the GIL, and do not depend on the order of use.

import numpy as np

from libc.math cimport INFINITY, fabs, pow, sqrt

cdef enum:
    CROWD = 150  # up to here, summing every radar is as quick
    MOST_NEAR = 40  # a patch with more near radars is split
    ORDER = 10  # Chebyshev nodes to a side
    NODES = ORDER * ORDER

# A radar is far from this many half-widths on, for n = 2. Its term is then interpolated to 1e-8.
cdef double SEPARATION = 4.5
# The tree reaches this many times as far as the radars. A path has few points beyond that.
cdef double SURROUND = 4
# A patch this small beside its coordinates has no digits left for its nodes.
cdef double SMALLEST_PATCH = 2.0 ** -20
# The rounding of such a patch's nodes, and of twenty conversions to powers, is below this share.
cdef double FIT_ROUNDING = 1e-9

cdef double[ORDER] node
cdef double[ORDER][ORDER] to_powers  # from the values at the nodes to the coefficients of tᵏ
node = np.cos(np.pi * (np.arange(ORDER) + 0.5) / ORDER)
to_powers = np.linalg.inv(np.vander(np.array(node), increasing=True))


cdef class Sums(Term):
    """The field of the rows (x, y, sigma, exponent) of `radars`. Patch 0 has them all as near."""

    def __init__(self, radars):
        self.radars = radars
        cdef const double[:, :] rows = radars
        cdef Py_ssize_t i
        cdef double reach = 1, steepest = 2
        self.crowded = rows.shape[0] > CROWD
        for i in range(rows.shape[0]):
            self.near.push_back(Radar(rows[i, 0], rows[i, 1], rows[i, 2], rows[i, 3]))
            self.numbers.push_back(i)
            reach = max(reach, fabs(rows[i, 0]), fabs(rows[i, 1]))
            steepest = max(steepest, rows[i, 3])
        self.separation = SEPARATION * pow(steepest / 2, 0.7)  # as measured, for the same error
        self.steepness = max(1, steepest / 3)  # L changes by a factor e in 1/n of a distance
        self.patches.resize(1)
        cdef Patch* root = &self.patches[0]
        root.width, root.clear, root.count, root.series = SURROUND * reach, INFINITY, len(rows), -1

    def __reduce__(self):
        return Sums, (self.radars,)

    cdef Py_ssize_t find(self, double x, double y, double least_width) except -1:
        """The smallest patch at a point that is at least so wide."""
        cdef Py_ssize_t k = 0
        cdef Patch* at = &self.patches[0]
        if not (self.crowded and fabs(x) < at.width and fabs(y) < at.width):
            return 0
        least_width = max(least_width, SMALLEST_PATCH * (1 + fabs(x) + fabs(y)))
        cdef int which
        while at.count > MOST_NEAR and at.width >= 2 * least_width:
            which = (x >= at.x) + 2 * (y >= at.y)
            k = at.quarters[which] or self.quarter(k, which)
            at = &self.patches[k]
        return k

    cdef Py_ssize_t quarter(self, Py_ssize_t parent, int which) except -1:
        """Make a quarter of a patch."""
        cdef Patch above = self.patches[parent]
        cdef Patch new = above
        cdef Radar radar
        cdef Py_ssize_t i, q
        cdef double[NODES + 4] x, y, inverse, decay, values
        cdef double nearest = INFINITY, reach
        new.width = above.width / 2
        new.x += new.width if which & 1 else -new.width
        new.y += new.width if which & 2 else -new.width
        for q in range(NODES):
            x[q], y[q] = new.x + new.width * node[q // ORDER], new.y + new.width * node[q % ORDER]
            values[q] = 0
        for q in range(4):
            x[NODES + q] = new.x + (new.width if q & 1 else -new.width)
            y[NODES + q] = new.y + (new.width if q & 2 else -new.width)
            new.crowding[q], new.quarters[q] = _crowding(&above, x[NODES + q], y[NODES + q]), 0
        if above.series >= 0:
            _on_quarter(&self.coefficients[above.series], which, values)
        for i in range(above.first, above.first + above.count):
            nearest = min(nearest, (self.near[i].x - new.x) ** 2 + (self.near[i].y - new.y) ** 2)
        # The second keeps the radar that is nearest to each point of the patch.
        reach = max(self.separation * new.width, sqrt(nearest) + 2.83 * new.width)
        new.first, new.count = self.near.size(), 0
        new.clear = reach - 1.42 * new.width
        for i in range(above.first, above.first + above.count):
            radar = self.near[i]
            if (radar.x - new.x) ** 2 + (radar.y - new.y) ** 2 <= reach * reach:
                self.near.push_back(radar)
                self.numbers.push_back(self.numbers[i])
                new.count += 1
                continue
            for q in range(NODES + 4):
                inverse[q] = 1 / ((x[q] - radar.x) ** 2 + (y[q] - radar.y) ** 2)
            falloff(inverse, decay, NODES, radar.n)
            for q in range(NODES):
                values[q] += radar.sigma * decay[q]
            _add_errors(&new, radar)
            for q in range(4):
                new.crowding[q] += inverse[NODES + q] * inverse[NODES + q]
        if above.series >= 0 or new.count < above.count:
            new.series = self.coefficients.size()
            self.coefficients.resize(new.series + NODES)
            _interpolate(values, &self.coefficients[new.series])
        self.patches.push_back(new)
        self.patches[parent].quarters[which] = self.patches.size() - 1
        return self.patches.size() - 1

    cdef Far far(self, Py_ssize_t patch, double x, double y) noexcept:
        """What the far radars of a patch add at a point of it, by Horner's rule."""
        cdef Patch* at = &self.patches[patch]
        cdef Far out = Far(0, 0, 0, 0, 0, 0, 0)
        if at.series < 0:
            return out
        cdef const double* series = &self.coefficients[at.series]
        cdef double scale = 1 / at.width
        cdef double u = (x - at.x) * scale, v = (y - at.y) * scale
        cdef double[ORDER] value, slope, bend
        cdef int i, j
        for j in range(ORDER):
            value[j] = slope[j] = bend[j] = 0
        for i in range(ORDER - 1, -1, -1):
            for j in range(ORDER):
                bend[j] = bend[j] * u + slope[j]
                slope[j] = slope[j] * u + value[j]
                value[j] = value[j] * u + series[i * ORDER + j]
        for j in range(ORDER - 1, -1, -1):
            out.yy, out.xy = out.yy * v + out.y, out.xy * v + out.x
            out.y, out.x = out.y * v + out.value, out.x * v + slope[j]
            out.value, out.xx = out.value * v + value[j], out.xx * v + bend[j]
        out.x, out.y, scale = out.x * scale, out.y * scale, scale * scale
        out.xx, out.xy, out.yy = 2 * out.xx * scale, out.xy * scale, 2 * out.yy * scale
        out.crowding = _crowding(at, x, y)
        return out

    cdef int add(self, const Lanes* at, Jets* jets, Jets* metric) except -1:
        cdef int q
        if at.exact or not self.crowded:
            _add_radars(self, 0, at, 0, at.count, jets, metric)
            return 0
        for q in range(at.count):  # with a constant count, the loops over the lanes compile away
            _add_radars(self, self.find(at.x[q], at.y[q], 0), at, q, 1, jets, metric)
        return 0

    def nearest(self, const double[:, ::1] points):
        """The distance from each point to the nearest radar."""
        cdef double[::1] result = np.empty(points.shape[0])
        cdef double x, y, least
        cdef Py_ssize_t k, i, patch, start
        for k in range(points.shape[0]):
            x, y, least = points[k, 0], points[k, 1], INFINITY
            patch = self.find(x, y, 0)
            start = self.patches[patch].first
            for i in range(start, start + self.patches[patch].count):
                least = min(least, (x - self.near[i].x) ** 2 + (y - self.near[i].y) ** 2)
            result[k] = sqrt(least)
        return result.base


cdef inline void _add_radars(
    Sums radars, Py_ssize_t patch, const Lanes* at, int first, int count, Jets* jets, Jets* metric
) noexcept:
    """`Term.add` for some of the lanes, which all lie in one patch.

    The local scale is (Σ dᵢ⁻⁴ + (4 + r²)⁻²)^(−1/4): about the distance to the nearest radar, and at
    most the chord plus the distance out.
    """
    cdef double[LANES] x, y, inverse, decay, crowding  # local arrays cannot alias, and vectorise
    cdef double sums[ROWS][LANES]
    cdef double dx, dy, bend
    cdef Py_ssize_t i, start = radars.patches[patch].first
    cdef int q, row, rows = at.rows
    cdef Radar radar
    cdef Far far
    for q in range(count):
        x[q], y[q] = at.x[first + q], at.y[first + q]
        far, bend = radars.far(patch, x[q], y[q]), 4 + x[q] * x[q] + y[q] * y[q]
        sums[0][q], sums[1][q], sums[2][q] = far.value, far.x, far.y
        sums[3][q], sums[4][q], sums[5][q] = far.xx, far.xy, far.yy
        crowding[q] = far.crowding + 1 / (bend * bend)
    for i in range(start, start + radars.patches[patch].count):
        radar = radars.near[i]
        for q in range(count):
            inverse[q] = 1 / ((x[q] - radar.x) ** 2 + (y[q] - radar.y) ** 2)
        falloff(inverse, decay, count, radar.n)
        # With f = σ/dⁿ: ∇f = −n f Δ/d², and ∇∇f = n f ((n + 2) Δ Δᵀ/d² − 1)/d².
        for q in range(count):
            decay[q] *= radar.sigma
            sums[0][q] += decay[q]
        for q in range(count if rows > 1 else 0):
            decay[q] *= radar.n * inverse[q]
            sums[1][q] -= decay[q] * (x[q] - radar.x)
            sums[2][q] -= decay[q] * (y[q] - radar.y)
        for q in range(count if rows > 3 else 0):
            dx, dy, bend = x[q] - radar.x, y[q] - radar.y, (radar.n + 2) * inverse[q]
            sums[3][q] += decay[q] * (bend * dx * dx - 1)
            sums[4][q] += decay[q] * (bend * dx * dy)
            sums[5][q] += decay[q] * (bend * dy * dy - 1)
            crowding[q] += inverse[q] * inverse[q]
    for row in range(rows):
        for q in range(count):
            jets.row[row][first + q] += sums[row][q]
    for q in range(count if metric else 0):
        bend = radars.steepness * radars.steepness * sqrt(crowding[q])
        metric.row[0][first + q] += bend
        metric.row[2][first + q] += bend


cdef inline void _add_errors(Patch* patch, Radar radar) noexcept:
    """Add a far radar's part to a patch's bounds. docs/internals/proof.md derives them.

    Along any line, the kth derivative of f = σ/dⁿ is at most n (n + 1) ⋯ (n + k − 1) f/dᵏ. So
    interpolation along one side errs by at most that for k = ORDER, times 2 (w/2)ᵏ/k!.
    """
    cdef double dx = max(fabs(radar.x - patch.x) - patch.width, 0)
    cdef double dy = max(fabs(radar.y - patch.y) - patch.width, 0)
    cdef double inverse = 1 / (dx * dx + dy * dy), ratio = patch.width * sqrt(inverse), share = 2, f
    cdef int k
    falloff(&inverse, &f, 1, radar.n)
    for k in range(ORDER):
        share *= (radar.n + k) * ratio / (2 * k + 2)
    patch.error += radar.sigma * f * (share + FIT_ROUNDING * (1 + radar.n))
    patch.bend += radar.sigma * f * radar.n * inverse


cdef inline double _crowding(Patch* at, double x, double y) noexcept:
    """It only spaces meshes, so a bilinear one will do."""
    cdef double u = 0.5 + 0.5 * (x - at.x) / at.width, v = 0.5 + 0.5 * (y - at.y) / at.width
    cdef const double* c = at.crowding
    return (1 - v) * ((1 - u) * c[0] + u * c[1]) + v * ((1 - u) * c[2] + u * c[3])


cdef void _on_quarter(const double* series, int which, double* values) noexcept:
    """A patch's polynomial at the nodes of one of its quarters."""
    cdef double[ORDER] row
    cdef double u, v
    cdef int a, b, i, j
    for a in range(ORDER):
        u = (node[a] + (1 if which & 1 else -1)) / 2
        for j in range(ORDER):
            row[j] = 0
        for i in range(ORDER - 1, -1, -1):
            for j in range(ORDER):
                row[j] = row[j] * u + series[i * ORDER + j]
        for j in range(ORDER - 1, -1, -1):
            for b in range(ORDER):
                v = (node[b] + (1 if which & 2 else -1)) / 2
                values[a * ORDER + b] = values[a * ORDER + b] * v + row[j]


cdef void _interpolate(const double* values, double* series) noexcept:
    """The coefficients of uⁱvʲ, from the values at the nodes."""
    cdef double[NODES] half
    cdef int a, b, i, j
    for i in range(NODES):
        half[i] = series[i] = 0
    for i in range(ORDER):
        for a in range(ORDER):
            for b in range(ORDER):
                half[i * ORDER + b] += to_powers[i][a] * values[a * ORDER + b]
        for j in range(ORDER):
            for b in range(ORDER):
                series[i * ORDER + j] += to_powers[j][b] * half[i * ORDER + b]
