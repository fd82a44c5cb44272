"""A solved path, in the user's frame and units."""

from __future__ import annotations

import cmath
import reprlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from discrete.arrays import Floats
from variational import checks
from variational.bvp.error_estimate import Solution
from variational.bvp.exposure import exposures
from variational.bvp.route import RouteSolver
from variational.errors import ProblemError
from variational.field import generated
from variational.field.plane import as_rows
from variational.field.words import Rays, Word
from variational.problem import Problem
from variational.proof.checker import is_proved
from variational.shapes import Contact

MAX_ALTERNATIVES = 12
# Gauss's rule on [0, 1]. It has no node at an end of a piece, where L may jump.
_NODES, _WEIGHTS = np.add(np.polynomial.legendre.leggauss(5), [[1], [0]]) / 2


class Trajectory:
    """A smooth path by arc length s, from 0 at the start to `length` at the end.

    `solve`, `solve_route` and `tradeoff` make these. Calling one gives the point at s.

    Attributes
    ----------
    problem : Problem
        What it solves.
    risk, length, error : float
        R, l, and an estimate of the relative error of R.
    multiplier : float
        λ, the risk saved per unit of extra length.
    active : bool
        Whether the limit binds.
    lower_bound : float
        No feasible path has less risk, on any route.
    proved : bool
        Whether `lower_bound` is within the tolerance of `risk`.
    route_word, route : tuple of int
        The name of the route, and its winding number about each radar.
    contacts : tuple of Contact
        The stretches that lie on a shape.
    alternatives : tuple of Trajectory
        The best paths of other routes.
    search_complete : bool
        Whether the search ran to its end.
    stationary_only, sampled_only : bool
        Whether a density leaves the path only a local minimum, and whether it had no bounds.
    shares, sigma_gradient, position_gradient : ndarray
        Each radar's part of the risk, and the derivatives of the risk by its strength and place.

    Examples
    --------
    >>> from variational import Problem, solve
    >>> path = solve(Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2))
    >>> path(0), round(float(path.risk_to(path.length)), 6)
    (array([-0.25,  0.25]), 3.325663)
    """

    def __init__(
        self,
        solver: RouteSolver,
        solution: Solution,
        lower_bound: float | Callable[[], float],
        others: Callable[[int], Iterable[Solution]] | None = None,
        *,
        search_complete: bool = True,
    ) -> None:
        self._solver, self._solution, self._lower_bound = solver, solution, lower_bound
        self._others = others
        self._field, self._frame, self._curve = solver.field, solver.field.frame, solution.curve
        self._search_complete = search_complete

    @property
    def problem(self) -> Problem:
        """The problem that this solves."""
        return self._solver.problem

    @property
    def risk(self) -> float:
        """∫ L ds."""
        return self._solution.risk * self._frame.risk_unit

    @property
    def length(self) -> float:
        """The length, which is never above the limit unless rounding has put the chord there."""
        extra, limit = self._solution.extra_length, self.problem.max_length
        length = (2 + extra) * self._frame.unit
        if limit is None or self.problem.taut:
            return length
        return limit if extra >= self._frame.max_extra(limit) else min(length, limit)

    @property
    def multiplier(self) -> float:
        """λ = −dR/dl*: 0 if the limit is slack, and infinite if it pulls the path straight."""
        return self._solution.multiplier * self._frame.density_unit

    @property
    def error(self) -> float:
        """An estimate of the relative error of `risk`."""
        return self._solution.error + self._solution.rounding

    @cached_property
    def lower_bound(self) -> float:
        """A risk that no feasible path goes below, on any route.

        It is a mathematical bound, evaluated in floating point with margins for rounding and
        quadrature. docs/internals/proof.md states them, and what they assume.
        """
        bound = self._lower_bound() if callable(self._lower_bound) else self._lower_bound
        return min(bound, self.risk)

    @property
    def proved(self) -> bool:
        """Whether `lower_bound` is within `tol` of `risk`, so that no path is better by more."""
        return is_proved(self.lower_bound, self.risk, self._solver.tol)

    @property
    def active(self) -> bool:
        """Whether the length limit binds."""
        return self._solution.active

    @property
    def stationary_only(self) -> bool:
        """True with a `density`: the path is a local minimum, but there may be a lower one."""
        return self.problem.density is not None

    @property
    def sampled_only(self) -> bool:
        """True if the density calls a function that has no bounds, so that it was only sampled."""
        return self._field.density.sampled

    @property
    def search_complete(self) -> bool:
        """False if a cap cut the search over routes short."""
        return self._search_complete

    @cached_property
    def route_word(self) -> Word:
        """The name of the route: two paths have the same word exactly if they share a route.

        Each radar has a ray at right angles to the chord, pointing away from it. The word lists
        the rays crossed, less any that is crossed straight back: k for crossing that of radar k,
        counted from 1, clockwise round it, and −k for anticlockwise. An obstacle has a ray too,
        and the shapes of `keep_out` are counted on from the last radar. Shapes that touch share
        the number of the first. Any further parts and holes are counted on from the last shape.
        """
        numbers = np.flatnonzero(self.problem.radar_table[:, 2] > 0)
        places = self._frame.inward(self.problem.radar_table[numbers, :2])
        if (region := self._field.region) is not None:
            shapes = len(self.problem.keep_in), len(self.problem.keep_out)
            holes = len(self.problem.radars) + region.obstacle_numbers(*shapes)
            numbers, places = np.append(numbers, holes), np.append(places, region.anchors)
        word = np.array(Rays(as_rows(places)).word(as_rows(self._curve.nodes)), dtype=int)
        return tuple((np.sign(word) * (numbers[abs(word) - 1] + 1)).tolist())

    @cached_property
    def route(self) -> tuple[int, ...]:
        """For each radar, the net clockwise turns round it, counted from the straight line.

        Different routes can have the same turns; `route_word` tells them apart.
        """
        turns = [0] * max([len(self.problem.radars), *map(abs, self.route_word)])
        for letter in self.route_word:
            turns[abs(letter) - 1] += 1 if letter > 0 else -1
        return tuple(turns[: len(self.problem.radars)])

    @cached_property
    def contacts(self) -> tuple[Contact, ...]:
        """The stretches that lie on a shape, in order. One of no length is a corner."""
        region, found = self._field.region, list[Contact]()
        spans = self._junctions.reshape(-1, 2).tolist()
        for (*_, number), (start, end) in zip(self._curve.touches, spans, strict=True):
            if number < 0 or region is None:
                continue
            shape, name, _ = self.problem._constraints[region.outlines.each[number].constraint]
            goes_on = found and (found[-1].name, found[-1].end) == (name, start)
            start = found.pop().start if goes_on else start
            found.append(Contact(shape, name, start, end))
        return tuple(found)

    @cached_property
    def alternatives(self) -> tuple[Trajectory, ...]:
        """The best paths of up to twelve other routes that come near this one, by rising risk.

        They are found on first use. A route with no best path within the limit is left out.
        """
        paths = {self.route_word: self}
        for solution in self._others(MAX_ALTERNATIVES + 1) if self._others else ():
            path = Trajectory(self._solver, solution, self.lower_bound)
            paths.setdefault(path.route_word, path)
        others = sorted((p for p in paths.values() if p is not self), key=lambda p: p.risk)
        return tuple(others[:MAX_ALTERNATIVES])

    def __call__(self, s: ArrayLike) -> Floats:
        """The point at s.

        Parameters
        ----------
        s : float or array_like
            Arc lengths from 0 to `length`.

        Returns
        -------
        ndarray
            (x, y) along a new last axis.

        Raises
        ------
        ProblemError
            If an arc length is outside the path.
        """
        return self._frame.outward(self._curve.at(*self._locate(s)))

    def points(self, count: int = 500) -> Floats:
        """Sample the path at equal steps of arc length.

        Parameters
        ----------
        count : int
            The number of points, from 2 to 10 million.

        Returns
        -------
        ndarray, shape (count, 2)
            The points, both ends included.
        """
        return self(np.linspace(0, self.length, checks.whole("count", count, 2, checks.MAX_POINTS)))

    def heading(self, s: ArrayLike) -> Floats:
        """The direction θ at s.

        Parameters
        ----------
        s : float or array_like
            Arc lengths from 0 to `length`.

        Returns
        -------
        float or ndarray
            Radians anticlockwise from the x axis, with no jumps of 2π.

        Raises
        ------
        ProblemError
            If an arc length is outside the path.
        """
        return self._heading(*self._locate(s)) + cmath.phase(self._frame.half_chord) - self._wrap

    def curvature(self, s: ArrayLike) -> Floats:
        """dθ/ds at s, from the Euler–Lagrange system and not from differences.

        Parameters
        ----------
        s : float or array_like
            Arc lengths from 0 to `length`.

        Returns
        -------
        float or ndarray
            The curvature, positive in a left turn.

        Raises
        ------
        ProblemError
            If an arc length is outside the path.
        """
        piece, u = self._locate(s)
        if self._solution.extra_length <= 0:
            return 0 * u
        density = self._field(self._curve.at(piece, u).ravel(), 1).reshape(3, *u.shape)
        rate = generated.curvature(self._heading(piece, u), self._solution.multiplier, *density)
        velocity, acceleration = (self._curve.at(piece, u, order) for order in (1, 2))
        held = (self._curve.ways[0][piece] != 0) | (self._solution.multiplier == np.inf)
        bend = np.where(held, (acceleration / velocity).imag / abs(velocity), rate[0])
        return np.where(self._on_straight(piece), 0.0, bend / self._frame.unit)[()]

    def risk_to(self, s: ArrayLike) -> Floats:
        """The risk gathered from the start to s.

        Parameters
        ----------
        s : float or array_like
            Arc lengths from 0 to `length`.

        Returns
        -------
        float or ndarray
            ∫ L ds so far.

        Raises
        ------
        ProblemError
            If an arc length is outside the path.
        """
        piece, u = self._locate(s)
        if not self.risk:
            return 0 * u
        where = piece[..., None], u[..., None] * _NODES
        z = self._curve.at(*where)
        density = self._field(z.ravel(), 0).reshape(z.shape)
        within = np.array((density * abs(self._curve.at(*where, 1))) @ _WEIGHTS * u)
        # No one rule serves for an end piece or a chord.
        if (straight := self._on_straight(piece)).any():
            ends = self._curve.nodes[piece], self._curve.at(piece, u)
            within[straight] = self._field.along(*(np.asarray(end)[straight] for end in ends))
        before = np.concatenate([[0], np.cumsum(self._solution.piece_risks)])
        return np.asarray((before[piece] + within) * (self.risk / before[-1]))[()]

    @property
    def shares(self) -> Floats:
        """Each radar's part of the risk. They sum to 1, less the part of a density."""
        sigma = self.problem.radar_table[:, 2]
        return sigma * np.where(sigma > 0, self.sigma_gradient, 0) / (self.risk or 1)

    @property
    def sigma_gradient(self) -> Floats:
        """∂R/∂σᵢ = ∫ ds/dᵢⁿ. The path's own response drops out, by the envelope theorem."""
        exponents = self.problem.radar_table[:, 3]
        return np.asarray(self._exposures[0] * self._frame.unit ** (1 - exponents))

    @property
    def position_gradient(self) -> Floats:
        """A row (∂R/∂x, ∂R/∂y) for each radar's position."""
        sigma = self._frame.radars(self.problem.radar_table)[:, 2]
        slope = np.where(sigma > 0, self._exposures[1:], 0) * sigma * -self._frame.density_unit
        return as_rows((slope[0] + 1j * slope[1]) * (self._frame.half_chord / self._frame.unit))

    @cached_property
    def _exposures(self) -> Floats:
        radars = self._frame.radars(self.problem.radar_table)
        radars[:, 2] = 1
        return exposures(self._curve, radars)

    @property
    def _wrap(self) -> float:
        """The multiple of 2π that puts the first heading between −π and π."""
        first = self._curve.headings[0] + cmath.phase(self._frame.half_chord)
        return 2 * np.pi * round(float(first) / (2 * np.pi))

    @property
    def _junctions(self) -> Floats:
        """The arc lengths at which each edge of a contact begins and ends."""
        marks = np.concatenate([[0], np.cumsum(self._curve.lengths)])
        nodes = [node for touch in self._curve.touches for node in touch[:2]]
        return np.asarray(marks[nodes] / (marks[-1] or 1) * self.length)

    def _on_straight(self, piece: NDArray[np.intp]) -> NDArray[np.bool_]:
        return np.asarray(
            ~self._curve.coefficients[piece, 2:].any(axis=-1) | (self._solution.extra_length <= 0)
        )

    def _polyline(self, count: int) -> Floats:
        """About `count` vertices. They follow the mesh, so they are close where a radar is."""
        pieces = len(self._curve.nodes) - 1
        return np.vstack(
            [self._frame.outward(self._curve.vertices(max(count // pieces, 8))), self.problem.end]
        )

    def _heading(self, piece: NDArray[np.intp], u: Floats) -> Floats:
        first = self._curve.headings[piece]
        return np.asarray(first + np.angle(self._curve.at(piece, u, 1) * np.exp(-1j * first)))[()]

    def _locate(self, s: ArrayLike) -> tuple[NDArray[np.intp], Floats]:
        """The piece that holds each s, and the parameter within it."""
        length = self.length
        with suppress(ValueError):
            values = np.asarray(s)
            # An s that misses an end by rounding, as a running sum may, is that end.
            within = length * (0.5 + 1e-12)
            if values.dtype.kind in "iuf" and np.all(abs(values - length / 2) <= within):
                return self._curve.locate(values.astype(float) / (length or 1))
        raise ProblemError(f"s is {reprlib.repr(s)}; give arc lengths from 0 to {length}")

    def __repr__(self) -> str:
        return (
            f"Trajectory(risk={self.risk:.10g}, length={self.length:.7g}, "
            f"multiplier={self.multiplier:.7g}, error={self.error:.0e})"
        )

    def _repr_html_(self) -> str:
        from variational.display import trajectory_html

        return trajectory_html(self)
