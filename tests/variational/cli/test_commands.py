"""The commands solve, exact, tradeoff and derive, run as a user would on the example files."""

import json
import re
import shutil
import subprocess
import sys
import warnings
from importlib.metadata import version
from pathlib import Path

import click
import numpy as np
import pytest
from click.testing import CliRunner

from variational import Problem, ProblemError, SearchWarning, path_risk, solver
from variational.cli import main
from variational.files import read_path

EXAMPLES = Path(__file__).parents[3] / "examples"
REPORT_RISK = 3.3256634469545886
FLAGS = "--start -0.25,0.25 --end 1.75,0.25"


@pytest.fixture(autouse=True)
def among_examples(tmp_path, monkeypatch):
    for file in EXAMPLES.glob("*.*"):
        shutil.copy(file, tmp_path)
    monkeypatch.chdir(tmp_path)


def run(arguments, status=0):
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def document(arguments, status=0):
    return json.loads(run(f"{arguments} --json", status).stdout, parse_constant=pytest.fail)


@pytest.mark.parametrize(
    "name", sorted(p.name for s in ("toml", "json") for p in EXAMPLES.glob(f"*.{s}"))
)
@pytest.mark.sweep
def test_each_example_solves_and_its_written_path_has_the_printed_risk(name):
    answer = document(f"solve {name} -o path.csv")
    risk = path_risk(Problem.load(name), read_path("path.csv"))
    assert risk == pytest.approx(answer["risk"], rel=1e-4)


@pytest.mark.parametrize(
    "problem",
    [
        "report.toml",
        f"{FLAGS} --radar 0,0 --max-length 3.2",
        f"{FLAGS} --radar 0,0,1,2 --exponent 5 --max-length 3.2",
        f"{FLAGS} --radars half.csv --radar 0,0,0.5 --max-length 3.2",
        f"field.toml {FLAGS} --radar 0,0 --max-length 3.2",
    ],
)
def test_solve_takes_a_file_flags_or_both(problem):
    Path("half.csv").write_text("0;0;0,5\n")
    answer = document(f"solve {problem}")
    assert answer["risk"] == pytest.approx(REPORT_RISK, rel=1e-8)
    assert (answer["length"], answer["multiplier"]) == pytest.approx((3.2, 0.2164972313))


def test_flags_replace_values_before_they_are_checked():
    assert document("solve report.toml --max-length none")["risk"] == pytest.approx(3.2)
    assert document("solve report.toml --end 9,0.25 --max-length 12")["length"] <= 12


def test_an_infinite_multiplier_is_null():
    answer = document("solve report.toml --max-length 2")
    assert (answer["multiplier"], answer["active"]) == (None, True)


def test_a_name_is_shown_as_text():
    name = r"name = '[bold]$\frac$ :smile:'"
    Path("named.toml").write_text(Path("report.toml").read_text().replace("name =", f"{name} #"))
    assert r"[bold]$\frac$ :smile:" in run("solve named.toml --plot path.svg").stdout
    assert r"$\frac$" in Path("path.svg").read_text()
    Path("named.toml").write_text('name = "a\\u001b[2J"\nstart = [0, 0]\nend = [1, 0]')
    assert r"a\x1b[2J" in run("solve named.toml").stdout


def test_alternatives_come_by_rising_risk():
    answer = document(f"solve {FLAGS} --radar 0.75,0.26 --max-length 3 --alternatives")
    assert answer["risk"] < answer["alternatives"][0]["risk"] < 1.1 * answer["risk"]


def test_a_warning_goes_to_standard_error_as_one_line(monkeypatch):
    solve = solver.solve

    def capped(problem, **options):
        warnings.warn("cut short", SearchWarning, stacklevel=1)
        return solve(problem, **options)

    monkeypatch.setattr(solver, "solve", capped)
    result = run("solve report.toml --json")
    assert result.stderr == "Warning: cut short\n"
    assert json.loads(result.stdout)["length"] == pytest.approx(3.2)


def test_exact_gives_every_digit():
    text = run("exact report.toml --digits 40 -o exact.csv --points 7").stdout
    answer = document("exact report.toml --digits 40")
    digits = answer["decimal"]["risk"]
    assert (answer["branch"], answer["risk"], len(digits)) == ("inner", REPORT_RISK, 41)
    assert answer["constants"]["kappa"] == pytest.approx(0.737800, abs=1e-6)
    assert all(part in text for part in (digits, "inner", answer["formula"]))
    assert read_path("exact.csv").shape == (7, 2)


def test_tradeoff_gives_each_limit_in_order():
    curve = document("tradeoff report.toml --limits 3.2,2,9 -o curve.csv")["curve"]
    assert [row["risk"] for row in curve] == pytest.approx([REPORT_RISK, 8.85718974, 3.2])
    table = np.genfromtxt("curve.csv", delimiter=",", names=True)
    assert table["risk"].tolist() == [row["risk"] for row in curve]
    assert table["multiplier"][1] == np.inf


def test_tradeoff_runs_from_above_the_chord_to_the_files_limit():
    assert "3.32566345" in run("tradeoff report.toml --steps 3 -o c.json --plot c.png").stdout
    stored = json.loads(Path("c.json").read_text())
    assert [row["max_length"] for row in stored["curve"]] == pytest.approx([2.4, 2.8, 3.2])
    assert (stored["version"], Path("c.png").read_bytes()[1:4]) == (1, b"PNG")


@pytest.mark.long
def test_derive_takes_numbers_and_symbols():
    assert "d₂^(5/2)" in run("derive --radars 2 --exponent 2.5").stdout
    answer = document("derive --radars M --exponent 5/2 -o steps.tex")
    assert (answer["radars"], answer["exponent"]) == ("M", "5/2")
    assert Path("steps.tex").read_text() == answer["latex"]
    assert r"\end{document}" in answer["latex"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve", "give a problem FILE"),
        ("solve missing.toml", "missing.toml: cannot be read"),
        ("solve report.toml --max-length 1.9", "Error: max_length 1.9 is shorter"),
        ("solve report.toml --max-length 3,2", "give a number"),
        ("solve report.toml --start 1", "give X,Y"),
        ("solve report.toml --radar 1,nan", "finite numbers"),
        ("solve report.toml --tol 0", "tol is 0"),
        ("solve report.toml --points 1", "--points is 1"),
        ("solve report.toml --plot path.jpg", "end the name with .png"),
        ("solve no-limit.json -o no-limit.json", "overwrite the input"),
        ("solve field.toml -o ./radars.csv", "overwrite the input"),
        ("tradeoff report.toml --radars radars.csv -o radars.csv", "overwrite the input"),
        ("tradeoff report.toml --limits 3 --to 4", "either --limits"),
        ("tradeoff report.toml --from 4 --to 3", "--to above --from"),
        ("exact field.toml", "use solve"),
        ("exact report.toml --digits 0", "digits is 0"),
        ("derive --exponent 1+1", "give a number"),
        ("derive --exponent 1/0", "give a number"),
        ("derive --exponent 1e999999999", "give a number"),
        ("derive --radars 2.5", "give a whole number"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_changes_nothing(arguments, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    result = run(arguments, 2)
    assert (message in result.stderr, result.stdout) == (True, ""), result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_failure_is_also_one_json_document():
    failure = document("solve report.toml --exponent 4 --max-length none", 1)["failure"]
    assert failure["type"] == "NoOptimum"
    assert failure["infimum"] == pytest.approx((0.125**-1.5 + 3.125**-1.5) / 3)
    assert document("solve missing.toml", 2)["failure"]["type"] == "ProblemError"


def test_each_command_explains_each_option():
    assert version("optimal-risk-path") in run("--version").stdout
    names = main.list_commands(context := click.Context(main))
    assert " ".join(sorted(names)) == "batch derive exact explore solve suite tradeoff validate"
    for name in names:
        command = main.get_command(context, name)
        assert f"riskpath {name}" in run(f"{name} --help").stdout
        assert all(option.help for option in command.params if isinstance(option, click.Option))


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        ("--help", {"numpy", "rich", "scipy", "sympy", "matplotlib"}),
        (
            "solve report.toml",
            {"rich", "matplotlib", "sympy", "variational.exact", "variational.batch"},
        ),
    ],
)
@pytest.mark.sweep
def test_a_command_imports_only_what_it_needs(arguments, unwanted):
    report = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))"
    script = f"{report}; import runpy; runpy.run_module('variational', run_name='__main__')"
    command = [sys.executable, "-c", script, *arguments.split()]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())
    assert "click" in loaded
    assert not loaded & unwanted


@pytest.mark.parametrize(
    "command", ["solve report.toml", "tradeoff report.toml --limits 3", "batch problems.jsonl -j 1"]
)
@pytest.mark.long
def test_verbose_logs_each_stage_to_standard_error(command):
    quiet, verbose = run(command), run(f"{command} -v")
    assert verbose.stdout == quiet.stdout
    assert "bvp: " not in quiet.stderr
    for stage in ("canonical frame", "search: ", "bvp: solve_bvp succeeded"):
        assert stage in verbose.stderr
    assert "nodes give the error" not in verbose.stderr
    assert "nodes give the error" in run(f"{command} -vv").stderr


THREE = "three-radars.toml"


def test_solve_says_proved_or_gives_the_gap_and_the_remedy():
    assert "optimum     proved optimal" in run(f"solve {THREE}").stdout
    answer = document(f"solve {THREE} --effort 0")
    assert (answer["proved"], document(f"solve {THREE}")["proved"]) == (False, True)
    shown = re.search(
        r"optimum by (\S+)%; .* use --effort 1\n", run(f"solve {THREE} --effort 0").stdout
    )
    assert 1 <= float(shown[1]) / (100 * (answer["risk"] / answer["lower_bound"] - 1)) < 1.1
    assert "effort is -1" in run(f"solve {THREE} --effort -1", status=2).stderr


def test_tradeoff_names_the_limits_that_are_not_proved():
    assert "all proved optimal" in run(f"tradeoff {THREE} --limits 3,4").stdout
    assert "at 4, not proved" in run(f"tradeoff {THREE} --limits 3,4 --effort 0").stdout


@pytest.mark.long
def test_a_batch_records_its_effort_and_resumes_only_with_it():
    command = "batch problems.jsonl -j 1 -o out.jsonl"
    assert document(f"{command} --effort 0")["unproved"] > 0
    assert "'effort': 0" in run(command, status=2).stderr


INPUTS = Path(__file__).parents[2] / "inputs"


@pytest.mark.parametrize("command", ["solve", "exact", "tradeoff --limits 3"])
def test_a_command_says_what_it_read(command):
    Path("r.csv").write_text("# a note\nid,y_km,x_km\n7,0.5,0\n")
    said = "read 1 radar from r.csv: columns 'x_km' as x, 'y_km' as y; left out 'id', 1 other line"
    assert said in run(f"{command} {FLAGS} --radars r.csv").stdout


def test_one_vertex_is_counted_and_refused(caplog):
    Path("p.csv").write_text("x,y\n0,0\n")
    with caplog.at_level("INFO", "variational"), pytest.raises(ProblemError, match="two vertices"):
        read_path("p.csv")
    assert "read 1 vertex from" in caplog.text


@pytest.mark.long
def test_a_batch_says_it_once_and_not_among_its_results():
    line = '{"start": [-1, 0], "end": [1, 0], "radars": "r.csv", "max_length": 2}\n'
    Path("r.csv").write_text("0.5,0.5\n0.2,1\n")
    Path("two.jsonl").write_text(2 * line)
    result = run("batch two.jsonl -j 1")
    assert result.stderr.count("read 2 radars from r.csv: columns 1 as x, 2 as y") == 1
    assert [json.loads(line)["line"] for line in result.stdout.splitlines()] == [1, 2]


def test_a_doubt_is_a_plain_warning_beside_the_json():
    result = run(f"solve {FLAGS} --radars {INPUTS / 'summe-row.csv'} --max-length 2.5 --json")
    assert json.loads(result.stdout)["risk"] > 0
    assert result.stderr.startswith("Warning: ")
    assert "total" in result.stderr


@pytest.mark.parametrize("name", ["cjk.json", "nbsp-name.json"])
@pytest.mark.sweep
def test_a_name_in_any_script_is_printed_and_draws_one_warning_at_most(name):
    result = run(f"solve {INPUTS / name} --plot figure.png")
    assert json.loads((INPUTS / name).read_text())["name"] in result.stdout
    assert len(result.stderr.splitlines()) <= 1


def test_the_cap_on_limits_is_named():
    said = run(f"tradeoff report.toml --limits {'3,' * 10_000}3", 2).stderr
    assert "10,001 numbers, of at most 10,000" in said
    assert len(said) < 400
