"""`make browser`: in real Chromium, the page shows what `solve` and `check_path` give."""

import re

import numpy as np
import pytest

from tests.validation.explorer.driver import Driver, chromium, served
from validation import check_path
from validation.explorer.frames import IN_FLIGHT
from validation.explorer.presets import PRESETS
from validation.findings import percent
from variational import Problem, solve, solve_discrete, solve_exact
from variational.files import read_path

pytestmark = pytest.mark.browser


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def url():
    with served("examples/three-radars.toml") as url:
        yield url


@pytest.fixture
def page(browser, url, tmp_path):
    driver = Driver(browser, url, tmp_path)
    yield driver
    assert driver.errors == []
    assert [asked for asked in driver.requests if not asked.startswith((url, "data:"))] == []
    driver.page.close()


def assert_shows(page, problem):
    path = solve(problem)
    assert page.shown("risk") == f"{path.risk:.8g}"
    assert page.shown("length").startswith(f"{path.length:.6g} ")
    assert page.shown("λ") == f"{path.multiplier:.5g}"
    assert (page.shown("optimum") == "proved optimal") == path.proved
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

    page.slide("length limit", 0.3)
    page.slide("exponent", 0.5)
    page.slide("σ of the marked", 0.6)
    problem = page.problem()
    assert problem.max_length != given.max_length
    assert problem.exponent != given.exponent
    assert problem.radars[1].sigma != given.radars[1].sigma
    path = assert_shows(page, problem)
    assert read_path(page.download("path.csv")) == pytest.approx(path.points(1001), abs=1e-12)

    page.press("Compete")
    sketch = (path.points(6) + np.linspace(problem.start, problem.end, 6) / 9) * 0.9
    page.drag(sketch)
    page.cell("your risk").wait_for()
    verdict = check_path(problem, page.drawn())
    assert verdict.length == pytest.approx(np.hypot(*np.diff(sketch, axis=0).T).sum(), rel=0.02)
    assert page.shown("your risk") == f"{verdict.risk:.8g}"
    assert page.shown("excess") == percent(verdict.excess)
    assert page.shown("verdict") == ("passed" if verdict.passed else "failed")


def test_adding_and_removing_and_an_impossible_problem(page):
    page.choose(first := next(iter(PRESETS)))
    page.page.mouse.dblclick(*page.pixel((1, 0.9)))
    page.settle()
    assert page.problem().radar_table[1, :2] == pytest.approx([1, 0.9], abs=0.01)
    page.press("Remove")
    page.press("Add disc")
    (disc,) = page.problem().keep_out
    page.drag([(disc.x, disc.y), (0.5, 1.15)])
    assert assert_shows(page, page.problem()).contacts

    page.drag([(0.5, 1.15), PRESETS[first].end])
    assert re.search(r"end .* keep_out\[0\]", page.page.get_by_role("alert").inner_text())
    page.press("Remove")
    assert page.problem() == PRESETS[first]
    page.drag([PRESETS[first].end, (1.5, 0.5)])
    assert page.problem().end == pytest.approx((1.5, 0.5), abs=0.01)
    assert_shows(page, page.problem())


def test_the_overlays_and_the_demonstrations(page):
    page.choose(first := next(iter(PRESETS)))
    for name in ("grid path", "exact path", "other routes"):
        page.press(name)
    assert page.shown("exact path") == f"{float(solve_exact(PRESETS[first]).risk):.8g}"
    assert page.shown("grid path").startswith(f"{solve_discrete(PRESETS[first]).risk:.8g} ")
    page.press("Vary")
    page.drag([(0.5, 1.25), (0.5, 1.4)])
    assert float(page.shown("slope of R + λl")) == 0 < float(page.shown("its change"))
    page.press("Straight")
    assert float(page.shown("slope of R + λl")) < -0.1
    page.press("Shoot")
    page.drag([(0, 1), (0.3, 1)])
    assert "hit" not in page.shown("misses B by")
    page.press("Show me")
    assert "hit" in page.shown("misses B by")


def test_a_drag_leaves_no_queue(page):
    page.choose("Eight radars")
    whirl = page.whirl(PRESETS["Eight radars"].radar_table[3, :2], 0.15, seconds=6)
    assert whirl.rate > 0
    # Counted and not timed. Besides the frames on their way, one waits and one is being solved,
    # and then come the last position and its proof. All that may happen again at the release.
    assert whirl.late <= 2 * (IN_FLIGHT + 4)
    assert_shows(page, page.problem())
