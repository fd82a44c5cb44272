import dataclasses
import math
import pickle
from itertools import repeat

import numpy as np
import pytest
import sympy

from variational import Problem, ProblemError, Radar, solve, solve_route, tradeoff

GOOD = {"start": (-1, 0), "end": (1, 0), "radars": [(0, 1)], "exponent": 2, "max_length": 3}
x, y, z = sympy.symbols("x y z")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_length": 1.9}, r"max_length 1.9 is shorter .* \(2.0\); use at least 2.0"),
        ({"max_length": -1}, "max_length -1.0 is shorter"),
        ({"max_length": math.nan}, "max_length is nan"),
        ({"max_length": "3"}, "max_length is '3'"),
        ({"start": (0, 1)}, r"start \(0.0, 1.0\) is on radars\[0\].*move the start"),
        ({"end": (0, 1)}, r"end .* is on radars\[0\]"),
        ({"start": (1, 2, 3)}, r"start is \(1, 2, 3\); give two numbers"),
        ({"start": 1}, "start is 1"),
        ({"start": "ab"}, "start is 'ab'"),
        ({"end": (math.inf, 0)}, "end x is inf"),
        ({"end": (1j, 0)}, "end x is 1j"),
        ({"start": (-1e308, 0), "end": (1e308, 0)}, "too far apart"),
        ({"radars": [(0, 1, -1)]}, r"radars\[0\]: sigma is -1; use 0"),
        ({"radars": [(0, 1), (0, math.nan)]}, r"radars\[1\]: y is nan"),
        ({"radars": [(0, 1, 1, 0)]}, r"radars\[0\]: exponent is 0"),
        ({"radars": [(0,)]}, r"radars\[0\] is \(0,\); give a Radar"),
        ({"radars": (0, 1)}, r"radars\[0\] is 0"),
        ({"radars": np.zeros((5, 5))}, r"radars\[0\]"),
        ({"radars": None}, "radars is None; give a list"),
        ({"radars": "field.csv"}, "radars is 'field.csv'"),
        ({"radars": repeat((0, 1))}, "more than the 100,000"),
        ({"exponent": 0}, "exponent is 0; use one above 0"),
        ({"exponent": -2}, "exponent is -2"),
        ({"exponent": 25}, "at most 24"),
        ({"exponent": True}, "exponent is True"),
        ({"density": "__import__('os')"}, "text is never evaluated"),
        ({"density": x + z}, "density depends on z"),
        ({"density": sympy.Function("f")(x)}, r"density depends on f\(x\)"),
        ({"density": sympy.I * x}, "is not real"),
    ],
)
def test_bad_input_names_the_field(change, message):
    with pytest.raises(ProblemError, match=message):
        Problem(**GOOD | change)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: solve("field.toml"), "give a Problem"),
        (lambda p: solve(p, tol=1e-15), "tol is 1e-15; use one from"),
        (lambda p: solve(p, tol=math.nan), "tol is nan"),
        (lambda p: tradeoff(p, 3), "give a list of limits"),
        (lambda p: tradeoff(p, [3, 1]), "max_length 1.0 is shorter"),
        (lambda p: solve_route(p, [1, 2]), r"vertices have shape \(2,\)"),
        (lambda p: solve_route(p, [(0, 1), (1, 0)]), "pass through a radar"),
        (lambda p: solve(p.replace(radars=[(0, 1e200)])), "chords from the start"),
        (lambda p: solve(p.replace(radars=[(0, 1e50)], exponent=8)), "range of a double"),
        (lambda p: solve(p.replace(radars=[(0, 0)], max_length=2)), "only the straight line"),
    ],
)
def test_bad_requests(call, message):
    with pytest.raises(ProblemError, match=message):
        call(Problem(**GOOD))


def test_radars_may_be_rows_or_objects_and_are_copied():
    table = np.array([[0.0, 1.0, 1.0]])
    problem = Problem(**GOOD | {"radars": table})
    table[0, 0] = 5
    assert problem == Problem(**GOOD) == Problem(**GOOD | {"radars": [Radar(0, 1, sigma=1)]})
    assert hash(problem) == hash(Problem(**GOOD))


def test_a_problem_is_immutable_even_after_pickling():
    problem = Problem(**GOOD)
    assert problem.radar_table.tolist() == [[0, 1, 1, 2]]
    for each in (problem, pickle.loads(pickle.dumps(problem))):
        with pytest.raises(dataclasses.FrozenInstanceError):
            each.max_length = 4
        with pytest.raises(ValueError, match="read-only"):
            each.radar_table[0, 0] = 1


def test_a_limit_that_rounding_put_below_the_chord_is_the_chord():
    problem = Problem((0.1, 0), (0.4, 0), max_length=0.3)
    assert problem.chord > 0.3
    assert problem.taut


def test_an_infinite_limit_is_no_limit():
    assert Problem(**GOOD | {"max_length": math.inf}).max_length is None
