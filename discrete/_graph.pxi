# Sorts arcs by node, and picks out those that survive pruning.

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

import numpy as np


def sort_arcs(
    Py_ssize_t nodes,
    const int64_t[::1] tails,
    const int64_t[::1] heads,
    const double[::1] costs,
    const double[::1] weights,
    bint both_ways,
    int32_t[::1] places=None,
):
    """Counting sort by tail, stable, without the infinite arcs. Returns the fields of a Star.

    `places`, if given, gets each sorted arc's position among those given.
    """
    cdef bint placed = places is not None
    # Counts go two places up, so that filling moves each node's cursor to where `first` needs it.
    first = np.zeros(nodes + 2, dtype=np.int32)
    cdef int32_t[::1] cursor = first
    cdef Py_ssize_t arc, node, slot
    cdef int64_t tail, head
    cdef double cost, weight
    with nogil:
        for arc in range(tails.shape[0]):
            if costs[arc] < INFINITY and weights[arc] < INFINITY:
                cursor[tails[arc] + 2] += 1
                if both_ways:
                    cursor[heads[arc] + 2] += 1
        for node in range(nodes):
            cursor[node + 2] += cursor[node + 1]

    cdef int32_t[::1] other = np.empty(cursor[nodes + 1], dtype=np.int32)
    values = np.empty((cursor[nodes + 1], 2))
    cdef double[::1] flat = values.reshape(-1)
    with nogil:
        for arc in range(tails.shape[0]):
            tail, head, cost, weight = tails[arc], heads[arc], costs[arc], weights[arc]
            if cost < INFINITY and weight < INFINITY:
                slot = cursor[tail + 1]
                cursor[tail + 1] += 1
                other[slot], flat[2 * slot], flat[2 * slot + 1] = <int32_t>head, cost, weight
                if placed:
                    places[slot] = <int32_t>arc
                if both_ways:
                    slot = cursor[head + 1]
                    cursor[head + 1] += 1
                    other[slot], flat[2 * slot], flat[2 * slot + 1] = <int32_t>tail, cost, weight
                    if placed:
                        places[slot] = <int32_t>arc
    return first[:nodes + 1], other.base, values


def surviving_arcs(
    star,
    const int64_t[::1] kept,
    const double[:, ::1] factors,
    const double[:, ::1] room,
    const double[:, ::1] rest,
):
    """The arcs (i, j) between `kept` nodes that pass every test k, renumbered by place in `kept`.

    Test k is  factors[k] · (cost, weight) + rest[k, j] < room[k, i].
    Returns tails, heads, costs and weights.
    """
    cdef const int32_t[::1] first = star.first, other = star.other
    cdef const double[:, ::1] values = star.values
    cdef int32_t[::1] place = np.full(first.shape[0] - 1, -1, dtype=np.int32)
    cdef Py_ssize_t i, j, k, arc, count = 0
    for i in range(kept.shape[0]):
        place[kept[i]] = <int32_t>i
        count += first[kept[i] + 1] - first[kept[i]]

    cdef int64_t[:, ::1] ends = np.empty((2, count), dtype=np.int64)
    cdef double[:, ::1] amounts = np.empty((2, count))
    cdef double cost, weight
    cdef bint passes
    count = 0
    with nogil:
        for i in range(kept.shape[0]):
            for arc in range(first[kept[i]], first[kept[i] + 1]):
                j = place[other[arc]]
                if j < 0:
                    continue
                cost, weight, passes = values[arc, 0], values[arc, 1], True
                for k in range(factors.shape[0]):
                    passes &= (
                        factors[k, 0] * cost + factors[k, 1] * weight + rest[k, j] < room[k, i]
                    )
                ends[0, count], ends[1, count] = i, j
                amounts[0, count], amounts[1, count] = cost, weight
                count += passes
    return (*ends.base[:, :count], *amounts.base[:, :count])
