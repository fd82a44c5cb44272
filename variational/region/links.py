"""Segments and circular arcs, of which every taut string is made."""

import math
from typing import Any, NamedTuple

import numpy as np

from discrete.arrays import Floats, Points


def on_arc(start: Any, tangent: Any, curvature: Any, along: Any) -> Points:
    """The point at a distance along an arc, or along a line if the curvature is 0."""
    half = curvature * along / 2
    return np.asarray(start + tangent * along * np.sinc(half / np.pi) * np.exp(1j * half))


class Links(NamedTuple):
    """Each leaves its `start` along a unit `tangent`. Links that follow each other are a string."""

    start: Points
    end: Points
    tangent: Points
    curvature: Floats
    length: Floats

    @classmethod
    def straight(cls, start: Points, end: Points) -> "Links":
        """Segments."""
        length = np.hypot((end - start).real, (end - start).imag)
        return cls(start, end, (end - start) / length, np.zeros(len(start)), length)

    @classmethod
    def joined(cls, *parts: "Links") -> "Links":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def select(self, which: Any) -> "Links":
        return Links(*(column[which] for column in self))

    @property
    def arriving(self) -> Points:
        """The tangent at the end."""
        return np.asarray(self.tangent * np.exp(1j * self.curvature * self.length))

    def reversed(self) -> "Links":
        """Each link the other way round, in its own place."""
        return Links(self.end, self.start, -self.arriving, -self.curvature, self.length)

    def point(self, link: Any, along: Any) -> Points:
        inner = on_arc(self.start[link], self.tangent[link], self.curvature[link], along)
        return np.where(along == self.length[link], self.end[link], inner)

    def points(self, bend: float = 0.2) -> Points:
        """Points along a string. Between two on an arc, it turns by at most `bend`."""
        parts = [self.start[:1]]
        for link, (curvature, length) in enumerate(zip(self.curvature, self.length, strict=True)):
            count = 1 + math.floor(abs(curvature) * length / bend)
            parts.append(self.point(link, np.linspace(0, length, count + 1)[1:]))
        return np.concatenate(parts)
