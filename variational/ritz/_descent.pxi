# A trust-region Newton method for the least risk under the limit.
#
# Each iteration mends the mesh, finds a step, and takes it if R + λe falls by a share of what the
# model predicts; if not, the trust region shrinks. Once the steps are short the mesh is `fine`: the
# risk is of fourth order, and vertices are only added. The descent has converged where the step is
# negligible and no direction has negative curvature, which is Jacobi's condition.

import numpy as np

from cpython.exc cimport PyErr_CheckSignals

# The widest trust region in local scales, within which no step can jump a radar; and the narrowest.
cdef double MAX_RADIUS = 0.5, MIN_RADIUS = 1e-7
# A step is taken if it gains the first share of its prediction, and the region grows at the second.
cdef double ACCEPTED = 0.05, GOOD = 0.6
# The mesh is fine once a step is below this many local scales, and gains below this share of R.
cdef double FINE_XTOL = 0.15, FINE_FTOL = 3e-3
# λ + L rises by at most this factor in an iteration, so that the polyline keeps up with it.
cdef double MAX_RISE = 8
# What is left to gain is taken as at most this many times what a step of the widest radius does.
cdef double MODEL_SAFETY = 50
# Until the mesh is fine, the trapezoidal rule may overstate R by this share.
cdef double ROUGH_ERROR = 0.03
# A pass over the mesh halves sides, and this many take the longest side to the shortest.
cdef int MAX_PASSES = 100
# Derivatives of the Euler–Lagrange system hold L², which must not underflow.
cdef double LEAST_DENSITY = 1e-150


cdef class Descent(Polyline):
    """One run from a polyline, with the `Settings` of `relax.py`.

    `value` is R + λ(e − e*), as the model expects it after its step.
    """

    cdef Model model
    cdef vector[Vertex] trial
    cdef Totals now
    cdef double spacing, offset, ftol, xtol, far, point_work, solve_work, max_work
    cdef double noise, mean_density, slide_radius
    cdef bint fine, graded, was_graded, moving
    cdef readonly double value, least_density

    def __init__(self, const double[:, :] points, Term field, Edges walls, settings):
        self.field, self.walls, self.resolution, self.model = (
            field, walls, walls.resolution, Model()
        )
        self.spacing, self.width, self.offset = settings.spacing, settings.width, settings.offset
        self.ftol, self.xtol, self.far = settings.ftol, settings.xtol, settings.far
        self.point_work, self.solve_work = settings.point_work, settings.solve_work
        self.max_work = settings.max_work
        self.end_pieces[0], self.end_pieces[1] = settings.end_pieces
        self.fine, self.value, self.slide_radius = not settings.rough, INFINITY, MAX_RADIUS
        cdef Py_ssize_t k
        for k in range(points.shape[0]):
            self.vertices.push_back(vertex_at(Vector(points[k, 0], points[k, 1])))

    def run(
        self, double max_extra, double multiplier, double lowest, double cutoff, bint stop_early,
        double vanished, int max_iterations,
    ):
        """Descend with e at most `max_extra`, and λ at least `lowest`. Returns the `Status`."""
        cdef Model model = self.model
        cdef double room, floor, highest, longest, negligible, to_gain
        cdef bint cut = False, flat, settled, waiting
        cdef int met, iteration
        model.multiplier, model.radius = multiplier, MAX_RADIUS
        for iteration in range(max_iterations):
            PyErr_CheckSignals()
            if not self._remesh():
                if self.work > self.max_work:
                    return "exhausted"
                return "stuck" if iteration else "blocked"
            if iteration and self.least_density < vanished:
                return "vanishing"
            room, floor = max_extra - self.now.extra_length, lowest
            highest = MAX_RISE * (max(model.multiplier, floor) + self.mean_density)
            # λ rises without end in a route that cannot meet the limit. While it is high enough to
            # show that, it need only keep e from growing, and the descent can finish.
            waiting = room < 0 and self._value(max_extra) > cutoff
            if waiting:
                room, floor = 0, max(model.multiplier, floor)
            if cut and self._slide(room, floor, highest):
                cut = False
                continue
            choose_normals(self, model.unknowns)
            bound_steps(self, model.unknowns, model.radius)
            differentiate(self, model.unknowns, self.fine)
            model.vertices, model.damping = self.vertices.data(), 0
            while True:
                met = model.within_limit(
                    room, floor, highest, self.least_density, 2 + self.now.extra_length
                )
                if met < 0 or not model.radius >= MIN_RADIUS:
                    return "stuck"
                self.value = self._value(max_extra) - model.decrease
                longest, cut = model.step_size()
                negligible = self.ftol * self.now.risk + self._noise()
                # A free path that swings `far` out hardly feels how far, and would creep on.
                flat = self.now.extra_length > self.far and model.multiplier == floor == 0
                settled = self.graded and not cut and (flat or longest < self.xtol)
                settled &= model.decrease < negligible and (self.value > cutoff if waiting else met)
                to_gain = MODEL_SAFETY * model.decrease * MAX_RADIUS / model.radius
                to_gain += 0 if self.fine else ROUGH_ERROR * self.now.risk
                if stop_early and iteration > 1 and self.value - to_gain > cutoff:
                    return "abandoned"
                # Where L is next to nothing, a path may take long to find a shape that saves none.
                if stop_early and cut and self.fine and to_gain < negligible:
                    if met and not (waiting or vanished):
                        return "flat"
                if self._try(-self._noise() if settled else ACCEPTED * model.decrease) or settled:
                    break
                # The model has failed at a gain that does not matter, so it has no more to give.
                settled = self.graded and model.decrease < negligible and (waiting or met)
                # But `solve_bvp` needs the shape too, which a long step shows to be unsettled.
                settled &= stop_early or longest < FINE_XTOL / 8
                if settled:
                    break
                model.radius = min(model.radius, longest) / 4
            if settled and not (model.damping and self._leave_saddle(negligible)):
                self._remeasure()
                return "stationary" if waiting else "converged"
            self.moving = longest > FINE_XTOL
            self.fine = model.decrease < FINE_FTOL * self.now.risk
            self.graded = self.fine and (self.graded or not self.moving)
            # To coarsen the junctions again would change e, then λ, and start a cycle.
            self.was_graded |= self.graded
        return "exhausted"

    @property
    def work(self):
        return self.point_work * self.evaluations + self.solve_work * self.model.solves

    cdef inline double _value(self, double max_extra) noexcept:
        cdef double multiplier = self.model.multiplier
        if not multiplier:  # the limit may be infinite
            return self.now.risk
        return self.now.risk + multiplier * (self.now.extra_length - max_extra)

    cdef inline double _noise(self) noexcept:
        """The rounding of R + λe."""
        cdef double total = self.now.risk + fabs(self.model.multiplier) * self.now.extra_length
        return DBL_EPSILON * (4 * sqrt(self.vertices.size()) * total + self.noise)

    cdef bint _remesh(self) except -1:
        """Mend the mesh and measure it. Returns whether it can be used."""
        for done in range(MAX_PASSES):
            drop_doubles(self)
            self.evaluate(self.vertices)
            if not self._remeasure() or self.work > self.max_work:
                return False
            measure_rates(self, self.spacing, self.model.multiplier, self.was_graded)
            if not done and join_sides(self, self.spacing, self.graded and not self.moving):
                continue
            if not split_sides(self, self.spacing):
                return self._is_resolved()
        return False

    cdef bint _remeasure(self) except -1:
        """Find the sides' arcs and the totals. Returns whether L is of use at every vertex."""
        cdef size_t k, sides = self.vertices.size() - 1
        cdef const Vertex* v
        cdef double longest = 0
        press(self, self.model.multiplier)
        if self.fine:
            bend_sides(self, self.model.multiplier)
        self.now, self.noise = totals(self, self.vertices, self.fine), 0
        self.least_density = self.vertices[sides].density
        for k in range(sides):
            v = &self.vertices[k]
            self.least_density = min(self.least_density, v.density)
            self.noise += v.length * (fabs(v.slope.x) + fabs(v.slope.y)) * (self.offset + norm(v.z))
            if v.length > longest:
                longest, self.mean_density = v.length, (v.density + v[1].density) / 2
        return self.now.risk < INFINITY and self.least_density > LEAST_DENSITY

    cdef bint _is_resolved(self) noexcept:
        """Whether no side is left too long because it is too short to be split."""
        cdef size_t k, sides = self.vertices.size() - 1
        cdef const Vertex* v
        for k in range(sides):
            v = &self.vertices[k]
            if not (v.length * v.rate <= 2 * SPLIT * self.spacing or self.end_piece(k, sides)):
                return False
        return True

    cdef bint _try(self, double wanted) except -1:
        """Take the model's step if R + λe falls by so much, but for rounding."""
        cdef Model model = self.model
        cdef size_t k, sides = self.vertices.size() - 1
        cdef const Unknown* u
        cdef double[2] ends = [self.vertices[0].density, self.vertices[sides].density]
        self.trial = self.vertices
        for k in range(1, sides):
            u = &model.unknowns[k]
            if u.step:
                self.trial[k].z, self.trial[k].known = moved(self.trial[k].z, u.step, u.way), False
        self.evaluate(self.trial)
        self.trial[0].density, self.trial[sides].density = ends[0], ends[1]  # as the model has them
        for k in range(sides):
            if not dot(self.trial[k].tangent, self.vertices[k].tangent) > 0:
                return False
        cdef Totals new = totals(self, self.trial, self.fine)
        cdef double gain = self.now.risk - new.risk - model.penalty()
        gain += model.multiplier * (self.now.extra_length - new.extra_length)
        if not (gain + self._noise() >= wanted and gain + self._noise() >= 0):
            return False
        if gain + self._noise() > GOOD * model.decrease:
            model.radius = min(2 * model.radius, MAX_RADIUS)
        advance(self, self.trial)
        return True

    cdef bint _slide(self, double room, double lowest, double highest) except -1:
        """Try a step along the thin layers, in a trust region of its own."""
        cdef Model model = self.model
        cdef double radius = model.radius, multiplier = model.multiplier
        cdef bint taken = False
        choose_normals(self, model.unknowns)
        if not turn_along_layers(self, model.unknowns):
            return False
        bound_steps(self, model.unknowns, self.slide_radius)
        differentiate(self, model.unknowns, self.fine)
        add_springs(self, model.unknowns, model.multiplier)
        model.vertices, model.damping, model.radius = self.vertices.data(), 0, self.slide_radius
        if model.within_limit(room, lowest, highest, self.least_density, 2) >= 0:
            taken = self._try(ACCEPTED * model.decrease)
        self.slide_radius = model.radius if taken else max(model.radius / 4, MIN_RADIUS)
        model.radius, model.multiplier = radius, model.multiplier if taken else multiplier
        return taken

    cdef bint _leave_saddle(self, double negligible) except -1:
        """Step along the direction of negative curvature, if that gains anything."""
        cdef Model model = self.model
        if self.vertices.size() != model.unknowns.size():
            return True
        self._remeasure()
        model.vertices, model.radius = self.vertices.data(), MAX_RADIUS
        choose_normals(self, model.unknowns)
        bound_steps(self, model.unknowns, model.radius)
        differentiate(self, model.unknowns, True)
        if not model.minimise(model.stiffness > 0):
            return False
        while model.radius > MIN_RADIUS:
            model.follow_negative_curvature()
            if not model.decrease > negligible:
                return False
            if self._try(max(ACCEPTED * model.decrease, negligible)):
                return True
            model.radius /= 4
        return False

    @property
    def results(self):
        """R, e, λ and −de/dλ."""
        return self.now.risk, self.now.extra_length, self.model.multiplier, self.model.compliance

    def table(self):
        """Rows of the vertices' x, y and jutting corner; and of their sides' wall and curvature.

        A wall is an edge of the boundary, or −1. A corner is the edge that starts there, counted
        from 1 and negative if it is on the left; or 0.
        """
        cdef double[:, ::1] rows = np.zeros((5, self.vertices.size()))
        cdef size_t k
        cdef const Vertex* v
        for k in range(self.vertices.size()):
            v = &self.vertices[k]
            rows[0, k], rows[1, k], rows[2, k] = v.z.x, v.z.y, 0
            if 0 < k < self.vertices.size() - 1 and juts(self, v):
                rows[2, k] = (v.wall + 1) * (-1 if obstacle_on_left(self, v) else 1)
            rows[3, k], rows[4, k] = v.along, v.curvature
        return rows.base
