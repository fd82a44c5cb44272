"""The risk per unit length, L = Σ σᵢ/dᵢⁿ plus a user's density, and its derivatives."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from discrete.arrays import Floats
from variational.errors import ProblemError
from variational.field import derivatives
from variational.field.frame import Frame
from variational.field.plane import Points, as_points
from variational.problem import Problem

if TYPE_CHECKING:
    import sympy

# Pairs of a radar and a point handled at a time, so that the temporaries stay in the cache.
BLOCK = 8_192
# Canonical risks are of order one or more, so this is lost in their rounding.
NEGLIGIBLE = 1e-15
# The work of a term whose exponent the kernels have a formula for, and of any other.
QUICK_TERM, POWER_TERM = 4, 25


def radar_terms(
    radars: Floats, z: Points, order: int
) -> Iterator[tuple[slice, slice, list[Floats]]]:
    """Yield slices of `radars` and of `z`, with those radars' terms and derivatives there."""
    jet = derivatives.radar_jet(order)
    x, y = z.real.copy(), z.imag.copy()
    exponents = radars[:, 3]
    # NumPy raises to a single power faster than to an array of them.
    alike = len(radars) > 0 and (exponents == exponents[0]).all()
    height = max(1, BLOCK // max(1, min(len(z), BLOCK)))
    for top in range(0, len(radars), height):
        rows = slice(top, top + height)
        a, b, sigma, n = radars[rows].T[:, :, None]
        for left in range(0, len(z), BLOCK):
            part = slice(left, left + BLOCK)
            yield rows, part, jet(x[part] - a, y[part] - b, sigma, float(n[0, 0]) if alike else n)


def _radar_sum(radars: Floats, z: Points, order: int) -> Floats:
    total = np.zeros(((1, 3, 6)[order], len(z)))
    for _, part, terms in radar_terms(radars, z, order):
        for row, term in enumerate(terms):
            total[row, part] += np.add.reduce(term)
    return total


def nearest_distance(radars: Floats, z: Points) -> Floats:
    """The distance from each point to the nearest radar."""
    squares = np.full(len(z), np.inf)
    places = as_points(radars[:, :2])[:, None]
    height = max(1, BLOCK // len(z))
    for top in range(0, len(places), height):
        offsets = z - places[top : top + height]
        squares = np.minimum(squares, (offsets.real**2 + offsets.imag**2).min(axis=0))
    return np.asarray(np.sqrt(squares))


def _user_density(density: sympy.Expr, x: Floats, y: Floats, order: int) -> Floats:
    """The density and its derivatives; NaN where it is undefined or negative."""
    with np.errstate(all="ignore"):
        try:
            jet = np.array(
                np.broadcast_arrays(x, *derivatives.density_jet(density, order)(x, y))[1:]
            )
        except (NameError, NotImplementedError, TypeError, ValueError) as error:
            raise ProblemError(
                f"density {density} or a derivative of it cannot be evaluated on arrays ({error}); "
                "write it with smooth functions that NumPy or SciPy has"
            ) from None
    allowed = np.isfinite(jet[0]) & (jet[0].real >= 0) & (jet[0].imag == 0)
    return np.where(allowed, jet.real, np.nan)


def risk_density(problem: Problem, x: ArrayLike, y: ArrayLike) -> Floats:
    """L at the user's points: infinite on a radar, NaN where a density is undefined or negative.

    >>> float(risk_density(Problem((1, 0), (0, 1), [(0, 0)]), 2, 0))
    0.25
    """
    xs, ys = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    table = problem.radar_table
    with np.errstate(divide="ignore", over="ignore"):
        total = _radar_sum(table[table[:, 2] > 0], (xs + 1j * ys).ravel(), 0)[0]
    if problem.density is not None:
        total += _user_density(problem.density, xs.ravel(), ys.ravel(), 0)[0]
    return np.asarray(total).reshape(xs.shape)


@dataclass(frozen=True)
class Field:
    """A problem's L in the canonical frame. `radars` has the rows with σ > 0 only."""

    frame: Frame
    radars: Floats
    density: sympy.Expr | None

    @classmethod
    def of(cls, problem: Problem) -> Field:
        """The field of a problem. Raises `ProblemError` if an end is where no path may be."""
        typical = 0.0
        if problem.density is not None:
            for name, (x, y) in (("start", problem.start), ("end", problem.end)):
                value = float(risk_density(problem, x, y))
                if not value > 0:
                    raise ProblemError(
                        f"density {problem.density} is undefined or not positive at the {name} "
                        f"{x, y}; move the {name} to where it is finite and positive"
                    )
                typical = max(typical, value)
        frame = Frame.of(problem, density=typical)
        radars = frame.radars(problem.radar_table)
        return cls(frame, radars[radars[:, 2] > 0], problem.density)

    @cached_property
    def near(self) -> Field:
        """The field without any radar so far off that even passing it costs nothing."""
        z, (sigma, n) = as_points(self.radars[:, :2]), self.radars[:, 2:].T
        passing = np.log(sigma) + (1 - n) * np.log(np.maximum(abs(z), 1))
        kept = (abs(z) < 3) | (passing > math.log(NEGLIGIBLE))
        return self if kept.all() else replace(self, radars=self.radars[kept])

    @cached_property
    def places(self) -> Points:
        """Where the `near` radars are."""
        return as_points(self.near.radars[:, :2])

    @cached_property
    def size(self) -> float:
        """The radius of a circle about the origin that holds the ends and those `places`."""
        return float(abs(self.places).max(initial=1.0))

    @cached_property
    def sum_work(self) -> float:
        """About the nanoseconds that a kernel takes to sum the radars at a point."""
        return float(sum(QUICK_TERM if n in (1, 2, 4) else POWER_TERM for n in self.radars[:, 3]))

    def local_scale(self, z: Points) -> Floats:
        """The distance to the nearest radar, or the chord plus the distance out if that is less."""
        return np.minimum(2 + abs(z), nearest_distance(self.radars, z))

    def __call__(self, z: Points, order: int) -> Floats:
        """Rows L, then L_x, L_y and L_xx, L_xy, L_yy up to `order`, at the points `z`."""
        total = _radar_sum(self.radars, z, order)
        return total if self.density is None else total + self.user_density(z, order)

    def user_density(self, z: Points, order: int) -> Floats:
        """The same rows for the user's density alone."""
        x, y = self.frame.outward(z).T
        jet = _user_density(self.density, x, y, order) / self.frame.density_unit
        u, v = self.frame.half_chord.real, self.frame.half_chord.imag
        # The chain rule for x = uξ − vη, y = vξ + uη.
        if order >= 1:
            jet[1:3] = np.array([[u, v], [-v, u]]) @ jet[1:3]
        if order == 2:
            uu, uv, vv = u * u, u * v, v * v
            jet[3:] = np.array([[uu, 2 * uv, vv], [-uv, uu - vv, uv], [vv, -2 * uv, uu]]) @ jet[3:]
        return jet
