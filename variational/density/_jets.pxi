# A density's value and derivatives at points, by the chain rule, and how fine its features are.
#
# The features make a metric M, with the rows M_xx, M_xy, M_yy: a step δ with δᵀMδ = 1 changes the
# argument u of some function by that function's scale a. Each call adds ∇u∇uᵀ/a² + |∇²u|/a. This
# sees a narrow feature from afar, as 1/distance², even where the density is flat to the last digit.
#
# A *switch* is a choice or a floor. Given a `width`, each is blended over that distance on either
# side of the line where it changes formula, so that Newton's method can feel it.

import numpy as np

cdef enum:
    # A result is SEEN if the density depends on it, and USED if that is not only through a test.
    SEEN = 1
    USED = 2

# A branch with no value is blended as if it were this many times the other.
cdef double WALL = 10


cdef int evaluate(
    Machine tape, Py_ssize_t k, const double* x, const double* y, int count, int rows, double width
) except -1:
    """Carry out operation k."""
    cdef const Op* op = &tape.ops[k]
    cdef Jets* results = tape.results.data()
    cdef Jets* out = results + k
    cdef const Jets* u
    cdef double factor
    cdef int q, row, i
    if op.code == LINEAR:
        for q in range(count):
            out.row[0][q] = op.a * x[q] + op.b * y[q] + op.c
    elif op.code == SUM:
        for i in range(op.u, op.u + op.v):
            factor, u = tape.factors[i], results + tape.terms[i]
            for row in range(rows):
                if i == op.u:
                    for q in range(count):
                        out.row[row][q] = factor * u.row[row][q]
                else:
                    for q in range(count):
                        out.row[row][q] += factor * u.row[row][q]
        for q in range(count):
            out.row[0][q] += op.c
    elif op.code == PRODUCT:
        _product(results + op.u, results + op.v, out, count, rows)
    elif op.code == CALL:
        _call(tape, k, results + op.u, out, count, rows)
    else:
        for q in range(count):
            factor = results[op.u].row[0][q]
            u = results + (op.v if factor > 0 or (factor == 0 and not op.strict) else op.w)
            for row in range(rows):
                out.row[row][q] = u.row[row][q]
            if isnan(factor):
                out.row[0][q] = NAN
    if width and is_switch(op):
        for q in range(count):
            _blend(op, results, out, q, width)
    return 0


cdef inline void _product(
    const Jets* u, const Jets* v, Jets* out, int count, int rows
) noexcept nogil:
    cdef int q, row
    for q in range(count):
        out.row[0][q] = u.row[0][q] * v.row[0][q]
    for row in range(1, rows):
        for q in range(count):
            out.row[row][q] = u.row[row][q] * v.row[0][q] + u.row[0][q] * v.row[row][q]
    for q in range(count if rows == ROWS else 0):
        out.row[3][q] += 2 * u.row[1][q] * v.row[1][q]
        out.row[4][q] += u.row[1][q] * v.row[2][q] + u.row[2][q] * v.row[1][q]
        out.row[5][q] += 2 * u.row[2][q] * v.row[2][q]


cdef int _call(Machine tape, Py_ssize_t k, const Jets* u, Jets* out, int count, int rows) except -1:
    cdef Op op = tape.ops[k]
    cdef double[LANES] f, slope, bend
    cdef double[:, ::1] found
    cdef double term
    cdef int q, row
    if op.kind == SAMPLED:
        found = tape.callbacks[k](np.array([u.row[0][q] for q in range(count)]))
        for q in range(count):
            f[q], slope[q], bend[q] = found[0, q], found[1, q], found[2, q]
    elif op.kind == POWER and op.a == 2:  # the commonest, in a loop that vectorises
        for q in range(count):
            f[q], slope[q], bend[q] = u.row[0][q] * u.row[0][q], 2 * u.row[0][q], 2
    else:
        for q in range(count):
            f[q] = value_of(&op, u.row[0][q])
        for q in range(count if rows > 1 else 0):
            slope[q], bend[q] = slopes_of(&op, u.row[0][q], f[q])
    for q in range(count):
        out.row[0][q] = f[q]
    for row in range(1, rows):
        for q in range(count):
            term = slope[q] * u.row[row][q]
            if row > 2:
                term += bend[q] * u.row[1 + (row == 5)][q] * u.row[1 + (row > 3)][q]
            # 0·∞, in a tail that has overflowed or at the tip of a cone.
            out.row[row][q] = term if term == term else 0
    return 0


cdef inline bint is_switch(const Op* op) noexcept nogil:
    return op.kind != EQUAL if op.code == CHOICE else op.code == CALL and op.kind == FLOOR


cdef inline double switch_distance(const Op* op, const Jets* results, int q) noexcept nogil:
    """g/|∇g|: about how far a point is past the nearest line g = 0 at which a switch changes."""
    cdef const Jets* u = results + op.u
    cdef double g = u.row[0][q] - (rint(u.row[0][q]) if op.code == CALL else 0)
    return g / sqrt(u.row[1][q] * u.row[1][q] + u.row[2][q] * u.row[2][q])


cdef void _blend(const Op* op, const Jets* results, Jets* out, int q, double width) noexcept nogil:
    """Average a switch across its line, with the weight K(τ) = 15 (1 − τ²)²/16 at τ widths off.

    With D = yes − no and τ = g/(width |∇g|), that is no + s(τ) D + m(τ) width ∂D/∂normal, where
    s′ = K and m′ = −τK. The last term keeps the slope across a kink between those of its sides.
    """
    cdef double tau = switch_distance(op, results, q) / width
    if not fabs(tau) < 1:
        return
    cdef const Jets* g = results + op.u
    cdef double[ROWS] no, gap
    cdef int row
    for row in range(ROWS):
        if op.code == CALL:
            no[row], gap[row] = (rint(g.row[0][q]) - 1) if row == 0 else 0, row == 0
        else:
            no[row], gap[row] = results[op.w].row[row][q], results[op.v].row[row][q]
    if op.code == CHOICE:
        if not (isfinite(no[0]) or isfinite(gap[0])):
            return
        _fill_in(no, gap)
        _fill_in(gap, no)
        for row in range(ROWS):
            gap[row] -= no[row]
    cdef double slope = sqrt(g.row[1][q] ** 2 + g.row[2][q] ** 2), rest = 1 - tau * tau
    cdef double nx = g.row[1][q] / slope, ny = g.row[2][q] / slope
    cdef double across = width * (gap[1] * nx + gap[2] * ny)
    cdef double share = 0.5 + tau * (15 - tau * tau * (10 - 3 * tau * tau)) / 16
    cdef double weight = 15 * rest * rest / 16, moment = 5 * rest * rest * rest / 32
    cdef double first = weight * (gap[0] - tau * across)
    cdef double second = -3.75 * tau * rest * (gap[0] - tau * across) - weight * across
    cdef double[2] rise  # ∇τ
    cdef double hx, hy
    for row in range(ROWS):
        out.row[row][q] = no[row] + share * gap[row]
    out.row[0][q] += moment * across
    for row in range(2):
        hx, hy = g.row[3 + row][q] / slope, g.row[4 + row][q] / slope
        rise[row] = (ny if row else nx) / width - tau * (hx * nx + hy * ny)
        out.row[1 + row][q] += first * rise[row] + moment * width * (
            gap[3 + row] * nx + gap[4 + row] * ny
            + (gap[2] * nx - gap[1] * ny) * (hy * nx - hx * ny)
        )
    # The second derivatives leave out terms that are smaller by the width.
    for row in range(3, ROWS):
        out.row[row][q] += first * g.row[row][q] / (width * slope)
    out.row[3][q] += (second * rise[0] + 2 * weight * gap[1]) * rise[0]
    out.row[4][q] += (second * rise[0] + weight * gap[1]) * rise[1] + weight * rise[0] * gap[2]
    out.row[5][q] += (second * rise[1] + 2 * weight * gap[2]) * rise[1]


cdef inline void _fill_in(double* branch, const double* other) noexcept nogil:
    cdef int row
    if not isfinite(branch[0]):
        for row in range(ROWS):
            branch[row] = WALL * other[row]


cdef void mark_roles(Machine tape, int count, double width) noexcept:
    """Find where each result is SEEN and USED. Within two widths of a line, both sides are."""
    cdef Py_ssize_t k, i, last = tape.ops.size() - 1
    cdef char* roles = tape.roles.data()
    cdef const Op* op
    cdef int q
    cdef char role
    cdef bint near, taken
    for i in range((last + 1) * LANES):
        roles[i] = SEEN | USED if i >= last * LANES else 0
    for k in range(last, -1, -1):
        op = &tape.ops[k]
        for q in range(count if op.code != LINEAR else 0):
            role = roles[k * LANES + q]
            if op.code == SUM:
                for i in range(op.u, op.u + op.v):
                    roles[tape.terms[i] * LANES + q] |= role
            elif op.code == CHOICE:
                near = fabs(switch_distance(op, tape.results.data(), q)) < 2 * width
                taken = tape.results[op.u].row[0][q] > 0
                roles[op.u * LANES + q] |= role if near else role & SEEN
                roles[op.v * LANES + q] |= role if near or taken else 0
                roles[op.w * LANES + q] |= role if near or not taken else 0
            else:
                roles[op.u * LANES + q] |= role
                if op.code == PRODUCT:
                    roles[op.v * LANES + q] |= role


cdef void features(Machine tape, int count, double width, double blur, Jets* metric) noexcept:
    """Add up M after a run of order 2. A cusp, or a switch with no width, is `blur` wide."""
    cdef const Op* op
    cdef const Jets* u
    cdef Py_ssize_t k
    cdef int q
    cdef char needed
    cdef double scale, wide
    cdef bint branches = not tape.roles.empty()
    if branches:
        mark_roles(tape, count, width)
    for k in range(<Py_ssize_t>tape.ops.size()):
        op = &tape.ops[k]
        if op.code < CALL or op.kind == EQUAL or is_polynomial(op):
            continue
        # A kink in a test moves no line abruptly, so it matters only beside that line.
        u, needed = &tape.results[op.u], USED if op.kind in (ABS, MAX, MIN) else SEEN
        wide = width if width and is_switch(op) else blur
        for q in range(count):
            if branches and not tape.roles[k * LANES + q] & needed:
                continue
            scale = fabs(u.row[0][q]) if op.code == CHOICE else scale_of(op, fabs(u.row[0][q]))
            if op.code == CHOICE or has_cusp(op):
                scale += wide * sqrt(u.row[1][q] * u.row[1][q] + u.row[2][q] * u.row[2][q])
                scale += wide * wide * (fabs(u.row[3][q]) + fabs(u.row[5][q]))
            if is_switch(op):
                _add_line(u, q, scale, metric)
            else:
                add_feature(u, q, scale, metric)


cdef inline void _add_line(const Jets* u, int q, double scale, Jets* metric) noexcept nogil:
    """As `add_feature`, with only the part of ∇²u that bends the line on which u is constant."""
    cdef double x = u.row[1][q], y = u.row[2][q], square = x * x + y * y
    cdef double bend = u.row[3][q] * y * y - 2 * u.row[4][q] * x * y + u.row[5][q] * x * x
    bend = fabs(bend) / square if square else fabs(u.row[3][q]) + fabs(u.row[5][q])
    x, y, bend = x / scale, y / scale, bend / scale
    if x * x + y * y + bend < INFINITY:
        metric.row[0][q] += x * x + bend
        metric.row[1][q] += x * y
        metric.row[2][q] += y * y + bend


cdef void add_feature(const Jets* u, int q, double scale, Jets* metric) noexcept nogil:
    """Add ∇u∇uᵀ/a² + |∇²u|/a to the rows 0 to 2, unless that has overflowed."""
    scale = 1 / scale
    cdef double x = u.row[1][q] * scale, y = u.row[2][q] * scale
    cdef double xx = u.row[3][q] * scale, xy = u.row[4][q] * scale, yy = u.row[5][q] * scale
    # |H| = (H² + |det H|)/√(tr H² + 2|det H|).
    cdef double det = fabs(xx * yy - xy * xy)
    cdef double norm = 1 / (sqrt(xx * xx + 2 * xy * xy + yy * yy + 2 * det) + 1e-300)
    cdef double first = (xx * xx + xy * xy + det) * norm + x * x
    cdef double last = (yy * yy + xy * xy + det) * norm + y * y
    if first + last < INFINITY:
        metric.row[0][q] += first
        metric.row[1][q] += xy * (xx + yy) * norm + x * y
        metric.row[2][q] += last
