# What each arc of a cell may be charged. `understated.py` has the argument.

import numpy as np

from libc.math cimport INFINITY, sqrt

cdef enum:
    # The rows of an arc: its length, and the box of the points at which it is costed.
    LENGTH, LEFT, RIGHT, BOTTOM, TOP, COLUMNS


cdef struct Step:  # from node `tail` to node `head`
    Py_ssize_t tail, head
    double x, y, size, middle_x, middle_y


cdef double project(const Step* steps, int left_out, double* lengths) noexcept:
    """Project three of four steps on the bisector of the two that are widest apart.

    Returns the cosine of half the angle between those two, which is 0 if they are opposite.
    """
    cdef double x = 0, y = 0, least = INFINITY, cosine
    cdef int i, j
    for i in range(4):
        for j in range(i, 4):
            if left_out != i and left_out != j and steps[i].size and steps[j].size:
                cosine = steps[i].x * steps[j].x + steps[i].y * steps[j].y
                if cosine < least:
                    least, x, y = cosine, steps[i].x + steps[j].x, steps[i].y + steps[j].y
    cdef double norm = sqrt(x * x + y * y)
    for i in range(4):
        lengths[i] = steps[i].size * (steps[i].x * x + steps[i].y * y) / norm if norm else 0
    return norm / 2


cdef void charge(const Step* steps, int left_out, const double* lengths, double[:, :, ::1] table):
    """Let each arc of a triple cost no more than its part in that triple allows."""
    cdef double share, x, y
    cdef Py_ssize_t p, q
    cdef int i, j
    for i in range(4):
        p, q = min(steps[i].tail, steps[i].head), max(steps[i].tail, steps[i].head)
        for j in range(4):
            if left_out != i and left_out != j:
                share = 1 - lengths[j] / lengths[i] if lengths[j] < lengths[i] else 0
                x = steps[i].middle_x + share * (steps[j].middle_x - steps[i].middle_x)
                y = steps[i].middle_y + share * (steps[j].middle_y - steps[i].middle_y)
                table[p, LENGTH, q] = min(table[p, LENGTH, q], lengths[i])
                table[p, LEFT, q] = min(table[p, LEFT, q], x)
                table[p, RIGHT, q] = max(table[p, RIGHT, q], x)
                table[p, BOTTOM, q] = min(table[p, BOTTOM, q], y)
                table[p, TOP, q] = max(table[p, TOP, q], y)


def understate(const double[:, ::1] nodes, double[:, :, ::1] table):
    """Shorten the arcs from p to q ≥ p of a `table` of true lengths and midpoints, in place."""
    cdef Py_ssize_t count = nodes.shape[0], i, j, p, q
    cdef Step[4] steps
    cdef double[4][4] lengths
    cdef double[4] cosines
    cdef double x, y, size
    cdef int k, odd
    for i in range(count):
        for j in range(i, count):
            # For segments i and j, the steps from an end of the one to an end of the other.
            for k in range(4):
                p, q = (i + (k == 1 or k == 2)) % count, (j + (k >= 2)) % count
                x, y = nodes[q, 0] - nodes[p, 0], nodes[q, 1] - nodes[p, 1]
                size = sqrt(x * x + y * y)
                steps[k] = Step(p, q, 0, 0, size, nodes[p, 0] + x / 2, nodes[p, 1] + y / 2)
                if size:
                    steps[k].x, steps[k].y = x / size, y / size
            # Triple k leaves out step k. Triples 0 and 2 make up one coupling, 1 and 3 the other.
            for k in range(4):
                cosines[k] = project(steps, k, lengths[k])
            odd = min(cosines[1], cosines[3]) > min(cosines[0], cosines[2])
            for k in range(odd, 4, 2):
                charge(steps, k, lengths[k], table)


def tilted(const double[::1] least, const double[:, ::1] planes, double multiplier):
    """For each cell, the plane (level, rise along x, rise along y) on which its arcs are costed.

    That is κ(f + λ) for the plane f below L; or the constant `least` + λ, if that is higher. With
    f* the harmonic conjugate that is 0 at the centre, κ is the least cosine of arg(f + λ + if*).
    """
    cdef double[:, ::1] result = np.zeros((least.shape[0], 3))
    cdef double level, a, b, kappa
    cdef Py_ssize_t k
    for k in range(least.shape[0]):
        result[k, 0], level = least[k] + multiplier, planes[k, 0] + multiplier
        if not 0 < level < INFINITY:
            continue
        a, b = abs(planes[k, 1]) / level, abs(planes[k, 2]) / level
        if a + b < 0.9:  # so that no cost is a difference that has lost its digits
            # The argument is greatest at the lowest corner, or at the lower of its neighbours.
            kappa = 1 / sqrt(1 + max(abs(a - b) / (1 - a - b), (a + b) / (1 - abs(a - b))) ** 2)
            if kappa * level > result[k, 0]:
                result[k, 0] = kappa * level
                result[k, 1], result[k, 2] = kappa * planes[k, 1], kappa * planes[k, 2]
    return result.base
