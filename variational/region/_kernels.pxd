# What the other kernels need of a boundary, and vectors of the plane.

from libc.math cimport sqrt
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
    double left, bottom, right, top


cdef inline Box box_round(Vector a, double reach) noexcept nogil:
    return Box(a.x - reach, a.y - reach, a.x + reach, a.y + reach)


cdef inline Box joined(Box a, Box b) noexcept nogil:
    return Box(
        min(a.left, b.left), min(a.bottom, b.bottom), max(a.right, b.right), max(a.top, b.top)
    )


cdef struct Edge:
    Vector start, end, tangent
    Vector inwards  # from its start into the obstacle, halfway between it and the edge before
    double curvature, length, turn, grain
    int before


cdef class Edges:
    cdef vector[Edge] edges
    cdef vector[Box] boxes
    cdef vector[int] leaves
    cdef double grain  # the finest of the rings'
    cdef int within(self, Box box, vector[int]& found) except -1
    cdef void _gather(self, Box box, size_t node, vector[int]& found) noexcept
    cdef void _closest(self, Vector z, size_t node, double* least, int* edge) noexcept


cdef double distance_to(const Edge* edge, Vector z) noexcept nogil
