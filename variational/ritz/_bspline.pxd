# Cubic B-splines on the knots 0, 0, 0, 0, 1, 2, ..., m, m, m, m, and their banded systems.
# Interval k depends on control points k to k + 3. Each interval has three Gauss points.

from libc.math cimport sqrt


cdef inline double gauss_node(Py_ssize_t g) noexcept nogil:
    return 0.5 + (g - 1) * sqrt(0.15)


cdef inline double gauss_weight(Py_ssize_t g) noexcept nogil:
    return 8.0 / 18 if g == 1 else 5.0 / 18


cdef inline void basis(
    Py_ssize_t m, Py_ssize_t k, double u, double* value, double* slope
) noexcept nogil:
    """The four splines that are not zero at k + u, and their slopes, by de Boor's recurrence."""
    cdef double v = 1 - u
    cdef double back1 = min(k, 1), back2 = min(k, 2)
    cdef double ahead1 = min(m - 1 - k, 1), ahead2 = min(m - 1 - k, 2)
    cdef double low = v / (1 + back1), high = u / (1 + ahead1)
    cdef double a = v * low / (1 + back2)
    cdef double b = ((u + back1) * low + (v + ahead1) * high) / (1 + back1 + ahead1)
    cdef double c = u * high / (1 + ahead2)
    value[0] = v * a
    value[1] = (u + back2) * a + (v + ahead1) * b
    value[2] = (u + back1) * b + (v + ahead2) * c
    value[3] = u * c
    slope[0] = -3 * a
    slope[1] = 3 * (a - b)
    slope[2] = 3 * (b - c)
    slope[3] = 3 * c


cdef inline Py_ssize_t factor(double[:, ::1] band) noexcept nogil:
    """LDLᵀ in place of the matrix A[j, j + d] = band[j, d], without its first and last rows.

    Those two rows belong to the ends of the curve, which never move. Returns the number of
    negative eigenvalues, which is that of negative pivots, or −1 if a pivot is 0.
    """
    cdef Py_ssize_t last = band.shape[0] - 1, j, d, e, negatives = 0
    cdef double ratio
    for j in range(1, last):
        if band[j, 0] < 0:
            negatives += 1
        elif not band[j, 0] > 0:
            return -1
        for d in range(1, min(4, last - j)):
            ratio = band[j, d] / band[j, 0]
            for e in range(d, min(4, last - j)):
                band[j + d, e - d] -= ratio * band[j, e]
            band[j, d] = ratio
    return negatives


cdef inline void substitute(const double[:, ::1] band, double* x) noexcept nogil:
    """Overwrite x with A⁻¹x, for a factored A. The two ends become 0."""
    cdef Py_ssize_t last = band.shape[0] - 1, j, d
    x[0] = x[last] = 0
    for j in range(1, last):
        for d in range(1, min(4, last - j)):
            x[j + d] -= band[j, d] * x[j]
    for j in range(last - 1, 0, -1):
        x[j] /= band[j, 0]
        for d in range(1, min(4, last - j)):
            x[j] -= band[j, d] * x[j + d]
