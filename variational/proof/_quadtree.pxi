# Balances a quadtree, finds points in it, and numbers the nodes on its cells' boundaries.
#
# A square is a row (x, y, half-width). Every coordinate is dyadic, so all arithmetic is exact and
# points can be matched by their bits. `parents` are the squares that have been split.

import numpy as np

from libc.math cimport INFINITY, floor
from libc.stdint cimport int32_t, int64_t, uint8_t
from libcpp.vector cimport vector

from variational.proof._table cimport Table, bits, probe, reserve, set_default

# The outward normals of the sides, anticlockwise from the bottom.
cdef double[4] OUT_X = [0, 1, 0, -1], OUT_Y = [-1, 0, 1, 0]


cdef struct Square:
    double x, y, w


cdef int index(Table* table, const double[:, ::1] squares) except -1:
    """Look squares up by their centres, which no two in a quadtree share."""
    cdef Py_ssize_t k
    reserve(table, squares.shape[0] + 1)
    for k in range(squares.shape[0]):
        set_default(table, bits(squares[k, 0]), bits(squares[k, 1]), <int32_t>k)
    return 0


cdef inline bint has(Table* table, double x, double y) noexcept:
    return probe(table, bits(x), bits(y)).value >= 0


cdef bint too_large(Table* split, Square cell) noexcept:
    """Whether a neighbour's child beside this cell has been split."""
    cdef int side
    cdef double dx, dy
    for side in range(4):
        dx, dy = cell.w * OUT_X[side], cell.w * OUT_Y[side]
        if has(split, cell.x + 2 * dx, cell.y + 2 * dy) and (
            has(split, cell.x + 1.5 * dx - 0.5 * dy, cell.y + 1.5 * dy + 0.5 * dx)
            or has(split, cell.x + 1.5 * dx + 0.5 * dy, cell.y + 1.5 * dy - 0.5 * dx)
        ):
            return True
    return False


def unbalanced(const double[:, ::1] cells, const double[:, ::1] parents):
    """The squares to split so that no cell is over twice as wide as a neighbour; and the cells."""
    cdef Table split, touched  # a later pass need only look at what lies beside a new split
    index(&split, parents)
    reserve(&touched, 1)
    cdef vector[Square] leaves, more
    cdef Square cell
    cdef Py_ssize_t k, old, before = -1
    cdef double h, x, y
    cdef int side
    cdef bint first, fresh = False
    for k in range(cells.shape[0]):
        leaves.push_back(Square(cells[k, 0], cells[k, 1], cells[k, 2]))
    while before < <Py_ssize_t>more.size():
        first, before, k = before < 0, more.size(), 0
        old = leaves.size()
        while k < <Py_ssize_t>leaves.size():
            cell, h = leaves[k], leaves[k].w / 2
            fresh = fresh or first or k >= old or has(&touched, cell.x, cell.y)
            fresh = fresh and too_large(&split, cell)
            if fresh:
                set_default(&split, bits(cell.x), bits(cell.y), 0)
                more.push_back(cell)
                x, y = (floor(cell.x / (8 * h)) * 8 + 4) * h, (floor(cell.y / (8 * h)) * 8 + 4) * h
                for side in range(4):  # the neighbours of its parent
                    set_default(
                        &touched, bits(x + 8 * h * OUT_X[side]), bits(y + 8 * h * OUT_Y[side]), 0
                    )
                leaves[k] = Square(cell.x - h, cell.y - h, h)
                leaves.push_back(Square(cell.x + h, cell.y - h, h))
                leaves.push_back(Square(cell.x - h, cell.y + h, h))
                leaves.push_back(Square(cell.x + h, cell.y + h, h))
            else:
                k += 1
    return rows(more), rows(leaves)


cdef rows(const vector[Square]& squares):
    cdef double[:, ::1] table = np.empty((squares.size(), 3))
    cdef size_t k
    for k in range(squares.size()):
        table[k, 0], table[k, 1], table[k, 2] = squares[k].x, squares[k].y, squares[k].w
    return table.base


def locate(const double[:, ::1] cells, const double[:, ::1] points):
    """The cell that holds each point, or −1. A cell includes its left and bottom sides."""
    cdef Table table
    index(&table, cells)
    cdef int64_t[::1] found = np.full(points.shape[0], -1, dtype=np.int64)
    cdef Py_ssize_t k
    cdef int32_t cell
    cdef double w, x, y, widest = 0, narrowest = INFINITY
    for k in range(cells.shape[0]):
        widest, narrowest = max(widest, cells[k, 2]), min(narrowest, cells[k, 2])
    for k in range(points.shape[0]):
        w = widest
        while w >= narrowest:
            x, y = floor(points[k, 0] / (2 * w)), floor(points[k, 1] / (2 * w))
            cell = probe(&table, bits((2 * x + 1) * w), bits((2 * y + 1) * w)).value
            if cell >= 0 and cells[cell, 2] == w:
                found[k] = cell
                break
            w /= 2
    return found.base


def number_nodes(
    const double[:, ::1] cells, const double[:, ::1] parents, const double[::1] fractions
):
    """Cut each side at `fractions` of its length; or beside smaller cells, each half of it.

    Returns each cell's pattern, which has a bit for each such side; the nodes of all cells, each
    cell's anticlockwise from its bottom left corner; and the nodes' positions.
    """
    cdef int segments = <int>fractions.shape[0] - 1
    cdef Table split, seen
    index(&split, parents)
    reserve(&seen, 4 * cells.shape[0])
    cdef uint8_t[::1] patterns = np.zeros(cells.shape[0], dtype=np.uint8)
    cdef int32_t[::1] members = np.empty(8 * segments * cells.shape[0], dtype=np.int32)
    cdef vector[double] places
    cdef Py_ssize_t k, used = 0
    cdef int side, parts, _part, j
    cdef int32_t first
    cdef double x, y, w, dx, dy
    for k in range(cells.shape[0]):
        w = cells[k, 2]
        x, y = cells[k, 0] - w, cells[k, 1] - w
        for side in range(4):
            parts = 1 + has(
                &split, cells[k, 0] + 2 * w * OUT_X[side], cells[k, 1] + 2 * w * OUT_Y[side]
            )
            patterns[k] |= (parts - 1) << side
            dx, dy = -2 * w * OUT_Y[side] / parts, 2 * w * OUT_X[side] / parts
            for _part in range(parts):
                members[used] = run(&seen, places, x, y, 0, 0, &fractions[0], 1)
                # Both cells must number a side's inner nodes alike: from its low end.
                if segments > 1:
                    first = run(
                        &seen, places, x + dx / 2, y + dy / 2,
                        abs(dx), abs(dy), &fractions[1], segments - 1,
                    )
                    for j in range(1, segments):
                        members[used + j] = first + (j - 1 if side < 2 else segments - 1 - j)
                x, y, used = x + dx, y + dy, used + segments
    points = np.array(<double[:places.size()]>places.data()).reshape(-1, 2)
    return patterns.base, members.base[:used], points


cdef int32_t run(
    Table* seen, vector[double]& places, double x, double y, double dx, double dy,
    const double* fractions, int count,
) except -1:
    """The first of `count` nodes, on a side (dx, dy) centred on (x, y); made if new."""
    cdef int32_t fresh = <int32_t>(places.size() // 2)
    cdef int32_t first = set_default(seen, bits(x), bits(y), fresh)
    cdef int j
    if first == fresh:
        for j in range(count):
            places.push_back(x + (fractions[j] - 0.5) * dx)
            places.push_back(y + (fractions[j] - 0.5) * dy)
    return first
