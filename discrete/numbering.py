"""Between the caller's nodes and the places 0, 1, 2, … that a search works on."""

import reprlib
from collections.abc import Hashable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from discrete import checks
from discrete.arrays import Indices

# A search holds some 60 bytes for each node, with arcs or without. Up to this many nodes for each
# arc, and a few more, that is less than sorting out the unused ones would take.
NODES_PER_ARC, FEW_NODES = 2, 10_000


class Numbering(NamedTuple):
    """The caller has `nodes` nodes. `used` lists those with arcs, if only they have places.

    `labels` gives the number of each node, if the caller's are not numbers.
    """

    nodes: int
    used: Indices | None = None
    labels: dict[Hashable, int] | None = None

    @classmethod
    def of(cls, nodes: int, tails: Indices, heads: Indices) -> tuple[Self, Indices, Indices]:
        """Return the numbering of these arcs' nodes, and the places of their tails and heads."""
        if nodes <= NODES_PER_ARC * len(tails) + FEW_NODES:
            return cls(nodes), tails, heads
        used, places = np.unique(np.concatenate([tails, heads]), return_inverse=True)
        return cls(nodes, used), places[: len(tails)], places[len(tails) :]

    @property
    def places(self) -> int:
        """Their number. Two spare ones stand for a source and a target that have no arcs."""
        return self.nodes if self.used is None else len(self.used) + 2

    def ends(self, source: Hashable, target: Hashable) -> tuple[int, int]:
        """The places of two of the caller's nodes."""
        one, two = self._number("source", source), self._number("target", target)
        return self._place(one, 0), self._place(two, one != two)

    def path(self, source: Hashable, places: Indices) -> NDArray[Any]:
        """The caller's nodes on the way from `source` through these places."""
        rest = places if self.used is None else self.used[places]
        numbers = np.concatenate([[self._number("source", source)], rest])
        if self.labels is None:
            return numbers
        return np.fromiter(self.labels, dtype=object, count=len(self.labels)).take(numbers)

    def _number(self, name: str, node: Hashable) -> int:
        if self.labels is None:
            return checks.whole(name, node, 0, self.nodes - 1)
        try:
            return self.labels[node]
        except (KeyError, TypeError):
            known = reprlib.repr(list(self.labels))
            raise ValueError(
                f"{name} is {reprlib.repr(node)}; give one of the graph's nodes, {known}"
            ) from None

    def _place(self, number: int, spare: int) -> int:
        if self.used is None:
            return number
        place = int(self.used.searchsorted(number))
        return place if number in self.used[place : place + 1] else len(self.used) + spare
