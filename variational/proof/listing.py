"""Lists the routes that a cell graph cannot rule out."""

import math

import numpy as np
from numpy.typing import NDArray

from discrete.arrays import Floats
from variational.field.words import Word
from variational.proof._kernels import Sheets
from variational.proof.dominance import Caps
from variational.proof.graph import ARC_WORK, CellGraph, Trees
from variational.proof.work import Work

# Work: a label; a ray crossed or a letter compared; a call. Each byte of memory is a unit too.
LABEL_WORK, LETTER_WORK, SHEET_WORK = 300, 40, 5e3
# Whatever the effort, one listing stays within this many bytes.
MAX_MEMORY = 1e9


class Listing:
    """The words of the paths below `ceiling`, and within any `caps`.

    `values` has the least cost found for each word. Under caps these costs are no bounds.
    `rays` is the number that a path in the open cells may cross.
    """

    def __init__(
        self, graph: CellGraph, trees: Trees, ceiling: float, caps: Caps | None, *, optimal: bool
    ) -> None:
        """With `optimal` the words are those of a best path, and otherwise of any simple one."""
        self.graph, self._words = graph, graph.words(optimal=optimal)
        before, after = caps or np.full((2, len(graph.points)), math.inf)
        on_ray, crossed = _along_rays(graph, trees.ahead)
        self._sheets = Sheets(
            graph.arcs,
            self._words,
            np.where(graph.open[:, None], trees.rates, math.inf),
            trees.ahead,
            on_ray,
            crossed,
            before,
            after,
            (graph.source, graph.target),
            ceiling,
        )
        self.rays = np.count_nonzero(on_ray < math.inf)
        self.values: dict[Word, float] = {}
        self._labels: dict[Word, int] = {}

    @property
    def ended(self) -> bool:
        """Whether every word has been found."""
        return self._sheets.frontier == math.inf and not self._sheets.full

    def run(self, work: Work, allowed: float, most: float) -> bool:
        """Search within that much work, for at `most` so many words. True if it has ended."""
        stop = work.spent + allowed
        while not self.ended:
            if work.spent >= stop or len(self.values) > most or self._sheets.full:
                return False
            before = self._work()
            found = self._sheets.advance(min(self._sheets.memory() + stop - work.spent, MAX_MEMORY))
            work.spent += self._work() - before + SHEET_WORK
            if found is not None:
                value, letters, label = found
                word = self.graph.cells.punctures.route(letters)
                if value < self.values.get(word, math.inf):
                    self.values[word], self._labels[word] = value, label
        return True

    def path(self, word: Word) -> list[tuple[int, list[int]]]:
        """The cheapest path found with a word: each node, and the letters up to it."""
        return self._sheets.path(self._labels[word])

    def _work(self) -> float:
        arcs, letters = self.graph.arcs.scanned, self._words.steps
        labels, memory = self._sheets.settled, self._sheets.memory()
        return ARC_WORK * arcs + LETTER_WORK * letters + LABEL_WORK * labels + memory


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
