# What the other kernels need of a boundary, and vectors of the plane.

from libc.math cimport fabs, sqrt
from libcpp.vector cimport vector


cdef struct Vector:
    double x, y


cdef inline Vector minus(Vector a, Vector b) noexcept nogil:
    return Vector(a.x - b.x, a.y - b.y)


cdef inline Vector moved(Vector a, double t, Vector b) noexcept nogil:
    return Vector(a.x + t * b.x, a.y + t * b.y)


cdef inline Vector scaled(double t, Vector a) noexcept nogil:
    return Vector(t * a.x, t * a.y)


cdef inline Vector left_of(Vector a) noexcept nogil:
    return Vector(-a.y, a.x)


cdef inline double dot(Vector a, Vector b) noexcept nogil:
    return a.x * b.x + a.y * b.y


cdef inline double cross(Vector a, Vector b) noexcept nogil:
    return a.x * b.y - a.y * b.x


cdef inline double norm(Vector a) noexcept nogil:
    return sqrt(dot(a, a))


cdef struct Box:
    Vector centre, axis
    double along, across  # half its sides; negative if it is empty


cdef inline Box box_round(Vector a, double reach) noexcept nogil:
    cdef Box box
    box.centre, box.axis, box.along, box.across = a, Vector(1, 0), reach, reach
    return box


cdef inline Box box_along(Vector a, Vector b, double reach) noexcept nogil:
    """A box that holds what is within reach of a segment, and a margin for rounding."""
    cdef Vector step = minus(b, a)
    cdef double length = norm(step)
    cdef Vector axis = Vector(1, 0)
    if length > 0:
        axis = scaled(1 / length, step)
    reach += 1e-14 * (length + fabs(a.x) + fabs(a.y))
    cdef Box box = box_round(moved(a, 0.5, step), reach)
    box.axis, box.along = axis, length / 2 + reach
    return box


cdef struct Edge:
    Vector start, end, tangent
    Vector inwards  # from its start into the obstacle, halfway between it and the edge before
    double curvature, length, turn, resolution
    int before


cdef class Boxes:
    cdef vector[Box] boxes
    cdef vector[int] leaves
    cdef int plant(self, starts, ends, margins) except -1
    cdef int within(self, Box box, vector[int]& found) except -1
    cdef void _gather(self, const Box* box, size_t node, vector[int]& found) noexcept


cdef class Edges(Boxes):
    cdef vector[Edge] edges
    cdef double resolution  # the finest of the rings'
    cdef void _closest(self, Vector z, size_t node, double* least, int* edge) noexcept


cdef double distance_to(const Edge* edge, Vector z) noexcept nogil
