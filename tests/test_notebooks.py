"""The notebooks run from top to bottom, with `pytest -m notebook`, and are stored clean."""

import json
from pathlib import Path

import pytest

NOTEBOOKS = sorted((Path(__file__).parents[1] / "examples" / "notebooks").glob("*.ipynb"))

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def test_the_notebooks_are_found():
    assert len(NOTEBOOKS) == 4


@each_notebook
def test_a_notebook_is_stored_without_outputs_and_ends_with_exercises(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    headings = [line for cell in cells for line in cell["source"] if line.startswith("## ")]
    assert headings[-1].strip() == "## Exercises"


def executed(path, folder):
    """Run a notebook, and then its exercises again with the answers in their metadata."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)
    exercises = [cell for cell in notebook.cells if "answer" in cell.metadata]
    for cell in exercises:
        solved = cell.source.replace("answer = None", f"answer = {cell.metadata.answer}")
        notebook.cells.append(nbformat.v4.new_code_cell(solved))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": folder}}).execute()
    return notebook, exercises


def printed(cell):
    return "".join(output.get("text", "") for output in cell.outputs)


@pytest.mark.notebook
@each_notebook
def test_a_notebook_runs_draws_and_marks_its_exercises(path, tmp_path):
    notebook, exercises = executed(path, str(tmp_path))
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) >= 2
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert len(exercises) >= 3
    assert {printed(cell) for cell in exercises} == {"Not yet.\n"}
    assert {printed(cell) for cell in notebook.cells[-len(exercises) :]} == {"Correct.\n"}
