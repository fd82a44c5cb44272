"""Verdicts on paths among shapes that are thin or touch, and on problems with no risk."""

import re
from pathlib import Path

import numpy as np
import pytest

from benchmarks.fields import moved
from validation import check_path
from validation.trespass import worst_trespass
from variational import Disc, Polygon, Problem
from variational.files import read_path

INPUTS = Path(__file__).parents[1] / "inputs"
A, B = (-2, 0), (2, 0)
UP, DOWN = (Polygon([(0, 0), (1, k), (-1, k)]) for k in (1, -1))
WALLS = {
    "tips": {"keep_out": [UP, DOWN]},
    "corners": {"keep_out": [Polygon.box(-1, 0, 0, 1), Polygon.box(0, -1, 1, 0)]},
    "a seam": {"keep_out": [Polygon.box(-1, 0, 1, 1), Polygon.box(-1, -1, 1, 0)]},
    "a tip on an edge": {"keep_out": [Polygon.box(-1, 0, 1, 1), DOWN]},
    "two discs": {"keep_out": [Disc(0, 0.5, 0.5), Disc(0, -0.5, 0.5)]},
    "a disc on an edge": {"keep_out": [Disc(0, 0.5, 0.5), Polygon.box(-1, -1, 1, 0)]},
    "a disc on a tip": {"keep_out": [Disc(0, 0.5, 0.5), DOWN]},
    "a fence": {"keep_out": [UP], "keep_in": [Polygon.box(-3, 0, 3, 3)]},
    "a thin wall": {"keep_out": [Polygon.box(0, -1, 1e-9, 1)]},
}


@pytest.mark.parametrize("rounding", [0, 1e-6, 1e-2])
@pytest.mark.parametrize(("factor", "shift"), [(1, 0), (0.6 + 0.8j, 0.1), (96 + 28j, 5e5 + 4e6j)])
@pytest.mark.parametrize("name", WALLS)
@pytest.mark.sweep
def test_no_path_passes_through_a_wall_however_thin(name, factor, shift, rounding):
    problem = moved(Problem(A, B, **WALLS[name]), factor, shift)

    def judged(*corners):
        z = np.array([-2, *corners, 2]) * factor + shift
        return worst_trespass(problem, np.c_[z.real, z.imag], rounding * abs(factor))

    for corners in ((), (0,), np.linspace(-1, 1, 41), (-1e-8, 0, 0, 1e-8)):
        deep = name == "a thin wall" and not rounding
        assert re.search("passes through a wall" + "|enters" * deep, str(judged(*corners)))
    assert judged(-1 + 1j, 1 + 1j) is None
    if name != "a seam":  # it may touch the place, if it turns back
        assert judged(0, -2, -1 + 1j, 1 + 1j) is None


@pytest.mark.parametrize("obstacle", [Disc(0, 4, 1), Polygon([(0, 5), (1, 3), (-1, 3)])])
def test_nor_between_an_obstacle_and_a_round_fence(obstacle):
    problem = Problem((-3, 4), (3, 4), keep_in=Disc(0, 0, 5), keep_out=obstacle)
    z = 5j * np.exp(1j * np.linspace(1, -1, 2001) * np.arctan2(3, 4))
    along = np.c_[z.real, z.imag]
    assert "where keep_in[0] and keep_out[0] touch" in str(worst_trespass(problem, along, 1e-5))
    assert worst_trespass(problem.replace(keep_in=Disc(0, 0, 5.001)), along * 1.0001, 0) is None


def test_any_gap_will_do():
    lifted = Polygon([(0, 1e-9), (1, 1), (-1, 1)])
    assert worst_trespass(Problem(A, B, keep_out=[lifted, DOWN]), np.array([A, B]), 1e-6) is None


def test_rounding_excuses_a_cut_across_the_end_of_a_thin_wall_and_no_more():
    problem = Problem(A, B, keep_out=Polygon.box(0, -1, 1e-6, 0.005))
    found = [worst_trespass(problem, np.array([A, B]), rounding) for rounding in (0.004, 0.006)]
    assert [each is None for each in found] == [False, True]


def test_the_verdict_names_the_place_and_the_shapes():
    problem = Problem.load(INPUTS / "touching-tips.toml")
    verdict = check_path(problem, read_path(INPUTS / "through-the-tips.csv"))
    assert (verdict.feasible, verdict.beats_optimum) == (False, False)
    assert "through a wall at (0, 0), where keep_out[0] and keep_out[1] touch" in verdict.reasons[0]


@pytest.mark.parametrize("radars", [(), [(0, 5, 0)]])
def test_with_no_risk_a_feasible_path_passes_and_is_told_what_was_not_judged(radars):
    problem = Problem((0, 0), (8, 0), radars, keep_out=Polygon([(4, 3), (3, -9), (5, -9)]))
    vertices = [(0, 0), (0, 3), (8, 3), (8, 0)]
    verdict = check_path(problem, vertices)
    assert (verdict.passed, verdict.excess) == (True, 0)
    text = " ".join(str(verdict).split())
    for words in ("No risk was judged", "40% longer than the shortest", "a density of 1"):
        assert words in text
    assert "excess 0" not in text
    assert check_path(problem.replace(density=1), vertices).excess == pytest.approx(0.4)
    assert not check_path(problem, [(0, 0), (8, 0)]).passed
