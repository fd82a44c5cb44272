import math

import numpy as np
import pytest

from discrete import Grid, Infeasible
from tests.reference import problem_of, rows
from variational import Problem, ProblemError, fitted_grid, path_risk, solve, solve_discrete

REPORT = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)


@pytest.mark.parametrize(
    ("cells", "risk", "length"),
    [(42, 3.3597973724, 3.1959611632), (84, 3.3571981873, 3.1988024253)],
)
def test_the_reports_grids(cells, risk, length):
    rough = solve_discrete(REPORT, Grid((-0.3, 0.05), 2.1 / cells, (cells, cells)))
    assert (rough.risk, rough.length) == pytest.approx((risk, length), abs=1e-9)
    assert path_risk(REPORT, rough.vertices) == pytest.approx(rough.risk, rel=1e-13)


@pytest.mark.parametrize("limit", [2, 2.001, 3.2, 1e9, None])
def test_the_fitted_grid_is_within_one_percent_at_any_limit(limit):
    problem = REPORT.replace(max_length=limit)
    rough = solve_discrete(problem)
    assert -1e-12 < rough.risk / solve(problem).risk - 1 < 0.01
    assert rough.length <= (limit or math.inf) * (1 + 1e-14)
    assert rough.vertices[[0, -1]].tolist() == [list(problem.start), list(problem.end)]


def test_the_fitted_grid_converges():
    problem = problem_of(rows("benchmark")[1])
    grids = [fitted_grid(problem, cells=16 * k, reach=2 * k) for k in (1, 2, 4)]
    errors = [solve_discrete(problem, grid).risk / 52.106869079 - 1 for grid in grids]
    assert np.polyfit(np.log([1, 2, 4]), np.log(errors), 1)[0] < -1.3


@pytest.mark.parametrize("problem", [Problem((0, 0), (3, 4)), Problem((3, 4), (3, 4), [(0, 0)])])
def test_nothing_to_search(problem):
    rough = solve_discrete(problem)
    assert (rough.risk, rough.length) == pytest.approx((0, problem.chord))


def test_grids_that_cannot_serve():
    with pytest.raises(ProblemError, match="must be nodes of the grid"):
        solve_discrete(REPORT, Grid((0, 0), 0.1, (20, 20)))
    with pytest.raises(ProblemError, match="fit another"):
        solve_discrete(REPORT, fitted_grid(REPORT.replace(end=(1, 1))))
    with pytest.raises(ProblemError, match="grid is 42"):
        solve_discrete(REPORT, 42)
    with pytest.raises(ProblemError, match="arcs allowed"):
        fitted_grid(REPORT, cells=50_000)
    with pytest.raises(Infeasible, match="a longer reach"):
        solve_discrete(Problem((0, 0), (3, 1), max_length=3.17), Grid((0, 0), 1, (3, 1)))
