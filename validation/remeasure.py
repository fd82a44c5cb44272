"""Measures a path afresh, with none of the solvers' arc costs or integrals."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats
from variational.density.intervals import enclose
from variational.density.source import source_of
from variational.field.risk import values_at
from variational.problem import Problem
from variational.trajectory import Trajectory

Position = Callable[[Floats], Floats]

# On a piece no longer than its distance from every radar, 10 points are good to about 1e-12.
NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)
# After this many halvings a piece is as short as a double can resolve.
MAX_HALVINGS = 52
# The share of a path's length, beside an end where L is infinite, that is summed as a series.
TAIL = 1e-9
# A density's pieces are halved until that changes this share of the risk.
DENSITY_ACCURACY = 1e-11
# Stops the halving when rounding noise, and not a peak, keeps the two estimates apart.
MAX_DENSITY_PIECES = 20_000
# A smooth path starts from this many pieces, and each piece's length comes from this many chords.
SMOOTH_PIECES, CHORDS = 64, 32


@dataclass(frozen=True)
class Measure:
    """A path's risk and length, and roughly its least distance from a radar."""

    risk: float
    length: float
    clearance: float


def measure_polyline(problem: Problem, vertices: Floats) -> Measure:
    """Integrate L along the straight segments."""
    breaks = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(vertices, axis=0).T))])

    def position(s: Floats) -> Floats:
        return np.stack([np.interp(s, breaks, column) for column in vertices.T], axis=-1)

    pieces, clearance = _graded(problem, position, breaks)
    return Measure(_risk(problem, position, pieces), float(breaks[-1]), clearance)


def measure_trajectory(problem: Problem, path: Trajectory) -> Measure:
    """Integrate L along `path(s)`. Its length is summed from chords, to test its unit speed."""

    def position(s: Floats) -> Floats:
        return np.asarray(path(np.clip(s.ravel(), 0, path.length))).reshape(*s.shape, 2)

    # The path has corners, and jumps in its curvature, only at the ends of a contact's edges.
    even = np.linspace(0, path.length, SMOOTH_PIECES + 1)
    breaks = np.sort(np.append(even, np.setdiff1d(path._junctions, even)))
    pieces, clearance = _graded(problem, position, breaks)
    points = position(np.linspace(pieces[:, 0], pieces[:, 1], CHORDS + 1))
    fine, coarse = (np.linalg.norm(np.diff(points[::k], axis=0), axis=-1).sum() for k in (1, 2))
    # Chords fall short by O(h²), which Richardson's extrapolation removes.
    return Measure(_risk(problem, position, pieces), float(4 * fine - coarse) / 3, clearance)


def _halves(pieces: Floats) -> Floats:
    middle = pieces.mean(axis=1)
    return np.column_stack([pieces[:, 0], middle, middle, pieces[:, 1]]).reshape(-1, 2)


def _graded(problem: Problem, position: Position, breaks: Floats) -> tuple[Floats, float]:
    """Return intervals of s, each shorter than its distance from any radar, and the least such."""
    pieces = np.column_stack([breaks[:-1], breaks[1:]])
    table = problem.radar_table
    radars = table[table[:, 2] > 0, :2]
    if not len(radars):
        return pieces, np.inf
    tree, done, clearance = KDTree(radars), [], np.inf
    for _ in range(MAX_HALVINGS):
        distance = np.asarray(tree.query(position(pieces.mean(axis=1)))[0])
        clearance = min(clearance, float(distance.min()))
        # A point on a radar ends the halving: far from the origin, many pieces round to it.
        short = (1.5 * np.diff(pieces)[:, 0] <= distance) | (distance == 0)
        done.append(pieces[short])
        pieces = _halves(pieces[~short])
        if not len(pieces):
            break
    return np.vstack([*done, pieces]), clearance


def _gauss(problem: Problem, position: Position, pieces: Floats) -> Floats:
    half = np.diff(pieces) / 2
    points = position(pieces[:, :1] + half * (1 + NODES))
    with np.errstate(all="ignore"):
        density = values_at(problem, points[..., 0], points[..., 1])
        return np.asarray((half * density) @ WEIGHTS)


def _risk(problem: Problem, position: Position, pieces: Floats) -> float:
    if problem.density is None:
        return float(_gauss(problem, position, pieces).sum())
    # Towards an end where L is infinite, the risks of pieces that halve are a geometric series.
    tails, length = 0.0, pieces.max()
    for end, inwards in ((0.0, 1), (length, -1)):
        if not np.isfinite(values_at(problem, *position(np.array([end]))[0])):
            marks = end + inwards * TAIL * length * np.array([1, 0.5, 0.25])
            first, second = abs(_gauss(problem, position, np.column_stack([marks[1:], marks[:-1]])))
            tails += first / (1 - second / first)
            pieces = np.clip(pieces, *sorted((marks[0], length - end)))
    return tails + _adaptive(problem, position, _resolved(problem, position, pieces))


def _resolved(problem: Problem, position: Position, pieces: Floats) -> Floats:
    """Halve the pieces until bounds show that no feature of the density lies within one."""
    source, done = source_of(problem.density), []
    pieces = pieces[pieces[:, 0] < pieces[:, 1]]
    for _ in range(MAX_HALVINGS):
        a, b = (position(pieces) @ [1, 1j]).T
        bounds = enclose(source, (a + b) / 2, (b - a) / 2)
        smooth = (bounds.roughness < 1) & ~(bounds.high > 4 * bounds.low + 1e-300)
        done.append(pieces[smooth])
        pieces = _halves(pieces[~smooth])
        if not 0 < len(pieces) <= MAX_DENSITY_PIECES:
            break
    return np.vstack([*done, pieces])


def _adaptive(problem: Problem, position: Position, pieces: Floats) -> float:
    risks = _gauss(problem, position, pieces)
    settled = 0.0
    for _ in range(MAX_HALVINGS):
        if not 0 < len(pieces) <= MAX_DENSITY_PIECES or not np.isfinite(risks).all():
            break
        pieces = _halves(pieces)
        finer = _gauss(problem, position, pieces)
        change = np.abs(finer[::2] + finer[1::2] - risks)
        rough = np.repeat(~(change <= DENSITY_ACCURACY * (settled + risks.sum())), 2)
        settled += finer[~rough].sum()
        pieces, risks = pieces[rough], finer[rough]
    return float(settled + risks.sum())
