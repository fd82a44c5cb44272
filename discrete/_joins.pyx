"""Paths that follow a tree from the source to some node, and a tree to the target from there.

Two trees thus hold a path for each node. A tree is given by its paths' (costs, weights).
"""

from libc.math cimport INFINITY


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

    cdef double light_cost, light_weight, heavy_cost, heavy_weight, limit
    cdef readonly double multiplier  # the line's slope; 0 if the two paths do not bracket

    def __init__(self, light, heavy, double limit):
        self.light_cost, self.light_weight = light
        self.heavy_cost, self.heavy_weight = heavy
        self.limit = limit
        self.draw()

    @property
    def cost(self):
        """The line's cost at the limit, which no λ's lower bound exceeds."""
        return self.heavy_cost + self.multiplier * (self.heavy_weight - self.limit)

    cdef void draw(self) noexcept nogil:
        cdef double run = self.heavy_weight - self.light_weight
        self.multiplier = 0
        if self.light_weight <= self.limit < self.heavy_weight < INFINITY:
            self.multiplier = max(0.0, (self.light_cost - self.heavy_cost) / run)

    def tighten(self, const double[:, ::1] one, const double[:, ::1] two):
        """Let every path below the line replace the one on its own side of the limit."""
        cdef Py_ssize_t node, _sweep
        cdef double cost, weight
        with nogil:
            # As the line turns, a path that was passed over may come to lie below it.
            for _sweep in range(2):
                for node in range(one.shape[1]):
                    cost, weight = one[0, node] + two[0, node], one[1, node] + two[1, node]
                    if cost - self.heavy_cost < self.multiplier * (self.heavy_weight - weight):
                        if weight <= self.limit:
                            self.light_cost, self.light_weight = cost, weight
                        else:
                            self.heavy_cost, self.heavy_weight = cost, weight
                        self.draw()
