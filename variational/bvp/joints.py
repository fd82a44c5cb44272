"""A joint that slides on a line, and the condition of Weierstrass and Erdmann that stops it.

With α the angle between the path and the line, (L + λ) cos α is the same on both sides. Between two
free arcs that is Snell's law. Along a stretch α is 0, so an arc from a dearer side meets it at the
critical angle, and any other at a tangent. An end piece's joint slides round its end, and α is a
right angle for that piece.
"""

import cmath
import math

import numpy as np

from variational.bvp.chain import CONTINUOUS, Joint, Link
from variational.region.links import on_arc

# The line is followed on its circle of curvature. The joint is on it once that misses by less than
# this angle, which costs only its square.
ON_THE_LINE = 1e-8


class Slider:
    """A joint between two links, of which one at least is free. It slides in steps of `unit`."""

    def __init__(self, joint: Joint, before: Link, after: Link, unit: float) -> None:
        assert joint.line is not None
        self._line, self._links, self._unit = joint.line, (before, after), unit
        self.place, self._tangent, self._curvature = self._line.at(joint.place)
        self.settled = True
        self._is_tangent, self._way = False, 1.0
        for end, link in ((-1, before), (0, after)):
            if link.line is not None:
                step = np.diff(link.points)[end]
                self._way = math.copysign(1, (step / self._tangent).real)
                one, two = self._densities(self.place)
                self._is_tangent = abs(one - two) <= CONTINUOUS * one

    def _densities(self, z: complex) -> list[float]:
        return [float(link.field(np.array([z]), 0)[0, 0]) for link in self._links]

    def move(self, slide: float) -> complex:
        """From its `place` to where it would be."""
        return complex(on_arc(0j, self._tangent, self._curvature, slide * self._unit))

    def _direction(self, slide: float) -> float:
        return cmath.phase(self._tangent) + self._curvature * slide * self._unit

    def condition(
        self, slide: float, arriving: float | None, leaving: float | None, multiplier: float
    ) -> float:
        """What is 0 at the solution, given the headings of the free arcs."""
        angles = [
            None if each is None else each - self._direction(slide) for each in (arriving, leaving)
        ]
        own = next(angle for angle in angles if angle is not None)
        if self._is_tangent:  # where the cosine has a double root
            return math.sin(own)
        if any(link.end_piece for link in self._links):
            return math.cos(own)
        one, two = (each + multiplier for each in self._densities(self.place + self.move(slide)))
        first, second = (self._way if angle is None else math.cos(angle) for angle in angles)
        return (one * first - two * second) / (one + two)

    def slide(self, slide: float) -> None:
        """Move it, and put it back on its line."""
        moved, direction = self.place + self.move(slide), self._direction(slide)
        self.place, self._tangent, self._curvature = self._line.at(moved)
        miss = abs(self._tangent - cmath.exp(1j * direction))
        self.settled = abs(slide * self._unit) * miss < ON_THE_LINE * 1e-5
