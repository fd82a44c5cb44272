"""The path that a trajectory file stands for. Chords between its samples would cut its corners.

Each sample has a heading and a curvature, and so an arc. Between two samples the path follows the
first one's arc and then the second's, and changes over where they are nearest at one arc length.
Where it passes corners between two samples, it is pulled taut round them.
The polyline that results is judged like any other, so a forged file gains nothing.
"""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Points
from variational.errors import ProblemError
from variational.field.plane import as_points, as_rows
from variational.files.paths import read_path
from variational.files.text import MAX_PATH_BYTES, read_text
from variational.files.trajectories import FORMAT
from variational.problem import Problem
from variational.region.links import on_arc
from variational.shapes import Disc

COLUMNS = ("s", "x", "y", "heading", "curvature")
# The change-over is sought among this many places, and again round the best, so many times.
PLACES, ZOOMS = 17, 8
# The whole polyline has about this many sides, so that one on a disc is 1e-8 chords within it.
SIDES = 20_000


def path_in(file: Path, problem: Problem) -> Floats:
    """A file's polyline. Among shapes, a trajectory of ours is filled in between its samples."""
    vertices = read_path(file)
    if problem._constraints and file.is_file() and (columns := _columns(file)) is not None:
        return between_samples(columns, problem)
    return vertices


def _columns(file: Path) -> Any:
    try:
        text = read_text(file, MAX_PATH_BYTES)
        if text.startswith(",".join(COLUMNS)):
            table = np.loadtxt(text.splitlines()[1:], delimiter=",", ndmin=2)
            return dict(zip(COLUMNS, table.T, strict=False))
        document = json.loads(text)
        return document["samples"] if document["format"] == FORMAT else None
    except (ValueError, KeyError, TypeError):  # it is some other kind of path
        return None


def between_samples(columns: Mapping[str, Any], problem: Problem) -> Floats:
    """A polyline through a trajectory's samples, with its corners and arcs."""
    try:
        s, x, y, heading, curvature = table = np.array([columns[key] for key in COLUMNS], float)
        if table.ndim != 2 or len(s) < 2 or not np.isfinite(table).all():
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise ProblemError(f"the samples need the numbers {COLUMNS}; write them again") from None
    z, tangent, gaps = x + 1j * y, np.exp(1j * heading), np.diff(s)

    def arcs(t: Floats) -> Any:
        """Those from the two sides, at the share t of each gap."""
        onward = on_arc(z[:-1], tangent[:-1], curvature[:-1], t * gaps)
        return onward, on_arc(z[1:], tangent[1:], curvature[1:], (t - 1) * gaps)

    best, reach = np.full(len(gaps), 0.5), 0.5
    for _ in range(ZOOMS):
        t = np.clip(best + reach * np.linspace(-1, 1, PLACES)[:, None], 0, 1)
        best = t[abs(np.subtract(*arcs(t))).argmin(axis=0), np.arange(len(gaps))]
        reach /= (PLACES - 1) / 2
    shares = np.linspace(0, 1, 1 + max(1, SIDES // len(s) // 2))[:, None]
    first, second = arcs(shares * best)[0], arcs(best + shares * (1 - best))[1]
    first[-1] = (first[-1] + second[0]) / 2
    pieces = list(np.vstack([first, second[1:-1]]).T)
    for k, corners in _corners(problem, z, gaps, np.diff(heading)):
        pieces[k] = np.append(z[k], corners)
    return as_rows(np.concatenate([*pieces, z[-1:]]))


def _corners(
    problem: Problem, z: Points, gaps: Floats, turns: Floats
) -> Iterator[tuple[int, Points]]:
    """Each gap in which the path bends round corners of the shapes, and those."""
    import shapely

    areas = [shape._geometry for shape, *_ in problem._constraints if not isinstance(shape, Disc)]
    corners = np.unique(as_points(shapely.get_coordinates(areas)))
    middles, chords = (z[:-1] + z[1:]) / 2, np.diff(z)
    found = KDTree(as_rows(corners)).query_ball_point(as_rows(middles), gaps / 2)
    for k in (k for k, near in enumerate(found) if near and chords[k]):
        near = corners[found[k]]
        # They are within the gap's length, and on the side to which the path bulges.
        kept = abs(near - z[k]) + abs(near - z[k + 1]) <= gaps[k]
        kept &= ((near - middles[k]) / chords[k]).imag * turns[k] < 0
        hull = shapely.multipoints(as_rows(np.append(near[kept], z[k : k + 2]))).convex_hull
        bends = np.setdiff1d(as_points(shapely.get_coordinates(hull)), z[k : k + 2])
        if len(bends):
            yield k, bends[np.argsort(-abs(np.angle((bends - middles[k]) / chords[k])))]
