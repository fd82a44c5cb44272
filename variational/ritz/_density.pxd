# L = Σ σ/dⁿ and its derivatives at many points.

from libc.math cimport exp, log, sqrt

cdef enum:
    BLOCK = 48  # points at a time: local arrays cannot alias, so the loops over them vectorise


cdef inline void falloff(const double* inverse, double* out, int count, double n) noexcept nogil:
    """out = d⁻ⁿ from inverse = d⁻²."""
    cdef int q
    if n == 2:
        for q in range(count):
            out[q] = inverse[q]
    elif n == 4:
        for q in range(count):
            out[q] = inverse[q] * inverse[q]
    elif n == 1:
        for q in range(count):
            out[q] = sqrt(inverse[q])
    else:
        for q in range(count):
            out[q] = exp(0.5 * n * log(inverse[q]))


cdef inline void sum_radars(
    const double[:, ::1] points, const double[:, ::1] radars, double[:, ::1] field
) noexcept nogil:
    """Fill the rows of `field` with L, ∂L/∂x, ∂L/∂y, ΔL and the local scale to the power −4."""
    cdef double x[BLOCK]
    cdef double y[BLOCK]
    cdef double inverse[BLOCK]
    cdef double decay[BLOCK]
    cdef double sums[5][BLOCK]
    cdef double a, b, sigma, n, pull
    cdef Py_ssize_t first = 0, i, row
    cdef int q, count
    while first < points.shape[0]:
        count = min(<Py_ssize_t>BLOCK, points.shape[0] - first)
        for q in range(count):
            x[q], y[q] = points[first + q, 0], points[first + q, 1]
            sums[0][q] = sums[1][q] = sums[2][q] = sums[3][q] = 0
            a = 4 + x[q] * x[q] + y[q] * y[q]
            sums[4][q] = 1 / (a * a)
        for i in range(radars.shape[0]):
            a, b, sigma, n = radars[i, 0], radars[i, 1], radars[i, 2], radars[i, 3]
            for q in range(count):
                inverse[q] = 1 / ((x[q] - a) * (x[q] - a) + (y[q] - b) * (y[q] - b))
            falloff(inverse, decay, count, n)
            for q in range(count):
                pull = n * sigma * decay[q] * inverse[q]
                sums[0][q] += sigma * decay[q]
                sums[1][q] -= pull * (x[q] - a)
                sums[2][q] -= pull * (y[q] - b)
                sums[3][q] += n * pull
                sums[4][q] += inverse[q] * inverse[q]
        for row in range(5):
            for q in range(count):
                field[row, first + q] = sums[row][q]
        first += count
