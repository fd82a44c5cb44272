# Dijkstra's algorithm on a blend of cost and weight.

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from discrete._heap cimport Heap, lower, pop

import numpy as np

cdef extern from *:
    """
    #ifdef __GNUC__
    #define PREFETCH(address) __builtin_prefetch(address)
    #else
    #define PREFETCH(address)
    #endif
    """
    void PREFETCH(const void* address) noexcept nogil


cdef enum:
    BATCH = 64  # arcs compared before any is acted on
    NODE_SIGNAL_MASK = 0x3FFFF  # look for Ctrl-C after this many nodes: about 30 ms


cdef struct Link:
    int32_t parent
    int32_t arc


cdef struct Growth:
    const int32_t* first  # the three fields of a Star
    const int32_t* other
    const double* values
    double cost_factor
    double weight_factor
    double* distance  # this and the next three by node
    double* cost
    double* weight
    Link* link


cdef inline double reach(const Growth* tree, double here, Py_ssize_t arc) noexcept nogil:
    return here + (
        tree.cost_factor * tree.values[2 * arc] + tree.weight_factor * tree.values[2 * arc + 1]
    )


cdef inline void relax(const Growth* tree, Heap* heap, int32_t node) noexcept nogil:
    """Try the arcs at `node`. Which of them shorten a distance is hard to predict, so those are
    first listed, without a branch.
    """
    cdef int32_t[BATCH] found
    cdef Py_ssize_t i, arc, count, start = tree.first[node], end = tree.first[node + 1]
    cdef double distance, here = tree.distance[node]
    cdef int32_t head
    while start < end:
        count = 0
        for arc in range(start, min(end, start + BATCH)):
            found[count] = <int32_t>arc
            count += reach(tree, here, arc) < tree.distance[tree.other[arc]]
        for i in range(count):
            head, distance = tree.other[found[i]], reach(tree, here, found[i])
            if distance < tree.distance[head]:  # a parallel arc may have got there first
                tree.distance[head], tree.link[head] = distance, Link(node, found[i])
                lower(heap, head, distance)
        start += BATCH


cdef inline void prefetch(const Growth* tree, int32_t node) noexcept nogil:
    """Ask for a node's first sixteen arcs. Nodes come in no order that the processor can guess."""
    cdef Py_ssize_t line, arc = tree.first[node]
    PREFETCH(tree.other + arc)
    for line in range(5):
        PREFETCH(tree.values + 2 * arc + 8 * line)


cdef Py_ssize_t settle(
    Growth tree, Heap heap, Py_ssize_t nodes, int32_t root, int32_t stop
) except -1 nogil:
    """Dijkstra's algorithm. Returns the number of nodes that it settled."""
    cdef Py_ssize_t i, size = 0
    cdef int32_t node
    cdef Link link
    cdef double beyond = INFINITY
    if tree.distance[root] > 0:
        tree.distance[root] = tree.cost[root] = tree.weight[root] = 0
        tree.link[root] = Link(-1, -1)
        lower(&heap, root, 0)
    while heap.size:
        node = pop(&heap)
        prefetch(&tree, heap.node[0])  # most likely the next
        link = tree.link[node]
        if node != root:
            tree.cost[node] = tree.cost[link.parent] + tree.values[2 * link.arc]
            tree.weight[node] = tree.weight[link.parent] + tree.values[2 * link.arc + 1]
        size += 1
        if node == stop:
            beyond = tree.distance[node]
            break
        if not size & NODE_SIGNAL_MASK:
            with gil:
                PyErr_CheckSignals()
        relax(&tree, &heap, node)
    for i in range(heap.size):
        heap.slot[heap.node[i]] = -1
    for i in range(nodes):
        if heap.slot[i] < 0:
            tree.distance[i], tree.link[i] = beyond, Link(-1, -1)
            tree.cost[i] = tree.weight[i] = INFINITY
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
    cdef Py_ssize_t i, size, nodes = distance.shape[0]
    cdef int32_t[:, ::1] links = np.empty((nodes, 2), dtype=np.int32)
    cdef double[:, ::1] sums = np.empty((2, nodes))
    cdef int64_t[::1] keys = np.empty(nodes + 4, dtype=np.int64)
    cdef int32_t[:, ::1] places = np.empty((2, nodes), dtype=np.int32)
    with nogil:
        for i in range(nodes + 4):
            keys[i] = INT64_MAX
        for i in range(nodes):
            places[1, i] = -1
        size = settle(
            Growth(
                &first[0], &other[0], &values[0, 0], cost_factor, weight_factor,
                &distance[0], &sums[0, 0], &sums[1, 0], <Link*>&links[0, 0],
            ),
            Heap(&keys[0], &places[0, 0], &places[1, 0], 0),
            nodes, root, stop,
        )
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
