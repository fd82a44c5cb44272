"""Points, paths and radars as users hold them in Python. Names win over positions."""

from collections import namedtuple
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import shapely

from validation import check_path
from variational import (
    InputWarning,
    Problem,
    ProblemError,
    Radar,
    path_risk,
    solve,
    solve_discrete,
    solve_exact,
    solve_route,
)
from variational.tables import polyline

ENDS = (-1, 0), (1, 0)
PROBLEM = Problem(*ENDS, [(0.1, -0.2)], max_length=3)
LINE = [[-1, 0], [-0.6, 0.7], [0, 0.9], [0.5, 0.6], [1, 0]]
FRAME = pd.DataFrame(LINE, columns=["x", "y"], index=[5, 6, 7, 8, 9])[["y", "x"]]

FORMS = {
    "frame": lambda f: f,
    "frame with more": lambda f: f.assign(name="a", id=7),
    "other spellings": lambda f: f.rename(columns={"x": "POINT_X", "y": "POINT_Y"}),
    "itertuples": lambda f: f.itertuples(),
    "itertuples, no index": lambda f: f.itertuples(index=False),
    "iterrows": lambda f: (row for _, row in f.iterrows()),
    "structured array": lambda f: f.to_records(),
    "its rows": lambda f: list(f.to_records()),
    "lists by name": lambda f: f.to_dict("list"),
    "series by name": lambda f: f.to_dict("series"),
    "mappings by name": lambda f: f.to_dict(),
    "records": lambda f: f.to_dict("records"),
    "objects": lambda f: [SimpleNamespace(**row) for row in f.to_dict("records")],
    "named series": lambda f: tuple(f[name] for name in f),
    "named tuple of columns": lambda f: namedtuple("Table", list(f))(*f.to_numpy().T),
}


@pytest.mark.parametrize("form", FORMS)
def test_names_win(form):
    assert polyline(FORMS[form](FRAME)).tolist() == LINE
    table = FRAME.assign(sigma=2.5)[["sigma", "y", "x"]] + 3
    radars = tuple(Radar(x + 3, y + 3, 5.5) for x, y in LINE)
    assert Problem(*ENDS, FORMS[form](table)).radars == radars


@pytest.mark.parametrize(
    "form",
    [
        lambda xs, ys: (xs, ys),
        lambda xs, ys: [list(xs), list(ys)],
        lambda xs, ys: np.array([xs, ys]),
        zip,
        lambda xs, ys: pd.DataFrame(np.c_[xs, ys]),
        lambda xs, ys: pd.DataFrame(np.c_[xs, ys]).itertuples(),
        lambda xs, ys: shapely.points(xs, ys),
    ],
)
def test_without_names_the_shape_decides(form):
    assert polyline(form(*np.array(LINE).T)).tolist() == LINE
    assert Problem((5, 5), (6, 6), form(*np.array(LINE).T)).radars == tuple(Radar(*p) for p in LINE)


def test_every_entry_point_takes_them():
    risk = path_risk(PROBLEM, LINE)
    for path in (FRAME, shapely.LineString(LINE), shapely.LineString(LINE).coords):
        assert path_risk(PROBLEM, path) == check_path(PROBLEM, path).risk == risk
        assert solve_route(PROBLEM, path).risk == pytest.approx(solve(PROBLEM).risk)


@pytest.mark.parametrize("solver", [solve, solve_exact, solve_discrete])
def test_our_own_results_are_paths(solver):
    path = solver(PROBLEM)
    verdict = check_path(PROBLEM, path, tolerance=0.05)
    assert verdict.passed
    assert verdict.risk == pytest.approx(float(path.risk), rel=1e-5)
    assert path_risk(PROBLEM, verdict) == verdict.risk


def test_a_trajectory_keeps_its_risk_close_by_a_radar():
    problem = Problem(*ENDS, [(-1 + 1e-5, 1e-6)], max_length=2.5)
    best = solve(problem)
    assert path_risk(problem, best) == pytest.approx(best.risk, rel=1e-4)


@pytest.mark.parametrize(
    "start",
    [
        {"y": 2, "x": 1},
        namedtuple("P", "y x")(2, 1),
        pd.Series({"y": 2, "x": 1}),
        shapely.Point(1, 2),
    ],
)
def test_an_end_goes_by_its_names(start):
    assert Problem(start, (0, 0)).start == (1, 2)


def test_a_missing_exponent_is_the_problems_and_sigma_is_one():
    table = pd.DataFrame({"exponent": [4, None], "x": [0, 1], "y": [1, 1]})
    assert Problem(*ENDS, table).radars == (Radar(0, 1, 1, 4), Radar(1, 1))


@pytest.mark.parametrize("names", [["a", "b"], ["lon", "lat"]])
def test_unknown_names_are_taken_in_order_with_a_warning(names):
    with pytest.warns(InputWarning, match="taken in order"):
        assert polyline(pd.DataFrame(LINE, columns=names)).tolist() == LINE


@pytest.mark.parametrize("names", ["x y sigma k", "x y power n", "a b c d"])
def test_a_named_tuple_in_the_usual_order_keeps_its_meaning(names):
    with pytest.warns(InputWarning, match="taken in order"):
        assert Problem(*ENDS, [namedtuple("R", names)(1, 2, 3, 4)]).radars == (Radar(1, 2, 3, 4),)


def test_a_few_arrays_may_be_radars_or_columns():
    with pytest.warns(InputWarning, match="each of the 2 arrays was taken for a radar"):
        assert Problem(*ENDS, (np.ones(3), np.ones(3))).radars == (Radar(1, 1),) * 2


@pytest.mark.parametrize(
    ("vertices", "message"),
    [
        (pd.DataFrame(LINE, columns=["lat", "lon"]), "planar"),
        (pd.DataFrame(LINE, columns=["y", "b"]), "does not name both x and y"),
        (pd.DataFrame(LINE, columns=["x", "x"]), "share a name"),
        (pd.DataFrame(LINE, columns=["x_km", "y_m"])[["y_m", "x_km"]], "different units"),
        ({"x": [0, 1, 2], "y": [0, 1]}, "x has 3 values and y has 2"),
        (np.ma.masked_equal(LINE, 0.9), r"vertices\[2\]"),
        (shapely.box(0, 0, 1, 1), "give one LineString"),
        ({(0, 0), (1, 1)}, "give at least two rows"),
    ],
)
def test_what_is_unclear_is_refused(vertices, message):
    with pytest.raises(ProblemError, match=message):
        polyline(vertices)
