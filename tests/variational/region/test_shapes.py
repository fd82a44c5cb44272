"""Shapes as input: what is refused, and how they pass through files and commands."""

import json
import math
import subprocess
import sys

import numpy as np
import pytest
import shapely
from click.testing import CliRunner

from discrete import Grid
from variational import Disc, Polygon, Problem, ProblemError, solve, solve_discrete, solve_exact
from variational.cli import main
from variational.files.schema import problem_document
from variational.plots import plot_paths

A, B = (-1, 0), (1, 0)
BOX = Polygon.box(-2, -1, 2, 1)
TOML = """start = [-1, 0]
end = [1, 0]
radars = [[0, 0.3]]
keep_in = [{ box = [-2, -1, 2, 1] }, { centre = [0, 0], radius = 2 }]
keep_out = [{ vertices = [[0, -0.5], [1, -2], [-1, -2]] }]
"""
PROBLEM = Problem(
    A,
    B,
    [(0, 0.3)],
    keep_in=[BOX, Disc(0, 0, 2)],
    keep_out=[Polygon([(0, -0.5), (1, -2), (-1, -2)])],
)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Disc(0, 0, 0), "radius is 0"),
        (lambda: Disc(0, math.nan, 1), "y is nan"),
        (lambda: Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), r"crosses itself at \(0.5, 0.5\)"),
        (lambda: Polygon([(0, 0), (1, 1), (2, 2)]), "on one line"),
        (lambda: Polygon([(0, 0), (1, 1), (0, 0)]), "2 distinct vertices"),
        (lambda: Polygon(np.random.default_rng(0).random((200_001, 2))), "from 3 to 200,000"),
        (lambda: Polygon(BOX, holes=[shapely.box(1, 0, 3, 0.5)]), r"holes do not fit at \(2, 0"),
        (lambda: Polygon.box(0, 1, 2, 0), "is empty; give xmin"),
        (lambda: Problem(A, B, keep_out=[(0, 0, 1)]), r"keep_out\[0\] is \(0, 0, 1\); give a Disc"),
        (lambda: Problem(A, B, keep_out=[Disc(0, 5, 1)] * 20_001), "20,000 parts and holes"),
        (lambda: Problem(A, B, keep_in=Disc(0, 0, 1e7)), "reaches over 1e"),
        (
            lambda: Problem(A, (3, 0), keep_in=BOX),
            r"end \(3.0, 0.0\) is outside keep_in\[0\], by 1;",
        ),
        (
            lambda: Problem(A, B, keep_out=Disc(-1, 0.1, 0.3)),
            r"start .* inside keep_out\[0\], by 0.2",
        ),
        (lambda: Problem(A, B, keep_in=[BOX, Disc(9, 9, 1)]), "no room at all"),
        (
            lambda: Problem(A, B, keep_in=BOX, keep_out=Polygon.box(0, -1, 0.1, 1)),
            "cut the start off",
        ),
        (
            lambda: Problem(A, B, keep_in=Disc(0, 0, 2), keep_out=[Disc(0, 1, 1), Disc(0, -1, 1)]),
            "cut the start off",
        ),
        (lambda: solve_exact(PROBLEM), "exact solutions do not apply"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ProblemError, match=message):
        make()


def test_no_path_slips_between_shapes_that_touch_but_any_gap_will_do():
    def length(gap):
        shapes = [Polygon.box(-0.5, gap, 0.5, 1), Polygon.box(-0.5, -1, 0.5, -gap)]
        return solve(Problem(A, B, keep_out=shapes)).length

    assert (length(0), length(1e-9)) == pytest.approx((1 + 2 * math.hypot(0.5, 1), 2))


def test_a_polygon_is_the_same_closed_or_from_shapely():
    assert (
        Polygon([*BOX.vertices, BOX.vertices[0]]) == Polygon(shapely.Polygon(BOX.vertices)) == BOX
    )


def test_shapes_go_through_files_commands_and_batches(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.toml").write_text(TOML)
    assert Problem.load("p.toml") == PROBLEM
    shown = CliRunner().invoke(main, "solve p.toml -o t.json").stdout
    assert "touches     keep_out[0] at s = " in shown
    assert Problem.load("t.json") == PROBLEM
    stored = json.loads((tmp_path / "t.json").read_text())
    (tmp_path / "b").write_text(json.dumps(stored["problem"]))
    record = json.loads(CliRunner().invoke(main, "batch b -j 1").stdout)
    assert (record["risk"], record["contacts"]) == (
        pytest.approx(stored["risk"]),
        stored["contacts"],
    )
    assert set(problem_document(PROBLEM.replace(keep_in=(), keep_out=()))).isdisjoint(
        {"keep_in", "keep_out"}
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "radius = 2",
            "raduis = 2",
            "line 4: keep_in.1.: unknown key 'raduis'; did you mean 'radius'",
        ),
        (", radius = 2", "", r"line 4: keep_in.1.: the shape has the keys \['centre'\]"),
        ("[-1, -2]]", "[-1, true]]", r"line 5: keep_out.0.: vertices.2. y is True"),
        ("keep_out", "obstacles", "line 5: .*did you mean 'keep_out'"),
    ],
)
def test_a_bad_shape_in_a_file_has_its_line(tmp_path, old, new, message):
    (tmp_path / "p.toml").write_text(TOML.replace(old, new))
    with pytest.raises(ProblemError, match=message):
        Problem.load(tmp_path / "p.toml")


def test_a_plain_grid_loses_the_arcs_that_trespass():
    path = solve_discrete(PROBLEM, Grid(origin=(-2, -2), step=0.1, cells=(40, 40)))
    line = shapely.LineString(path.vertices)
    assert not line.intersects(shapely.Polygon(PROBLEM.keep_out[0].vertices).buffer(-1e-9))
    assert 0 < path.risk / solve(PROBLEM).risk - 1 < 0.03


def test_figures_and_tables_show_the_shapes():
    path = solve(PROBLEM)
    labels = plot_paths(PROBLEM, {"best": path}).axes[0].get_legend().get_texts()
    assert {"obstacle", "outside the region"} <= {label.get_text() for label in labels}
    assert "1 polygon, 1 disc" in PROBLEM._repr_html_()
    assert "keep_out[0] at s" in path._repr_html_()


def test_shapely_is_loaded_only_for_shapes():
    script = "import sys, variational as v; p = v.Problem((0, 0), (1, 0), [(0.5, 1)], max_length=2)"
    script += "; v.solve(p); sys.exit('shapely' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
