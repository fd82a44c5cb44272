"""A twice differentiable curve through nodes at which heading and curvature are known."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats, Points
from variational.field._kernels import hermite_pieces
from variational.field.lobatto import NODES, WEIGHTS

# Sides that pass outside a bend and turn by this much are longer than it by 1e-9.
BEND_AT_JUMP = 3e-5


def _powers(u: Floats, order: int) -> Floats:
    """The derivatives of 1, u, ..., u⁵, along a new first axis."""
    factors = ([1, 1, 1, 1, 1, 1], [0, 1, 2, 3, 4, 5], [0, 0, 2, 6, 12, 20])[order]
    return np.array([factor * u ** max(k - order, 0) for k, factor in enumerate(factors)])


_AT_NODES = np.array([_powers(NODES, order) for order in range(3)])


class Touch(NamedTuple):
    """The nodes `first` to `last` lie on a shape, which is on the right if `way` is 1.

    A `shape` of −1 is a line along which the density jumps or has a kink.
    """

    first: int
    last: int
    way: int
    shape: int


@dataclass(frozen=True, eq=False)
class Curve:
    """Quintic pieces in u from 0 to 1, each run through at a very nearly constant speed.

    `coefficients[k]` gives piece k as an offset from `nodes[k]`, so a short piece keeps its digits.
    It has corners only where it `touches` a boundary, and there `headings` has the one after.
    """

    nodes: Points
    headings: Floats
    coefficients: Points
    touches: tuple[Touch, ...] = ()

    @classmethod
    def through(cls, nodes: Points, headings: Floats, curvatures: Floats) -> "Curve":
        """The Hermite interpolant of the nodes."""
        ends = (np.array([each[:-1], each[1:]]) for each in (headings, curvatures))
        return cls.of_pieces(nodes, *ends)

    @classmethod
    def of_pieces(cls, nodes: Points, headings: Floats, curvatures: Floats) -> "Curve":
        """The same, from a row of the pieces' values at their starts, and one at their ends."""
        rows = hermite_pieces(nodes, headings, curvatures, _AT_NODES[1], WEIGHTS)
        return cls(nodes, np.append(headings[0], headings[1, -1]), rows)

    @classmethod
    def straight(cls, start: complex, end: complex) -> "Curve":
        """A segment, as one piece."""
        rows = np.array([[0, end - start, 0, 0, 0, 0]], dtype=complex)
        return cls(np.array([start, end], dtype=complex), np.full(2, np.angle(end - start)), rows)

    @classmethod
    def polyline(cls, nodes: Points, headings: Floats | None = None) -> "Curve":
        """Segments, one piece each. Unless `headings` are given, a repeated node is dropped."""
        if headings is None:
            nodes = nodes[np.diff(nodes, prepend=np.nan) != 0]
            headings = np.angle(np.diff(nodes, append=nodes[-1]))
        rows = np.zeros((len(nodes) - 1, 6), dtype=complex)
        rows[:, 1] = np.diff(nodes)
        return cls(nodes, headings, rows)

    @classmethod
    def joined(cls, curves: Sequence["Curve"], touches: Sequence[Touch]) -> "Curve":
        """Curves end to end."""
        nodes = np.concatenate([*(curve.nodes[:-1] for curve in curves), curves[-1].nodes[-1:]])
        headings = np.concatenate([*(c.headings[:-1] for c in curves), curves[-1].headings[-1:]])
        rows = np.concatenate([curve.coefficients for curve in curves])
        return cls(nodes, np.unwrap(headings), rows, tuple(touches))

    @cached_property
    def ways(self) -> tuple[Floats, Floats]:
        """The `way` of each piece and of each node; 0 where it is free."""
        pieces, nodes = np.zeros(len(self.coefficients)), np.zeros(len(self.nodes))
        for first, last, way, _ in self.touches:
            pieces[first:last] = nodes[first : last + 1] = way
        return pieces, nodes

    @cached_property
    def lengths(self) -> Floats:
        """The length of each piece."""
        return np.asarray(abs(self.sampled(1)) @ WEIGHTS)

    def sampled(self, order: int) -> Points:
        """The position or a derivative by u, with a row a piece and a column a quadrature node."""
        values: Points = self._sampled[order]
        return values if order else values + self.nodes[:-1, None]

    @cached_property
    def _sampled(self) -> Points:
        values = self.coefficients @ _AT_NODES
        values.flags.writeable = False
        return np.asarray(values)

    def at(self, piece: NDArray[np.intp], u: Floats, order: int = 0) -> Points:
        """The position or one of its derivatives at the parameter `u` of each `piece`."""
        values = np.einsum("...k,k...->...", self.coefficients[piece], _powers(u, order))
        if order:
            return np.asarray(values)
        return np.where(u == 1, self.nodes[piece + 1], self.nodes[piece] + values)

    def vertices(self, each: int) -> Points:
        """Those of a polyline with `each` sides to a piece, but for the last.

        Chords would cut into the dearer side of a jump that the curve bends round. So there the
        vertices are closer, and moved out until the sides are tangents at most.
        """
        ways = np.zeros(len(self.coefficients))
        for first, last, way, shape in self.touches:
            ways[first:last] = way * (shape < 0)
        turns = (
            ways * np.angle(self.sampled(1)[:, 0] / self.sampled(1)[:, -1]) if ways.any() else ways
        )
        counts = np.maximum(each, np.ceil(turns / BEND_AT_JUMP)).astype(int)
        piece = np.arange(len(counts)).repeat(counts)
        u = (np.arange(len(piece)) - (counts.cumsum() - counts)[piece]) / counts[piece]
        out = (ways * np.maximum(turns, 0) / counts**2)[piece] * (u + piece > 0)
        return np.asarray(self.at(piece, u) + 1j * out * self.at(piece, u, 1))

    def locate(self, part: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The piece and the parameter at which this part of the whole length has been run."""
        ends = np.concatenate([[0], np.cumsum(self.lengths)])
        s = part * ends[-1]
        piece = np.clip(ends.searchsorted(s, side="right") - 1, 0, len(self.lengths) - 1)
        u = np.clip((s - ends[piece]) / np.maximum(self.lengths[piece], 1e-300), 0, 1)
        return np.asarray(piece), np.where(part >= 1, 1.0, u)
