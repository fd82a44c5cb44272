"""Trajectories written as CSV and JSON, and read back."""

import json
from pathlib import Path

import numpy as np
import pytest

from variational import Problem, ProblemError, solve
from variational.files import read_path, write_trajectory

STORED = Path(__file__).parent / "trajectory-v1.json"
REPORT = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)


@pytest.fixture(scope="module")
def circle():
    return solve(REPORT.replace(max_length=None))


@pytest.mark.parametrize("name", ["path.csv", "path.JSON"])
def test_a_trajectory_reads_back_as_the_same_points(tmp_path, circle, name):
    write_trajectory(tmp_path / name, circle, points=50)
    assert np.array_equal(read_path(tmp_path / name), circle.points(50))


def test_the_columns_are_those_of_the_reports_circle(tmp_path, circle):
    write_trajectory(tmp_path / "path.csv", circle, points=9)
    table = np.genfromtxt(tmp_path / "path.csv", delimiter=",", names=True)
    assert table.dtype.names == ("s", "x", "y", "heading", "curvature", "risk_so_far")
    s, x, y, heading, curvature, risk = (table[name] for name in table.dtype.names)
    # The circle through both ends and the radar has its centre at (0.75, 1) and radius 1.25.
    assert np.hypot(x - 0.75, y - 1) == pytest.approx(1.25, abs=1e-5)
    assert curvature == pytest.approx(-0.8, abs=1e-4)
    assert heading - heading[0] == pytest.approx(-0.8 * s, abs=1e-4)
    assert risk == pytest.approx(abs(1 / (x + 1j * y) - 1 / (-0.25 + 0.25j)), abs=1e-5)


def test_version_1_stays_readable_and_is_what_is_written(tmp_path):
    assert Problem.load(STORED) == REPORT
    assert read_path(STORED)[[0, -1]].tolist() == [[-0.25, 0.25], [1.75, 0.25]]
    write_trajectory(tmp_path / "now.json", solve(REPORT), points=5)
    stored, now = (json.loads(path.read_text()) for path in (STORED, tmp_path / "now.json"))
    assert stored.keys() <= now.keys()
    for name, column in stored["samples"].items():
        assert now["samples"][name] == pytest.approx(column, abs=1e-4)


@pytest.mark.parametrize("reader", [read_path, Problem.load])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2 .* reads up to 1; upgrade"),
        ({"version": "1"}, "version is '1'"),
        ({"format": "riskpath-batch"}, "the format is 'riskpath-batch'"),
    ],
)
def test_another_version_or_format_is_refused(tmp_path, reader, change, message):
    (tmp_path / "new.json").write_text(json.dumps(json.loads(STORED.read_text()) | change))
    with pytest.raises(ProblemError, match=message):
        reader(tmp_path / "new.json")
