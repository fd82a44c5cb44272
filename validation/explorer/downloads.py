"""The page's problem and paths, as the package's own files."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from validation.explorer.state import State
from validation.findings import attempt
from variational.files.documents import to_json
from variational.files.schema import problem_document
from variational.files.trajectories import write_trajectory
from variational.files.writing import write_columns, write_text

Writer = Callable[[Path], None]


def offered(state: State) -> dict[str, Writer]:
    """The files that there are, by name."""
    files: dict[str, Writer] = {}
    if (problem := attempt(state.work.problem).result) is not None:
        files["problem.json"] = lambda file: write_text(file, to_json(problem_document(problem)))
    if state.work.has("best") and (path := attempt(state.work.best).result) is not None:
        files |= dict.fromkeys(
            ("path.csv", "path.json"), partial(write_trajectory, trajectory=path)
        )
    if state.stroke:
        columns = {"x": [z.real for z in state.stroke], "y": [z.imag for z in state.stroke]}
        files["drawn.csv"] = lambda file: write_columns(file, columns)
    return files


def content(state: State, name: str) -> bytes | None:
    """That of one of the files on offer."""
    if (write := offered(state).get(name)) is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        write(file := Path(folder, name))
        return file.read_bytes()
