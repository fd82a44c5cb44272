"""Values and derivatives against SymPy's; bounds against the values."""

import math

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Piecewise, exp, log, sin, sqrt

from variational import Problem, ProblemError, path_risk
from variational.density import intervals
from variational.density.expression import X, Y, checked_density
from variational.density.tape import tape_of

x, y, k = sympy.symbols("x y k")
DENSITIES = [
    10**30 * y + sympy.pi * x * y - sympy.Rational(1, 3),
    sympy.Sum(sin(k * x) * sympy.cos(k * y) / k, (k, 1, 3)),
    abs(log(y)) + abs(x + sympy.I * y),
    sympy.sinc(3 * x) + sin(2 * y) ** 2 / y**2,
    1 / y**3 - 2 / (x - y) ** 2,
    -3 / (x * y),
    (1 + x**2) ** y + 2**x + x**11,
    sympy.tan(x) + sympy.sech(y) + sympy.coth(x + y),
    sympy.atan2(y, x) * sympy.erf(x) + sympy.acos(y / 2) + sympy.sinh(x) - sympy.acosh(y),
    sqrt(x * y) * exp(-x) / (1 + exp(3 * y)) + sympy.tanh(x) * sympy.atanh(y),
    sympy.asin(x / 2) * sympy.atan(y) + sympy.asinh(x * y) + sympy.erfc(y) * sympy.cosh(x),
    1 / sqrt(x + y) + y ** sympy.Rational(-3, 2) + sympy.sinc(x / 5),
    sympy.Max(x, y, x * y) - sympy.Min(x**2, 1),
    Piecewise((sqrt(y), (y > 0) & (x < 1)), (x**2, (x > 0) | (y < -1)), (1, True)),
    sympy.Heaviside(x) * y + sympy.sign(y) + sympy.floor(2 * x) + sympy.Mod(y, 0.7),
]


@pytest.mark.parametrize("density", DENSITIES, ids=range(len(DENSITIES)))
def test_values_are_sympys_and_derivatives_their_differences(density):
    tape, (xs, ys) = (
        tape_of(checked_density(density)),
        np.random.default_rng(1).uniform(-2, 2, (2, 40)),
    )
    found, h = tape.jet(xs, ys, 2), 1e-6
    for value, a, b in zip(found[0], xs[:12], ys, strict=False):
        if np.isfinite(value):
            assert value == pytest.approx(complex(density.doit().subs({x: a, y: b})), rel=1e-11)
    by_x, by_y = (
        (tape.jet(xs + p, ys + q, 1) - tape.jet(xs - p, ys - q, 1)) / (2 * h)
        for p, q in np.eye(2) * h
    )
    wanted, defined = np.array([by_x[0], by_y[0], by_x[1], by_x[2], by_y[2]]), np.isfinite(found[0])
    size = abs(found[:, defined]).max(axis=0)
    assert (abs(found[1:] - wanted)[:, defined] <= 1e-6 * size).all()


def escapes(density):
    """How many sampled values lie outside their bounds, and the bounds' widths at a point."""
    rng, tape = np.random.default_rng(2), tape_of(checked_density(density))
    centres, along, across = rng.uniform(-2, 2, (3, 2000, 2)) @ [1, 1j]
    along, across = (v * 10 ** rng.uniform(-4, 0.3, 2000) for v in (along, across))
    bounds, count = intervals.enclose(tape, centres, along, across), 0
    for a, b in [*rng.uniform(-1, 1, (30, 2)), (1, 1), (1, -1), (-1, 1), (-1, -1)]:
        z = centres + a * along + b * across
        value = tape.jet(z.real, z.imag, 0)[0]
        inside = (bounds.low <= value) & (value <= bounds.high) & (abs(value) >= bounds.size)
        count += np.count_nonzero(np.where(np.isnan(value), bounds.roughness < np.inf, ~inside))
    at_points = intervals.enclose(tape, centres, np.array(0j))
    return count, (at_points.high - at_points.low) / (1 + abs(at_points.high))


@pytest.mark.parametrize("density", DENSITIES, ids=range(len(DENSITIES)))
def test_no_value_escapes_its_bounds_and_they_close_on_a_point(density):
    count, widths = escapes(density)
    assert count == 0
    assert not (widths > 1e-8).any()


def test_that_check_sees_bounds_that_are_too_tight(monkeypatch):
    true = intervals.enclose
    monkeypatch.setattr(intervals, "enclose", lambda tape, z, *sides: true(tape, z + 1e-4, *sides))
    assert escapes(DENSITIES[1])[0]


# Each is modest, though a part of it underflows or overflows somewhere in |x|, |y| ≤ 2.
OUT_OF_RANGE = [
    log(exp(-900 * x) + y**2 * exp(-800 * x)),
    log(2 * exp(900 * x) - exp(900 * x - y**2)),
    1 / log(1 + y**2 * exp(700 * x**2)),
    sqrt(exp(-800 * x**2) + y**2 * exp(-790 * x**2)) * exp(400 * x**2),
    Piecewise((1, (1 + y**2) * exp(-900 * x**2) > 0), (5, True)),
    Piecewise((1, -(1 + y**2) * exp(-900 * x**2) >= 0), (5, True)),
    sympy.atan(sympy.sinh(800 * x) / sympy.cosh(801 * y)),
    log(abs(x) ** 2000 + abs(y) ** 2000),
    log(sympy.erfc(40 * x)),
    log(sympy.sinh(800 * x**2)),
]


@pytest.mark.parametrize("density", OUT_OF_RANGE, ids=range(len(OUT_OF_RANGE)))
def test_bounds_hold_where_a_double_underflows_or_overflows(density):
    truth = sympy.lambdify((x, y), density, "mpmath")  # whose exponents have no limit
    centres = np.random.default_rng(3).uniform(-2, 2, (150, 2)) @ [1, 1j]
    values = np.array([float(truth(mpmath.mpf(z.real), mpmath.mpf(z.imag))) for z in centres])
    for size in (0, 1e-3):
        bounds = intervals.enclose(tape_of(checked_density(density)), centres, size, 1j * size)
        assert ((bounds.low <= values) & (values <= bounds.high)).all()
        assert (bounds.size <= abs(values)).all()


@pytest.mark.parametrize(
    "density",
    [
        log(exp(-900 * x) + 3 * exp(800 * y) + exp(700 * (x * y - 2))),
        log(1 + exp(2000 * (x - y))),
        log(sympy.cosh(900 * x + y)),
    ],
)
def test_a_soft_maximum_has_its_value_however_sharp_it_is(density):
    points = np.random.default_rng(4).uniform(-2, 2, (50, 2))
    points[::2] /= 1000
    found = tape_of(checked_density(density)).jet(*points.T, 2)
    forms = [density.diff(*by) if by else density for by in ([], [x], [y], [x, x], [x, y], [y, y])]
    truth = sympy.lambdify((x, y), forms, "mpmath")
    with mpmath.workdps(50):
        wanted = np.array([truth(*map(mpmath.mpf, point)) for point in points], dtype=float)
    assert found == pytest.approx(wanted.T, rel=1e-9, abs=1e-8)


def test_sinc_has_derivatives_at_zero():
    for density in (sympy.sinc(X), sin(X) / X + 0 * Y):
        found = tape_of(density).jet(np.zeros(1), np.zeros(1), 2)[:, 0]
        assert found == pytest.approx([1, 0, 0, -1 / 3, 0, 0])


@pytest.mark.parametrize("width", [1e-2, 1e-5, 1e-8])
@pytest.mark.parametrize("area", [1, 1e-7])
@pytest.mark.parametrize(
    ("shape", "integral"),
    [
        (lambda u: exp(-(u**2)), math.sqrt(math.pi)),
        (lambda u: 1 / (1 + u**2) ** 4, 5 * math.pi / 16),
        (lambda u: sympy.cosh(u) ** -2, 2),
        (lambda u: sympy.Max(0, 1 - abs(u)), 1),
        (lambda u: Piecewise((1, abs(u) < 1), (0, True)), 2),
    ],
)
def test_no_ridge_hides_on_a_slope(width, area, shape, integral):
    density = 2 + x + area / width * shape((x - 0.123) / width)
    ends = [(-1, 0), (1, 0)]
    gained = path_risk(Problem(*ends, density=density), ends) - 4
    assert gained == pytest.approx(area * integral, rel=1e-6, abs=4e-11)


@pytest.mark.parametrize(
    ("density", "message"),
    [
        (sympy.Sum(x**k, (k, 0, 10**6)), "at most 1,000"),
        (sympy.Integral(exp(-k * k * x), (k, 0, y)), "cannot be evaluated"),
        (1 + sympy.I * x, "not real"),
    ],
)
def test_what_cannot_be_evaluated_is_refused(density, message):
    with pytest.raises(ProblemError, match=message):
        path_risk(Problem((0, 1), (1, 1), density=density), [(0, 1), (1, 1)])


def plane_losses(density, size):
    """What the planes leave below the density, at points of random parallelograms of a size."""
    rng, tape = np.random.default_rng(3), tape_of(checked_density(density))
    centres, along, across = rng.uniform(-2, 2, (3, 3000, 2)) @ [1, 1j]
    _, level, a, b = intervals.planes_below(tape, centres, size * along, size * across)
    for s, t in [(-1, -1), (-1, 1), (1, -1), (1, 1), (0, 0), *rng.uniform(-1, 1, (10, 2))]:
        z = centres + size * (s * along + t * across)
        with np.errstate(invalid="ignore"):
            yield tape.jet(z.real, z.imag, 0)[0] - (level + a * s + b * t)


ONE_FUNCTION = [
    sign * function(x + y / 2)
    for sign in (1, -1)
    for function in (sin, sympy.cos, sympy.tanh, sympy.asin, sympy.erf, exp, log, sqrt)
] + [(x - y) ** 3, -((x - y) ** 4), (x - y) ** -2, x * y, -(x**2) * y, (x + y) * (y - 2 * x)]


@pytest.mark.parametrize("size", [2, 0.3, 0.01, 1e-7])
def test_no_value_is_below_its_plane(size):
    for density in DENSITIES + ONE_FUNCTION:
        assert not any((losses < 0).any() for losses in plane_losses(density, size)), density


@pytest.mark.parametrize("number", [1, 2, 4, 6, 7, 9, 10, 12])
def test_a_plane_loses_as_the_square_of_its_size(number):
    coarse, fine = (np.nanmedian([*plane_losses(DENSITIES[number], h)]) for h in (1e-3, 1e-4))
    assert coarse / fine == pytest.approx(100, rel=0.1)
