# The step: the least of the quadratic model of R + λe within bounds on each vertex, at the λ that
# brings the model's e to the limit.
#
# The bounds are the walls and the trust region, so each part of a path moves at its own pace. They
# are found by an active set method. Where the model is not convex it is damped until it is
# (Levenberg–Marquardt). An active limit excuses one negative direction: a change of length.

# Damping starts here, grows by a factor, and gives up there. At 1 it matches the field's features.
cdef double LEAST_DAMPING = 1e-9, DAMPING_FACTOR = 4, MOST_DAMPING = 1e12
# The most changes of the active set, and of λ, in one step. The next step goes on from there.
cdef int MAX_PIVOTS = 60, MAX_MULTIPLIERS = 30
# The limit is met when λ + L would change by less than this share.
cdef double MULTIPLIER_TOLERANCE = 1e-4


cdef class Model:
    """The step is left in the `unknowns`, and what it predicts in the other attributes."""

    cdef vector[Unknown] unknowns
    cdef vector[double] pivots, ratios, response, scratch
    cdef const Vertex* vertices
    cdef double radius, multiplier, damping
    cdef double stiffness  # ρ of a term ρ (∇e·step)²/2, which is 0 along the limit
    cdef double decrease  # in R + λe
    cdef double lengthening  # in e
    cdef double compliance  # −d(lengthening)/dλ
    cdef double solves

    cdef inline double bound(self, const Unknown* u, int state) noexcept:
        return state * min(u.walls[state > 0], self.radius * u.reach[state > 0])

    cdef inline double slope(self, const Unknown* u) noexcept:
        return u.slope[0] + self.multiplier * u.slope[1]

    cdef inline double coupling(self, const Unknown* u) noexcept:
        return u.coupling[0] + self.multiplier * u.coupling[1]

    cdef inline double diagonal(self, size_t k) noexcept:
        cdef const Unknown* u = &self.unknowns[k]
        return u.diagonal[0] + self.multiplier * u.diagonal[1] + self.damping * self.mass(k)

    cdef inline double mass(self, size_t k) noexcept:
        cdef const Unknown* u = &self.unknowns[k]
        return (self.vertices[k].density + fabs(self.multiplier)) * u.length * u.fineness ** 2

    cdef bint factor(self, bint limited) noexcept:
        """LDLᵀ of the free unknowns' Hessian H. Returns whether the model is convex."""
        cdef size_t k, last = self.unknowns.size() - 1
        cdef int negatives = 0
        cdef double along = 0
        cdef const Unknown* u
        self.solves += last
        for k in range(1, last):
            u = &self.unknowns[k]
            self.pivots[k] = self.ratios[k] = 0
            if not u.state:
                self.pivots[k] = 1 / (self.diagonal(k) - self.ratios[k - 1] * self.coupling(u - 1))
                self.ratios[k] = self.coupling(u) * self.pivots[k]
                negatives += 1 if self.pivots[k] < 0 else 0 if self.pivots[k] < INFINITY else 2
        self.stiffness = 0
        if negatives != 1 or not limited:
            return negatives == 0
        # H + ρaaᵀ, with a = ∇e, is positive for ρ > −1/(aᵀH⁻¹a) if that is positive.
        for k in range(1, last):
            self.response[k] = self.unknowns[k].slope[1]
        self.substitute(self.response.data())
        for k in range(1, last):
            along += self.unknowns[k].slope[1] * self.response[k]
        self.stiffness = -2 / along
        return along < 0

    cdef void substitute(self, double* x) noexcept:
        """Overwrite x with (H + ρaaᵀ)⁻¹x at the free unknowns, and with 0 at the others."""
        cdef size_t k, last = self.unknowns.size() - 1
        cdef double along = 0
        x[0] = x[last] = 0
        for k in range(1, last):
            x[k] -= self.ratios[k - 1] * x[k - 1]
        for k in range(last - 1, 0, -1):
            x[k] = x[k] * self.pivots[k] - self.ratios[k] * x[k + 1]
        # By Sherman and Morrison, with 1 + ρ aᵀH⁻¹a = −1.
        for k in range(1, last if self.stiffness else 0):
            along += self.unknowns[k].slope[1] * x[k]
        for k in range(1, last if self.stiffness else 0):
            x[k] += self.stiffness * along * self.response[k]

    cdef double stretch(self) noexcept:
        """∇e·step."""
        cdef size_t k
        cdef double total = 0
        for k in range(1, self.unknowns.size() - 1):
            total += self.unknowns[k].slope[1] * self.unknowns[k].step
        return total

    cdef inline double force(self, size_t k, double strain) noexcept:
        """The slope of the model at the step, given ρ ∇e·step."""
        cdef const Unknown* u = &self.unknowns[k]
        cdef double total = self.slope(u) + strain * u.slope[1] + self.diagonal(k) * u.step
        return total + self.coupling(u - 1) * (u - 1).step + self.coupling(u) * u[1].step

    cdef bint minimise(self, bint limited) noexcept:
        """Find the step at the current λ. Returns false if no damping makes the model convex."""
        cdef size_t k, worst, last = self.unknowns.size() - 1
        cdef Unknown* u
        cdef double strain, over, most
        cdef bint changed
        for _ in range(MAX_PIVOTS):
            while not self.factor(limited):
                self.damping = max(DAMPING_FACTOR * self.damping, LEAST_DAMPING)
                if self.damping > MOST_DAMPING:
                    return False
            for k in range(1, last):
                u = &self.unknowns[k]
                u.step = self.bound(u, u.state) if u.state else 0
            strain = self.stiffness * self.stretch() if self.stiffness else 0
            for k in range(1, last):
                self.scratch[k] = 0 if self.unknowns[k].state else -self.force(k, strain)
            self.substitute(self.scratch.data())
            for k in range(1, last):
                self.unknowns[k].step += self.scratch[k]
            strain = self.stiffness * self.stretch() if self.stiffness else 0
            # Release each bound that pulls. Of a run of unknowns beyond theirs, hold only the
            # farthest, which mostly brings the others back.
            changed, worst, most = False, 0, 0
            for k in range(1, last + 1):
                u, over = &self.unknowns[k], 0
                if u.state and u.state * self.force(k, strain) > 0:
                    u.state, changed = 0, True
                elif k < last and not u.state:
                    over = u.fineness * max(u.step - self.bound(u, 1), self.bound(u, -1) - u.step)
                if over > most:
                    worst, most = k, over
                elif worst and not over > 0:
                    self.unknowns[worst].state = 1 if self.unknowns[worst].step > 0 else -1
                    changed, worst, most = True, 0, 0
            if not changed:
                break
        self.clip()
        return True

    cdef void clip(self) noexcept:
        """Cut the step to its bounds, and find what it predicts."""
        cdef size_t k, last = self.unknowns.size() - 1
        cdef Unknown* u
        cdef double[2] change = [0, 0]
        cdef int j
        for k in range(1, last):
            u = &self.unknowns[k]
            u.step = min(max(u.step, self.bound(u, -1)), self.bound(u, 1))
            for j in range(2):
                change[j] += u.step * (
                    u.slope[j] + u.diagonal[j] * u.step / 2 + (u - 1).coupling[j] * (u - 1).step
                )
        self.lengthening = change[1]
        self.decrease = -change[0] - self.multiplier * change[1] - self.penalty()

    cdef double penalty(self) noexcept:
        return self.stiffness * self.stretch() ** 2 / 2 if self.stiffness else 0

    cdef void measure_compliance(self) noexcept:
        cdef size_t k, last = self.unknowns.size() - 1
        cdef const Unknown* u
        cdef vector[double] pull = vector[double](last + 1)
        for k in range(1, last):
            u = &self.unknowns[k]
            pull[k] = u.slope[1] + u.diagonal[1] * u.step
            pull[k] += (u - 1).coupling[1] * (u - 1).step + u.coupling[1] * u[1].step
            self.scratch[k] = pull[k] * (not u.state)
        self.substitute(self.scratch.data())
        self.compliance = 0
        for k in range(1, last):
            self.compliance += pull[k] * self.scratch[k]

    cdef int within_limit(
        self, double room, double lowest, double highest, double base, double length
    ) noexcept:
        """Find the λ, from `lowest` to `highest`, whose step adds `room` to e.

        Returns 1 if the step meets the limit, 0 if it cannot, and −1 if there is none. This is
        Newton's method, in a bracket, on the model e = e₀ + c/(λ + base)² of a taut string.
        """
        cdef int tried
        cdef double low = -INFINITY, high = INFINITY, total, miss, ratio
        self.pivots.assign(self.unknowns.size(), 0)
        self.ratios = self.response = self.scratch = self.pivots
        self.multiplier = min(max(self.multiplier, lowest), highest)
        for tried in range(MAX_MULTIPLIERS):
            if not self.minimise(self.multiplier > lowest):
                return -1
            self.measure_compliance()
            miss, total = self.lengthening - room, self.multiplier + base
            if miss <= 0 and self.multiplier == lowest:
                return 1
            if fabs(miss) < MULTIPLIER_TOLERANCE * min(self.compliance * total, 10 * length):
                # Where only the limit makes the model convex, a miss grows unless λ answers it.
                if tried or not (self.stiffness and miss):
                    return 1
            if miss > 0 and self.multiplier == highest:
                return 0
            low, high = (total, high) if miss > 0 else (low, total)
            if high - low < MULTIPLIER_TOLERANCE ** 2 * total:
                return 0
            ratio = -miss * INFINITY
            if self.compliance > 0:
                ratio = 1 - 2 * miss / (self.compliance * total)
            total = min(total / sqrt(ratio) if ratio > 0 else INFINITY, highest + base)
            total = max(total, lowest + base)
            if not low < total < high:
                total = sqrt(max(low, lowest + base) * min(high, highest + base))
            self.multiplier = min(max(total - base, lowest), highest)
            if total == lowest + base or total == highest + base:
                self.multiplier = lowest if total == lowest + base else highest
        return 0 if self.minimise(self.multiplier > lowest) else -1

    cdef (double, bint) step_size(self) noexcept:
        """The longest step in local scales, and whether the trust region cuts any short."""
        cdef double longest = 0
        cdef bint cut = False
        cdef const Unknown* u
        cdef size_t k
        for k in range(1, self.unknowns.size() - 1):
            u = &self.unknowns[k]
            longest = max(longest, fabs(u.step) / u.reach[u.step > 0])
            cut |= u.state != 0 and fabs(u.step) < u.walls[u.state > 0]
        return longest, cut

    cdef void follow_negative_curvature(self) noexcept:
        """Make the step that of most negative curvature, by inverse iteration with the damping."""
        cdef size_t k, last = self.unknowns.size() - 1
        cdef double longest = 1, slope = 0
        for k in range(1, last):
            self.scratch[k] = (1 + k / <double>last) / self.unknowns[k].fineness
        for _ in range(8):
            for k in range(1, last):
                self.scratch[k] *= 0 if self.unknowns[k].state else self.mass(k) / longest
            self.substitute(self.scratch.data())
            longest = 0
            for k in range(1, last):
                longest = max(longest, fabs(self.scratch[k]) * self.unknowns[k].fineness)
        for k in range(1, last):
            slope += self.slope(&self.unknowns[k]) * self.scratch[k]
        longest *= -1 if slope > 0 else 1
        for k in range(1, last):
            self.unknowns[k].step = self.radius / longest * self.scratch[k]
        self.clip()
