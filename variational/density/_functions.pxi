# What is known of each function that a density may call: its derivatives, its range and its scale.

from libc.math cimport (
    INFINITY, M_PI, NAN, acos, acosh, asin, asinh, atan, atanh, ceil, cos, cosh, erf, erfc, exp,
    fabs, floor, fmax, fmin, isfinite, isnan, log, log1p, pow, rint, signbit, sin, sinh, sqrt, tanh,
)

# Up to this degree, the quadrature rules are exact for a power.
cdef double LOW_DEGREE = 8


cdef struct Range:
    double low, high


cdef inline double softplus(double u) noexcept nogil:
    """log(1 + eᵘ), which neither overflows nor underflows on the way."""
    return fmax(u, 0) + log1p(exp(-fabs(u)))


cdef inline double power(double u, double n) noexcept nogil:
    if n == 2:
        return u * u
    if n == -1:
        return 1 / u
    if n == 0.5:
        return sqrt(u)
    return 1 / sqrt(fabs(u) if u == 0 else u) if n == -0.5 else pow(u, n)


cdef inline double value_of(const Op* op, double u) noexcept nogil:
    cdef Kind kind = op.kind
    if kind == POWER or kind == POWER_OF_EXPONENTIAL:
        return power(u, op.a)
    elif kind == EXP:
        return exp(u)
    elif kind == LOG:
        return log(u)
    elif kind == SOFTPLUS:
        return softplus(u)
    elif kind == SIN:
        return sin(u)
    elif kind == COS:
        return cos(u)
    elif kind == SINC:
        return sin(u) / u if u else 1
    elif kind == SINH:
        return sinh(u)
    elif kind == COSH:
        return cosh(u)
    elif kind == TANH:
        return tanh(u)
    elif kind == ASIN:
        return asin(u)
    elif kind == ACOS:
        return acos(u)
    elif kind == ATAN:
        return atan(u)
    elif kind == ASINH:
        return asinh(u)
    elif kind == ACOSH:
        return acosh(u)
    elif kind == ATANH:
        return atanh(u)
    elif kind == ERF:
        return erf(u)
    elif kind == ERFC:
        return erfc(u)
    return floor(u)


cdef inline (double, double) slopes_of(const Op* op, double u, double f) noexcept nogil:
    """f′ and f″ at u, given f there."""
    cdef Kind kind = op.kind
    cdef double n = op.a, t
    if kind == POWER or kind == POWER_OF_EXPONENTIAL:
        if n == 2:
            return 2 * u, 2
        if 1e-290 < fabs(f) < 1e290:
            t = 1 / u
            return n * f * t, n * (n - 1) * f * t * t
        return n * pow(u, n - 1), n * (n - 1) * pow(u, n - 2)
    elif kind == EXP:
        return f, f
    elif kind == LOG:
        return 1 / u, -1 / (u * u)
    elif kind == SOFTPLUS:
        t = 0.5 / cosh(u / 2)
        return exp(-softplus(-u)), t * t
    elif kind == SIN:
        return cos(u), -f
    elif kind == COS:
        return -sin(u), -f
    elif kind == SINC:
        t = _sinc_slope_over_u(u, f)
        return u * t, -f - 2 * t
    elif kind == SINH:
        return cosh(u), f
    elif kind == COSH:
        return sinh(u), f
    elif kind == TANH:
        t = 1 / cosh(u)  # 1 − tanh² would lose the tail
        return t * t, -2 * f * t * t
    elif kind == ASIN or kind == ACOS:
        t = (1 if kind == ASIN else -1) / sqrt((1 - u) * (1 + u))
        return t, u * t * t * t
    elif kind == ATAN:
        t = 1 / (1 + u * u)
        return t, -2 * u * t * t
    elif kind == ASINH or kind == ACOSH:
        t = 1 / sqrt(u * u + 1 if kind == ASINH else (u - 1) * (u + 1))
        return t, -u * t * t * t
    elif kind == ATANH:
        t = 1 / ((1 - u) * (1 + u))
        return t, 2 * u * t * t
    elif kind == ERF or kind == ERFC:
        t = (2 if kind == ERF else -2) / sqrt(M_PI) * exp(-u * u)
        return t, -2 * u * t
    return 0, 0


cdef inline double _sinc_slope_over_u(double u, double f) noexcept nogil:
    """(cos u − sinc u)/u², by its series where that difference cancels."""
    if fabs(u) > 0.5:
        return (cos(u) - f) / (u * u)
    cdef double term = -1.0 / 3, total = 0
    cdef int k
    for k in range(1, 9):
        total += term
        term *= -u * u / (2 * k * (2 * k + 3))
    return total


cdef inline bint is_power(const Op* op) noexcept nogil:
    return op.kind == POWER or op.kind == POWER_OF_EXPONENTIAL


cdef inline bint is_polynomial(const Op* op) noexcept nogil:
    return is_power(op) and 0 <= op.a <= LOW_DEGREE and op.a == <int>op.a


cdef inline bint has_cusp(const Op* op) noexcept nogil:
    """Whether f stays finite where its scale vanishes."""
    return op.kind == FLOOR or (is_power(op) and op.a > 0)


cdef inline double scale_of(const Op* op, double size) noexcept nogil:
    """The change in u, where |u| is `size`, over which f is nearly a polynomial."""
    cdef Kind kind = op.kind
    if kind == POWER_OF_EXPONENTIAL:  # a base such as 1 + eᵘ saturates as its exponential does
        return size * (1 + log(fmax(size, 1)))
    elif kind == POWER:
        # A high power is an exponential of n log u, and has a narrow peak where u is near 1.
        if op.a > LOW_DEGREE:
            return fabs(1 - size) + size / op.a
        return size if fabs(op.a) <= 4 else size * 4 / fabs(op.a)
    elif kind == LOG:
        return size
    elif kind == FLOOR:
        return fabs(size - rint(size))
    elif kind in (SIN, COS, SINC, ASIN, ACOS, ACOSH, ATANH, SAMPLED):
        return 1
    return 1 + size  # all that happens to exp, tanh or erf is near 0


cdef inline Range domain_of(const Op* op) noexcept nogil:
    if op.kind in (ASIN, ACOS, ATANH):
        return Range(-1, 1)
    if op.kind == LOG or (is_power(op) and op.a != floor(op.a)):
        return Range(0, INFINITY)
    return Range(1 if op.kind == ACOSH else -INFINITY, INFINITY)


cdef inline double least_size(double low, double high) noexcept nogil:
    """The least |u| in an interval."""
    return low if low > 0 else -high if high < 0 else 0 if low <= high else NAN


cdef inline Range range_of(const Op* op, double low, double high) noexcept nogil:
    """The least and greatest f on part of its domain, but for rounding."""
    cdef Range found
    cdef double crest, middle, spread, top, size = least_size(low, high)
    cdef bint odd = is_power(op) and op.a == floor(op.a) and op.a != 2 * floor(op.a / 2)
    if odd and op.a < 0:
        if low < 0 < high:
            return Range(-INFINITY, INFINITY)
        return Range(
            power(high, op.a) if high else -INFINITY, power(low, op.a) if low else INFINITY
        )
    if op.kind == COSH or (is_power(op) and not odd):
        return _between(op, size, fmax(fabs(low), fabs(high)))
    if op.kind == SINC:  # |sinc′| is below both 0.44 and |u|/3, and |sinc| below 1/|u|
        middle, top = value_of(op, (low + high) / 2), 1 / fmax(size, 1)
        spread = (high - low) / 2 * fmin(0.44, fmax(-low, high) / 3) + 1e-15
        return Range(fmax(middle - spread, -fmin(top, 0.22)), fmin(middle + spread, top))
    found = _between(op, low, high)
    if op.kind == SIN or op.kind == COS:
        crest = M_PI / 2 if op.kind == SIN else 0
        found.low = -1 if _holds(low, high, crest + M_PI) else found.low
        found.high = 1 if _holds(low, high, crest) else found.high
    return found


cdef inline Range _between(const Op* op, double low, double high) noexcept nogil:
    cdef double one = value_of(op, low), two = value_of(op, high)
    # The sign of a 0 says from which side it underflowed.
    return Range(one, two) if one < two or (one == two and signbit(one)) else Range(two, one)


cdef inline bint _holds(double low, double high, double phase) noexcept nogil:
    """Whether an interval holds some phase + 2πk, erring towards yes."""
    cdef double slack = 1e-15 * (1 + fmax(-low, high)), turn = 2 * M_PI
    return floor((high - phase + slack) / turn) >= ceil((low - phase - slack) / turn)
