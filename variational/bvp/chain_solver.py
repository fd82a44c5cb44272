"""Solves all the links of a chain with one λ: a given one, or that which gives a length."""

import math
import sys
from typing import NamedTuple

import numpy as np

from variational.budget import Budget
from variational.bvp.arcs import Arc
from variational.bvp.chain import Chain
from variational.bvp.collocation import System, collocate
from variational.bvp.error_estimate import extra_length_of
from variational.bvp.guides import Guide
from variational.bvp.joints import Slider
from variational.errors import ConvergenceError
from variational.field.curve import Curve
from variational.field.plane import extra_lengths

# The secant method for λ starts within a thousandth, so this many rounds are ample.
MAX_ROUNDS = 10
# Work: a call of `solve_bvp`; and a node of a Newton matrix, more as arcs are solved together.
CALL_WORK, NODE_WORK, COUPLING_WORK = 2e6, 1e4, 200


class Mesh(NamedTuple):
    """Nodes to an interval, and as many `spare` ones to a group; and `solve_bvp`'s tolerance."""

    nodes: float
    spare: float
    residual: float

    def splits(self, intervals: int) -> int:
        return math.ceil(self.nodes + self.spare / (intervals + 3))


class ChainSolver:
    """`groups` has the numbers of the free links that must be solved together."""

    def __init__(self, chain: Chain, mesh: Mesh, tol: float, work: Budget) -> None:
        self.chain, self._tol, self._work = chain, tol, work
        links, joints = chain
        self._guides = {k: Guide(link) for k, link in enumerate(links) if not link.end_piece}
        self.groups: list[list[int]] = []
        for k in (k for k, link in enumerate(links) if link.free):
            if not (k and links[k - 1].free and joints[k].line):
                self.groups.append([])
            self.groups[-1].append(k)
        self._arcs: dict[int, Arc] = {}
        for group in self.groups:
            intervals = max(self._guides[k].intervals for k in group)
            for k in group:
                places = joints[k].place, joints[k + 1].place
                self._arcs[k] = Arc(links[k].field, self._guides[k], intervals, places)
        self._sliders: dict[int, Slider] = {}
        for k in (k for k, joint in enumerate(joints) if joint.line):
            sizes = [self._arcs[k - j].end_intervals[j] for j in (0, 1) if k - j in self._arcs]
            self._sliders[k] = Slider(joints[k], links[k - 1], links[k], min(sizes))
        self._curves: dict[int, Curve] = {}
        self.mesh = mesh

    def _place(self, k: int) -> complex:
        return self._sliders[k].place if k in self._sliders else self.chain.joints[k].place

    def _solve(self, group: list[int], multiplier: float, extra_length: float | None) -> float:
        """Solve a group, again as long as a joint slides far. Returns its λ."""
        arcs = [self._arcs[k] for k in group]
        sliders = [self._sliders.get(k) for k in range(group[0], group[-1] + 2)]
        splits, residual = self.mesh.splits(arcs[0].intervals), self.mesh.residual
        per_node = NODE_WORK + 10 * arcs[0].field.point_work + COUPLING_WORK * len(arcs) ** 2

        def charge(nodes: float) -> None:
            self._work.spent += per_node * nodes * len(arcs)
            if self._work.left < 0:
                raise ConvergenceError("its budget of work ran out")

        for _ in range(MAX_ROUNDS):
            self._work.spent += CALL_WORK
            for k, arc in zip(group, arcs, strict=True):
                arc.places = self._place(k), self._place(k + 1)
            system = System(arcs, sliders, multiplier, extra_length)
            curves, multiplier = collocate(system, splits, residual, charge)
            self._curves.update(zip(group, curves, strict=True))
            if all(slider.settled for slider in sliders if slider):
                return multiplier
        raise ConvergenceError("a corner did not settle on its line")

    def _with_the_rest(self) -> list[Curve]:
        """The curves of all the links, once the free ones have theirs."""
        for k, link in enumerate(self.chain.links):
            ends = self._place(k), self._place(k + 1)
            if link.end_piece:
                self._curves[k] = Curve.straight(*ends)
            elif link.line and (k not in self._curves or {k, k + 1} & {*self._sliders}):
                self._curves[k] = self._guides[k].stretch(*ends, self._tol)
        return [self._curves[k] for k in range(len(self.chain.links))]

    def at(self, multiplier: float) -> list[Curve]:
        """The curves at a λ."""
        for group in self.groups:
            self._solve(group, multiplier, None)
        return self._with_the_rest()

    def by_secant(
        self, extra_length: float, multiplier: float, compliance: float, allowed: float
    ) -> tuple[list[Curve], float]:
        """The curves and λ whose e is within `allowed` of that given.

        The first step takes −de/dλ to be `compliance`.
        """
        last: tuple[float, float] | None = None
        rounding = 4 * sys.float_info.epsilon * (2 + extra_length)
        for _ in range(MAX_ROUNDS):
            miss = extra_length_of(curves := self.at(multiplier)) - extra_length
            if abs(miss) <= max(allowed, rounding):
                return curves, multiplier
            if last is not None:
                compliance = (last[1] - miss) / (multiplier - last[0])
            if not compliance or not abs(miss / compliance) < math.inf:
                break
            last, multiplier = (multiplier, miss), multiplier + miss / compliance
        raise ConvergenceError("no λ was found that meets the limit")

    def by_longest(self, extra_length: float, multiplier: float) -> tuple[list[Curve], float]:
        """The same, with λ an unknown of the longest group, which takes what length is left.

        This is well posed where a fixed λ is not: an arc that swings far out hardly feels how far.
        """
        links = self.chain.links
        main = max(self.groups, key=lambda g: sum(abs(np.diff(links[k].points)).sum() for k in g))
        others = [k for k in range(len(links)) if k not in main]
        taken = sum(float(extra_lengths(np.diff(links[k].points)).sum()) for k in others)
        for _ in range(MAX_ROUNDS):
            multiplier = self._solve(main, multiplier, extra_length - taken)
            for group in self.groups:
                if group is not main:
                    self._solve(group, multiplier, None)
            curves, before = self._with_the_rest(), taken
            taken = extra_length_of([curves[k] for k in others])
            if abs(taken - before) <= self._tol / 10 * extra_length:
                return curves, multiplier
        raise ConvergenceError("no λ was found that meets the limit")
