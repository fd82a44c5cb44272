"""The shortest polyline whose vertices each lie within a distance δ of given ones.

With the steps dᵢ between the vertices, and moves δzⱼ, the problem is the second-order cone program

    minimise  Σ wᵢ |dᵢ + δ(zᵢ₊₁ − zᵢ)| + δ Σ gⱼ·zⱼ   subject to  |zⱼ| ≤ 1.

For a length, w is 1 and g is 0. Any uᵢ with |uᵢ| ≤ wᵢ bounds it from below, by

    Σ uᵢ·dᵢ − δ Σ |gⱼ + uⱼ₋₁ − uⱼ|.

So each answer comes as a path and a bound, and neither rests on the solver. That is a primal–dual
interior-point method with Nesterov–Todd scaling. Its system is banded, which no general solver
exploits. Points of the plane are complex numbers.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

from discrete.arrays import Floats, Points

# The solver sees no step longer than this many δ, which would cancel in t² − |v|². Such a step
# turns by under 2/LONGEST, so this changes its length by under 2e-4 δ.
LONGEST = 1e4
# The gap between path and bound at which it stops, in δ for each vertex.
GAP = 1e-7
# It needs 15 to 50 iterations.
MAX_ITERATIONS = 100
# The share of the way to a cone's boundary that a step may go, and the least share of the gap
# that it aims to leave.
STEP_SHARE, LEAST_SHARE = 0.95, 0.1


class Estimate(NamedTuple):
    """A polyline within reach, its value, and a value that none goes below."""

    points: Points
    value: float
    bound: float


class _Cones(NamedTuple):
    """A point (t, v) with |v| < t in each cone: first one for each step, then for each vertex."""

    t: Floats
    v: Points

    @property
    def determinant(self) -> Floats:
        size = abs(self.v)
        return np.asarray((self.t - size) * (self.t + size))

    def plus(self, part: float, step: Self) -> Self:
        return type(self)(self.t + part * step.t, self.v + part * step.v)

    def room(self, step: Self) -> float:
        """How much of `step` reaches the boundary of some cone."""
        a, b, c = step.determinant, self.t * step.t - _dot(self.v, step.v), self.determinant
        inverse = float(((np.sqrt(np.maximum(b * b - a * c, 0)) - b) / c).max())
        return 1 / inverse if inverse > 0 else np.inf


def _dot(a: Points, b: Points) -> Floats:
    return np.asarray(a.real * b.real + a.imag * b.imag)


def _at_vertices(along: Points) -> Points:
    """uⱼ₋₁ − uⱼ, the transpose of taking steps."""
    return np.asarray(-np.diff(along, prepend=0, append=0), dtype=np.complex128)


def estimates(
    points: Points, reach: float, weights: Floats | float = 1.0, slopes: Points | complex = 0j
) -> Iterator[Estimate]:
    """Yield ever closer estimates for δ = `reach`. The first is the polyline as it is."""
    steps = np.diff(points)
    lengths = abs(steps)
    w, g = np.broadcast_to(weights, steps.shape), np.broadcast_to(slopes, points.shape)

    def improved(best: Estimate, z: Points, u: Points) -> Estimate:
        value = float(w @ abs(steps + reach * np.diff(z)) + reach * _dot(g, z).sum())
        u = u * (w / np.maximum(abs(u), w))
        bound = float(_dot(u, steps).sum() - reach * abs(g + _at_vertices(u)).sum())
        best = best._replace(bound=max(best.bound, bound))
        return best._replace(points=points + reach * z, value=value) if value < best.value else best

    tangents = np.divide(steps, lengths, out=np.zeros_like(steps), where=lengths > 0)
    best = improved(Estimate(points, np.inf, -np.inf), np.zeros_like(points), w * tangents)
    yield best
    scale = float(w.mean())
    if reach > 0:
        short = tangents * (np.minimum(lengths, LONGEST * reach) / reach)
        for z, u in _iterates(np.asarray(short, dtype=np.complex128), w / scale, g / scale):
            yield (best := improved(best, z, scale * u))


def _iterates(steps: Points, w: Floats, g: Points) -> Iterator[tuple[Points, Points]]:
    """Yield z and u along the central path, for δ = 1."""
    n, mu = len(steps), float(w.max())
    # The steps' cones start on the central path, and the dual is feasible from the start.
    t = (mu + np.hypot(mu, w * abs(steps))) / w
    pull = -w * steps / t
    push = g - _at_vertices(pull)
    s = _Cones(np.concatenate([t, np.ones(n + 1)]), np.concatenate([steps, np.zeros(n + 1)]))
    y = _Cones(np.concatenate([w, abs(push) + mu]), np.concatenate([pull, push]))
    part = 0.5
    for _ in range(MAX_ITERATIONS):
        gap = float((s.t * y.t + _dot(s.v, y.v)).mean())
        if gap < GAP:
            return
        try:
            with np.errstate(all="raise", under="ignore"):
                ds, dy = _newton_step(s, y, g, gap * max(LEAST_SHARE, (1 - part) ** 2))
                part = min(1.0, STEP_SHARE * min(s.room(ds), y.room(dy)))
        except (LinAlgError, FloatingPointError):  # as close as doubles can come
            return
        s, y = s.plus(part, ds), y.plus(part, dy)
        yield s.v[n:] / np.maximum(abs(s.v[n:]), 1), -y.v[:n]


def _newton_step(s: _Cones, y: _Cones, g: Points, mu: float) -> tuple[_Cones, _Cones]:
    """Solve Δy + HΔs = μs⁻¹ − y, where H = k(2qqᵀ − J) is the scaling that takes s to y."""
    n, det = len(g) - 1, s.determinant
    size_s, size_y = np.sqrt(det), np.sqrt(y.determinant)
    k, twice = size_y / size_s, np.sqrt(2 + 2 * (s.t * y.t + _dot(s.v, y.v)) / (size_s * size_y))
    q = _Cones((y.t / size_y + s.t / size_s) / twice, (y.v / size_y - s.v / size_s) / twice)
    r = _Cones(mu * s.t / det - y.t, -mu * s.v / det - y.v)
    h_tt, h_tv = k * (2 * q.t**2 - 1), 2 * k * q.t * q.v
    # A step's t is free and is eliminated; a vertex's is 1. Either leaves k(I + c·qqᵀ) to act on v.
    c = np.concatenate([-2 * k[:n] / h_tt[:n], np.full(n + 1, 2.0)])
    left = r.v - np.concatenate([(h_tv * r.t / h_tt)[:n], np.zeros(n + 1)])
    xx, xy, yy = k * (1 + c * q.v.real**2), k * c * q.v.real * q.v.imag, k * (1 + c * q.v.imag**2)

    bands = np.zeros((4, n + 1, 2))  # below the diagonal, with x and y interleaved
    for place, entry in (((0, ..., 0), xx), ((1, ..., 0), xy), ((0, ..., 1), yy)):
        bands[place] = entry[n:] + np.convolve(entry[:n], (1, 1))
    bands[2, :n, 0], bands[2, :n, 1] = -xx[:n], -yy[:n]
    bands[3, :n, 0] = bands[1, :n, 1] = -xy[:n]
    force = left + y.v
    load = _at_vertices(force[:n]) + force[n:] - g
    solved = solveh_banded(bands.reshape(4, -1), load.view(np.float64), lower=True)
    dz = np.ascontiguousarray(solved, dtype=np.float64).view(np.complex128)

    dv = np.concatenate([np.diff(dz), dz])
    rest = r.t - _dot(h_tv, dv)
    ds = _Cones(np.concatenate([(rest / h_tt)[:n], np.zeros(n + 1)]), dv)
    dy = _Cones(np.concatenate([np.zeros(n), rest[n:]]), left - k * (dv + c * q.v * _dot(q.v, dv)))
    return ds, dy
