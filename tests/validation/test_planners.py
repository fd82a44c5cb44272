"""A whole planner: the suites, the report on the usual bugs, the files, and convergence."""

import hashlib
import json
import math
import os
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import suites
from discrete import Grid
from validation import check_convergence, check_planner, suite
from validation.convergence import fitted
from validation.example import EXAMPLE
from validation.suites import NAMES, cases_of
from variational import (
    Disc,
    Polygon,
    Problem,
    ProblemError,
    Raster,
    risk_density,
    solve,
    solve_discrete,
    solve_route,
)
from variational.cli import main

ROOT = Path(__file__).parents[2]
RELEASED = {
    "one-radar": "2a416c17965711b5",
    "radars": "2bdc06b7dcbf43eb",
    "obstacles": "8ea45475c982d667",
    "classics": "26028cfd2e6c014c",
}


@pytest.mark.parametrize("name", NAMES)
def test_a_released_suite_never_changes(name):
    cases = cases_of(name)
    meaning = json.dumps([(case.id, case.problem) for case in cases], sort_keys=True)
    assert hashlib.sha256(meaning.encode()).hexdigest()[:16] == RELEASED[name]
    assert 20 <= len({case.id for case in cases}) == len(cases) <= 50


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.long
def test_the_stored_optima_are_those_of_solve_and_of_the_script(name):
    problems = suite(name)
    report = check_planner(solve, problems, tolerance=1e-5)
    assert report
    assert report.ids == problems.ids
    assert [v.optimal_risk for v in report.verdicts] == pytest.approx(problems.risks, rel=1e-8)
    assert all(verdict.proved for verdict in report.verdicts)
    assert [case["risk"] for case in suites.cases(name)] == pytest.approx(problems.risks, rel=1e-8)


def test_a_problem_that_is_almost_one_of_a_suite_does_not_take_its_proof():
    problem = suite("classics")["half-plane"]
    report = check_planner(solve, [problem, problem.replace(max_length=9)], effort=0)
    assert report.ids == ("half-plane", "1")
    assert [verdict.proved for verdict in report.verdicts] == [True, False]
    assert "not proved in 1" in report.notes[-1]


def cuts_corners(problem):
    return solve(problem).points(12)


def ignores_the_limit(problem):
    return solve(problem.replace(max_length=2 * problem.max_length))


def swaps(problem):
    return solve(problem).points()[:, ::-1]


def is_greedy(problem):
    return solve_route(problem, [problem.start, problem.end])


def is_rough(problem):
    return solve(problem).points(4)


def crashes(problem):
    return problem.radars[99]


def dies_on_the_report(problem):
    return os._exit(1) if problem == EXAMPLE else solve(problem)


@pytest.mark.parametrize(
    ("planner", "name", "key", "cause", "words"),
    [
        (cuts_corners, "obstacles", "block", "corner cut or wall crossed", "enters keep_out[0]"),
        (ignores_the_limit, "one-radar", "report", "limit exceeded", "over the limit 3.2"),
        (swaps, "radars", "slalom", "x and y swapped", "give each vertex as (x, y)"),
        (is_greedy, "radars", "gap", "wrong route", "is from the route"),
        (is_rough, "one-radar", "report", "rough shape", "0 is from the route"),
        (crashes, "radars", "twins", "crash", "IndexError"),
        (lambda p: (crashes(p) for _ in "x"), "radars", "twins", "crash", "IndexError"),
        (lambda p: None, "radars", "twins", "no path", "returned None"),
        (lambda p: [(0, math.nan)] * 2, "radars", "twins", "malformed path", "finite"),
        (lambda p: [p.start, p.end], "one-radar", "on-the-chord", "infinite risk", "radars[0]"),
        (lambda p: [p.start, (0.9, 0)], "radars", "twins", "end missed", "the end by 0.1"),
    ],
)
def test_the_report_names_each_planted_bug(planner, name, key, cause, words):
    report = check_planner(planner, [suite(name)[key]])
    assert not report
    assert report.causes == {cause: [key]}
    assert cause in repr(report)[:100]
    assert words in report.reasons[0]
    assert cause in str(report)
    assert cause in report._repr_html_()
    assert json.loads(json.dumps(report.to_dict(), allow_nan=False))["verdicts"][0]["id"] == key


def test_the_figures_sum_up_the_verdicts():
    planners = {"slalom": solve, "gap": is_greedy, "random-3": is_rough, "twins": crashes}
    problems = {key: suite("radars")[key] for key in planners}
    by_problem = dict(zip(problems.values(), planners.values(), strict=True))
    with ThreadPoolExecutor(2) as executor:
        report = check_planner(lambda p: by_problem[p](p), problems, executor=executor)
    excesses = sorted(verdict.excess for verdict in report.verdicts[:3])
    assert (report.share_passed, report.worst[0], report.worst[-1]) == (0.25, "twins", "slalom")
    assert (report.spread["median"], report.spread["most"]) == (excesses[1], excesses[2])
    assert report.route_excess == pytest.approx(report["gap"].route_excess / 3)
    assert report.route_excess + report.shape_excess == pytest.approx(np.mean(excesses))
    titles = [ax.get_title() for ax in report.plot().axes]
    assert "gap: wrong route" in titles
    assert titles[-1] == "twins: crash"


@pytest.mark.long
def test_a_planner_that_kills_its_process_fails_that_problem_alone():
    with ProcessPoolExecutor(2) as executor:
        report = check_planner(dies_on_the_report, suite("one-radar")[3:8], executor=executor)
    assert report.causes == {"crash": ["report"]}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: suite("radar"), "use one of one-radar, radars"),
        (lambda: check_planner("a*", [EXAMPLE]), "give a function"),
        (lambda: check_planner(solve, "radars"), r"give suite\(name\)"),
        (lambda: check_planner(solve, []), "no problems"),
        (lambda: check_planner(solve, [EXAMPLE], tolerance=-1), "tolerance is -1"),
        (lambda: check_convergence(EXAMPLE, {1: [], 2: []}), "3 or more"),
        (lambda: check_convergence(EXAMPLE, {0: [], 1: [], 2: []}), "steps above 0"),
        (lambda: risk_density(EXAMPLE, [1, 2, 3]), "along the last axis"),
        (lambda: risk_density(EXAMPLE, [(1, math.nan)]), "finite numbers"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(ProblemError, match=message):
        make()


def test_the_risk_density_is_infinite_exactly_where_no_path_may_go():
    shapes = [Polygon.box(2, 0, 3, 1), Polygon.box(3, 0, 4, 1), Disc(0, 4, 1)]
    costs = Raster(np.full((10, 10), 2.0), (-5, -5))
    problem = Problem((1, 0), (0, 1), [(0, 0, 3)], density=costs, keep_out=shapes)
    allowed = np.array([(1, 1), (2, 1), (0, 3), (5, 5)])
    assert risk_density(problem, allowed) == pytest.approx(2 + 3 / (allowed**2).sum(axis=1))
    assert np.isposinf(risk_density(problem, [(0, 0), (3, 0.5), (0, 3.001), (5.001, 0)])).all()
    assert risk_density(problem, np.ones((4, 3, 2))).shape == (4, 3)
    assert risk_density(problem, {"y": [0, 2], "x": [1, 0]}) == pytest.approx([5, 2.75])
    signed = Problem((1, 0), (2, 0), density="x")
    assert [risk_density(signed, (x, 7)) for x in (-1, 0, 3)] == [math.inf, math.inf, 3]


def run(command):
    return CliRunner().invoke(main, command)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_paths_in_a_file_are_matched_by_id(folder):
    assert run("suite one-radar -o all.jsonl").exit_code == 0
    lines = Path("all.jsonl").read_text().splitlines(keepends=True)
    Path("suite.jsonl").write_text("".join(lines[:5]))
    problems = suite("one-radar")[:5]
    records = [
        {"id": key, "path": solve(problem).points(99).tolist()}
        for key, problem in zip(problems.ids, problems, strict=True)
    ]
    np.save("far.npy", records[1]["path"])
    records[1]["path"] = "far.npy"

    def validate(records, tail=""):
        Path("p.jsonl").write_text("".join(json.dumps(r) + "\n" for r in records) + tail)
        result = run("validate suite.jsonl --paths p.jsonl --json")
        return result.exit_code, json.loads(result.stdout)

    status, report = validate(records[::-1])
    assert (status, report["share_passed"]) == (0, 1)
    odd = [{"id": "slack", "path": "gone.csv"}, {"id": "stray", "path": []}]
    status, report = validate([records[0], *records[:2], *odd, records[4]], '{"id": "torn')
    causes = {"doubled id": ["radial"], "malformed path": ["slack"], "missing id": ["weak-decay"]}
    assert (status, report["causes"], report["share_passed"]) == (1, causes, 0.4)
    assert "line 5: no problem has the id 'stray'" in str(report["checks"])
    assert "line 7: not valid JSON" in str(report["checks"])
    assert validate([*records, odd[1]])[0] == 1
    Path("suite.jsonl").write_text(lines[0] * 2)
    assert "line 2: the id 'radial' is given twice" in validate(records)[1]["failure"]["message"]


@pytest.mark.parametrize("output", ["path.csv", "path.json", "path.csv --points 50"])
@pytest.mark.sweep
def test_our_own_file_passes_among_obstacles_but_a_forged_one_does_not(folder, output):
    problem, name = ROOT / "examples" / "obstacles.toml", output.split()[0]
    assert run(f"solve {problem} -o {output}").exit_code == 0
    assert run(f"validate {problem} --path {name} --tolerance 1e-6").exit_code == 0
    Path("wider.toml").write_text(problem.read_text().replace("radius = 0.15", "radius = 0.1501"))
    assert "enters keep_out[0]" in run(f"validate wider.toml --path {name}").stdout


@pytest.mark.long
def test_the_results_of_a_batch_pass_as_paths(folder):
    run("suite obstacles -o suite.jsonl")
    assert run("batch suite.jsonl -o out.jsonl --points 1001 -j 1").exit_code == 0
    result = run("validate suite.jsonl --paths out.jsonl --tolerance 1e-5 -j 2 --figure f.png")
    assert "PASSED: 24 of 24" in result.stdout


@pytest.mark.parametrize(("limit", "order"), [(0, 1), (0.01, 2), (0.2, 0.75)])
def test_the_fit_finds_a_planted_order_and_limit(limit, order):
    steps = 0.3 / 2.0 ** np.arange(5)
    fit = fitted(steps, limit + 0.5 * steps**order)
    assert (fit.limit, fit.order) == pytest.approx((limit, order), abs=1e-9)


def test_sixteen_neighbours_stall_near_one_per_cent():
    grids = [Grid((-0.5, 0), 2.5 / cells, (cells, cells)) for cells in (30, 40, 60, 100, 160)]
    paths = {grid.step: solve_discrete(EXAMPLE, grid) for grid in grids}
    study = check_convergence(EXAMPLE, paths, tolerance=0.001)
    assert not study
    assert study.limit_range[0] <= study.limit == pytest.approx(0.0093, abs=5e-4)
    assert "left in the limit" in str(study.plot().axes[0].get_legend().get_texts()[-1])


def test_no_limit_is_given_for_infeasible_or_erratic_paths():
    best = solve(EXAMPLE)
    erratic = {1 / k: best.points(count) for k, count in enumerate((10, 200, 10, 200), 1)}
    for paths, name in ((erratic, "fit"), (erratic | {0.1: [(0, 1), (1, 1)]}, "path")):
        study = check_convergence(EXAMPLE, paths)
        assert (study.passed, study.limit, study.checks[0].name) == (False, None, name)


def test_a_study_solves_its_problem_once(monkeypatch):
    best, calls = solve(EXAMPLE), []
    monkeypatch.setattr("validation.polylines.solve", lambda *_, **__: calls.append(1) or best)
    assert check_convergence(EXAMPLE, {1 / n: best.points(n) for n in (20, 40, 80)})
    assert len(calls) == 1
