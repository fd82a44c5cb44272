# ∫ d⁻ⁿ ds along one straight edge, at any distance from the radar.
#
# With a and b the vectors from the radar to the ends, s = |b − a| is the length, ϑ the angle
# between a and b, and h the distance from the radar to the edge's line.

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, atan2, fabs, fma, hypot, ilogb, ldexp, log, pow, sqrt


cdef inline double norm(double x, double y) noexcept nogil:
    """hypot, which is slow, only where the squares would leave the range of a double."""
    cdef double square = x * x + y * y
    return sqrt(square) if 1e-280 < square < 1e280 else hypot(x, y)


cdef inline double size(const double* p) noexcept nogil:
    return max(fabs(p[0]), fabs(p[1]))


cdef inline bint is_far(double s2, double dot) noexcept nogil:
    """Whether s² ≤ 0.3 a·b, which gives tan²ϑ < 1/3 and (s/2)² < 0.07 |(a + b)/2|²."""
    return s2 <= 0.3 * dot


cdef inline double arctan_rest(double z) noexcept nogil:
    """k(z) in atan(t)/t = 1 − z k(z), z = t², from the [5/5] Padé approximant of atan(t)/t.

    Good to 3e-13 in z k(z) for −0.1 ≤ z ≤ 1/3.
    """
    cdef double top = 136306170.0 + z * (32801340.0 + z * 2073565.0)
    cdef double bottom = 312161850.0 + z * (52026975.0 + z * 2401245.0)
    top = 101846745.0 + z * (205633428.0 + z * top)
    bottom = 305540235.0 + z * (800224425.0 + z * (758107350.0 + z * bottom))
    return top / bottom


cdef inline double far_mean_1(double a2, double b2, double s2) noexcept nogil:
    """The mean of 1/d, which is 2 atanh(s / (|a| + |b|)) / s."""
    cdef double inverse = 1 / (a2 + b2 + 2 * sqrt(a2 * b2))
    cdef double z = -s2 * inverse
    return 2 * sqrt(inverse) * (1 - z * arctan_rest(z))


cdef inline double far_mean_2(double dot, double cross) noexcept nogil:
    """The mean of 1/d², which is ϑ / (|a| |b| sin ϑ) = (ϑ / tan ϑ) / a·b: the report's (22)."""
    cdef double inverse = 1 / dot
    cdef double z = (cross * inverse) * (cross * inverse)
    return inverse * (1 - z * arctan_rest(z))


cdef inline double far_mean_4(double dot, double cross, double s2) noexcept nogil:
    """The mean of 1/d⁴: the form in `near_4`, with the factor (a×b)² cancelled by hand."""
    cdef double inverse = 1 / dot
    cdef double z = (cross * inverse) * (cross * inverse), q = s2 * inverse
    return 0.5 * inverse * inverse * ((q + 2) / (1 + z) - q * arctan_rest(z))


# For any n, let m be the vector to the midpoint, e half the edge, u = m·e/|m|² and v = |e|²/|m|².
# At m + τe, d⁻ⁿ = |m|⁻ⁿ Σ Tₖ (−τ)ᵏ, where the Tₖ are scaled Gegenbauer polynomials:
#     T₀ = 1,   k Tₖ = (2k + n − 2) u Tₖ₋₁ − (k + n − 2) v Tₖ₋₂,   |Tₖ| ≤ (n)ₖ v^(k/2) / k!
# So the mean over −1 ≤ τ ≤ 1 is |m|⁻ⁿ Σ Tₖ/(k + 1), over even k.

cdef enum:
    MAX_TERMS = 96  # n = 32 at v = 0.07 takes 66


cdef struct Series:
    double n
    double[MAX_TERMS] of_u  # the coefficients of the recurrence, by k
    double[MAX_TERMS] of_v
    double[MAX_TERMS] share  # 1/(k + 1)
    double[MAX_TERMS] enough  # for even k, the v below which Tₖ and later terms can be left out


cdef inline void prepare(Series* series, double n) noexcept nogil:
    cdef int k
    cdef double size = 1
    series.n = n
    for k in range(1, MAX_TERMS):
        series.of_u[k], series.of_v[k] = (2 * k + n - 2) / k, (k + n - 2) / k
        series.share[k] = 1.0 / (k + 1)
        size *= (k + n - 1) / k
        if k % 2 == 0:
            series.enough[k] = pow(1e-12 / size, 2.0 / k)
            if series.enough[k] > 0.0701:
                break


cdef inline double panels(Series* series, double h, double t, double length) noexcept nogil:
    """The integral from t ≥ 0 to t + length along the line, in panels short enough to be far."""
    cdef double total = 0, half, d, u, v, even, odd, mean
    cdef int k
    while length > 0:
        # Moving away from the radar, this keeps v below 1/16.
        half = 0.5 * min(length, 0.5 * norm(h, t))
        if half == 0:
            break
        d = norm(h, t + half)
        u, v = (t + half) / d * (half / d), (half / d) * (half / d)
        k, even, odd, mean = 2, 1, 0, 1
        while v > series.enough[k]:
            odd = series.of_u[k - 1] * u * even - series.of_v[k - 1] * v * odd
            even = series.of_u[k] * u * odd - series.of_v[k] * v * even
            mean += series.share[k] * even
            k += 2
        total += pow(d, 1 - series.n) * (2 * half / d) * mean
        t, length = t + 2 * half, length - 2 * half
    return total


cdef inline double lost(double x, double y) noexcept nogil:
    """What rounding takes from x − y (Knuth's two-sum)."""
    cdef double part = (x - y) - x
    return (x - ((x - y) - part)) - (y + part)


cdef inline double offset(
    const double* p, const double* q, const double* radar, double s
) noexcept nogil:
    """h = |(p − radar) × (q − p)| / s in doubled precision: near the line the products cancel."""
    # A power of two changes no digit, and keeps the products within range.
    cdef double scale = 1 if 1e-30 < s < 1e30 else ldexp(1, min(-ilogb(s), 1000))
    cdef double ax = p[0] - radar[0], ex = (q[0] - p[0]) * scale
    cdef double ay = p[1] - radar[1], ey = (q[1] - p[1]) * scale
    cdef double product = ay * ex
    cdef double small = (
        (lost(p[0], radar[0]) * ey - lost(p[1], radar[1]) * ex)
        + (ax * (lost(q[1], p[1]) * scale) - ay * (lost(q[0], p[0]) * scale))
    )
    return fabs((fma(ax, ey, -product) - fma(ay, ex, -product)) + small) / (s * scale)


cdef inline double near_1(double h, double t, double s) noexcept nogil:
    """asinh((t + s)/h) − asinh(t/h), in a form that holds at h = 0."""
    cdef double a = sqrt(h * h + t * t), b = sqrt(h * h + (t + s) * (t + s))
    return log((b + t + s) / (a + t if t >= 0 else h * h / (a - t)))


cdef inline double near_2(double dot, double cross, double s) noexcept nogil:
    """s ϑ / |a×b|: the report's (22)."""
    if dot > 0 and 3 * cross * cross <= dot * dot:
        return s * far_mean_2(dot, cross)
    return s * atan2(cross, dot) / cross


cdef inline double near_4(double dot, double cross, double s) noexcept nogil:
    """s (s² ϑ/|a×b| + 2 − a·b (|a|² + |b|²)/(|a|² |b|²)) / (2 |a×b|²)."""
    if dot > 0 and 3 * cross * cross <= dot * dot:
        return s * far_mean_4(dot, cross, s * s)
    cdef double ends = 2 - dot * (s * s + 2 * dot) / (dot * dot + cross * cross)
    return s * (s * s * atan2(cross, dot) / cross + ends) / (2 * cross * cross)


cdef inline double integral(
    Series* series, const double* p, const double* q, const double* radar, double s
) noexcept nogil:
    """The integral from p to q, a distance s apart. `series` is for the radar's exponent."""
    cdef double a = norm(p[0] - radar[0], p[1] - radar[1])
    cdef double b = norm(q[0] - radar[0], q[1] - radar[1])
    if b < a:  # measure from the nearer end, whose digits matter most
        p, q, a, b = q, p, b, a
    # Rounding moves a point by a few units in the last place of its coordinates.
    cdef double blur = 4 * DBL_EPSILON * size(p)
    if a <= blur or s == INFINITY:
        return INFINITY
    if s == 0 or b == INFINITY:
        return 0
    # The edge runs from t to t + s along its line, from the foot of the perpendicular.
    cdef double t = (
        (p[0] - radar[0]) * ((q[0] - p[0]) / s) + (p[1] - radar[1]) * ((q[1] - p[1]) / s)
    )
    cdef double h = offset(p, q, radar, s)
    if t < 0 and h <= blur + 4 * DBL_EPSILON * (-t / s) * (size(q) - size(p)):
        return INFINITY
    if a > 1e-30 and b < 1e30 and s > 0.1 * a:  # else the closed forms overflow or cancel
        if series.n == 2:
            return near_2(h * h + t * (t + s), h * s, s)
        if series.n == 4:
            return near_4(h * h + t * (t + s), h * s, s)
        if series.n == 1:
            return near_1(h, t, s)
    if t >= 0:
        return panels(series, h, t, s)
    t = min(-t, s)  # on an edge far shorter than its distance, rounding can put the foot beyond it
    return panels(series, h, 0, t) + panels(series, h, 0, s - t)
