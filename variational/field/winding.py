"""Names a route by how often it winds round each radar."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from variational.field._winding import crossings


@dataclass(frozen=True)
class Winding:
    """Names routes. The ends of every path must lie on the x axis."""

    radars: Floats
    codes: NDArray[np.uint64] = field(init=False)

    def __post_init__(self) -> None:
        # Two routes share a key only if a random 64-bit combination of small integers vanishes.
        codes = np.random.PCG64(0).random_raw(len(self.radars))
        object.__setattr__(self, "codes", codes)

    def route(self, vertices: Floats) -> NDArray[np.int64]:
        """For each radar, the net turns round it that the polyline makes and the chord does not."""
        return crossings(np.ascontiguousarray(vertices), self.radars)

    def key(self, vertices: Floats) -> int:
        """One number for the route of a polyline."""
        return int(self.route(vertices).view(np.uint64) @ self.codes)

    def is_knotted(self, vertices: Floats) -> bool:
        """Whether the polyline goes twice round a radar and crosses itself.

        No best path crosses itself. A single turn is let pass, as it may be a mere detour's.
        """
        if abs(self.route(vertices)).max(initial=0) < 2:
            return False
        z = vertices @ np.array([1, 1j])
        # The side of each edge (row) on which each vertex (column) lies.
        side = np.sign(((z - z[:-1, None]) * np.diff(z).conj()[:, None]).imag)
        straddles = side[:, :-1] != side[:, 1:]
        return bool(np.triu(straddles & straddles.T, 2).any())
