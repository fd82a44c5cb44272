"""The word that names a route: the rays that a path crosses, in order, with returns cancelled.

Each radar has a ray at right angles to the chord, pointing away from it. Crossing the ray of radar
k clockwise round that radar is the letter k, counted from 1, and anticlockwise −k. Two paths have
the same word exactly if one can be bent into the other without crossing a radar.
"""

from collections.abc import Iterable

import numpy as np

from discrete.arrays import Floats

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
        self._order = np.argsort(radars[:, 0], kind="stable")
        self._x, self._y = radars[self._order, 0], radars[self._order, 1]

    def word(self, vertices: Floats) -> Word:
        """The word of a polyline.

        >>> Rays(np.array([(0, 0.5), (0.5, -0.5)])).word(np.array([(-1, 0), (0, 1), (1, -3)]))
        (1, -2)
        """
        x, y = vertices.T
        column = self._x.searchsorted(x)  # the number of radars to the left
        steps = np.diff(column)
        counts = abs(steps)
        edge = np.repeat(np.arange(len(steps)), counts)
        direction = np.sign(steps)[edge]
        passed = np.arange(len(edge)) - (np.cumsum(counts) - counts)[edge]
        radar = column[edge] + direction * passed - (direction < 0)
        a, b = self._x[radar], self._y[radar]
        cross = (y[edge] - b) * (x[edge + 1] - a) - (y[edge + 1] - b) * (x[edge] - a)
        crossed = (cross * direction > 0) == (b >= 0)
        letters = (self._order[radar] + 1) * np.where(b >= 0, direction, -direction)
        return reduced(letters[crossed].tolist())
