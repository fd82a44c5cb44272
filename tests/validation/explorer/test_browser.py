"""`make browser`: in real Chromium, free play shows what `solve` and `check_path` give."""

import numpy as np
import pytest

from validation import check_path
from validation.example import EXAMPLE
from validation.explorer.presets import PRESETS
from validation.findings import percent
from variational import Problem, solve, solve_discrete, solve_exact
from variational.files import read_path

pytestmark = pytest.mark.browser


def assert_shows(page, problem):
    path = solve(problem)
    assert page.shown("risk") == f"{path.risk:.8g}"
    assert page.shown("length").startswith(f"{path.length:.5g} ")
    assert page.shown("price λ") == f"{path.multiplier:.5g}"
    assert (page.shown("optimum") == "proved") == path.proved
    return path


def test_dragging_a_radar_moving_sliders_and_drawing_a_path(page):
    given = Problem.load("examples/three-radars.toml")
    assert_shows(page, given)
    place = given.radar_table[1, :2]
    page.drag([place, place + np.array([0.1, -0.15])])
    moved = page.problem()
    assert moved.radar_table[1, :2] - place == pytest.approx([0.1, -0.15], abs=0.01)
    assert moved.radars[::2] == given.radars[::2]
    assert_shows(page, moved)

    page.slider("length limit").click(position={"x": 90, "y": 5})
    page.settle()
    page.slide("exponent", 3.2)
    page.slide("σ of radar 2", 3)
    problem = page.problem()
    assert problem.max_length != given.max_length
    assert (problem.exponent, problem.radars[1].sigma) == (3.2, 3)
    path = assert_shows(page, problem)
    assert read_path(page.download("path.csv")) == pytest.approx(path.points(1001), abs=1e-12)

    page.press("compete")
    sketch = (path.points(6) + np.linspace(problem.start, problem.end, 6) / 9) * 0.9
    page.drag(sketch)
    verdict = check_path(problem, page.stroke())
    assert verdict.length == pytest.approx(np.hypot(*np.diff(sketch, axis=0).T).sum(), rel=0.02)
    assert page.shown("your risk") == f"{verdict.risk:.6g}"
    assert page.shown("above the best") == percent(verdict.excess)


def test_adding_removing_undoing_and_reloading(page):
    page.choose("example")
    page.page.mouse.dblclick(*page.pixel((1, 0.9)))
    page.settle()
    assert page.problem().radar_table[1, :2] == pytest.approx([1, 0.9], abs=0.01)
    page.press("Remove")
    page.press("Add disc")
    (disc,) = page.problem().keep_out
    page.drag([(disc.x + disc.radius / 2, disc.y), (0.5 + disc.radius / 2, 1.15)])
    assert assert_shows(page, edited := page.problem()).contacts

    page.drag([(0.5, 1.15), EXAMPLE.end])
    assert "obstacle 1" in page.text("message")
    page.page.keyboard.press("Control+z")
    page.settle()
    page.page.reload()
    page.settle()
    assert (page.problem(), page.text("message")) == (edited, "")
    page.press("Reset")
    assert page.problem() == EXAMPLE


def test_the_words_beside_a_box_work_and_each_overlay_is_drawn(page):
    page.choose("example")
    for name in ("grid path", "exact path"):
        page.press(name)
    assert page.shown("exact path") == f"{float(solve_exact(EXAMPLE).risk):.8g}"
    assert page.shown("grid path").startswith(f"{solve_discrete(EXAMPLE).risk:.8g} ")
    assert set(page.drawn_on()) == {"best path", "grid path", "exact path"}
    page.press("limit the length")
    assert page.shown("risk") == "3.2"
    page.choose("eight-radars")
    page.press("other routes")
    assert len(page.drawn_on()["other routes"]) == 4


def test_zooming_keeps_its_point_and_never_snaps_back_and_the_map_pans(page):
    page.choose("example")
    first, pixel = page.view(), np.round(page.pixel((1, 0.5)))
    page.page.mouse.move(*pixel)
    widths = []
    for _ in range(25):
        page.page.mouse.wheel(0, -120)
        page.settle()
        widths.append(np.ptp(page.view()[:, 0]))
    assert np.diff(np.log(widths)) == pytest.approx(-0.2)
    assert (page.view()[0] < (1.01, 0.51)).all() == (page.view()[1] > (0.99, 0.49)).all() == 1
    page.press("Fit")
    page.drag([(1, 0.5), (1.2, 0.4)])
    assert page.view() - first == pytest.approx(np.array([(-0.2, 0.1)] * 2), abs=0.01)


def test_on_the_saddle_a_wide_bump_lowers_the_cost(page):
    page.choose("hill")
    page.press("vary")
    assert page.number("slope of cost") == 0 > page.number("change by this bump")
    page.slide("width", 0.3)
    assert page.number("change by this bump") > 0


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_every_page_fits_a_projector_with_a_large_chart(page, size):
    page.page.set_viewport_size({"width": size[0], "height": size[1]})
    page.open("lesson/1/1")
    while page.page.locator("#next").is_visible():
        assert_fits(page, size)
        page.press("Next")
    for name in PRESETS:
        page.choose(name)
        assert_fits(page, size)


def assert_fits(page, size):
    hidden = page.page.locator("aside").evaluate(
        "(panel) => panel.scrollHeight - panel.clientHeight"
    )
    assert (hidden, page.text("message")) == (0, "")
    assert page.page.locator("#chart").bounding_box()["height"] > size[1] / 4
    assert page.drawn_on("chart")


def test_a_drag_leaves_no_queue(page):
    page.choose("eight-radars")
    whirl = page.whirl(PRESETS["eight-radars"].problem.radar_table[3, :2], 0.15, seconds=3)
    # Counted and not timed: the frame on its way, the last move, the release, and a proof for each.
    assert whirl.rate > 0
    assert whirl.late <= 5
    assert_shows(page, page.problem())
