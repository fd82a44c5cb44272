"""Counts how paths wind among radars.

Each radar has a vertical ray that points away from the x axis. Two paths with the same ends wind
alike when they cross each ray the same net number of times; a path along the axis crosses none.
"""

import numpy as np

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector


cdef inline int _crossing(
    const double[:, ::1] points, Py_ssize_t tail, Py_ssize_t head, double a, double b
) noexcept nogil:
    """+1 or −1 if the edge crosses the ray of the radar at (a, b) rightwards or leftwards."""
    cdef double x1 = points[tail, 0] - a, x2 = points[head, 0] - a
    if (x1 < 0) == (x2 < 0):
        return 0
    cdef double height = ((points[tail, 1] - b) * x2 - (points[head, 1] - b) * x1) / (x2 - x1)
    if (height > 0) != (b >= 0):
        return 0
    return 1 if x1 < 0 else -1


def crossings(const double[:, ::1] vertices, const double[:, ::1] radars):
    """A polyline's net crossings of each radar's ray."""
    result = np.zeros(radars.shape[0], dtype=np.int64)
    cdef int64_t[::1] count = result
    cdef Py_ssize_t i, e
    for i in range(radars.shape[0]):
        for e in range(1, vertices.shape[0]):
            count[i] += _crossing(vertices, e - 1, e, radars[i, 0], radars[i, 1])
    return result


def tree_keys(
    const double[:, ::1] points,
    const int64_t[::1] parents,
    const int64_t[::1] nodes,
    const double[:, ::1] radars,
    const uint64_t[::1] codes,
):
    """Σ codeᵢ × crossingsᵢ modulo 2⁶⁴, along the tree from its root to each of `nodes`."""
    result = np.zeros(points.shape[0], dtype=np.uint64)
    cdef uint64_t[::1] key = result
    cdef vector[char] known = vector[char](points.shape[0])
    cdef vector[Py_ssize_t] pending
    cdef Py_ssize_t v, node, i
    for v in range(nodes.shape[0]):
        node = nodes[v]
        while not known[node] and parents[node] >= 0:
            pending.push_back(node)
            node = parents[node]
        while not pending.empty():
            node = pending.back()
            pending.pop_back()
            key[node], known[node] = key[parents[node]], True
            for i in range(radars.shape[0]):
                key[node] += codes[i] * <uint64_t><int64_t>_crossing(
                    points, parents[node], node, radars[i, 0], radars[i, 1]
                )
    return result[nodes]
