"""The tree code and the generated equations, against plain sums and the derivation."""

import pickle

import numpy as np
import pytest
import sympy

from variational.field import generated
from variational.field._kernels import Sums
from variational.symbolic import core, generate


def crowd(seed):
    """Even or in clusters at several scales, with one exponent or many."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(-1, 1, (900, 2))
    if seed % 2:
        centres = rng.integers(9, size=900)
        places = places[centres] + places * 10.0 ** -rng.integers(0, 5, 9)[centres, None]
    exponents = rng.choice([0.3, 1, 2, 3.3, 4, 12], 900 if seed % 3 == 0 else 1) * np.ones(900)
    return rng, np.column_stack([places, 10 ** rng.uniform(-3, 3, 900), exponents])


def offsets(points, radars):
    return np.moveaxis(points[:, None] - radars[:, :2], -1, 0)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.sweep
def test_the_tree_keeps_eight_digits_anywhere(seed):
    rng, radars = crowd(seed)
    beside = radars[:300, :2] + rng.normal(size=(300, 2)) * 10 ** rng.uniform(-7, 0, (300, 1))
    points, sums = np.vstack([beside, rng.uniform(-6, 6, (200, 2))]), Sums(radars)
    value, *gradient = generated.radar_term(*offsets(points, radars), *radars[:, 2:].T)
    assert sums.crowded
    assert sums.jet(points, 0, True)[0] == pytest.approx(value.sum(axis=1), rel=1e-13, abs=0)
    jet = sums.jet(points, 1, False)
    assert jet[0] == pytest.approx(value.sum(axis=1), rel=1e-8, abs=0)
    assert np.all(abs(jet[1:] - np.sum(gradient, axis=2)) < 1e-5 * np.hypot(*gradient).sum(axis=1))
    assert sums.nearest(points) == pytest.approx(np.hypot(*offsets(points, radars)).min(axis=1))
    # The patches are made as they are asked for, which must not show in the result.
    other = pickle.loads(pickle.dumps(sums))
    assert (other.jet(points[::-1].copy(), 1, False)[:, ::-1] == jet).all()


@pytest.mark.parametrize("count", [5, 900])
def test_second_derivatives_are_those_of_the_derivations_term(count):
    rng, radars = crowd(2)
    radars, points, term = radars[:count], rng.uniform(-1, 1, (40, 2)), core.radar_term()
    pairs = (term.dx, term.dx), (term.dx, term.dy), (term.dy, term.dy)
    arguments = term.dx, term.dy, term.sigma, term.n
    second = sympy.lambdify(arguments, [term.expr.diff(*pair) for pair in pairs])
    truth = np.array(second(*offsets(points, radars), *radars[:, 2:].T))
    error = Sums(radars).jet(points, 2, False)[3:] - truth.sum(axis=2)
    assert np.all(abs(error) < (1e-12 if count == 5 else 1e-4) * abs(truth).sum(axis=(0, 2)))


@pytest.mark.parametrize("name", generate.formulas())
def test_the_generated_code_is_current(name):
    arguments, values, _ = generate.formulas()[name]
    numbers = np.random.default_rng(0).uniform(0.1, 0.9, len(arguments))
    truth = [float(value.subs(dict(zip(arguments, numbers, strict=True)))) for value in values]
    assert getattr(generated, name)(*numbers) == pytest.approx(truth, rel=1e-12)
    fresh = {}
    exec(generate.source(), fresh)
    assert fresh[name](*numbers) == pytest.approx(truth, rel=1e-12)
