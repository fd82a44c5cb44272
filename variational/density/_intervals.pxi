# Bounds on a density over parallelograms, by interval arithmetic. `intervals.py` has their meaning.

from libc.float cimport DBL_EPSILON, DBL_MAX, DBL_MIN

# Each result is widened by this share of what went into it. The C library's functions are good to a
# few units in the last place.
cdef double ROUNDING = 8 * DBL_EPSILON
# A function with no bounds is tried at this many places in its argument's range.
cdef int SAMPLES = 9


cdef struct Bounds:
    double low, high, size, roughness


cdef inline double rounded_down(double value, double share) noexcept nogil:
    """A lower bound on what was rounded to `value`, even if that underflowed or overflowed.

    An underflow keeps the sign, so +0 stands for nothing negative, and −0 for nothing positive.
    """
    if signbit(value):
        return value * (1 + share) - DBL_MIN
    value = (DBL_MAX if value > DBL_MAX else value) * (1 - share) - DBL_MIN
    return 0 if value < 0 else value


cdef inline double rounded_up(double value, double share) noexcept nogil:
    return -rounded_down(-value, share)


cdef inline Bounds _plain(double low, double high, double roughness) noexcept nogil:
    return Bounds(low, high, least_size(low, high), roughness)


cdef inline Bounds linear_bounds(const Op* op, const double* shape) noexcept nogil:
    """`shape` has the x and y of the centre, and then of two vectors to the middles of sides."""
    cdef double x = op.a * shape[0], y = op.b * shape[1]
    cdef double reach = fabs(op.a * shape[2] + op.b * shape[3])
    cdef int i
    reach += fabs(op.a * shape[4] + op.b * shape[5])
    if op.a or op.b:
        reach += ROUNDING / 4 * (fabs(x) + fabs(y) + fabs(op.c) + reach)
        # A term may not be 0, and yet be too small for a double.
        for i in range(6 if reach < DBL_MIN else 0):
            if shape[i] and (op.b if i % 2 else op.a):
                reach += DBL_MIN
    return _plain(x + y + op.c - reach, x + y + op.c + reach, 0)


cdef inline Bounds sum_bounds(
    const Op* op, const double* factors, const int* terms, const Bounds* lane
) noexcept nogil:
    cdef double share = ROUNDING * (1 + op.v / 8.0)  # each addition rounds too
    cdef double low = 0, high = 0, roughness = 0, factor = 0
    cdef bint defined = True
    cdef const Bounds* u = lane
    cdef int i
    for i in range(op.u, op.u + op.v):
        factor, u = factors[i], lane + terms[i] * LANES
        low += rounded_down(factor * (u.low if factor > 0 else u.high), share)
        high += rounded_up(factor * (u.high if factor > 0 else u.low), share)
        defined, roughness = defined and not isnan(u.low), max(roughness, u.roughness)
    low, high = low + (op.c - share * fabs(op.c)), high + (op.c + share * fabs(op.c))
    if not defined:
        return Bounds(NAN, NAN, NAN, roughness)
    # ∞ − ∞ may be anything.
    low = -INFINITY if isnan(low) else min(low, DBL_MAX)
    high = INFINITY if isnan(high) else max(high, -DBL_MAX)
    if op.v == 1 and not op.c:
        return Bounds(low, high, rounded_down(fabs(factor) * u.size, ROUNDING), roughness)
    return _plain(low, high, roughness)


cdef inline Bounds product_bounds(const Bounds* u, const Bounds* v) noexcept nogil:
    cdef Bounds out = Bounds(NAN, NAN, 0, max(u.roughness, v.roughness))
    cdef double corner
    cdef int i
    if isnan(u.low) or isnan(v.low):
        return out
    out.low, out.high = INFINITY, -INFINITY
    for i in range(4):
        corner = (u.high if i & 1 else u.low) * (v.high if i & 2 else v.low)
        corner = 0 if isnan(corner) else corner  # 0·∞
        # Rounded before `min`, which takes −0 and +0 for equal.
        out.low = min(out.low, rounded_down(corner, ROUNDING))
        out.high = max(out.high, rounded_up(corner, ROUNDING))
    out.size = fmax(rounded_down(u.size * v.size, ROUNDING), 0)
    return out


cdef inline Bounds call_bounds(const Op* op, const Bounds* u, Range sampled) noexcept nogil:
    cdef Range domain = domain_of(op), found = sampled
    cdef double low = max(u.low, domain.low), high = min(u.high, domain.high), spans = 0
    if isnan(u.low) or not low <= high:
        return Bounds(NAN, NAN, NAN, INFINITY)
    if op.kind == FLOOR:
        spans = INFINITY if floor(low) < floor(high) else 0
    elif not is_polynomial(op):
        spans = (high - low) / scale_of(op, u.size)
    if u.low < domain.low or u.high > domain.high:
        spans = INFINITY
    if op.kind != SAMPLED:
        found = range_of(op, low, high)
        found = Range(rounded_down(found.low, ROUNDING), rounded_up(found.high, ROUNDING))
    cdef Bounds out = _plain(found.low, found.high, spans if spans > u.roughness else u.roughness)
    if is_power(op) and op.a < 0 and not out.size:  # an odd pole takes all values but those near 0
        out.size = rounded_down(power(max(fabs(low), fabs(high)), op.a), ROUNDING)
    return out


cdef inline Bounds choice_bounds(
    const Op* op, const Bounds* test, const Bounds* yes, const Bounds* no
) noexcept nogil:
    cdef Bounds out
    if test.low > 0 if op.strict else test.low >= 0:
        out = yes[0]
    elif test.high <= 0 if op.strict else test.high < 0:
        out = no[0]
    elif op.kind != ANY and op.kind != EQUAL and (isnan(yes.low) or isnan(no.low)):
        out = Bounds(NAN, NAN, NAN, INFINITY)
    else:
        out.size, out.roughness = fmin(yes.size, no.size), INFINITY
        out.low = fmax(yes.low, no.low) if op.kind == MAX else fmin(yes.low, no.low)
        out.high = fmin(yes.high, no.high) if op.kind == MIN else fmax(yes.high, no.high)
        out.low = out.size if op.kind == ABS else out.low
    out.roughness = max(out.roughness, test.roughness)
    return out


cdef int bound(Machine tape, Py_ssize_t k, const double* shapes, int count, Bounds* all) except -1:
    """Carry out operation k on `count` parallelograms. `all` has LANES entries for each result."""
    cdef Op op = tape.ops[k]
    cdef Bounds* out = all + k * LANES
    cdef const Bounds* u = all + (op.u * LANES if op.code > SUM else 0)
    cdef double[:, ::1] sampled
    cdef int q
    if op.code == LINEAR:
        for q in range(count):
            out[q] = linear_bounds(&op, shapes + 6 * q)
    elif op.code == SUM:
        for q in range(count):
            out[q] = sum_bounds(&op, tape.factors.data(), tape.terms.data(), all + q)
    elif op.code == PRODUCT:
        for q in range(count):
            out[q] = product_bounds(u + q, all + op.v * LANES + q)
    elif op.code == CHOICE:
        for q in range(count):
            out[q] = choice_bounds(&op, u + q, all + op.v * LANES + q, all + op.w * LANES + q)
    elif op.kind == SAMPLED:
        ends = np.array([(u[q].low, u[q].high) for q in range(count)])
        with np.errstate(all="ignore"):
            places = np.linspace(ends[:, 0], ends[:, 1], SAMPLES)
        values = tape.callbacks[k](places.ravel())[0].reshape(SAMPLES, count)
        sampled = np.array([np.fmin.reduce(values), np.fmax.reduce(values)])
        for q in range(count):
            out[q] = call_bounds(&op, u + q, Range(sampled[0, q], sampled[1, q]))
    else:
        for q in range(count):
            out[q] = call_bounds(&op, u + q, Range(0, 0))
    return 0
