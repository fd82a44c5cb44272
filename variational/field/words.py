"""The word that names a route: the rays that a path crosses, in order, with returns cancelled.

Each radar has a ray at right angles to the chord, pointing away from it. Crossing the ray of radar
k clockwise round that radar is the letter k, counted from 1, and anticlockwise −k. Two paths have
the same word exactly if one can be bent into the other without crossing a radar.
"""

from collections.abc import Iterable

import numpy as np

from discrete.arrays import Floats
from variational.field._kernels import crossings

Word = tuple[int, ...]


def reduced(letters: Iterable[int]) -> Word:
    """Cancel each letter that is followed by its inverse.

    >>> reduced([1, 2, -2, -1, 3])
    (3,)
    """
    word: list[int] = []
    for letter in letters:
        if word and word[-1] == -letter:
            word.pop()
        else:
            word.append(letter)
    return tuple(word)


class Rays:
    """The rays of canonical radars, given as rows that start with (x, y).

    A radar counts as lying just to the right of its place and just above it, and the more to the
    right the later it comes. So no two rays meet, and no vertex is on one.
    """

    def __init__(self, radars: Floats) -> None:
        order = np.argsort(radars[:, 0], kind="stable")
        self._x, self._places, self._letters = radars[order, 0], radars[order, :2], order + 1

    def word(self, vertices: Floats) -> Word:
        """The word of a polyline.

        >>> Rays(np.array([(0, 0.5), (0.5, -0.5)])).word(np.array([(-1, 0), (0, 1), (1, -3.0)]))
        (1, -2)
        """
        columns = self._x.searchsorted(vertices[:, 0])
        return tuple(crossings(vertices, columns, self._places, self._letters))
