"""`make browser`: plays each lesson to its end as a student would, and checks what it claims."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq

from validation.example import EXAMPLE
from variational import Problem, path_risk, solve_exact

pytestmark = pytest.mark.browser

EXACT = solve_exact(EXAMPLE, digits=12)
RISK, PRICE = float(EXACT.risk), float(EXACT.multiplier)


def reveal(page, *claims):
    """The answer is hidden until now, and makes these claims."""
    assert page.text("answer") == ""
    page.press("Reveal")
    formulas = page.page.locator("#answer svg").evaluate_all("(all) => all.map((f) => f.ariaLabel)")
    answer = " ".join([page.text("answer"), *formulas])
    assert [claim for claim in claims if claim not in answer] == []


def ends(page, following):
    page.press("Next")
    assert page.page.url.endswith(f"#{following}")


def test_1_by_hand(page):
    page.press("1")
    assert "best path" not in page.drawn_on()
    page.drag([EXAMPLE.start, (-0.25, 1)], release=False)
    assert page.number("your length") == pytest.approx(0.75 + math.hypot(2, 0.75), abs=0.02)
    page.page.mouse.up()
    page.drag((EXACT.points(14) - (0, 0.25)) * (1, 1.2) + (0, 0.25))
    assert page.text("message").startswith("Your path is too long, by 0.3")
    page.press("Shorten it to the limit")
    assert (page.shown("your length"), page.shown("verdict")) == ("3.2 of 3.2", "very good")
    assert page.number("your risk") > RISK
    reveal(page, f"{RISK:.4f}")
    assert page.number("least risk") == pytest.approx(RISK, abs=1e-5)
    page.press("Reset")
    assert (page.drawn_on(), page.text("answer")) == ({}, "")
    ends(page, "lesson/2/1")


def test_2_stationary(page):
    page.press("2")
    first, centre, radius = page.number("rms residual"), -5j / 12, 13 / 12
    for bead, angle in zip((-0.5 + 0.3j, 0.15j, 0.5 + 0.2j), (0.588, 0, -0.588), strict=True):
        goal = centre + 1j * radius * np.exp(1j * angle)
        page.drag([(bead.real, bead.imag), (goal.real, goal.imag)])
    assert page.number("rms residual") < first / 10
    reveal(page, "circle through A, B and the radar")
    assert abs(page.drawn_on()["best path"][0] @ (1, 1j) - centre) == pytest.approx(radius)
    assert page.number("its rms residual") < 1e-5
    assert page.number("least risk") == pytest.approx(2 / 3.25, rel=1e-4)

    page.press("Next")
    page.drag([(0, 0), (0, 0.05)])
    assert max(page.number("slope of risk"), page.number("change by this bump")) < 0
    reveal(page, "flat")
    for x, width in ((-0.7, 0.2), (0, 0.6), (0.5, 1)):
        page.slide("width", width)
        page.drag([(x, 0.6), (x, 0.9)])
        assert page.number("slope of risk") == 0 < page.number("change by this bump")
    ends(page, "lesson/3/1")


def test_3_price(page):
    page.press("3")
    for price, remark in ((0.1, "too long"), (0.4, "length to spare"), (0.216, "just right")):
        page.slide("price", price)
        assert page.shown("length l").endswith(remark)
        assert page.number("R + λ(l − l*)") <= round(RISK, 4)
    reveal(page, f"{PRICE:.4f}")
    assert page.number("R + λ(l − l*)") == page.number("least within the limit") == round(RISK, 4)
    chart = page.drawn_on("chart")
    (curve,), (line,) = chart["best within each limit"], chart["slope −λ"]
    assert 0 <= (curve[:, 1] - np.interp(curve[:, 0], *line.T)).min() < 1e-3
    assert np.divide(*np.diff(line, axis=0)[0, ::-1]) == pytest.approx(-PRICE)
    ends(page, "lesson/4/1")


def test_4_shooting(page):
    page.press("4")
    assert (page.shown("verdict"), "best path" in page.drawn_on()) == ("a miss", False)
    # The tangent of the circle through A, B and the radar.
    heading = 90 + math.degrees(math.atan((0.3**2 + 0.8**2 - 1) / -1.6))
    page.drag([(0, 1), (-1 + math.cos(math.radians(heading)), math.sin(math.radians(heading)))])
    assert page.shown("verdict") == "a hit"
    reveal(page, f"{heading:.1f}°")

    page.press("Next")
    exact = solve_exact(Problem((-1, 0), (1, 0), [(-0.3, -1.2)], max_length=2.15), digits=12)
    x, y = np.diff(exact.points(3000)[:2], axis=0)[0]
    heading, price = math.degrees(math.atan2(y, x)), float(exact.multiplier)
    page.slide("first heading", round(heading))  # whole degrees and two decimals are enough
    assert page.shown("verdict") == "a miss"
    page.slide("price", round(price, 2))
    assert page.shown("verdict") == "a hit"
    reveal(page, f"{heading:.1f}°", f"{price:.3f}")
    ends(page, "lesson/5/1")


def test_5_conjugate_points(page):
    page.press("5")
    page.drag([(0, 0.5), (0, 0)])
    assert page.shown("verdict") == "a hit, and a saddle"
    assert page.drawn_on("chart")["conjugate point"][0][0, 0] < 2
    reveal(page, "Three")
    assert [len(page.drawn_on()[kind]) for kind in ("local minimum", "saddle")] == [2, 1]
    chord = 2 + math.sqrt(math.pi) / 2 * math.erf(2)
    assert page.number("cost: local minimum") < page.number("cost: saddle") == round(chord, 4)

    page.press("Next")
    for x in (-0.5, 0):
        page.drag([(x, 0), (x, 0.1)])
        assert page.number("slope of cost") == 0 < page.number("change by this bump")
    reveal(page, "wide")
    assert page.number("change by this bump") < 0
    costs = page.drawn_on("chart")["cost"][0][:, 1]
    assert costs.argmax() == len(costs) // 2

    page.press("Next")
    areas = []
    for span, kind in (((0.5, 1), "local minimum"), ((0.1, 0.5), "saddle")):
        c = brentq(lambda c: c * math.cosh(0.5 / c) - 1, *span)
        areas.append(math.pi * c * (1 + c * math.sinh(1 / c)))
        page.slide("first heading", -math.degrees(math.atan(math.sinh(0.5 / c))))
        assert page.shown("verdict") == f"a hit, and a {kind}"
    reveal(page, *(f"{area:.3f}" for area in areas))
    shown = [page.number(f"area: {kind}") for kind in ("local minimum", "saddle")]
    assert shown == pytest.approx(areas, abs=1e-4)
    # On the envelope, the catenaries from A just fail to get any lower.
    for x, y in page.drawn_on()["conjugate points"][0]:
        u = np.linspace(-4, 0, 4001)
        with np.errstate(over="ignore"):
            lowest = (np.cosh(u + (x + 0.5) * np.cosh(u)) / np.cosh(u)).min()
        assert y == pytest.approx(lowest, rel=1e-2)
    ends(page, "lesson/6/1")


def test_6_routes(page):
    page.press("6")
    page.drag([(-1, 0), (-0.6, -0.1), (0, 0.2), (0.5, 0.1), (1, 0)])
    assert page.number("from the route") > 10
    assert "the best of your route" in page.drawn_on()
    page.drag([(-1, 0), (-0.7, -0.55), (-0.35, -0.6), (0.1, -0.4), (0.7, -0.42), (1, 0)])
    assert page.page.locator('td[data-name="from the route"]').count() == 0
    reveal(page, "59.43")
    assert round(page.number("least risk"), 2) == 59.43
    assert len(page.drawn_on()["other routes"]) == 4

    page.press("Next")
    lengths, bounds = [], []
    for price in (3, 10.5, 11, 11.5, 20, 50):
        page.slide("price", price)
        lengths.append(page.number("length l"))
        bounds.append(page.number("R + λ(l − l*)"))
    assert min(lengths[:2]) > 2.55 > 2.05 > max(lengths[3:])
    reveal(page, "No.", "11", f"is {max(bounds):.1f}", "12.9")
    assert max(bounds) - 0.01 < page.number("R + λ(l − l*)") < 12.35
    problem = Problem((-1, 0), (1, 0), [(0, 0.3), (0.1, -0.4, 1.5)])
    assert path_risk(problem, page.drawn_on()["best path within the limit"][0]) == pytest.approx(
        12.9, abs=0.05
    )
    ends(page, "lesson/7/1")


def test_7_grid(page):
    page.press("7")
    excesses = []
    for steps in ("20", "40", "80"):
        page.press(steps)
        excesses.append(page.number("above the best"))
        (path,) = page.drawn_on()["best on the grid"]
        assert 100 * (path_risk(EXAMPLE, path) / RISK - 1) == pytest.approx(excesses[-1], abs=0.01)
    assert 0.9 < excesses[2] <= excesses[1] < 1.1 < excesses[0]
    # The widest angle between two of the 16 directions is that of the step (2, 1).
    reveal(page, f"{100 / math.cos(math.atan(0.5) / 2) - 100:.1f}%", "1%")
    assert page.number("above the best") < 0.3
    ends(page, "lesson/8/1")


def test_8_corners(page):
    page.press("8")
    first = page.number("optical length")
    x = brentq(lambda x: x / math.hypot(x, 1) - 1.5 * (2 - x) / math.hypot(2 - x, 1), 0, 2)
    page.drag([(0.5, 0), (x, 0)])
    assert page.number("n sin θ before") == pytest.approx(page.number("n sin θ after"), abs=0.01)
    reveal(page, "Snell")
    assert page.shown("n sin θ before") == page.shown("n sin θ after")
    least = math.hypot(x, 1) + 1.5 * math.hypot(2 - x, 1)
    assert first > page.number("optical length") == pytest.approx(least, abs=1e-5)

    page.press("Next")
    lengths = []
    for degrees in (19, 21, 20):
        page.slide("corner", degrees)
        lengths.append(page.number("length"))
    saved = (
        0.55 * math.radians(2) * (1 - math.cos(math.radians(page.number("angle γ of the corner"))))
    )
    assert lengths[0] - lengths[1] == pytest.approx(saved, rel=0.01)
    page.drag([(-0.5, 0.1), (0, 0.45)])
    assert "cuts through" in page.text("message")
    reveal(page, "tangent")
    assert (page.shown("angle γ of the corner"), page.text("message")) == ("0.0°", "")
    ends(page, "play/yours")
