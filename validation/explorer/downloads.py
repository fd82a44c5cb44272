"""The page's problem and paths, as the package's own files."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from discrete.arrays import Floats
from validation.explorer.answers import Answer
from validation.findings import attempt
from variational.files.documents import to_json
from variational.files.schema import problem_document
from variational.files.trajectories import write_trajectory
from variational.files.writing import write_columns, write_text

Writer = Callable[[Path], None]


def offered(found: Answer, drawn: Floats | None) -> dict[str, Writer]:
    """The files that there are, by name."""
    files: dict[str, Writer] = {}
    if (problem := attempt(found.scene.problem).result) is not None:
        files["problem.json"] = lambda file: write_text(file, to_json(problem_document(problem)))
    if found.path is not None:
        files |= dict.fromkeys(
            ("path.csv", "path.json"), partial(write_trajectory, trajectory=found.path)
        )
    if drawn is not None:
        columns = dict(zip("xy", drawn.T.tolist(), strict=True))
        files["drawn.csv"] = lambda file: write_columns(file, columns)
    return files


def content(name: str, write: Writer) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        write(file := Path(folder, name))
        return file.read_bytes()
