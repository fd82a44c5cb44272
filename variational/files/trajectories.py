"""Trajectories as CSV and JSON."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from variational import checks
from variational.files.documents import to_json
from variational.files.schema import problem_document
from variational.files.text import FilePath
from variational.files.writing import DATA_SUFFIXES, suffix_of, write_columns, write_text

if TYPE_CHECKING:
    from variational.trajectory import Trajectory

FORMAT = "riskpath-trajectory"
VERSION = 1
# The most vertices that a path's file may have.
MAX_POINTS = 1_000_000
# Six columns of this many samples stay within the size that every reader accepts.
MAX_SAMPLES = 100_000


def write_trajectory(path: FilePath, trajectory: Trajectory, *, points: int = 1001) -> None:
    """Write samples of a trajectory, equally spaced in arc length.

    Parameters
    ----------
    path : str or path-like
        A .csv or .json file. JSON also holds the problem and the results.
    trajectory : Trajectory
        What to write.
    points : int
        The number of samples, from 2 to 100,000.

    Raises
    ------
    ProblemError
        If the suffix is none of these, or the file cannot be written. An old file is then kept.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from variational import Problem, solve
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "path.csv")
    ...     write_trajectory(file, solve(Problem((0, 0), (3, 4))), points=5)
    ...     file.read_text().splitlines()[0]
    's,x,y,heading,curvature,risk_so_far'
    """
    suffix = suffix_of(path, DATA_SUFFIXES)
    columns = samples(trajectory, points)
    if suffix == ".csv":
        write_columns(path, columns)
        return
    document = {
        "format": FORMAT,
        "version": VERSION,
        "problem": problem_document(trajectory.problem),
        **summary(trajectory),
        "samples": columns,
    }
    write_text(path, to_json(document) + "\n")


def summary(trajectory: Trajectory) -> dict[str, Any]:
    """The figures that every output gives for a trajectory."""
    figures: dict[str, Any] = {
        "risk": float(trajectory.risk),
        "length": float(trajectory.length),
        "multiplier": float(trajectory.multiplier),
        "error": float(trajectory.error),
        "active": bool(trajectory.active),
        "search_complete": bool(trajectory.search_complete),
        "stationary_only": bool(trajectory.stationary_only),
        "lower_bound": float(trajectory.lower_bound),
        "proved": bool(trajectory.proved),
        "route_word": list(trajectory.route_word),
    }
    if trajectory.problem.density is not None:
        figures["sampled_only"] = trajectory.sampled_only
    if trajectory.problem._constraints:
        figures["contacts"] = [
            {"shape": c.name, "start": c.start, "end": c.end} for c in trajectory.contacts
        ]
    return figures


def samples(trajectory: Trajectory, points: int) -> dict[str, list[float]]:
    """Columns along the path: arc length, position, heading, curvature and the risk so far."""
    count = checks.whole("points", points, 2, MAX_SAMPLES)
    s = np.linspace(0.0, trajectory.length, count)
    x, y = trajectory.points(count).T
    columns = {
        "s": s,
        "x": x,
        "y": y,
        "heading": trajectory.heading(s),
        "curvature": trajectory.curvature(s),
        "risk_so_far": trajectory.risk_to(s),
    }
    return {name: np.asarray(values).tolist() for name, values in columns.items()}
