"""The radars and the two ends as holes in the plane, and what a best path's word can be."""

import numpy as np
from scipy.spatial import KDTree

from discrete.arrays import Floats, Points
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.field.words import Rays, Word, reduced
from variational.region.region import Region

# No rule limits how often a best path crosses most rays.
ANY = np.iinfo(np.int32).max


def within_ellipse(x: Floats, y: Floats, max_extra: float) -> np.ndarray:
    """Whether points may be on a path of that extra length, erring towards yes."""
    major, minor = 1 + max_extra / 2, np.sqrt(max_extra / 2) * np.sqrt(2 + max_extra / 2)
    return np.asarray(np.hypot(x / major, y / minor) <= 1 + 1e-12)


def places_of(radars: Floats, region: Region | None) -> Points:
    """What a path can go round: one point in each hole, and the radars that are in the region."""
    z = radars[:, 0] + 1j * radars[:, 1]
    return z if region is None else np.concatenate([z[region.holds(z)], region.anchors])


def rays_of(field: Field) -> Rays:
    """The rays of those places, numbered as `Punctures.route` has them."""
    z = np.unique(places_of(field.radars, field.region))
    return Rays(as_rows(z[(z != -1) & (z != 1)]))


class Punctures:
    """The distinct `places` of the radars and the ends, from left to right.

    `ends` has the numbers of the two ends and `of_radar` that nearest each radar. A ray points `up`
    or down, and `rank` is the rays' order clockwise. A best path crosses each at `most` so often.
    `gaps` is the distance from each puncture to the nearest other.
    """

    def __init__(self, radars: Floats, max_extra: float, region: Region | None = None) -> None:
        z = places_of(radars, region)
        unique, numbers = np.unique(np.concatenate([[-1, 1], z]), return_inverse=True)
        x, y = unique.real, unique.imag
        self.places = np.column_stack([x, y])
        self.ends, self.of_radar, tree = numbers[:2].tolist(), numbers[2:], KDTree(self.places)
        self.gaps = np.asarray(tree.query(self.places, k=2)[0])[:, 1]
        self.up = (y >= 0).view(np.uint8)
        clockwise = np.concatenate([np.flatnonzero(y >= 0), np.flatnonzero(y < 0)[::-1]])
        self.rank = np.argsort(clockwise).astype(np.int32)
        self.most = np.full(len(x), ANY, dtype=np.int32)
        if region is not None:
            self.of_radar = np.asarray(tree.query(radars[:, :2])[1])
        else:
            # A best path visits a half-plane without radars only once: reflecting what lies between
            # two visits would keep its length and take it farther from every radar.
            self.most[[y.argmax(), *([y.argmin()] if y.min() < 0 else [])]] = 1
        # Such a ray lies wholly outside the ellipse.
        self.most[~within_ellipse(x, y, max_extra)] = 0
        self.radar_places = np.delete(self.places, self.ends, axis=0)

    def route(self, letters: list[int]) -> Word:
        """The word among `radar_places`, from one that has the ends' letters too."""
        start, end = (number + 1 for number in self.ends)
        return reduced(
            letter - (1 if letter > 0 else -1) * ((abs(letter) > start) + (abs(letter) > end))
            for letter in letters
            if abs(letter) not in (start, end)
        )
