# What the other kernels need of the terms of L.

from libc.math cimport exp, log, sqrt
from libc.stdint cimport int32_t
from libcpp.vector cimport vector

from variational.density._kernels cimport LANES, Jets


cdef struct Lanes:
    double x[LANES]
    double y[LANES]
    int count, rows  # of points, and of the jet that is wanted at each
    double width  # over which a jump or a kink is blended; it needs all six rows
    bint exact  # whether a term must do without any quicker approximation


cdef class Term:
    cdef int add(self, const Lanes* at, Jets* jets, Jets* metric) except -1
    cdef int fill(self, const Lanes* at, Jets* jets, Jets* metric) except -1


cdef struct Radar:
    double x, y, sigma, n


cdef struct Patch:
    double x, y, width  # its centre and half-width
    double clear  # no far radar is nearer than this to any point of it
    double error  # a bound on what the polynomial errs by
    double bend  # and one on Σ n σ/dⁿ⁺² over the far radars
    double crowding[4]  # Σ d⁻⁴ over the far radars, at its corners
    Py_ssize_t first, count  # its near radars
    Py_ssize_t series  # where the polynomial of the far ones starts; −1 if there are none
    int32_t quarters[4]  # 0 until made


cdef struct Far:
    double value, x, y, xx, xy, yy, crowding


cdef class Sums(Term):
    cdef readonly object radars
    cdef readonly bint crowded
    cdef double separation, steepness
    cdef vector[Patch] patches
    cdef vector[Radar] near
    cdef vector[int32_t] numbers
    cdef vector[double] coefficients
    cdef Py_ssize_t find(self, double x, double y, double least_width) except -1
    cdef Py_ssize_t quarter(self, Py_ssize_t parent, int which) except -1
    cdef Far far(self, Py_ssize_t patch, double x, double y) noexcept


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
    elif n == 3:
        for q in range(count):
            out[q] = inverse[q] * sqrt(inverse[q])
    else:
        for q in range(count):
            out[q] = exp(0.5 * n * log(inverse[q]))
