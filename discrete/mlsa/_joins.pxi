# Paths that follow a tree from the source to some node, and a tree to the target from there.
#
# Two trees thus hold a path for each node. A tree is given by its paths' (costs, weights).

from libc.math cimport INFINITY
from libcpp.vector cimport vector


cdef struct Path:
    double cost
    double weight


def cheapest(const double[:, ::1] one, const double[:, ::1] two, double limit, double upper):
    """The node and cost of the cheapest path within the limit; (−1, upper) if none is cheaper."""
    cdef Py_ssize_t node, best = -1
    cdef double cost
    with nogil:
        for node in range(one.shape[1]):
            cost = one[0, node] + two[0, node]
            if (cost < upper) & (one[1, node] + two[1, node] <= limit):
                best, upper = node, cost
    return best, upper


cdef class Bracket:
    """A path within the limit and a cheaper one beyond it, as points (cost, weight).

    The best λ is the slope, at the limit, of the lower convex hull of all paths. The line through
    these two is the hull of the paths seen so far.
    """

    cdef Path light, heavy
    cdef vector[Path] earlier  # the ends of earlier lines
    cdef double limit
    cdef readonly double multiplier  # minus the line's slope; 0 if the paths do not bracket

    def __init__(self, light, heavy, double limit):
        self.light.cost, self.light.weight = light
        self.heavy.cost, self.heavy.weight = heavy
        self.limit = limit
        self.draw()

    @property
    def cost(self):
        """The line's cost at the limit, which no λ's lower bound exceeds."""
        return self.heavy.cost + self.multiplier * (self.heavy.weight - self.limit)

    cdef void draw(self) noexcept nogil:
        cdef double run = self.heavy.weight - self.light.weight
        self.multiplier = 0
        if self.light.weight <= self.limit < self.heavy.weight < INFINITY:
            self.multiplier = (self.light.cost - self.heavy.cost) / run

    cdef inline void offer(self, Path path) noexcept nogil:
        """Let a path below the line replace the one on its own side of the limit."""
        if path.cost - self.heavy.cost < self.multiplier * (self.heavy.weight - path.weight):
            if path.weight <= self.limit:
                self.light = path
            else:
                self.heavy = path
            self.draw()

    def tighten(self, const double[:, ::1] one, const double[:, ::1] two):
        """Lower the line by the paths of two trees."""
        cdef Py_ssize_t node, _sweep
        cdef Path path
        with nogil:
            # As the line turns, a path that was passed over or replaced may come to lie below it.
            for _sweep in range(2):
                self.earlier.push_back(self.light)
                self.earlier.push_back(self.heavy)
                for node in range(one.shape[1]):
                    self.offer(Path(one[0, node] + two[0, node], one[1, node] + two[1, node]))
                for path in self.earlier:
                    self.offer(path)
