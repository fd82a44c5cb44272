# Dijkstra's algorithm on the graph of the cells. Its arcs are not stored: a cell joins every two
# of its nodes, at a cost that comes from its three `rates` and the table of its pattern.

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libcpp.vector cimport vector

from discrete._heap cimport Heap, lower, pop


cdef struct Seat:  # a node's place in one of its cells
    int32_t cell  # −1 after the node's last
    int32_t row  # where its rows of the table start


@cython.final
cdef class Arcs:
    """`tables[c]` is where the `arc_table` of cell c starts in `table`.

    The hubs are the last nodes. A path may begin or end at one, but none leads through one.
    """

    cdef const int32_t[::1] first, members  # cell c has members[first[c]:first[c + 1]]
    cdef const double[::1] table
    cdef Seat* seats  # four to a node
    cdef object _seats
    cdef Py_ssize_t nodes, first_hub
    cdef vector[double] costs  # of the arcs from the seat that was last `costed`
    cdef readonly long long scanned  # arcs looked at so far

    def __init__(self, first, members, table, const int64_t[::1] tables, nodes, hubs):
        self.first_hub = nodes - hubs
        self.first, self.members, self.table, self.nodes = first, members, table, nodes
        self._seats = np.full(8 * nodes, -1, dtype=np.int32)
        cdef int32_t[::1] memory = self._seats
        cdef int32_t cell, j, size
        cdef Seat* seat
        self.seats = <Seat*>&memory[0]
        for cell in range(<int32_t>tables.shape[0]):
            size = self.first[cell + 1] - self.first[cell]
            self.costs.resize(max(size, <int32_t>self.costs.size()))
            for j in range(size):
                seat = self.seats + 4 * <Py_ssize_t>self.members[self.first[cell] + j]
                while seat.cell >= 0:
                    seat += 1
                seat[0] = Seat(cell, <int32_t>tables[cell] + j * COLUMNS * size)

    cdef inline int32_t costed(self, Seat seat, const double* rates) noexcept nogil:
        """Fill `costs`, each at the lowest corner of its arc's box. Returns how many there are."""
        cdef int32_t j, size = self.first[seat.cell + 1] - self.first[seat.cell]
        cdef double level = rates[0], a = rates[1], b = rates[2]
        cdef const double* lengths = &self.table[seat.row]
        cdef const double* x = lengths + size * (LEFT if a > 0 else RIGHT)
        cdef const double* y = lengths + size * (BOTTOM if b > 0 else TOP)
        cdef double* costs = self.costs.data()
        for j in range(size):
            costs[j] = level * lengths[j] + a * x[j] + b * y[j]
        self.scanned += size
        return size

    cdef inline int32_t hub_in(self, int32_t cell) noexcept nogil:
        """A cell's hub, or −1."""
        cdef int32_t last = self.members[self.first[cell + 1] - 1]
        return last if last >= self.first_hub else -1

    def grow(
        self,
        int32_t root,
        const double[:, ::1] rates,
        double[::1] distance,
        const double[::1] at_nodes=None,
    ):
        """Grow the tree from `root`, and return each node's parent, or −1.

        A cell with an infinite rate is closed. On entry `distance` holds cutoffs: a node is entered
        only below its own. On return it holds the distances, which are infinite off the tree.
        With `at_nodes`, each arc's cost is multiplied by the sum of those at its two ends.
        """
        cdef int32_t[::1] parent = np.full(self.nodes, -1, dtype=np.int32)
        cdef int64_t[::1] keys = np.full(self.nodes + 4, INT64_MAX, dtype=np.int64)
        cdef int32_t[:, ::1] places = np.full((2, self.nodes), -1, dtype=np.int32)
        cdef Heap heap = Heap(&keys[0], &places[0, 0], &places[1, 0], 0)
        cdef double* reached = &distance[0]
        cdef double* costs = self.costs.data()
        cdef const int32_t* heads
        cdef Py_ssize_t k
        cdef int32_t node, j, size
        cdef bint weighted = at_nodes is not None
        cdef double here, there
        cdef Seat seat
        with nogil:
            if reached[root] > 0:
                reached[root] = 0
                lower(&heap, root, 0)
            while heap.size:
                node = pop(&heap)
                here = reached[node]
                if node >= self.first_hub and node != root:
                    continue
                for k in range(4 * <Py_ssize_t>node, 4 * <Py_ssize_t>node + 4):
                    seat = self.seats[k]
                    if seat.cell < 0:
                        break
                    if rates[seat.cell, 0] == INFINITY:
                        continue
                    heads = &self.members[self.first[seat.cell]]
                    size = self.costed(seat, &rates[seat.cell, 0])
                    for j in range(size if weighted else 0):
                        costs[j] *= at_nodes[node] + at_nodes[heads[j]]
                    for j in range(size):
                        there = here + costs[j]
                        if there < reached[heads[j]]:
                            reached[heads[j]], parent[heads[j]] = there, node
                            lower(&heap, heads[j], there)
            for k in range(self.nodes):
                if places[1, k] < 0:
                    reached[k] = INFINITY
        return parent.base

    def hubs_beside(self, int32_t node):
        """The hubs of a node's cells."""
        cdef Seat* seats = self.seats + 4 * <Py_ssize_t>node
        return {self.hub_in(seats[k].cell) for k in range(4) if seats[k].cell >= 0} - {-1}

    def length(self, list path, const double[:] half_widths):
        """The sum of the lengths that the tables give a path's arcs."""
        cdef double total = 0, least
        cdef int32_t tail, head, j
        cdef Py_ssize_t k
        cdef Seat seat
        for tail, head in zip(path, path[1:]):
            least = INFINITY
            for k in range(4 * <Py_ssize_t>tail, 4 * <Py_ssize_t>tail + 4):
                seat = self.seats[k]
                if seat.cell < 0:
                    break
                for j in range(self.first[seat.cell + 1] - self.first[seat.cell]):
                    if self.members[self.first[seat.cell] + j] == head:
                        least = min(least, self.table[seat.row + j] * half_widths[seat.cell])
            total += least
        return total

    def least_in_cells(self, const double[::1] values):
        """The least value at each cell's nodes."""
        cdef double[::1] least = np.full(self.first.shape[0] - 1, INFINITY)
        cdef Py_ssize_t cell, k
        for cell in range(least.shape[0]):
            for k in range(self.first[cell], self.first[cell + 1]):
                least[cell] = min(least[cell], values[self.members[k]])
        return least.base

    def most_at_nodes(self, const double[::1] values):
        """The greatest value of each node's cells."""
        cdef double[::1] most = np.zeros(self.nodes)
        cdef Py_ssize_t cell, k
        for cell in range(values.shape[0]):
            for k in range(self.first[cell], self.first[cell + 1]):
                most[self.members[k]] = max(most[self.members[k]], values[cell])
        return most.base


def sums_from_root(const int32_t[::1] parent, double[::1] values):
    """Add to each node's value those of all its ancestors, in place."""
    cdef vector[bint] summed = vector[bint](parent.shape[0])
    cdef vector[int32_t] pending
    cdef int32_t first, node
    for first in range(<int32_t>parent.shape[0]):
        node = first
        while not summed[node] and parent[node] >= 0:
            pending.push_back(node)
            node = parent[node]
        while not pending.empty():
            node = pending.back()
            pending.pop_back()
            values[node] += values[parent[node]]
            summed[node] = True
    return values.base


def branch(const int32_t[::1] parent, int32_t node):
    """The nodes from `node` to the root."""
    nodes = [node]
    while parent[node] >= 0:
        node = parent[node]
        nodes.append(node)
    return nodes
