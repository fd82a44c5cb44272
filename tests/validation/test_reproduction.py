import dataclasses
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from validation import reproduction
from validation.cli import main
from validation.reproduction.numbers import disagreements, numbers
from validation.reproduction.page import page
from validation.reproduction.results import compute

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def results():
    return compute()


@pytest.mark.long
def test_every_printed_number_agrees_but_the_misprint(results):
    assert [number.printed for number in numbers(results) if not number.agrees] == ["3.1419"]
    assert disagreements(results) == []


@pytest.mark.long
def test_the_docs_carry_the_current_page(results, tmp_path, monkeypatch):
    monkeypatch.setattr(reproduction, "compute", lambda: results)
    assert CliRunner().invoke(main, ["--report", str(tmp_path / "new")]).exit_code == 0
    text = (tmp_path / "new" / "report.md").read_text(encoding="utf-8")
    stale = "run `riskpath validate --report docs`"
    assert text == (DOCS / "report.md").read_text(encoding="utf-8"), stale
    images = re.findall(r"\]\((images/.*?)\)", text)
    assert len(set(images)) == 13
    assert all((root / name).is_file() for name in images for root in (tmp_path / "new", DOCS))


def test_a_wrong_number_is_marked_and_fails_the_command(results, tmp_path, monkeypatch):
    wrong = dataclasses.replace(results, grids=results.grids | {(42, 2): results.grids[42, 3]})
    assert "**NO**" in page(wrong)
    monkeypatch.setattr(reproduction, "compute", lambda: wrong)
    monkeypatch.setattr(reproduction, "figures", lambda _: [])
    result = CliRunner().invoke(main, ["--report", str(tmp_path)])
    assert result.exit_code == 1
    assert "42 cells: risk: the report has 3.360" in result.stdout
