"""The search in a crowd, where each detour is relaxed on its own stretch of the path.

Every gap between radars pins the path, so a detour is hardly felt a few gaps on. It is judged with
the rest of the path held still, and all the good ones that do not overlap are then taken at once.
"""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats
from variational.field.plane import as_points
from variational.field.words import Word
from variational.ritz.relax import COARSE_ERROR, Relaxed
from variational.search.pool import EXAMINE_WORK, Pool
from variational.search.sidetracks import Sidetracks, Source, past_grazed

# The sides of the path, on each side of a detour, that move with it: some three gaps. One that
# all but wins gets WIDER times as many.
MARGIN, WIDER = 45, 4
# That is one within this share of the cost of its stretch, and what it loses by being held.
NEAR_MISS = 2e-3
# Under a limit, detours may only pay in pairs, one longer and one shorter. So many are paired.
PAIRED = 60

# The radars that lie between a detour and the path, each with its count of turns.
Change = frozenset[tuple[int, int]]
# For each change tried: the R and l that it adds, and its margin of doubt.
Tried = dict[Change, tuple[float, float, float]]


class Detour(NamedTuple):
    """A polyline in place of the intervals from `first` to `last`, and what it changes."""

    first: int
    last: int
    points: Floats
    gain: float = -math.inf  # in R + λl
    longer: float = 0.0


class _Path:
    """A polyline's knots, with its length and its R + λl up to each."""

    def __init__(self, pool: Pool, relaxed: Relaxed) -> None:
        self.multiplier = relaxed.multiplier
        self.spare = pool.solver.searched - relaxed.extra_length
        self.knots, self._tangents = relaxed.points, np.gradient(as_points(relaxed.points))
        self.extra = np.append(0, np.cumsum(relaxed.sides[1]))
        self.cost = np.append(0, np.cumsum(relaxed.sides[0])) + self.multiplier * self.extra
        self.give = max(relaxed.give, 1e-300)

    def window(self, detour: Detour, margin: int) -> Detour:
        """The detour with more of the path on each side."""
        first, last = max(detour.first - margin, 0), min(detour.last + margin, len(self.knots) - 1)
        sides = self.knots[first : detour.first], self.knots[detour.last + 1 : last + 1]
        return Detour(first, last, np.concatenate([sides[0], detour.points, sides[1]]))

    def whole(self, first: int, last: int) -> float:
        """R + λl between two knots, with the advance along the chord that `cost` leaves out."""
        advance = self.knots[last, 0] - self.knots[first, 0]
        return float(self.cost[last] - self.cost[first] + self.multiplier * advance)

    def held(self, detour: Detour) -> float:
        """About the most that a detour would gain if the rest of the path could follow it.

        A free string that is held at a kink θ, between parts that cost a and b, gains
        θ²/2 · ab/(a + b) when it is let go.
        """
        first, last, points, *_ = detour
        kinks = np.angle(np.diff(as_points(points))[[0, -1]] / self._tangents[[first, last]])
        a, b = self.whole(first, last), np.array([self.whole(0, first), self.whole(last, -1)])
        return float((kinks**2 / 2 * a * b / (a + b)).sum())

    def spliced(self, detours: list[Detour]) -> Floats:
        parts, done = [], 0
        for detour in sorted(detours, key=lambda each: each.first):
            parts += [self.knots[done : detour.first], detour.points]
            done = detour.last + 1
        return np.concatenate([*parts, self.knots[done:]])

    def strain(self, longer: Floats | float) -> Floats:
        """What it costs beyond λl to keep the limit, when detours add so much length."""
        over = np.maximum(longer - self.spare, 0)
        if not self.multiplier:
            return np.asarray(over**2 / (2 * self.give))
        # Length that is freed is used until λ has fallen to 0.
        used = np.maximum(longer, -self.multiplier * self.give)
        return np.asarray(used**2 / (2 * self.give) + self.multiplier * (used - longer))


def try_splices(pool: Pool, source: Source, tried: Tried) -> list[Floats]:
    """Improve the best route by its detours, for as long as any gains.

    Returns the paths that leave it for most of the way and all but tie with it, the best first.
    A change that loses on one path seldom wins on another, so starts share what has been `tried`.
    """
    while pool.budget.left > 0:
        best = pool.ranked()[0]
        path, found = _Path(pool, best), []
        for change, rough in _detours(pool, source(best), path):
            risk, longer, doubt = tried.get(change, (0.0, 0.0, 1.0))
            if risk + path.multiplier * longer < doubt and pool.budget.left > 0:
                detour, doubt = _relaxed(pool, path, rough)
                tried[change] = -detour.gain - path.multiplier * detour.longer, detour.longer, doubt
                found += [detour] * bool(detour.gain > -doubt)
        for chosen in _choices(path, found, COARSE_ERROR * best.risk / len(path.knots)):
            pool.examine(path.spliced(chosen), path.multiplier)
            if pool.risk < best.risk * (1 - pool.solver.tol):
                break
        else:
            found.sort(key=lambda each: -each.gain)
            return [path.spliced([d]) for d in found if 2 * (d.last - d.first) > len(path.knots)]
    return []


def _detours(pool: Pool, ways: Sidetracks, path: _Path) -> Iterator[tuple[Change, Detour]]:
    """Each way round other radars, from where it leaves the path to where it returns."""
    knots, seen = KDTree(path.knots), {Change()}
    for points in chain(past_grazed(pool, path.knots), ways.polylines()):
        first, last = np.asarray(knots.query(points[[0, -1]])[1]).tolist()
        if first >= last:
            continue
        points = np.concatenate([path.knots[[first]], points, path.knots[[last]]])
        loop = np.concatenate([points, path.knots[first:last][::-1]])
        if (change := _turns(pool.rays.word(loop))) not in seen:
            seen.add(change)
            yield change, Detour(first, last, points)


def _turns(word: Word) -> Change:
    counts = Counter(word)
    return frozenset((k, counts[k] - counts[-k]) for k in counts if counts[k] > counts[-k])


def _relaxed(pool: Pool, path: _Path, detour: Detour) -> tuple[Detour, float]:
    """A detour relaxed at the path's λ, and the loss within which it still counts as near."""
    multiplier = path.multiplier
    for margin in (MARGIN, WIDER * MARGIN):
        first, last, points, *_ = detour = path.window(detour, margin)
        old = float(path.cost[last] - path.cost[first])
        longest = 2 * (2 + pool.solver.searched)
        if margin == MARGIN:
            doubt = NEAR_MISS * path.whole(first, last)
        # A polyline's value is R + λ(e − its own limit).
        shift = multiplier * longest
        relaxed = pool.relaxer.relax(
            points,
            longest,
            multiplier=multiplier,
            lowest=multiplier,
            cutoff=old + doubt - shift,
            stop_early=True,
            rough=True,
            max_work=pool.budget.share,
        )
        pool.budget.spent += relaxed.work + EXAMINE_WORK
        longer = float(relaxed.extra_length - path.extra[last] + path.extra[first])
        detour = Detour(first, last, relaxed.points, old - relaxed.risk - shift, longer)
        if not -(doubt * relaxed.converged + path.held(detour)) < detour.gain < 0:
            break
    return detour, doubt


def _choices(path: _Path, found: list[Detour], least: float) -> Iterator[list[Detour]]:
    """A set of detours that do not overlap, and then each alone. All gain over `least`."""
    left, chosen = sorted(found, key=lambda each: -each.gain), list[Detour]()
    singles = [[each] for each in left[:PAIRED] if each.gain - path.strain(each.longer) > least]
    while left:
        first, last, gain, longer = np.array([(d.first, d.last, d.gain, d.longer) for d in left]).T
        first, last, gain, longer = (column[:PAIRED] for column in (first, last, gain, longer))
        before = sum(each.longer for each in chosen)
        # The diagonal holds each detour alone.
        other = 1 - np.eye(len(gain))
        total = gain[:, None] + other * gain + path.strain(before)
        total -= path.strain(before + longer[:, None] + other * longer)
        total[(first[:, None] <= last) & (first <= last[:, None]) & (other > 0)] = -math.inf
        if not total.max() > least:
            break
        for k in set(divmod(int(total.argmax()), len(gain))):
            chosen.append(left[k])
        left = [d for d in left if all(d.last < c.first or c.last < d.first for c in chosen)]
    yield from [chosen] * (len(chosen) > 1) + singles
