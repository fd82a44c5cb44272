"""A density as text: what it means, what is refused, and that stored ones open again."""

import json
import math
import pickle
import time

import pytest
import sympy
from click.testing import CliRunner
from sympy import Abs, Max, Piecewise, Rational, exp, sqrt

from tests.reference import rows
from variational import Problem, ProblemError, solve
from variational.cli import main
from variational.density.expression import X, Y
from variational.density.text import parsed, written
from variational.field.risk import values_at
from variational.files import write_trajectory

A, B = (-1, 1), (1, 1)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("1/sqrt(-2*9.81*y)", 1 / sqrt(-2 * 9.81 * Y)),
        ("1 + x^2/2", 1 + X**2 / 2),
        ("-x^2 + 2^-y^2", -(X**2) + 2 ** -(Y**2)),
        ("2^3^2", 512),
        ("1/3*x - -y/-2", X / 3 - Y / 2),
        ("x - y - 1", X - Y - 1),
        ("x/y/2", X / (2 * Y)),
        (" π·x − 2\n + e", sympy.pi * X - 2 + sympy.E),
        ("max(abs(x), y, 1)", Max(Abs(X), Y, 1)),
        ("hypot(x, y)", sqrt(X**2 + Y**2)),
        (
            "2 if 0 < x <= 1 or not y > 0 else 1",
            Piecewise((2, (X > 0) & (X <= 1) | (Y <= 0)), (1, True)),
        ),
        ("Sum(x^k/k, (k, 1, 3))", X + X**2 / 2 + X**3 / 3),
        ("Sum(x*i + j, (i, 1, j), (j, 1, 2))", 4 * X + 5),
        ("10^(-(x - 500000)/100)", 10 ** (5000 - X / 100)),
    ],
)
def test_text_means_what_sympy_would_build(text, meaning):
    assert parsed(text) == meaning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 + 2x", r"character 5 \('2x'\).*write a product as 2\*x"),
        ("x^2 + sqr(y)", "character 7 .*did you mean sqrt"),
        ("x^2 + (y", "character 7 .*never closed"),
        ("x +", "at its end"),
        ("", "at its end"),
        ("x + z", "character 5 .*'z' is unknown"),
        ("x # y", "character 3"),
        ("1 + x.real", "character 5 .*not part of a formula"),
        ("open('f', 'w')", "never evaluated"),
        ("exec(x)", "'exec' is unknown"),
        ("(x for x in y)", "not part of a formula"),
        ("sqrt(x=1)", "not part of a formula"),
        ("1 + (x > 0)", "a condition is no number"),
        ("1 if x else 2", "a condition is needed"),
        ("y + 1/0", "character 5 .*no real value"),
        ("sqrt(-1)*x", "no real value"),
        ("sin(x, y)", "do not fit"),
        ("max()", "from 1 to 100 arguments"),
        ("2j", "not part of a formula"),
        ("Sum(k, (k, 3, 1))", "range is empty"),
        ("Sum(k, (k, 1, x))", "whole numbers"),
    ],
)
def test_a_mistake_has_its_place(text, message):
    with pytest.raises(
        ProblemError, match=f"^density has a mistake at .*{message.removeprefix('at ')}"
    ):
        Problem(A, B, density=text)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9**9",
        "(2*x)^(10^9)",
        "2^(x + 10^9)",
        "exp(10^9*log(2))",
        "exp(exp(exp(100)))",
        "factorial(10^9)",
        "1e999",
        "Sum(Sum(Sum(x*i*j*k, (i, 1, 999)), (j, 1, 999)), (k, 1, 999))",
        "Sum(x*i*j, (i, 1, 900), (j, 1, 900))",
        "Sum(x, (i, 1, 10^100))",
        pytest.param("1" * 5000, id="digits"),
        pytest.param("x+" * 40_000 + "x", id="terms"),
        pytest.param("x+" * 10**6 + "x", id="length"),
        pytest.param("-" * 50_000 + "x", id="signs"),
        pytest.param("(" * 300 + "x" + ")" * 300, id="brackets"),
        pytest.param("sin(" * 30 + "x" + ")" * 30, id="calls"),
    ],
)
def test_what_is_past_a_cap_is_refused_at_once(text):
    began = time.process_time()
    with pytest.raises(ProblemError, match=r"^density has"):
        Problem(A, B, density=text)
    assert time.process_time() - began < 2


DENSITIES = [
    *(
        pytest.param(sympy.sympify(row["density"]), id=row["name"])
        for name in ("densities", "corners", "claims")
        for row in rows(name)
        if row.get("density")
    ),
    2 + sympy.besselj(0, X) * sympy.Heaviside(Y) + sympy.Mod(X, 2) + sympy.atan2(Y, X) ** 2,
    Piecewise(
        (sympy.oo, sympy.Eq(X, 5)), (exp(-Y / 3.0), ~(X > 0) | (Y < 0)), (Rational(1, 3), True)
    ),
    -(X + 1) * (Y - 7) / (2 * (X**2 + 1) * (Y**2 + 0.1 + 0.2)) + 9,
]


@pytest.mark.parametrize("density", DENSITIES)
def test_a_density_is_read_back_from_our_text_and_from_that_of_earlier_releases(density):
    problem = Problem(A, B, density=density)
    again = Problem(A, B, density=written(problem.density))
    assert again == problem == pickle.loads(pickle.dumps(again))
    earlier = Problem(A, B, density=str(problem.density))  # with 15 digits
    places = [0.31, -0.77, 1.9], [0.83, -0.41, 1.21]
    expected = pytest.approx(values_at(problem, *places), rel=1e-9, nan_ok=True)
    assert values_at(earlier, *places) == expected


def test_text_goes_through_files_flags_and_batches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    problem, truth = Problem(A, B, density=1 / Y), pytest.approx(math.acosh(3), rel=1e-8)
    (tmp_path / "p.toml").write_text('start = [-1, 1]\nend = [1, 1]\ndensity = "y^-1"')
    (tmp_path / "b").write_text(json.dumps({"start": A, "end": B, "density": "1/y"}))
    assert Problem.load("p.toml") == problem
    for command in ("solve --start -1,1 --end 1,1 --density 1/y --json", "batch b -j 1"):
        assert json.loads(CliRunner().invoke(main, f"{command} --effort 0").stdout)["risk"] == truth
    shown = CliRunner().invoke(main, "validate p.toml --density 2/y --effort 0 --json")
    assert (shown.exit_code, f"{2 * math.acosh(3):.8f}"[:-1] in shown.stdout) == (0, True)
    write_trajectory("t.json", solve(problem, effort=0))
    assert Problem.load("t.json") == problem
