import io
import subprocess
import sys
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import sympy
from matplotlib import rc_context
from matplotlib.contour import ContourSet

from variational import Problem, ProblemError, tradeoff
from variational.plots import new_figure, plot_paths, plot_tradeoff

A, B = (-1, 0), (1, 0)
ROOF = np.array([A, (0, 1), B])
ONE = Problem(A, B, [(0, -0.2)])


def labels(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def contours(ax):
    return [artist for artist in ax.collections if isinstance(artist, ContourSet)]


def test_every_kind_of_path_is_drawn_with_the_radars_and_ends():
    smooth = SimpleNamespace(points=lambda count: np.linspace(A, B, count))
    paths = {"rows": ROOF.tolist(), "grid": SimpleNamespace(vertices=ROOF), "smooth": smooth}
    (ax,) = plot_paths(Problem(A, B, [(0, -0.2), (0.5, 0.5, 0), (900, 0)]), paths).axes
    rows, grid, curve, ends, radars = (line.get_xydata() for line in ax.lines)
    assert rows.tolist() == grid.tolist() == ROOF.tolist()
    assert len(curve) > 100
    assert ends.tolist() == [[-1, 0], [1, 0]]
    assert radars.tolist() == [[0, -0.2]]
    assert labels(ax) == [*paths, "radar (1 more out of view)"]


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-3, 0), (1e3, 5e6)])
def test_contours_are_level_sets_in_any_units(scale, shift):
    roof = ROOF * scale + shift
    problem = Problem(roof[0], roof[-1], [(shift, shift, 3)], exponent=4)
    _, lines = contours(plot_paths(problem, {"roof": roof}).axes[0])
    assert len(lines.levels) >= 6
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        radii = np.hypot(*(path.vertices - shift).T)
        assert radii == pytest.approx((3 / level) ** 0.25, rel=0.02)


@pytest.mark.parametrize(
    ("problem", "shaded"),
    [
        (Problem(A, B), False),
        (Problem(A, A), False),
        (Problem(A, B, density=sympy.Integer(2)), False),
        (Problem(A, A, [(0, 0)]), True),
        (Problem((-1, 0.01), (1, 0.01), density=1 / sympy.sqrt(sympy.Symbol("y"))), True),
        (Problem(A, B, np.random.default_rng(0).uniform(-2, 2, (2000, 2))), True),
    ],
)
@pytest.mark.sweep
def test_any_field_is_drawn(problem, shaded):
    figure = plot_paths(problem, {"chord": [problem.start, problem.end]})
    assert bool(contours(figure.axes[0])) == shaded
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_far_swing_is_shown_whole_with_a_close_up():
    (ax,) = plot_paths(ONE, {"far": ROOF * [1, 500]}).axes
    (inset,) = (child for child in ax.child_axes if child.lines)
    assert ax.get_ylim()[1] > 500
    assert 1 < inset.get_xlim()[1] < 3
    assert [text.get_text() for text in inset.texts] == ["A", "B"]


def test_users_text_stays_text():
    names = ["_hidden", r"$\broken{$", "<b>&amp;"]
    figure = plot_paths(ONE, dict.fromkeys(names, ROOF), title="$\\frac$\x07")
    svg = io.BytesIO()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(svg, format="svg")
    assert {*names, r"$\frac$"} <= {t.strip() for t in ElementTree.XML(svg.getvalue()).itertext()}


def test_given_axes_are_used():
    figure = new_figure()
    left, right = (part.add_subplot() for part in figure.subfigures(1, 2))
    assert plot_paths(ONE, {"roof": ROOF}, ax=right) is figure
    assert right.lines
    assert not left.lines


def test_pyplot_is_left_alone():
    code = (
        "import sys, variational, variational.plots as plots\n"
        "plots.plot_paths(variational.Problem((0, 1), (1, 1), [(0, 0)]))._repr_png_()\n"
        "sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_tradeoff_marks_the_change_of_route():
    # A short path must pass between the radars; a long one goes round both.
    problem = Problem(A, B, [(0, 0.25), (0, -0.3)])
    paths = tradeoff(problem, [4, 2.01, 2.05, 3])
    (ax,) = plot_tradeoff(paths).axes
    (band,) = ax.patches
    assert (band.get_x(), band.get_x() + band.get_width()) == pytest.approx((2.05, 3))
    points = sorted([path.problem.max_length, path.risk] for path in paths)
    assert ax.lines[0].get_xydata().tolist() == points
    assert labels(ax) == ["limit active", "limit slack", "change of route"]


def test_tradeoff_with_vast_and_absent_limits():
    (ax,) = plot_tradeoff(tradeoff(Problem(A, B, [(0, -1)]), [2, 2.1, 1e6, None])).axes
    assert ax.get_xscale() == "log"
    assert not ax.patches
    assert "no limit" in labels(ax)


def test_bad_input_is_refused():
    with pytest.raises(ProblemError, match="dict from label"):
        plot_paths(ONE, [ROOF])
    with pytest.raises(ProblemError, match="shape"):
        plot_paths(ONE, {"flat": [1, 2, 3]})
    with pytest.raises(ProblemError, match="empty"):
        plot_tradeoff([])


@pytest.mark.parametrize("name", ["word " * 2000, "w" * 5000, "a\n" * 500])
@pytest.mark.sweep
def test_a_long_name_leaves_room_for_the_map(name):
    problem = Problem((-1, 0), (1, 0), [(0, 0.2)])
    sizes = []
    for text in ("short", name):
        figure = plot_paths(problem, {text: [(-1, 0), (0, -1), (1, 0)]}, title=text)
        figure.draw_without_rendering()
        sizes.append(figure.axes[0].get_position().height)
    assert sizes[1] > 0.7 * sizes[0]
    assert figure.axes[0].get_title().endswith("…")
