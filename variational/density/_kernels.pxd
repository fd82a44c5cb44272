# What the other kernels need of a density.

from libcpp.vector cimport vector

cdef enum:
    LANES = 48  # points at a time, so that decoding an operation costs little beside doing it
    ROWS = 6  # of a jet: f; f_x, f_y; f_xx, f_xy, f_yy

cdef enum Code:
    LINEAR, SUM, PRODUCT, CALL, CHOICE

cdef enum Kind:
    # The functions of a `Call`, in the order of `tape.FUNCTIONS`.
    POWER, POWER_OF_EXPONENTIAL, EXP, LOG, SOFTPLUS, SIN, COS, SINC, SINH, COSH, TANH, ASIN, ACOS
    ATAN, ASINH, ACOSH, ATANH, ERF, ERFC, FLOOR, SAMPLED
    # The kinds of a `Choice`, in the order of `tape.CHOICES`.
    ABS, MAX, MIN, ANY, EQUAL


cdef struct Op:
    Code code
    Kind kind
    int u, v, w  # its arguments: a choice's test, yes and no; or a sum's first term and count
    double a, b, c  # a·x + b·y + c; a sum's constant c; a power's exponent a
    bint strict


cdef struct Jets:
    double row[ROWS][LANES]


cdef class Function:
    cdef Jets* run(
        self, const double* x, const double* y, int count, int rows, double width
    ) except NULL
    cdef void add_features(self, int count, double width, double blur, Jets* metric) noexcept


cdef class Machine(Function):
    cdef vector[Op] ops
    cdef vector[double] factors
    cdef vector[int] terms
    cdef dict callbacks
    cdef vector[Jets] results
    cdef vector[char] roles


cdef void add_feature(const Jets* u, int q, double scale, Jets* metric) noexcept nogil
