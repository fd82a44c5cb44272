"""Problems and trajectories in Jupyter."""

from xml.etree import ElementTree

import pytest
import sympy

from variational import NoOptimum, Problem, solve, solve_exact
from variational.display import MAX_RADAR_ROWS, table_html

EXAMPLE = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)


def rows(html):
    """The text of each row, which also shows that the HTML is well formed."""
    return [[cell.text for cell in row] for row in parsed(html).iter("tr")]


def parsed(html):
    return ElementTree.fromstring(f"<div>{html}</div>")


def test_text_stays_text():
    text = '<b class="x">R & l</b>'
    html = table_html([(text, text)], header=(text, text), caption=text)
    assert rows(html) == [[text, text], [text, text]]
    assert parsed(html).find(".//caption").text == text


def test_a_problem_shows_its_inputs_in_full():
    problem = Problem((500000.125, 0), (500003, 4), [(500001, 1, 2e-9, 4)], max_length=9)
    shown = rows(problem._repr_html_())
    assert ["start", "(500000.125, 0)"] in shown
    assert ["length limit", "9"] in shown
    assert shown[-1] == ["0", "500001", "1", "2e-09", "4"]


def test_a_long_list_of_radars_is_cut_and_says_so():
    html = Problem((0, 0), (1, 0), [(k, 1) for k in range(2000)])._repr_html_()
    assert f"the first {MAX_RADAR_ROWS} of 2,000" in html
    assert len(rows(html)) < 2 * MAX_RADAR_ROWS


def test_a_trajectory_shows_no_digit_that_is_wrong():
    shown = dict(rows(solve(EXAMPLE)._repr_html_()))
    decimals = len(shown["risk"].partition(".")[2])
    assert decimals >= 6
    assert abs(float(shown["risk"]) - 3.3256634469545886) < 10**-decimals
    assert shown["length limit"] == "3.2, active"
    assert "note" not in shown


def test_a_density_is_shown_and_its_path_called_stationary():
    problem = Problem((-1, 1), (1, 1), density=1 / sympy.Symbol("y"), max_length=3)
    assert ["density", "1/y"] in rows(problem._repr_html_())
    shown = dict(rows(solve(problem)._repr_html_()))
    assert shown["length limit"] == "3, slack"
    assert shown["note"].startswith("stationary")


def test_a_trajectory_shows_its_bound_and_whether_it_is_proved():
    problem = Problem((-1, 0), (1, 0), [(0, 0.1), (0.3, -0.4)], max_length=3)
    proved, rough = solve(problem)._repr_html_(), solve(problem, effort=0)._repr_html_()
    assert "lower bound" in proved
    assert "proved optimal" in proved
    assert "not proved: the risk may be above the optimum by" in rough


@pytest.mark.parametrize("tol", [1e-3, 1e-5, 1e-8])
@pytest.mark.parametrize("limit", [2.5, 3.2, 4])
def test_the_bound_that_is_shown_is_never_rounded_above_the_optimum(tol, limit):
    problem = EXAMPLE.replace(max_length=limit)
    shown, least = dict(rows(solve(problem, tol=tol)._repr_html_())), solve_exact(problem).risk
    assert 0.99 * least < float(shown["lower bound"]) <= least


def test_the_bound_in_the_message_of_an_unproved_infimum_is_rounded_down():
    problem = Problem((-1, 0), (1, 0), [(0, 0), (0.3, 1), (0, -1.2)], exponent=4)
    with pytest.raises(NoOptimum, match="as low as") as caught:
        solve(problem, effort=0)
    shown = float(str(caught.value).split("as low as ")[1].split(")")[0])
    assert 0 <= caught.value.lower_bound - shown < 1e-8
