"""The notebooks are stored with their output. `pytest -m notebook` runs them, and their markers."""

import json
import re
from itertools import pairwise
from pathlib import Path

import pytest

NOTEBOOKS = sorted((Path(__file__).parents[1] / "examples" / "notebooks").glob("*.ipynb"))

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def test_the_notebooks_are_found():
    assert len(NOTEBOOKS) == 5


def pictures(cells):
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return sum("image/png" in output.get("data", {}) for output in outputs)


@each_notebook
def test_a_notebook_is_stored_small_with_its_pictures_and_ends_with_exercises(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    counts = [cell["execution_count"] for cell in cells if cell["cell_type"] == "code"]
    assert counts == list(range(1, len(counts) + 1)), "run docs/figures/notebooks.py"
    assert pictures(cells) >= 2
    assert path.stat().st_size < 250_000
    headings = [line for cell in cells for line in cell["source"] if line.startswith("## ")]
    assert headings[-1].strip() == "## Exercises"


def attempts(cells):
    """Each exercise with its printed solution and the answers in its metadata, and their marks."""
    for cell, after in pairwise(cells):
        if "answer = None" in cell.source:
            solution = re.search(r"(?s)<details>.*\nanswer = ([^\n]*)", after.source)[1]
            assert len(cell.metadata.wrong) >= 2
            marks = dict.fromkeys(cell.metadata.wrong, "Try again.")
            marks |= dict.fromkeys([solution, *cell.metadata.right], "Correct.")
            for answer, mark in (marks | {"None": "Not yet."}).items():
                yield cell.source.replace("answer = None", f"answer = {answer}"), mark + "\n"


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


@pytest.mark.notebook
@each_notebook
def test_a_notebook_runs_draws_and_marks_its_exercises(path, tmp_path):
    import nbformat
    from nbclient import NotebookClient

    stored, notebook = (nbformat.read(path, as_version=4) for _ in range(2))
    expected = dict(attempts(stored.cells))
    notebook.cells += map(nbformat.v4.new_code_cell, expected)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    assert pictures(notebook.cells) == pictures(stored.cells)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert list(expected.values()).count("Not yet.\n") >= 3
    assert {cell.source: printed(cell) for cell in notebook.cells[len(stored.cells) :]} == expected
