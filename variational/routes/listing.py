"""Lists the routes that a cell graph cannot rule out."""

import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from variational.field.words import Word
from variational.routes._kernels import Sheets
from variational.routes.budget import Budget
from variational.routes.dominance import Caps
from variational.routes.graph import ARC_WORK, CellGraph, Trees

# Work: a label; a ray crossed or a letter compared; a call.
LABEL_WORK, LETTER_WORK, SHEET_WORK = 200, 30, 3e3
# Whatever the effort, one listing stays within this many bytes.
MAX_MEMORY = 1e9


class Listing:
    """The words of the paths below `ceiling`, and within any `caps`.

    `values` has the least cost found for each word, and an unlisted word costs at least
    `frontier`. Caps raise these costs, which are then no bounds.
    """

    def __init__(
        self, graph: CellGraph, trees: Trees, ceiling: float, caps: Caps | None, *, optimal: bool
    ) -> None:
        """With `optimal` the words are those of a best path, and otherwise of any simple one."""
        self._graph, self._words = graph, graph.words(optimal=optimal)
        before, after = caps or np.full((2, len(graph.points)), math.inf)
        on_ray, crossed = _along_rays(graph, trees.ahead)
        self._sheets = Sheets(
            graph.arcs,
            self._words,
            np.where(graph.open, trees.rates, math.inf),
            trees.ahead,
            on_ray,
            crossed,
            before,
            after,
            (graph.source, graph.target),
            ceiling,
        )
        self.values: dict[Word, float] = {}
        self._labels: dict[Word, int] = {}

    @property
    def frontier(self) -> float:
        """The least cost of what has not been searched; infinite at the end."""
        return self._sheets.frontier

    def run(self, budget: Budget, allowed: float, most: float) -> bool:
        """Search within that much work, for at `most` so many words. True if it has ended."""
        stop = budget.spent + allowed
        while self.frontier < math.inf:
            if budget.spent >= stop or len(self.values) > most or self._sheets.memory > MAX_MEMORY:
                return False
            before = self._work()
            found = self._sheets.advance()
            budget.spent += self._work() - before + SHEET_WORK
            if found is not None:
                value, letters, label = found
                word = self._graph.cells.punctures.route(letters)
                if value < self.values.get(word, math.inf):
                    self.values[word], self._labels[word] = value, label
        return True

    def polyline(self, word: Word) -> Floats:
        """The vertices of the cheapest path found with a word."""
        nodes: list[int] = []
        turns: Counter[int] = Counter()
        for node, letter in self._sheets.path(self._labels[word]):
            if nodes[-1:] != [node]:
                nodes.append(node)
            if letter:
                turns[len(nodes) - 1] += 1 if letter > 0 else -1
        return self._graph.polyline(nodes, turns)

    def _work(self) -> float:
        arcs, letters = self._graph.arcs.scanned, self._words.steps
        return ARC_WORK * arcs + LETTER_WORK * letters + LABEL_WORK * self._sheets.settled


def _along_rays(graph: CellGraph, ahead: Floats) -> tuple[Floats, NDArray[np.uint8]]:
    """The least of `ahead` in the open cells that each ray meets, and the cells that any meets."""
    (x, y, w), (xs, ys) = graph.cells.squares.T, graph.cells.places.T
    low, high = xs.searchsorted(x - w), xs.searchsorted(x + w, side="right")
    cell = np.repeat(np.arange(len(x)), high - low)
    ray = np.arange(len(cell)) - np.repeat(np.cumsum(high - low) - high, high - low)
    beyond = (y[cell] - ys[ray]) * np.where(graph.cells.punctures.up[ray], 1, -1)
    meets = (beyond >= -w[cell]) & graph.open[cell]
    least, crossed = np.full(len(xs), math.inf), np.zeros(len(x), dtype=np.uint8)
    np.minimum.at(least, ray[meets], graph.arcs.least_in_cells(ahead)[cell[meets]])
    crossed[cell[meets]] = 1
    return least, crossed
