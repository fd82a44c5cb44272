# Sums the radars' risks over edges, a block at a time, in loops that vectorise.

from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_EPSILON
from libc.math cimport pow
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from discrete._edge cimport (
    Series,
    far_mean_1,
    far_mean_2,
    far_mean_4,
    integral,
    is_far,
    norm,
    prepare,
    size,
)

import numpy as np

cdef enum:
    # Edges to a block. Neighbours in a lattice, they need about as many terms as each other.
    BLOCK = 32
    # Radars to a group, at most, and entries in the group's table of d⁻ⁿ: all stay in the cache.
    GROUP = 32
    TABLE = 65536
    SIGNAL_MASK = 0xFFFFF  # look for Ctrl-C after this many edges


cdef struct Block:
    double[BLOCK] x  # the tail
    double[BLOCK] y
    double[BLOCK] dx  # from the tail to the head
    double[BLOCK] dy
    double[BLOCK] length
    double[BLOCK] mean  # of d⁻ⁿ for the radar in hand; −1 where `integral` must do the work
    int64_t[BLOCK] tail
    int64_t[BLOCK] head


cdef inline bint has_closed_form(double n) noexcept nogil:
    return n == 1 or n == 2 or n == 4


cdef inline double least_dot(const double* radar) noexcept nogil:
    """The a·b below which an edge may be within rounding of the radar, or powers underflow."""
    return max(1e-60, (32 * DBL_EPSILON * size(radar)) * (32 * DBL_EPSILON * size(radar)))


cdef inline void closed_means(Block* block, const double* radar, int n) noexcept nogil:
    """Fill in the means for n = 1, 2 or 4. Inlined with a constant n, the loop has no branch."""
    cdef double x = radar[0], y = radar[1], least = least_dot(radar)
    cdef double ax, ay, dx, dy, a2, s2, dot, mean
    cdef int j
    for j in range(BLOCK):
        ax, ay, dx, dy = block.x[j] - x, block.y[j] - y, block.dx[j], block.dy[j]
        s2, dot = dx * dx + dy * dy, ax * (ax + dx) + ay * (ay + dy)
        if n == 1:
            a2 = ax * ax + ay * ay
            mean = far_mean_1(a2, s2 + 2 * dot - a2, s2)
        elif n == 2:
            mean = far_mean_2(dot, ax * dy - ay * dx)
        else:
            mean = far_mean_4(dot, ax * dy - ay * dx, s2)
        block.mean[j] = mean if is_far(s2, dot) & (dot > least) & (dot < 1e60) else -1


cdef inline void series_means(
    Block* block, const double* radar, const Series* series, const double* at_node
) noexcept nogil:
    """Fill in the means for any n, from d⁻ⁿ at the nodes.

    The two ends average |m|⁻ⁿ Σ Tₖ over even k, which gives |m|⁻ⁿ without a power per edge.
    """
    cdef double[BLOCK] u, v, even, odd, mean, ends, usable
    cdef double x = radar[0], y = radar[1], least = least_dot(radar), widest = 0
    cdef double ex, ey, mx, my, e2, m2, inverse, value
    cdef int j, k = 2
    for j in range(BLOCK):
        ex, ey = 0.5 * block.dx[j], 0.5 * block.dy[j]
        mx, my = block.x[j] - x + ex, block.y[j] - y + ey
        e2, m2 = ex * ex + ey * ey, mx * mx + my * my
        usable[j] = 1.0 if is_far(4 * e2, m2 - e2) & (m2 > least) & (m2 < 1e60) else 0.0
        inverse = 1 / m2
        u[j] = (mx * ex + my * ey) * inverse if usable[j] else 0
        v[j] = e2 * inverse if usable[j] else 0
        even[j], odd[j], mean[j], ends[j] = 1, 0, 1, 1
    for j in range(BLOCK):
        widest = max(widest, v[j])
    while widest > series.enough[k]:
        for j in range(BLOCK):
            odd[j] = series.of_u[k - 1] * u[j] * even[j] - series.of_v[k - 1] * v[j] * odd[j]
            even[j] = series.of_u[k] * u[j] * odd[j] - series.of_v[k] * v[j] * even[j]
            mean[j] += series.share[k] * even[j]
            ends[j] += even[j]
        k += 2
    for j in range(BLOCK):
        even[j] = at_node[block.tail[j]] + at_node[block.head[j]]
    for j in range(BLOCK):
        value = 0.5 * even[j] * mean[j] / ends[j]
        block.mean[j] = value if (usable[j] != 0) & (value > 1e-290) & (value < 1e290) else -1


cdef inline void gather(
    Block* block, const double* points, const int64_t* tails, const int64_t* heads, int count
) noexcept nogil:
    """Load `count` edges, and repeat the last to fill the block."""
    cdef int64_t tail, head
    cdef int j
    for j in range(BLOCK):
        tail, head = tails[min(j, count - 1)], heads[min(j, count - 1)]
        block.tail[j], block.head[j] = tail, head
        block.x[j], block.dx[j] = points[2 * tail], points[2 * head] - points[2 * tail]
        block.y[j] = points[2 * tail + 1]
        block.dy[j] = points[2 * head + 1] - points[2 * tail + 1]
        block.length[j] = norm(block.dx[j], block.dy[j])


cdef inline void add_radar(
    Block* block, const double* points, const double* radar, Series* series,
    const double* at_node, double* risks, int count,
) noexcept nogil:
    cdef double sigma = radar[2]
    cdef int j
    if series.n == 2:
        closed_means(block, radar, 2)
    elif series.n == 4:
        closed_means(block, radar, 4)
    elif series.n == 1:
        closed_means(block, radar, 1)
    else:
        series_means(block, radar, series, at_node)
    for j in range(count):
        if block.mean[j] >= 0:
            risks[j] += sigma * (block.mean[j] * block.length[j])
        else:
            risks[j] += sigma * integral(
                series, points + 2 * block.tail[j], points + 2 * block.head[j], radar,
                block.length[j],
            )


cdef void tabulate(const double[:, ::1] points, const double* radar, double* out) noexcept nogil:
    """d⁻ⁿ at every node."""
    cdef Py_ssize_t node
    cdef double x, y
    for node in range(points.shape[0]):
        x, y = points[node, 0] - radar[0], points[node, 1] - radar[1]
        out[node] = pow(x * x + y * y, -0.5 * radar[3])


def edge_risks(
    const double[:, ::1] points,
    const int64_t[::1] tails,
    const int64_t[::1] heads,
    const double[:, ::1] radars,
):
    """The risk of each edge, for radars (x, y, sigma, exponent) with sigma above 0."""
    cdef Py_ssize_t edges = tails.shape[0], nodes = points.shape[0]
    cdef double[::1] risks = np.zeros(edges)
    if not edges:
        return risks.base
    cdef Py_ssize_t r, members, start, done = 0, group = GROUP, columns = 1
    for r in range(radars.shape[0]):
        if not has_closed_form(radars[r, 3]):
            group, columns = max(1, min(GROUP, TABLE // nodes)), nodes
    cdef double[:, ::1] at_node = np.empty((group, columns))
    cdef vector[Series] series = vector[Series](group)
    cdef Block block
    cdef int count
    with nogil:
        while done < radars.shape[0]:
            members = min(group, radars.shape[0] - done)
            for r in range(members):
                if series[r].n != radars[done + r, 3]:
                    prepare(&series[r], radars[done + r, 3])
                if not has_closed_form(series[r].n):
                    tabulate(points, &radars[done + r, 0], &at_node[r, 0])
            start = 0
            while start < edges:
                if not start & SIGNAL_MASK:
                    with gil:
                        PyErr_CheckSignals()
                count = <int>min(BLOCK, edges - start)
                gather(&block, &points[0, 0], &tails[start], &heads[start], count)
                for r in range(members):
                    add_radar(
                        &block, &points[0, 0], &radars[done + r, 0], &series[r], &at_node[r, 0],
                        &risks[start], count,
                    )
                start += BLOCK
            done += members
    return risks.base
