"""Dijkstra's algorithm on a blend of cost and weight."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from discrete._heap cimport Heap, lower, pop

import numpy as np

cdef enum:
    BATCH = 64  # arcs compared before any is acted on
    SIGNAL_MASK = 0x3FFFF  # look for Ctrl-C after this many nodes: a few hundredths of a second


cdef struct Link:
    int32_t parent
    int32_t arc


cdef inline Py_ssize_t shorter_arcs(
    const int32_t* other, const double* values, const double* distance, Py_ssize_t count,
    double here, double cost_factor, double weight_factor, int32_t* found, double* lengths,
) noexcept nogil:
    """List the arcs that shorten a distance. No branch: which ones do is hard to predict."""
    cdef Py_ssize_t arc, size = 0
    cdef double length
    for arc in range(count):
        length = here + (cost_factor * values[2 * arc] + weight_factor * values[2 * arc + 1])
        lengths[arc] = length
        found[size] = <int32_t>arc
        size += length < distance[other[arc]]
    return size


def grow(
    star, int32_t root, double cost_factor, double weight_factor, double[::1] distance,
    int32_t stop,
):
    """Grow the tree from `root`, until node `stop` is in it or no more can be reached.

    On entry `distance` holds cutoffs: a node is entered only at a distance below its own. On
    return it holds the distances, or for nodes outside the tree a lower bound: the distance of
    `stop` if that ended the growth, and otherwise inf.

    Returns each node's (parent, arc from the parent), the (costs, weights) of the tree's paths,
    and the number of nodes in the tree.
    """
    cdef const int32_t[::1] first = star.first, other = star.other
    cdef const double[:, ::1] values = star.values
    cdef Py_ssize_t nodes = distance.shape[0]
    cdef int32_t[:, ::1] links = np.empty((nodes, 2), dtype=np.int32)
    cdef double[:, ::1] sums = np.empty((2, nodes))
    cdef double[::1] keys = np.empty(nodes + 4)
    cdef int32_t[:, ::1] places = np.empty((2, nodes), dtype=np.int32)
    cdef Heap heap = Heap(&keys[0], &places[0, 0], &places[1, 0], 0)
    cdef Link* link = <Link*>&links[0, 0]
    cdef double* cost = &sums[0, 0]
    cdef double* weight = &sums[1, 0]
    cdef int32_t[BATCH] found
    cdef double[BATCH] lengths
    cdef Py_ssize_t i, k, start, end, size = 0
    cdef int32_t node, head
    cdef double here, beyond = INFINITY
    with nogil:
        for i in range(nodes + 4):
            keys[i] = INFINITY
        for i in range(nodes):
            heap.slot[i], cost[i], weight[i] = -1, INFINITY, INFINITY
        if distance[root] > 0:
            distance[root] = cost[root] = weight[root] = 0
            link[root] = Link(-1, -1)
            lower(&heap, root, 0)
        while heap.size:
            node = pop(&heap)
            here = distance[node]
            if node != root:
                cost[node] = cost[link[node].parent] + values[link[node].arc, 0]
                weight[node] = weight[link[node].parent] + values[link[node].arc, 1]
            size += 1
            if node == stop:
                beyond = here
                break
            if not size & SIGNAL_MASK:
                with gil:
                    PyErr_CheckSignals()
            start, end = first[node], first[node + 1]
            while start < end:
                for i in range(shorter_arcs(
                    &other[start], &values[start, 0], &distance[0], min(end - start, BATCH),
                    here, cost_factor, weight_factor, found, lengths,
                )):
                    k = found[i]
                    head = other[start + k]
                    if lengths[k] < distance[head]:  # a parallel arc may have got there first
                        distance[head] = lengths[k]
                        link[head] = Link(node, <int32_t>(start + k))
                        lower(&heap, head, lengths[k])
                start += BATCH
        for i in range(heap.size):
            heap.slot[heap.node[i]] = -1
        for i in range(nodes):
            if heap.slot[i] < 0:
                distance[i], link[i] = beyond, Link(-1, -1)
    return links.base, sums.base, size


def branch(const int32_t[:, ::1] links, int32_t node):
    """The arcs met on the way from `node` to the root."""
    cdef Py_ssize_t i, count = 0
    cdef int32_t above = node
    while links[above, 0] >= 0:
        above = links[above, 0]
        count += 1
    cdef int32_t[::1] arcs = np.empty(count, dtype=np.int32)
    for i in range(count):
        arcs[i], node = links[node, 1], links[node, 0]
    return arcs.base


def cheapest_join(const double[:, ::1] one, const double[:, ::1] two, double limit, double upper):
    """The node at which two trees' paths join into the cheapest one within the weight limit.

    `one` and `two` hold the paths' (costs, weights). Returns −1 if none costs less than `upper`.
    """
    cdef Py_ssize_t node, best = -1
    cdef double cost
    with nogil:
        for node in range(one.shape[1]):
            cost = one[0, node] + two[0, node]
            if (cost < upper) & (one[1, node] + two[1, node] <= limit):
                best, upper = node, cost
    return best, upper


def best_blend(const double[:, ::1] one, const double[:, ::1] two, double multiplier):
    """The (cost, weight) of the joined path of least cost + multiplier·weight."""
    cdef Py_ssize_t node, best = 0
    cdef double blend, least = INFINITY
    with nogil:
        for node in range(one.shape[1]):
            blend = (one[0, node] + two[0, node]) + multiplier * (one[1, node] + two[1, node])
            if blend < least:
                best, least = node, blend
    return one[0, best] + two[0, best], one[1, best] + two[1, best]
