# L = Σ σ/dⁿ and what a spline needs of its derivatives, at many points.

from variational.field._kernels cimport BLOCK, Far, Radar, Sums, falloff


cdef inline int sum_radars(
    const double[:, ::1] points, Sums radars, double[:, ::1] field
) except -1:
    """Fill the rows of `field` with L, ∂L/∂x, ∂L/∂y, ΔL and the local scale to the power −4."""
    cdef Py_ssize_t total = points.shape[0], first = 0, patch, count = 1
    while first < total:
        if radars.crowded:  # with a constant count, the loops over the block compile away
            patch = radars.find(points[first, 0], points[first, 1], 0)
            sum_block(radars, patch, &points[first, 0], 1, &field[0, first], total)
        else:
            count = min(<Py_ssize_t>BLOCK, total - first)
            sum_block(radars, 0, &points[first, 0], count, &field[0, first], total)
        first += count
    return 0


cdef inline void sum_block(
    Sums radars, Py_ssize_t patch, const double* points, int count, double* out, Py_ssize_t stride
) noexcept:
    cdef double[BLOCK] x, y, inverse, decay
    cdef double sums[5][BLOCK]
    cdef double outside, pull
    cdef Py_ssize_t i, start = radars.patches[patch].first
    cdef int q, row
    cdef Radar radar
    cdef Far far
    for q in range(count):
        x[q], y[q] = points[2 * q], points[2 * q + 1]
        far, outside = radars.far(patch, x[q], y[q]), 4 + x[q] * x[q] + y[q] * y[q]
        sums[0][q], sums[1][q], sums[2][q] = far.value, far.x, far.y
        sums[3][q], sums[4][q] = far.xx + far.yy, far.crowding + 1 / (outside * outside)
    for i in range(start, start + radars.patches[patch].count):
        radar = radars.near[i]
        for q in range(count):
            inverse[q] = 1 / ((x[q] - radar.x) ** 2 + (y[q] - radar.y) ** 2)
        falloff(inverse, decay, count, radar.n)
        for q in range(count):
            pull = radar.n * radar.sigma * decay[q] * inverse[q]
            sums[0][q] += radar.sigma * decay[q]
            sums[1][q] -= pull * (x[q] - radar.x)
            sums[2][q] -= pull * (y[q] - radar.y)
            sums[3][q] += radar.n * pull
            sums[4][q] += inverse[q] * inverse[q]
    for row in range(5):
        for q in range(count):
            out[row * stride + q] = sums[row][q]
