# Planes between which a density lies over a parallelogram, by affine arithmetic.
#
# Intervals lose a share of a value in proportion to the parallelogram's size. Planes follow the
# slope, and lose in proportion to its square. Where they would do worse, the interval is kept.

# The share of a function's value and tangent that is allowed for the rounding of its slope.
cdef double SLOPE_ROUNDING = 1e-12


cdef struct Affine:
    # At the point centre + s·along + t·across, the value is within `radius` of mean + a·s + b·t.
    double mean, a, b, radius


cdef inline double reach(const Affine* u) noexcept nogil:
    return fabs(u.a) + fabs(u.b) + u.radius


cdef inline Affine linear_affine(const Op* op, const double* shape) noexcept nogil:
    cdef double x = op.a * shape[0], y = op.b * shape[1], sizes = fabs(op.c)
    cdef int i
    for i in range(6):
        sizes += fabs(shape[i] * (op.b if i % 2 else op.a))
    return Affine(
        x + y + op.c,
        op.a * shape[2] + op.b * shape[3],
        op.a * shape[4] + op.b * shape[5],
        ROUNDING * sizes,
    )


cdef inline Affine sum_affine(
    const Op* op, const double* factors, const int* terms, const Affine* lane
) noexcept nogil:
    cdef Affine out = Affine(op.c, 0, 0, 0)
    cdef const Affine* u
    cdef double sizes = fabs(op.c)
    cdef int i
    for i in range(op.u, op.u + op.v):
        u = lane + terms[i] * LANES
        out.mean += factors[i] * u.mean
        out.a += factors[i] * u.a
        out.b += factors[i] * u.b
        out.radius += fabs(factors[i]) * u.radius
        sizes += fabs(factors[i]) * (fabs(u.mean) + reach(u))
    out.radius += ROUNDING * op.v * sizes
    return out


cdef inline Affine product_affine(const Affine* u, const Affine* v) noexcept nogil:
    """s² and t² are within ½ of ½, and st is within 1 of 0."""
    cdef double ss = u.a * v.a, tt = u.b * v.b
    cdef double size_u = fabs(u.mean) + reach(u), size_v = fabs(v.mean) + reach(v)
    cdef double radius = (fabs(ss) + fabs(tt)) / 2 + fabs(u.a * v.b + u.b * v.a)
    return Affine(
        u.mean * v.mean + (ss + tt) / 2,
        u.mean * v.a + v.mean * u.a,
        u.mean * v.b + v.mean * u.b,
        radius + u.radius * size_v + v.radius * size_u + ROUNDING * size_u * size_v,
    )


cdef inline double _point_of_tangency(const Op* op, double low, double high) noexcept nogil:
    """A point on each side of which f″ keeps one sign in the interval; NaN if none is known."""
    cdef double middle = (low + high) / 2, inflection = 0
    cdef Range domain = domain_of(op)
    if op.kind in (SINC, FLOOR, SAMPLED) or not domain.low <= low <= high <= domain.high:
        return NAN
    if op.kind in (EXP, SOFTPLUS, COSH) or (is_power(op) and op.a == 2 * floor(op.a / 2)):
        return middle
    if op.kind == SIN or op.kind == COS:
        if not high - low < 3:  # or it may hold two inflections, which are π apart
            return NAN
        inflection = M_PI / 2 if op.kind == COS else 0
        inflection += M_PI * rint((middle - inflection) / M_PI)
    return inflection if low < inflection < high else middle


cdef inline Affine call_affine(const Op* op, const Affine* u, const Bounds* range) noexcept nogil:
    """f less its tangent is monotone on each side of where they touch, so extreme at the ends."""
    cdef double spread = reach(u) + ROUNDING * (fabs(u.mean) + reach(u))
    cdef double low = fmax(range.low, u.mean - spread), high = fmin(range.high, u.mean + spread)
    cdef double at = _point_of_tangency(op, low, high), f = value_of(op, at)
    cdef double slope = slopes_of(op, at, f)[0]
    cdef double first = value_of(op, low) - f - slope * (low - at)
    cdef double last = value_of(op, high) - f - slope * (high - at)
    cdef double least = min(first, last, 0), most = max(first, last, 0)
    cdef double sizes = fabs(f) + fabs(first) + fabs(last)
    sizes += (fabs(slope) + DBL_MIN / SLOPE_ROUNDING) * (fabs(u.mean) + spread)
    return Affine(
        f + slope * (u.mean - at) + (least + most) / 2,
        slope * u.a,
        slope * u.b,
        fabs(slope) * u.radius + (most - least) / 2 + SLOPE_ROUNDING * sizes,
    )


cdef void fit(
    Machine tape, Py_ssize_t k, const double* shapes, int count, const Bounds* bounds, Affine* all
) noexcept:
    """Carry out operation k, as `bound` does, whose results are in `bounds`."""
    cdef Op op = tape.ops[k]
    cdef Affine out
    cdef Bounds own
    cdef Py_ssize_t u
    cdef int q
    for q in range(count):
        u, own, out = op.u * LANES + q, bounds[k * LANES + q], Affine(0, 0, 0, NAN)
        if op.code == LINEAR:
            out = linear_affine(&op, shapes + 6 * q)
        elif op.code == SUM:
            out = sum_affine(&op, tape.factors.data(), tape.terms.data(), all + q)
        elif op.code == PRODUCT:
            out = product_affine(all + u, all + op.v * LANES + q)
        elif op.code == CALL:
            if own.high - own.low < INFINITY:  # which shows that there is no pole
                out = call_affine(&op, all + u, bounds + u)
        elif bounds[u].low > 0 or bounds[u].high < 0:
            out = all[(op.v if bounds[u].low > 0 else op.w) * LANES + q]
        out.radius += DBL_MIN
        if not (out.radius < (own.high - own.low) / 2 and fabs(out.mean) + reach(&out) < INFINITY):
            out = Affine((own.low + own.high) / 2, 0, 0, (own.high - own.low) / 2)
            out.radius += ROUNDING * (fabs(own.low) + fabs(own.high)) + DBL_MIN
        all[k * LANES + q] = out
