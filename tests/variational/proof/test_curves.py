"""Which curves the proof takes for feasible paths, and the risk that it measures on them."""

import math
from dataclasses import replace

import numpy as np
import pytest
import sympy

from tests.variational.proof.truth import FLAT, A, B, arc, cost, polyline, proof_of
from variational import Disc, Polygon, Problem
from variational.field.curve import Curve

TIPS = [Polygon([(0, 0), (0.3, k), (-0.3, k)]) for k in (1, -1)]


def ceiling(problem, curve):
    """The canonical ceiling that one curve gives."""
    proof = proof_of(problem)
    assert proof.offer(curve) == (proof.ceiling < math.inf)
    return proof.ceiling


def test_the_ceiling_is_just_above_the_risk():
    problem, x = Problem(A, B, [(0, 0)]), sympy.Symbol("x")
    unit = proof_of(problem).field.frame.risk_unit
    assert 1 < ceiling(problem, arc(0, 1, math.pi, 0)) * unit / math.pi < 1.001
    ridge = problem.replace(density=1e4 * sympy.exp(-((1e4 * (x - 0.123)) ** 2)))
    for each in (problem, ridge):
        for curve in (polyline(0.01j), polyline(1j, pieces=9)):
            assert 1 < ceiling(each, curve) / cost(each, curve) < 1.001


@pytest.mark.parametrize(("over", "taken"), [(-1e-9, True), (1e-9, False)])
def test_a_curve_must_be_within_the_limit(over, taken):
    problem = Problem(A, B, FLAT, max_length=2 * math.sqrt(2) - over)
    assert (ceiling(problem, polyline(1j)) < math.inf) == taken


def test_it_must_lead_from_the_start_to_the_end():
    whole = polyline(1j, pieces=4)
    short = Curve.polyline(whole.nodes[:-1])
    gapped = Curve.joined([Curve.polyline(whole.nodes[:3]), Curve.polyline(whole.nodes[5:])], ())
    lost = replace(whole, coefficients=whole.coefficients * np.nan)
    assert [ceiling(Problem(A, B, FLAT), c) for c in (short, gapped, lost)] == [math.inf] * 3


def test_a_bent_piece_that_may_hide_a_radar_is_not_measured():
    problem = Problem(A, B, [(0.3, 0.96)])
    assert ceiling(problem, arc(0, 1, math.pi, 0, pieces=8)) == math.inf


@pytest.mark.parametrize(
    ("shapes", "curve", "taken"),
    [
        (TIPS, polyline(), False),
        (TIPS, polyline(0), False),
        (TIPS, polyline(-0.3 + 1j, 0.3 + 1j), True),
        (TIPS, polyline(0, -0.3 + 1j, 0.3 + 1j), True),  # it touches the tips, and turns back
        ([Polygon.box(-0.5, 0, 0, 1), Polygon.box(0, -1, 0.5, 0)], polyline(), False),
        ([Polygon.box(-0.5, 0, 0.5, 1), Polygon.box(-0.5, -1, 0.5, 0)], polyline(), False),
        ([Disc(0, 1, 1), Disc(0, -1, 1)], polyline(), False),
        ([Polygon.box(0, -1, 1e-9, 1)], polyline(), False),
        ([Polygon.box(0, -1, 1e-9, 1)], polyline(1j, 1e-9 + 1j), True),
        ([Polygon.box(-0.5, 0, 0.5, 1)], polyline(), True),
        ([Polygon.box(-0.5, -0.01, 0.5, 1)], polyline(), False),
        ([Polygon.box(-0.5, -0.01, 0.5, 1)], polyline(pieces=2000), False),
        ([Disc(0, 0, 1)], arc(0, 1, math.pi, 0, pieces=20), True),
        ([Disc(0, 0.01, 0.999)], arc(0, 1, math.pi, 0), False),
        ([Disc(0.1, 0, 1e-6)], polyline(), False),
    ],
)
def test_it_must_keep_to_the_region(shapes, curve, taken):
    assert (ceiling(Problem(A, B, FLAT, keep_out=shapes), curve) < math.inf) == taken
