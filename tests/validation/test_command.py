import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from validation.cli import main
from validation.example import EXAMPLE
from variational import solve_exact

ROOT = Path(__file__).parents[2]
PROBLEM = """name = "[red]$x^$[/]"
start = [-1, 0]
end = [1, 0]
max_length = 2.6
radars = [{x = 0, y = 0.2}, {x = 0.4, y = -0.3}]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("field.toml").write_text(PROBLEM)
    Path("straight.csv").write_text("x,y\n-1,0\n1,0\n")


def run(line=""):
    return CliRunner().invoke(main, line.split(), catch_exceptions=False)


def test_the_main_job():
    result = run()
    assert result.exit_code == 0
    assert re.search(r"exact +3\.32566345 +3\.20000 +3\.326 ", result.stdout)
    assert re.search(r"16 neighbours +3\.35979737 +3\.19596 +1\.03% +3\.360 ", result.stdout)
    assert re.search(r"32 neighbours +\S+ +\S+ +0\.\d+% ", result.stdout)
    assert "PASSED" in result.stdout
    assert Path("comparison.png").read_bytes().startswith(b"\x89PNG")


def test_a_missed_tolerance_exits_with_1():
    result = run("--tolerance 1e-4 --max-arcs 100000 --no-figure --json")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["passed"] is False
    assert not Path("comparison.png").exists()


@pytest.mark.long
def test_a_file_keeps_its_name_as_text():
    result = run("field.toml --figure out.svg")
    assert result.exit_code == 0
    assert "[red]$x^$[/]" in result.stdout
    assert "[red]$x^$[/]" in Path("out.svg").read_text(encoding="utf-8")
    assert not Path("comparison.png").exists()


def test_a_poor_path():
    result = run("field.toml --path straight.csv --json")
    document = json.loads(result.stdout)
    assert result.exit_code == 1
    assert (document["passed"], document["feasible"], document["length"]) == (False, True, 2)
    assert document["excess"] == pytest.approx(document["route_excess"] + document["shape_excess"])
    assert run("field.toml --path straight.csv --tolerance 10").exit_code == 0


@pytest.mark.long
def test_a_rounded_path_for_the_example():
    np.savetxt("mine.csv", solve_exact(EXAMPLE).points(100) + 3e-4)
    assert run("--path mine.csv").exit_code == 1
    assert run("--path mine.csv --rounding 1e-3 --figure both.pdf").exit_code == 0
    assert Path("both.pdf").read_bytes().startswith(b"%PDF")


def test_an_infinite_risk_is_null():
    Path("through.csv").write_text("-1,0\n0,0.2\n1,0\n")
    document = json.loads(run("field.toml --path through.csv --json").stdout)
    assert (document["risk"], document["feasible"]) == (None, False)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("missing.toml", "missing.toml"),
        ("field.toml --path missing.csv", "missing.csv"),
        ("--figure out.doc", ".png"),
        ("--figure nowhere/out.png", "nowhere"),
        ("--tolerance -1", "tolerance is -1"),
        ("--tolerance nan", "tolerance is nan"),
        ("--rounding 0.1", "add --path"),
        ("--path straight.csv --max-arcs 5", "--max-arcs"),
        ("--figure a.png --no-figure", "keep one"),
        ("field.toml --report out", "leave out FILE"),
        ("--report field.toml", "field.toml"),
    ],
)
def test_bad_input_exits_with_2(line, message):
    result = run(line)
    assert result.exit_code == 2
    assert message in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["field.toml", "straight.csv"]


def test_bad_input_has_not_passed_in_json():
    document = json.loads(run("missing.toml --json").stdout)
    assert document["passed"] is False
    assert "missing.toml" in document["failure"]["message"]


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "validation", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "--path" in result.stdout
    assert "click" in imported
    assert not imported & {"numpy", "scipy", "sympy", "mpmath", "matplotlib", "rich"}
