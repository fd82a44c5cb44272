# The risk R and the extra length e of a polyline, and their quadratic model.
#
# e = ∫ (1 − cos θ) ds is the length beyond that of the chord, which lies along the x axis.
#
# A side D of length ℓ stands for an arc of curvature κ and length s. To fourth order its risk is
#
#     s (L₀ + L₁)/2  +  ℓ (∇L₀ − ∇L₁)·D/12  −  κℓ² D × (∇L₀ + ∇L₁)/24:
#
# the trapezoidal rule, its end correction, and the change in L as the arc bulges. κ is held fixed
# within a step. The last two terms are left out until the mesh is `fine`, and out of the Hessian.

# A side stands for an arc that turns by at most this. Any more is a kink.
cdef double MOST_TURN = 0.5
# A step may shorten a side by this share, as the vertices' directions converge.
cdef double FOLD = 1.6
# A layer is thin if its local scale across is this share of that along.
cdef double THIN = 0.1
# In a step along a layer, a side resists stretching by this share of what it does turning.
cdef double SPRING = 0.3


cdef struct Unknown:
    Vector way  # the unit direction in which the vertex moves
    double step
    double walls[2]  # how far it can go back and forwards, before a wall stops it
    double reach[2]  # the same for the model's validity, in a trust region of radius 1
    double fineness  # the local scales in a unit step
    int state  # −1 or 1 if it is held at a bound, and 0 if it is free
    double slope[2]  # of R and of e
    double diagonal[2]  # of their Hessians
    double coupling[2]  # with the next vertex
    double length  # of the polyline that it stands for


cdef struct Totals:
    double risk, extra_length


cdef inline double _versine(Vector t) noexcept nogil:
    return t.y * t.y / (1 + t.x) if t.x > 0 else 1 - t.x


cdef inline double _bulge(double x) noexcept nogil:
    """s/ℓ − 1 = arcsin(x)/x − 1, for x = κℓ/2."""
    x *= x
    if x < 1e-3:
        return x * (1.0 / 6 + x * (3.0 / 40 + x * (15.0 / 336 + x * 105.0 / 3456)))
    return asin(sqrt(min(x, 1))) / sqrt(x) - 1


cdef inline Totals of_side(const Vertex* v, bint corrected) noexcept nogil:
    cdef double more = _bulge(v.curvature * v.length / 2), tilt, swing
    cdef double risk = v.length * (1 + more) * (v.density + v[1].density) / 2
    if corrected:
        tilt = dot(minus(v.slope, v[1].slope), v.tangent)
        swing = cross(v.tangent, moved(v.slope, 1, v[1].slope)) / 2
        risk += v.length * v.length * (tilt - v.curvature * v.length * swing) / 12
    return Totals(risk, v.length * (_versine(v.tangent) + more))


cdef Totals totals(Polyline line, const vector[Vertex]& path, bint fine) noexcept:
    cdef Totals own, total = Totals(0, 0)
    cdef size_t k, sides = path.size() - 1
    for k in range(sides):
        own = of_side(&path[k], fine and not line.end_piece(k, sides))
        total = Totals(total.risk + own.risk, total.extra_length + own.extra_length)
    return total


cdef void bend_sides(Polyline line, double multiplier) noexcept:
    """Give each free side the curvature of the polyline at its ends, where those are free too."""
    cdef size_t k, sides = line.vertices.size() - 1
    cdef Vertex* v
    cdef bint first, second
    for k in range(sides):
        v = &line.vertices[k]
        if v.along >= 0 or line.end_piece(k, sides):
            continue
        first, second = k > 0 and v.wall < 0, k + 1 < sides and v[1].wall < 0
        if first or second:
            v.curvature = own_curvature(v) if first else 0
            v.curvature = (v.curvature + (own_curvature(v + 1) if second else 0)) / (first + second)
        else:
            v.curvature = free_curvature(v, v.tangent, multiplier)
            v.curvature = (v.curvature + free_curvature(v + 1, v.tangent, multiplier)) / 2
        v.curvature = min(max(v.curvature, -MOST_TURN / v.length), MOST_TURN / v.length)


cdef int choose_normals(Polyline line, vector[Unknown]& unknowns) except -1:
    """Give each vertex the normal of the polyline as its way."""
    cdef size_t k
    cdef Vector tangent
    unknowns.clear()
    unknowns.resize(line.vertices.size())
    for k in range(1, line.vertices.size() - 1):
        tangent = moved(line.vertices[k].tangent, 1, line.vertices[k - 1].tangent)
        tangent = left_of(tangent) if norm(tangent) > 1e-8 else line.vertices[k].tangent
        unknowns[k].way = scaled(1 / norm(tangent), tangent)
    return 0


cdef int bound_steps(Polyline line, vector[Unknown]& unknowns, double radius) except -1:
    """Find how far each vertex may go its way. No step is longer than `radius` local scales."""
    cdef size_t k, sides = line.vertices.size() - 1
    cdef Vertex* v
    cdef Unknown* u
    cdef double closing, most
    cdef int back
    for k in range(1, sides):
        v, u = &line.vertices[k], &unknowns[k]
        u.fineness = size_in(v.metric, u.way)
        u.reach[0] = u.reach[1] = 1 / u.fineness
    for k in range(sides):
        v, u = &line.vertices[k], &unknowns[k]
        closing = dot(v.tangent, minus(u.way, u[1].way))
        if closing and not (line.end_piece(k, sides) and fabs(closing) < 0.5):
            most, back = FOLD * v.length / fabs(closing), closing > 0
            u.reach[back], u[1].reach[back] = min(u.reach[back], most), min(u[1].reach[back], most)
    for k in range(1, sides):
        v, u = &line.vertices[k], &unknowns[k]
        u.walls[0] = u.walls[1] = INFINITY
        line.walls.within(box_round(v.z, radius * max(u.reach[0], u.reach[1])), line.near)
        if line.near.empty():
            continue
        u.walls[0] = free_run(line, v, scaled(-1, u.way), INFINITY)
        u.walls[1] = free_run(line, v, u.way, INFINITY)
        if juts(line, v):
            u.walls[obstacle_on_left(line, v)] = 0
        if v.wall >= 0:
            u.state = -1 if u.walls[0] < u.walls[1] else 1
    return 0


cdef bint turn_along_layers(Polyline line, vector[Unknown]& unknowns) noexcept:
    """Turn the ways of the vertices in a thin layer along it. Returns whether there are any.

    Steps along the normals move a crossing of a layer, or a bend in it, by only about its width.
    """
    cdef size_t k
    cdef Form m
    cdef Vector one, two
    cdef double least, trace
    cdef bint found = False
    for k in range(1, line.vertices.size() - 1):
        m = line.vertices[k].metric
        trace = m.xx + m.yy
        least = (trace - sqrt((m.xx - m.yy) ** 2 + 4 * m.xy * m.xy)) / 2
        if least < THIN * THIN * trace and line.vertices[k].wall < 0:
            one, two = Vector(m.yy - least, -m.xy), Vector(-m.xy, m.xx - least)
            one = one if m.yy > m.xx else two  # the eigenvector of the least eigenvalue
            one = scaled((1 if dot(one, unknowns[k - 1].way) > 0 else -1) / norm(one), one)
            unknowns[k].way, found = one, True
    return found


cdef void add_springs(Polyline line, vector[Unknown]& unknowns, double multiplier) noexcept:
    """Resist the stretching of sides, to which a step along the path is otherwise blind."""
    cdef size_t k
    cdef const Vertex* v
    cdef Unknown* u
    cdef double stiffness, one, two
    for k in range(line.vertices.size() - 1):
        v, u = &line.vertices[k], &unknowns[k]
        stiffness = SPRING * ((v.density + v[1].density) / 2 + multiplier) / v.length
        one, two = dot(v.tangent, u.way), dot(v.tangent, u[1].way)
        u.diagonal[0] += stiffness * one * one
        u[1].diagonal[0] += stiffness * two * two
        u.coupling[0] -= stiffness * one * two


cdef void differentiate(Polyline line, vector[Unknown]& unknowns, bint fine) noexcept:
    """The slopes and the tridiagonal Hessians of R and e, by the vertices' steps."""
    cdef size_t k, sides = line.vertices.size() - 1
    cdef const Vertex* v
    cdef Unknown* u
    cdef double[2] stretch, turn, rise
    cdef double length, mean, x, secant, sign, tilt, swing, both, share
    cdef Vector way, change, apart, average
    cdef int j
    for k in range(sides):
        v, u = &line.vertices[k], &unknowns[k]
        length, mean = v.length, (v.density + v[1].density) / 2
        x = min(fabs(v.curvature) * length / 2, 0.9)
        secant = 1 / sqrt(1 - x * x)  # ds/dℓ
        apart, average = minus(v.slope, v[1].slope), scaled(0.5, moved(v.slope, 1, v[1].slope))
        # The end correction moves a third of each end's ∇²L into their coupling.
        share = length / 6 if fine and not line.end_piece(k, sides) else 0
        for j in range(2):
            way, sign = u[j].way, 2 * j - 1
            change = times(v[j].hessian, way)
            stretch[j], turn[j] = sign * dot(v.tangent, way), sign * cross(v.tangent, way)
            rise[j] = dot(v[j].slope, way) / 2
            u[j].slope[0] += secant * stretch[j] * mean + length * (1 + _bulge(x)) * rise[j]
            u[j].slope[1] += sign * (v.tangent.y * way.y - _versine(v.tangent) * way.x)
            u[j].slope[1] += x * x * secant * secant / (1 + secant) * stretch[j]
            u[j].diagonal[0] += mean * turn[j] * turn[j] / length + 2 * stretch[j] * rise[j]
            u[j].diagonal[0] += (length / 2 - share) * dot(change, way)
            u[j].diagonal[1] += turn[j] * turn[j] / length
            u[j].length += length / 2
            if share:
                tilt = stretch[j] * dot(apart, v.tangent) + sign * dot(apart, way)
                tilt -= sign * length * dot(change, v.tangent)
                swing = 2 * stretch[j] * cross(v.tangent, average) + sign * cross(way, average)
                swing += length * cross(v.tangent, change) / 2
                u[j].slope[0] += length * (tilt - v.curvature * length * swing) / 12
                u.coupling[0] += share * dot(change, u[1 - j].way) / 2
        both = turn[0] * turn[1] / length
        u.coupling[0] += mean * both + stretch[0] * rise[1] + stretch[1] * rise[0]
        u.coupling[1] = both
