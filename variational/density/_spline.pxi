# The spline g = log L of a raster, as `surface.py` describes it.
#
# Places (u, v) are in cells, from the corner of the padded samples. Each cell has 3 × 3
# coefficients, and number K along an axis lies at u = (K + ½)/3. They are found when they are
# needed, from the 5 × 5 samples round their cell.

from libc.math cimport INFINITY, ceil, exp, fabs, floor, sqrt

cdef enum:
    PAD = 3  # as in `surface.py`

cdef struct Window:
    int column, row  # the coefficients from 1 before these to 2 after
    double c[4][4]


cdef class Spline(Function):
    """Evaluates g. Half a cell beyond the raster it stops changing in the direction away from it.

    `shares` and `scales` are what `_survey.pxi` finds for each cell.
    """

    cdef const double[:, ::1] logs
    cdef double[:, ::1] shares, scales
    cdef double[3][5] weights
    cdef double left, bottom, step
    cdef double[2] highest
    cdef Window window
    cdef Jets result
    cdef double[LANES] last_scales

    cdef inline double u(self, double x) noexcept:
        return (x - self.left) / self.step + PAD

    cdef inline double v(self, double y) noexcept:
        return (y - self.bottom) / self.step + PAD

    cdef inline double held(self, double place, int axis) noexcept:
        return min(place, self.highest[axis]) if place > PAD - 0.5 else PAD - 0.5

    cdef void load(self, double u, double v) noexcept:
        """Make the window that of a place."""
        cdef int column = min(<int>(3 * u - 0.5), <int>(3 * self.highest[0]) - 1)
        cdef int row = min(<int>(3 * v - 0.5), <int>(3 * self.highest[1]) - 1)
        if column == self.window.column and row == self.window.row:
            return
        cdef double[6][4] across
        cdef int first = (row - 1) // 3 - 2, i, j, k, m, n
        cdef double total
        self.window.column, self.window.row = column, row
        for i in range((row + 2) // 3 + 3 - first):
            for j in range(4):
                n, total = column - 1 + j, 0
                for k in range(5):
                    total += self.weights[n % 3][k] * self.logs[first + i, n // 3 - 2 + k]
                across[i][j] = total
        for i in range(4):
            for j in range(4):
                m, n = (row - 1 + i) // 3, (column - 1 + j) // 3
                total = -self.logs[m, n]
                for k in range(5):
                    total += self.weights[(row - 1 + i) % 3][k] * across[m - 2 - first + k][j]
                self.window.c[i][j] = self.logs[m, n] + self.shares[m, n] * total

    cdef void derivatives(self, double u, double v, int rows, double* g) noexcept:
        """g; g_u, g_v; g_uu, g_uv, g_vv, at a place within the window."""
        cdef double[3][4] by_u, by_v
        cdef double[3] sums
        cdef int i, j, order, orders = 1 + (rows > 1) + (rows > 3)
        cdef double base = self.window.c[1][1]  # taken off, so that a level g has no slope
        _basis(3 * u - 0.5 - self.window.column, by_u)
        _basis(3 * v - 0.5 - self.window.row, by_v)
        for j in range(rows):
            g[j] = 0
        for i in range(4):
            for order in range(orders):
                sums[order] = 0
                for j in range(4):
                    sums[order] += by_u[order][j] * (self.window.c[i][j] - base)
            g[0] += by_v[0][i] * sums[0]
            if rows > 1:
                g[1] += by_v[0][i] * sums[1]
                g[2] += by_v[1][i] * sums[0]
            if rows > 3:
                g[3] += by_v[0][i] * sums[2]
                g[4] += by_v[1][i] * sums[1]
                g[5] += by_v[2][i] * sums[0]
        g[0] += base

    cdef double scale_at(self, double u, double v) noexcept:
        """The local scale in cells: bilinear between the centres, and growing beyond the raster."""
        cdef double s = self.held(u, 0) - 0.5, t = self.held(v, 1) - 0.5
        cdef double beyond = fabs(u - 0.5 - s) + fabs(v - 0.5 - t)
        cdef int j = <int>s, i = <int>t
        s, t = s - j, t - i
        beyond += (1 - t) * ((1 - s) * self.scales[i, j] + s * self.scales[i, j + 1])
        return beyond + t * ((1 - s) * self.scales[i + 1, j] + s * self.scales[i + 1, j + 1])

    cdef Jets* run(
        self, const double* x, const double* y, int count, int rows, double width
    ) except NULL:
        cdef double[ROWS] g
        cdef double u, v, value, du, dv
        cdef int q
        for q in range(count):
            u, v = self.held(self.u(x[q]), 0), self.held(self.v(y[q]), 1)
            du, dv = (u == self.u(x[q])) / self.step, (v == self.v(y[q])) / self.step
            self.load(u, v)
            self.derivatives(u, v, rows, g)
            value = self.result.row[0][q] = exp(g[0]) + 0 * (x[q] + y[q])  # NaN stays NaN
            if rows > 1:
                self.result.row[1][q], self.result.row[2][q] = value * g[1] * du, value * g[2] * dv
            if rows > 3:
                self.result.row[3][q] = value * (g[3] + g[1] * g[1]) * du * du
                self.result.row[4][q] = value * (g[4] + g[1] * g[2]) * du * dv
                self.result.row[5][q] = value * (g[5] + g[2] * g[2]) * dv * dv
                self.last_scales[q] = self.step * self.scale_at(self.u(x[q]), self.v(y[q]))
        return &self.result

    cdef void add_features(self, int count, double width, double blur, Jets* metric) noexcept:
        cdef int q
        for q in range(count):
            metric.row[0][q] += 1 / (self.last_scales[q] * self.last_scales[q])
            metric.row[2][q] += 1 / (self.last_scales[q] * self.last_scales[q])


cdef inline void _basis(double t, double[3][4] b) noexcept nogil:
    """The four cubic B-splines at the share t of an interval, and two derivatives by u = t/3."""
    cdef double s = 1 - t
    b[0][0], b[0][3] = s * s * s / 6, t * t * t / 6
    b[0][1], b[0][2] = 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2)
    b[1][0], b[1][3] = -1.5 * s * s, 1.5 * t * t
    b[1][1], b[1][2] = t * (4.5 * t - 6), s * (6 - 4.5 * s)
    b[2][0], b[2][1], b[2][2], b[2][3] = 9 * s, 27 * t - 18, 27 * s - 18, 9 * t
