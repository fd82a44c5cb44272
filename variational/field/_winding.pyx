"""Counts how paths wind among radars.

Each radar has a vertical ray that points away from the x axis. Two paths with the same ends wind
alike when they cross each ray the same net number of times; a path along the axis crosses none.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

cdef enum:
    STRETCH = 16

ctypedef pair[int32_t, int32_t] Step  # a node, and the label that leads to it
ctypedef pair[double, Step] Entry  # keyed by minus the whole path's value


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
    cdef Py_ssize_t first, last, i, e
    cdef double low, high
    # A stretch of a path spans little of x, so most radars need only two comparisons with it.
    for first in range(0, vertices.shape[0] - 1, STRETCH):
        last = min(first + STRETCH, vertices.shape[0] - 1)
        low = high = vertices[first, 0]
        for e in range(first + 1, last + 1):
            low, high = min(low, vertices[e, 0]), max(high, vertices[e, 0])
        for i in range(radars.shape[0]):
            if low < radars[i, 0] <= high:
                for e in range(first, last):
                    count[i] += _crossing(vertices, e, e + 1, radars[i, 0], radars[i, 1])
    return result


cdef class Keys:
    """A route's key is Σ codeᵢ × crossingsᵢ modulo 2⁶⁴, so it adds up along edges."""

    cdef const double[:, ::1] points, radars
    cdef const uint64_t[::1] codes
    cdef const Py_ssize_t[::1] left  # the number of radars to the left of each node, or level

    def __init__(self, points, radars, codes):
        order = np.argsort(radars[:, 0], kind="stable")
        self.points, self.radars, self.codes = points, radars[order], codes[order]
        self.left = np.searchsorted(radars[order, 0], points[:, 0], side="right")

    cdef inline uint64_t edge(self, Py_ssize_t tail, Py_ssize_t head) noexcept nogil:
        cdef Py_ssize_t one = self.left[tail], two = self.left[head], i
        cdef uint64_t key = 0
        for i in range(min(one, two), max(one, two)):
            key += self.codes[i] * <uint64_t><int64_t>_crossing(
                self.points, tail, head, self.radars[i, 0], self.radars[i, 1]
            )
        return key

    def to_root(self, const int64_t[::1] parents):
        """The key of each node's path to the root of a tree."""
        result = np.zeros(parents.shape[0], dtype=np.uint64)
        cdef uint64_t[::1] key = result
        cdef vector[char] known = vector[char](parents.shape[0])
        cdef vector[Py_ssize_t] pending
        cdef Py_ssize_t first, node
        for first in range(parents.shape[0]):
            node = first
            while not known[node] and parents[node] >= 0:
                pending.push_back(node)
                node = parents[node]
            while not pending.empty():
                node = pending.back()
                pending.pop_back()
                key[node], known[node] = key[parents[node]] + self.edge(node, parents[node]), True
        return result

    def spread(self, star, int32_t source, double multiplier, const double[::1] ahead,
               double ceiling, Py_ssize_t most):
        """A* from the source that keeps the best `most` routes into each node, not just one.

        `ahead` is the least cost + multiplier·weight left from each node, and a path is dropped
        if its whole is above `ceiling`. Returns each label's node, parent, key and whole, by
        rising whole.
        """
        cdef const int32_t[::1] first = star.first, heads = star.other
        cdef const double[:, ::1] values = star.values
        cdef vector[int64_t] nodes, parents
        cdef vector[uint64_t] keys
        cdef vector[double] wholes
        cdef vector[vector[uint64_t]] seen = vector[vector[uint64_t]](ahead.shape[0])
        cdef priority_queue[Entry] queue
        cdef int32_t node, parent, arc, head
        cdef uint64_t key
        cdef double whole, onward
        with nogil:
            queue.push(Entry(-ahead[source], Step(source, -1)))
            while not queue.empty():
                whole = -queue.top().first
                node, parent = queue.top().second.first, queue.top().second.second
                queue.pop()
                if <Py_ssize_t>seen[node].size() >= most:
                    continue
                key = 0 if parent < 0 else keys[parent] + self.edge(nodes[parent], node)
                if _holds(seen[node], key):
                    continue
                seen[node].push_back(key)
                for arc in range(first[node], first[node + 1]):
                    head = heads[arc]
                    onward = values[arc, 0] + multiplier * values[arc, 1] + ahead[head]
                    onward = whole + max(onward - ahead[node], 0)
                    if onward <= ceiling and <Py_ssize_t>seen[head].size() < most:
                        if not _holds(seen[head], key + self.edge(node, head)):
                            queue.push(Entry(-onward, Step(head, <int32_t>nodes.size())))
                nodes.push_back(node)
                parents.push_back(parent)
                keys.push_back(key)
                wholes.push_back(whole)
        return nodes, parents, np.array(keys, dtype=np.uint64), wholes


cdef inline bint _holds(const vector[uint64_t]& keys, uint64_t key) noexcept nogil:
    cdef size_t i
    for i in range(keys.size()):
        if keys[i] == key:
            return True
    return False
