# A polyline with the field at its vertices: the state that every part of the descent works on.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, asin, atan2, ceil, exp, fabs, log, pow, sqrt
from libcpp.vector cimport vector

from variational.density._kernels cimport LANES, ROWS, Jets
from variational.field._kernels cimport Lanes, Term
from variational.region._kernels cimport (
    Box, Edge, Edges, Vector, box_along, box_round, cross, distance_to, dot, left_of, minus,
    moved, norm, scaled,
)


cdef struct Form:
    double xx, xy, yy


cdef inline Vector times(Form form, Vector a) noexcept nogil:
    return Vector(form.xx * a.x + form.xy * a.y, form.xy * a.x + form.yy * a.y)


cdef inline double size_in(Form metric, Vector a) noexcept nogil:
    """The length of a vector in local scales."""
    return sqrt(fabs(dot(a, times(metric, a))))


cdef struct Vertex:
    Vector z
    bint known  # whether the next five hold what is at z
    double density
    Vector slope
    Form hessian, metric
    int wall  # an edge of the boundary that it lies on, or −1
    bint corner  # whether it is at that edge's start
    # The side of the polyline that leads on from it:
    Vector tangent
    double length
    double curvature  # of the arc that it stands for
    double rate  # how many local scales a unit of its length is
    int along  # the edge of the boundary that it is pressed against, or −1


cdef inline Vertex vertex_at(Vector z) noexcept nogil:
    cdef Vertex new
    new.z, new.known, new.wall, new.corner, new.along = z, False, -1, False, -1
    new.curvature = new.rate = 0
    return new


cdef class Polyline:
    """Vertices in a field and a region. The first and the last never move.

    Where `end_pieces` has a length for an end, L is singular there, and that side is left so long.
    """

    cdef vector[Vertex] vertices
    cdef vector[int] near  # scratch for the edges that are found in a box
    cdef Term field
    cdef Edges walls
    cdef double width, resolution
    cdef double[2] end_pieces
    cdef double evaluations

    cdef int evaluate(self, vector[Vertex]& path) except -1:
        """Find the field at the vertices that are not `known`, and the sides between all."""
        cdef Lanes at
        cdef Jets jets, metric
        cdef Vertex* waiting[LANES]
        cdef Vertex* v
        cdef size_t k, last = path.size() - 1
        cdef int q
        at.count, at.rows, at.width, at.exact = 0, ROWS, self.width, False
        for k in range(last + 1):
            v = &path[k]
            if k < last:
                v.tangent = minus(path[k + 1].z, v.z)
                v.length = norm(v.tangent)
                v.tangent = scaled(1 / v.length, v.tangent)
            if not v.known:
                at.x[at.count], at.y[at.count], waiting[at.count] = v.z.x, v.z.y, v
                at.count += 1
                touch(self, v, v.tangent if k < last else scaled(-1, (v - 1).tangent))
            if at.count == LANES or (k == last and at.count):
                self.field.fill(&at, &jets, &metric)
                for q in range(at.count):
                    v = waiting[q]
                    v.known, v.density = True, jets.row[0][q]
                    v.slope = Vector(jets.row[1][q], jets.row[2][q])
                    v.hessian = Form(jets.row[3][q], jets.row[4][q], jets.row[5][q])
                    v.metric = Form(metric.row[0][q], metric.row[1][q], metric.row[2][q])
                self.evaluations += at.count
                at.count = 0
        if self.end_pieces[0]:
            _stand_in(&path[0], &path[1])
        if self.end_pieces[1]:
            _stand_in(&path[last], &path[last - 1])
        return 0

    cdef inline double end_piece(self, size_t side, size_t sides) noexcept:
        """The length that a side is left at, if it is an end piece; otherwise 0."""
        return max(self.end_pieces[0] * (side == 0), self.end_pieces[1] * (side == sides - 1))


cdef void _stand_in(Vertex* end, const Vertex* inner) noexcept nogil:
    """Give a singular end the L that makes the trapezoidal rule exact for a power s⁻ᵖ."""
    cdef double p = dot(inner.slope, minus(end.z, inner.z)) / inner.density
    p = min(p, 0.99) if p > 0 else 0
    end.density, end.metric = inner.density * (1 + p) / (1 - p), inner.metric
    end.slope, end.hessian = Vector(0, 0), Form(0, 0, 0)


cdef inline double free_curvature(const Vertex* v, Vector tangent, double multiplier) noexcept:
    """That of the Euler–Lagrange system: (∂L/∂normal)/(L + λ)."""
    cdef double pull = cross(tangent, v.slope)
    return pull / (v.density + multiplier) if pull else 0


cdef inline double own_curvature(const Vertex* v) noexcept nogil:
    """That of the polyline at an inner vertex: its turn, over the length that it stands for."""
    cdef double turn = norm(minus(v.tangent, (v - 1).tangent))
    return (2 if cross((v - 1).tangent, v.tangent) > 0 else -2) * turn / (v.length + (v - 1).length)
