"""What the tests of the lemmas share. None of it comes from the search."""

import math
from itertools import combinations
from types import SimpleNamespace

import numpy as np
from scipy.spatial import KDTree

from variational import Problem, path_risk
from variational.field.curve import Curve
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.proof.cells import ORIGIN
from variational.proof.checker import Proof

A, B = (-1, 0), (1, 0)
# So far off that L is 1 to the last digit, and the risk is the length.
FLAT = [(0, 1e20, 1e20, 1)]


def work():
    return SimpleNamespace(spent=0.0)


def proof_of(problem):
    """A proof of a problem with the ends A and B, whose canonical frame is then its own."""
    field = Field.of(problem)
    return Proof(field, field.frame.max_extra(problem.max_length), work())


def refine(proof, splitting, segments):
    """Split the open cells, and join them."""
    assert proof.split(splitting, math.inf)
    return proof.join(segments)


def flat(levels):
    """Planes with no tilt."""
    return np.pad(levels[:, None], ((0, 0), (0, 2)))


def edges(graph):
    """The tail, head and cell of each edge, found from where the nodes lie."""
    squares = graph.cells.squares
    within = KDTree(graph.points).query_ball_point(
        squares[:, :2], squares[:, 2] * (1 + 1e-9), p=math.inf
    )
    return np.array([(*pair, k) for k, own in enumerate(within) for pair in combinations(own, 2)]).T


def down_to(width):
    """The splitting into cells of at most this half-width."""
    return lambda squares, _: squares.rows[:, 2] > width


def graded(proof, share, least):
    """The splitting into cells of at most this share of their distance from any puncture."""

    def splitting(squares, _):
        gaps = np.linalg.norm(squares.rows[:, None, :2] + ORIGIN - proof.punctures.places, axis=2)
        return squares.rows[:, 2] > np.maximum(share * gaps.min(axis=1), least)

    return splitting


def polyline(*corners, pieces=1):
    """The curve from A through these complex points to B, with so many pieces to a segment."""
    z = np.array([-1, *corners, 1], dtype=complex)
    at = np.arange((len(z) - 1) * pieces + 1) / pieces
    return Curve.polyline(np.interp(at, np.arange(len(z)), z))


def arc(centre, radius, first, last, pieces=100):
    """Part of a circle, between two angles."""
    angles, way = np.linspace(first, last, pieces + 1), math.copysign(1, last - first)
    nodes = centre + radius * np.exp(1j * angles)
    return Curve.through(nodes, angles + way * np.pi / 2, np.full(len(angles), way / radius))


def cost(problem, curve, multiplier=0.0):
    """A polyline's canonical R + λl."""
    risk = path_risk(problem, as_rows(curve.nodes)) / Field.of(problem).frame.risk_unit
    return risk + multiplier * curve.lengths.sum()


def small_field(seed, count=4):
    rng = np.random.default_rng(seed)
    radars = np.column_stack([rng.uniform(-0.7, 0.7, (count, 2)), rng.uniform(0.3, 2, count)])
    exponent = rng.choice([0.5, 1, 2, 3.5])
    return rng, Problem(A, B, radars, exponent=exponent, max_length=rng.uniform(3, 6))


def crosses_itself(z):
    side = np.sign(((z - z[:-1, None]) * np.diff(z).conj()[:, None]).imag)
    straddles = side[:, :-1] != side[:, 1:]
    return bool(np.triu(straddles & straddles.T, 2).any())
