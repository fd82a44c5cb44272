# A boundary's edges, in a tree of boxes.

import numpy as np

from libc.math cimport INFINITY, M_PI, atan2, fabs
from libc.stdint cimport int64_t


cdef class Edges(Boxes):
    """The edges of a `Boundary`, or none."""

    def __init__(self, boundary=None):
        if boundary is None:
            return
        every, self.resolution = np.arange(len(boundary.ring)), boundary.resolutions.min()
        end, tangent = boundary.point(every, boundary.length), boundary.tangent
        vectors = boundary.start, end, tangent, -1j * tangent * np.exp(-0.5j * boundary.turn)
        numbers = (
            boundary.curvature, boundary.length, boundary.turn, boundary.resolutions[boundary.ring]
        )
        cdef double[:, ::1] rows = np.column_stack(
            [*(part for z in vectors for part in (z.real, z.imag)), *numbers, boundary.previous]
        )
        cdef Py_ssize_t k
        cdef Edge edge
        for k in range(rows.shape[0]):
            edge.start, edge.end = Vector(rows[k, 0], rows[k, 1]), Vector(rows[k, 2], rows[k, 3])
            edge.tangent = Vector(rows[k, 4], rows[k, 5])
            edge.inwards = Vector(rows[k, 6], rows[k, 7])
            edge.curvature, edge.length, edge.turn = rows[k, 8], rows[k, 9], rows[k, 10]
            edge.resolution, edge.before = rows[k, 11], <int>rows[k, 12]
            self.edges.push_back(edge)
        # An arc has the box of its whole circle. Each is wider by more than any rounding, and by
        # the few resolutions that a descent looks behind a corner.
        arcs = boundary.curvature != 0
        radii = arcs / np.where(arcs, boundary.curvature, 1)
        starts = boundary.start + 1j * tangent * radii
        margins = abs(radii) + 5 * boundary.resolutions[boundary.ring] + 1e-9 * boundary.length
        self.plant(starts, np.where(arcs, starts, end), margins)

    cdef void _closest(self, Vector z, size_t node, double* least, int* edge) noexcept:
        cdef double one, two
        cdef int own
        if 2 * node >= self.boxes.size():
            own = self.leaves[node - self.boxes.size() // 2]
            one = distance_to(&self.edges[own], z)
            if one < least[0] or (one == least[0] and own < edge[0]):
                least[0], edge[0] = one, own
            return
        one, two = _gap(&self.boxes[2 * node], z), _gap(&self.boxes[2 * node + 1], z)
        if min(one, two) < least[0]:
            self._closest(z, 2 * node + (two < one), least, edge)
        if max(one, two) < least[0]:
            self._closest(z, 2 * node + 1 - (two < one), least, edge)

    def nearest(self, const double[:, ::1] points):
        """The edge that is nearest to each point."""
        cdef int64_t[::1] result = np.empty(points.shape[0], dtype=np.int64)
        cdef Py_ssize_t k
        cdef double least
        cdef int edge
        for k in range(points.shape[0]):
            least, edge = INFINITY, 0
            self._closest(Vector(points[k, 0], points[k, 1]), 1, &least, &edge)
            result[k] = edge
        return result.base

    def beside(self, const double[:, ::1] segments):
        """A row of segments (x₀, y₀, x₁, y₁), and one of the edges that each may meet."""
        cdef vector[int] found
        cdef vector[int64_t] pairs
        cdef Py_ssize_t k
        cdef Vector a, b
        for k in range(segments.shape[0]):
            a, b = Vector(segments[k, 0], segments[k, 1]), Vector(segments[k, 2], segments[k, 3])
            self.within(box_along(a, b, 0), found)
            for edge in found:
                pairs.push_back(k)
                pairs.push_back(edge)
        if pairs.empty():
            return np.empty((2, 0), dtype=np.int64)
        return np.array(<int64_t[:pairs.size()]>pairs.data()).reshape(-1, 2).T


cdef double distance_to(const Edge* edge, Vector z) noexcept nogil:
    cdef Vector w = minus(z, edge.start)
    cdef double along = dot(w, edge.tangent), across = cross(edge.tangent, w), k = edge.curvature
    cdef double arc = along
    if k:
        arc = atan2(fabs(k) * along, 1 - k * across)
        arc = (arc + 2 * M_PI * (arc < 0)) / fabs(k)
    if not 0 <= arc <= edge.length:
        return min(norm(w), norm(minus(z, edge.end)))
    # The distance from a circle, in a form that keeps its digits as k → 0.
    return fabs(2 * across - k * dot(w, w)) / (1 + norm(Vector(k * along, 1 - k * across)))
