# The rays that a polyline crosses; see `words`.

from libc.stdint cimport int64_t
from libcpp.vector cimport vector


def crossings(
    const double[:, :] vertices,
    const int64_t[::1] columns,
    const double[:, ::1] radars,
    const int64_t[::1] letters,
):
    """The letters of a polyline, in order, less those that are crossed straight back.

    The radars run from left to right, and `columns` counts those to the left of each vertex.
    """
    cdef Py_ssize_t edge, passed, k, direction
    cdef double a, b, cross
    cdef vector[int64_t] found
    cdef int64_t letter
    for edge in range(vertices.shape[0] - 1):
        direction = 1 if columns[edge + 1] > columns[edge] else -1
        for passed in range(direction * (columns[edge + 1] - columns[edge])):
            k = columns[edge] + direction * passed - (direction < 0)
            a, b = radars[k, 0], radars[k, 1]
            cross = (vertices[edge, 1] - b) * (vertices[edge + 1, 0] - a)
            cross -= (vertices[edge + 1, 1] - b) * (vertices[edge, 0] - a)
            if (cross * direction > 0) == (b >= 0):
                letter = letters[k] * (direction if b >= 0 else -direction)
                if found.size() and found.back() == -letter:
                    found.pop_back()
                else:
                    found.push_back(letter)
    return found
