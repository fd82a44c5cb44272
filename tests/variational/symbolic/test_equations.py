"""System (9) and the solver's heading equation, against independent calculations."""

import pickle
import subprocess
import sys
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from sympy.calculus.euler import euler_equations

from variational import ProblemError, derive
from variational.symbolic import core

A, B, SIGMA = (
    sympy.IndexedBase("a", real=True),
    sympy.IndexedBase("b", real=True),
    sympy.IndexedBase("sigma", positive=True),
)
X, Y = sympy.symbols("x y")


derived = cache(derive)


def radar_sum(derivation, count):
    x, y, n = derivation.x, derivation.y, derivation.exponent
    terms = (
        SIGMA[i] * ((x - A[i]) ** 2 + (y - B[i]) ** 2) ** (-n / 2) for i in range(1, count + 1)
    )
    return sympy.Add(*terms)


def assert_is_isoperimetric(derivation, density):
    """Compare with the Euler equations of (L + λ)|r′| on a curve of unit speed, exactly."""
    x, y, s = derivation.x, derivation.y, derivation.s
    speed = sympy.sqrt(x.diff(s) ** 2 + y.diff(s) ** 2)
    theirs = euler_equations((density + derivation.multiplier) * speed, [x, y], s)
    u, v, turn = sympy.symbols("u v turn")
    # At unit speed the acceleration is normal to the velocity.
    motion = {x.diff(s): u, y.diff(s): v, x.diff(s, 2): -turn * v, y.diff(s, 2): turn * u}
    for ours, other in zip(derivation.equations, theirs, strict=True):
        gap = (ours.lhs - ours.rhs - other.lhs).xreplace({speed**2: 1}).xreplace(motion)
        assert sympy.expand(gap.xreplace(hidden_powers(gap))) == 0


def hidden_powers(expr):
    """A symbol for each distance, so that expanding leaves the brackets alone."""
    squares = {power.base for power in expr.atoms(sympy.Pow) if power.base.has(A)}
    squares = {square for square in squares if square.has(B)}
    return {square: sympy.Dummy(positive=True) for square in squares}


@pytest.mark.parametrize("exponent", [2, 4, Fraction(5, 2), None])
@pytest.mark.parametrize("count", [1, 2, 5])
@pytest.mark.long
def test_system_is_that_of_the_isoperimetric_lagrangian(count, exponent):
    derivation = derived(count, exponent)
    assert_is_isoperimetric(derivation, radar_sum(derivation, count))

    general = derived(None, exponent)
    for ours, summed in zip(derivation.equations, general.equations, strict=True):
        assert summed.has(sympy.Sum)
        expanded = summed.lhs.xreplace({general.radars: count}).replace(
            sympy.Sum, lambda term, span: sympy.Sum(term, span).doit(deep=False)
        )
        gap = expanded - ours.lhs
        assert sympy.expand(gap.xreplace(hidden_powers(gap))) == 0
        assert summed.rhs == ours.rhs


@pytest.mark.parametrize(("count", "density"), [(0, 1 / Y), (2, sympy.exp(-X * Y) + 0.5)])
@pytest.mark.sweep
def test_a_density_is_added_to_the_radars(count, density):
    derivation = derive(count, 2, density=density)
    own = sympy.nsimplify(density).subs({X: derivation.x, Y: derivation.y})
    assert radar_sum(derivation, count) + own == derivation.L
    assert_is_isoperimetric(derivation, derivation.L)
    assert derivation.steps[-1].name == "own-density"


T = sympy.Symbol("t", positive=True)


@pytest.mark.parametrize(
    ("density", "height", "heading", "speed"),
    [
        (1 / Y, 3 * sympy.sin(T), T + sympy.pi / 2, 3),  # the half-plane: (3 cos t, 3 sin t)
        (Y**-0.5, 2 * sympy.sin(T) ** 2, sympy.pi / 2 - T, 4 * sympy.sin(T)),  # the cycloid
    ],
)
def test_the_classic_curves_solve_their_heading_equations(density, height, heading, speed):
    derivation = derive(0, density=density)
    turn = derivation.step("heading").equations[2].rhs.subs(core.L, derivation.L).doit()
    along = turn.xreplace({core.y: height, core.theta: heading, core.multiplier: 0})
    for t in (0.3, 1.2, 2.5):
        assert float((along * speed).subs(T, t)) == pytest.approx(float(heading.diff(T)))


def test_a_modulus_in_a_density_is_differentiated_as_real():
    derivation = derive(0, density=1 + sympy.Abs(Y) ** 3)
    slope = derivation.step("written-out").equations[1].rhs
    assert slope.xreplace({derivation.y: sympy.Integer(-2)}) == -12


def test_an_empty_field_keeps_both_equations():
    derivation = derive(0)
    for equation, q in zip(derivation.equations, (derivation.x, derivation.y), strict=True):
        assert equation.args == (0, derivation.multiplier * q.diff(derivation.s, 2))


def test_the_solver_integrates_the_equation_that_is_shown():
    rate = core.heading_rate()
    expected = rate.L_y * sympy.cos(rate.theta) - rate.L_x * sympy.sin(rate.theta)
    assert sympy.cancel(rate.expr - expected / (rate.L + rate.multiplier)) == 0
    names = {core.L.diff(core.x): rate.L_x, core.L.diff(core.y): rate.L_y, core.L: rate.L}
    names |= {core.theta: rate.theta, core.multiplier: rate.multiplier}
    assert derive().step("heading").equations[2].rhs.xreplace(names) == rate.expr


def test_the_equations_follow_the_constraint(monkeypatch):
    """They are computed: at twice the speed, the multiplier function is another."""
    x, y, s = core.x, core.y, core.s
    monkeypatch.setattr(core, "speed_constraint", lambda: x.diff(s) ** 2 + y.diff(s) ** 2 - 4)
    fixed = derive().step("first-integral").equations[1]
    assert sympy.expand(4 * fixed.rhs) == core.L + core.multiplier


def test_the_solver_does_not_pay_for_the_steps():
    code = (
        "import sys; from variational.symbolic import core; core.heading_rate(); core.radar_term();"
        "print([name for name in sys.modules if name.startswith('variational.symbolic.')])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "['variational.symbolic.core']"


def by_name(expr, **values):
    return expr.xreplace({symbol: values[symbol.name] for symbol in expr.atoms(sympy.Symbol)})


@pytest.mark.parametrize("branch", ["inner", "crossing", "outer"])
@pytest.mark.sweep
def test_the_branches_evaluate_to_solutions(branch):
    """By mpmath's Jacobi functions and a finite difference, with no symbolic derivative."""
    solution, price = derived(1, 2).step(branch).equations[:2]
    a, modulus, phase, step = map(sympy.Rational, ("0.9", "0.7", "0.4", "1e-12"))
    values = {"a": a, "kappa": modulus, "k": modulus, "C": phase}
    below, at, above = (
        by_name(solution.rhs, Psi=phase + shift, **values).evalf(40) for shift in (-step, 0, step)
    )
    expected = (1 + by_name(price.rhs, **values) * at**2) ** 2 / a**2 - at**2
    assert abs(((above - below) / (2 * step)) ** 2 / expected - 1) < 1e-20
    assert mpmath.mp.dps == 15


def test_the_inner_branch_passes_through_the_reports_ends():
    solution, price = derived(1, 2).step("inner").equations[:2]
    values = {"a": sympy.Float(0.941362), "kappa": sympy.Float(0.7378), "C": sympy.Float(2.2380)}
    assert float(by_name(price.rhs, **values)) == pytest.approx(0.2164972, rel=1e-5)
    for x, y in [(-0.25, 0.25), (1.75, 0.25)]:
        radius = by_name(solution.rhs, Psi=sympy.Float(np.arctan2(y, x)), **values)
        assert float(radius) == pytest.approx(np.hypot(x, y), abs=2e-4)


@pytest.mark.parametrize(
    ("given", "exact"),
    [(2.0, 2), (2.5, "5/2"), (1 / 3, "1/3"), (np.int64(4), 4), (sympy.pi, sympy.pi)],
)
@pytest.mark.sweep
def test_exponents_become_exact(given, exact):
    assert derive(3, given).exponent == sympy.sympify(exact)


@pytest.mark.long
def test_symbols_of_the_users_own_are_kept():
    count, power = sympy.symbols("M p")
    derivation = derive(count, power)
    assert {count, power} <= derivation.equations[0].free_symbols
    assert derivation.verify()


def test_a_derivation_pickles():
    derivation = derive(3, 2)
    assert pickle.loads(pickle.dumps(derivation)).text() == derivation.text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"radars": -1}, "radars is -1; give a whole number"),
        ({"radars": 10**9}, "leave it symbolic"),
        ({"radars": 2.5}, "whole number"),
        ({"radars": True}, "whole number"),
        ({"radars": "N"}, "whole number"),
        ({"exponent": 0}, "above 0"),
        ({"exponent": float("nan")}, "finite real number"),
        ({"exponent": "1+1"}, "finite real number"),
        ({"exponent": sympy.Symbol("p") + 1}, "finite real number"),
        ({"exponent": sympy.Symbol("x")}, "uses for something else"),
        ({"exponent": sympy.Symbol("a_1")}, "uses for something else"),
        ({"exponent": sympy.Symbol(r"\relax")}, "Latin letters"),
        ({"exponent": sympy.Symbol("p", negative=True)}, "not positive"),
        ({"exponent": sympy.Symbol("N")}, "two names"),
        ({"density": "open('f')"}, "never evaluated"),
        ({"density": sympy.Symbol("mu")}, "density has the symbol mu, which the derivation uses"),
        ({"density": sympy.Function("a}b")(Y)}, "name it with Latin letters"),
    ],
)
def test_bad_arguments_are_explained(arguments, message):
    with pytest.raises(ProblemError, match=message):
        derive(**arguments)


def test_an_unknown_step_lists_the_known_ones():
    with pytest.raises(ProblemError, match="choose from density, functional"):
        derive().step("inner")


def test_the_first_integral_is_shown_where_a_coordinate_is_absent():
    n = sympy.Function("n")
    derivation = derive(0, density=n(Y))
    (snell,) = derivation.step("conserved").equations
    (theta,) = snell.atoms(sympy.cos)
    assert snell.lhs == (n(derivation.y) + derivation.multiplier) * theta
    assert "(n(y) + λ) cos θ = p_x" in derivation.text()
    assert_is_isoperimetric(derivation, n(derivation.y))
    for radars, density in ((0, n(X, Y)), (1, n(Y))):
        assert "conserved" not in [step.name for step in derive(radars, 2, density=density).steps]
