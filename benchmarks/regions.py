"""Solves seeded fields with shapes, and tries to beat each answer or catch it trespassing.

    python -m benchmarks.regions [COUNT [FIRST_SEED]]

The rivals are the MLSA's path on a grid, the smooth path in its route, and the same problem turned
round. Trespass is measured by shapely on the shapes as given, which `solve` does not do.
"""

import math
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
import shapely

from benchmarks.campaign import Outcome, answer, judged, report, turned_round
from discrete import Infeasible, SearchLimit
from variational import (
    Disc,
    Polygon,
    Problem,
    ProblemError,
    fitted_grid,
    solve,
    solve_discrete,
    solve_route,
)

# The published figures start here. Lower seeds were used in designing the search.
FRESH = 530_000
# A path trespasses if a point of it is this far into a shape, in half-chords.
TRESPASS = 1e-9
# An unproved field meets every rival, and so does one in this many of the others.
THOROUGH = 8


def _star(rng, centre, radius):
    """A polygon that is seldom convex."""
    count = rng.integers(3, 10)
    angles = (np.arange(count) + rng.uniform(0, 0.45, count)) * 2 * math.pi / count
    z = centre + radius * rng.uniform(0.4, 1, count) * np.exp(1j * (angles + rng.uniform(0, 7)))
    return Polygon(np.column_stack([z.real, z.imag]))


def _turned(rng, centre, outline):
    z = centre + np.array(outline) * np.exp(1j * rng.uniform(0, 7))
    return Polygon(np.column_stack([z.real, z.imag]))


def _obstacle(rng, kind):
    centre, size = complex(*rng.uniform((-1, -0.9), (1, 0.9))), 10 ** rng.uniform(-1.3, -0.3)
    if kind == "discs" or (kind == "mixed" and rng.random() < 0.4):
        return Disc(centre.real, centre.imag, size)
    if kind != "walls":
        return _star(rng, centre, 1.3 * size)
    a, b = 1.5 * size, 10 ** rng.uniform(-2.7, -1.3) * min(1, 5 * size)
    wall = [-a - b * 1j, a - b * 1j, a + b * 1j, -a + b * 1j]
    cup = [
        -a,
        a,
        a + a * 1j,
        a - b + a * 1j,
        a - b + b * 1j,
        b - a + b * 1j,
        b - a + a * 1j,
        a * 1j - a,
    ]
    return _turned(rng, centre, cup if rng.random() < 0.4 else wall)


def _fence(rng):
    low, high = rng.uniform((-1.6, -1, 1.0, 0.15), (-1.0, -0.15, 1.6, 1)).reshape(2, 2)
    fences = [
        [Polygon.box(*low, *high)],
        [Disc(*rng.uniform(-0.2, 0.2, 2), rng.uniform(1.25, 1.8))],
        [Disc(0, k * rng.uniform(0.3, 1), 1.5) for k in (-1, 1)],
        [_star(rng, 0, 2.2)],
        [Polygon.box(-1, low[1], 1, high[1])],  # with both ends on it
    ]
    return fences[rng.integers(len(fences))]


FAMILIES = ("discs", "polygons", "walls", "mixed")


def field_of(seed):
    """The name of a seed's family, and a problem with 1 to 8 radars and up to 6 obstacles."""
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    while True:
        count = rng.integers(1, 9)
        radars = np.column_stack(
            [rng.uniform(-0.9, 0.9, (count, 2)), 10 ** rng.uniform(-0.7, 0.7, count)]
        )
        shapes = {
            "keep_in": _fence(rng) if rng.random() < 0.6 else [],
            "keep_out": [_obstacle(rng, family) for _ in range(rng.integers(1, 7))],
        }
        with suppress(ProblemError):  # an end is shut in
            problem = Problem(
                (-1, 0), (1, 0), radars, exponent=rng.choice([1, 2, 2, 3, 4]), **shapes
            )
            shortest = solve(problem.replace(radars=())).length
            limit = None if rng.random() < 0.3 else shortest * (1 + 10 ** rng.uniform(-2.5, 0))
            return family, problem.replace(max_length=limit)


def trespass(problem, points):
    """How far the worst of some points is beyond the shapes."""
    depths, places = [0.0], shapely.points(points)
    for sign, shapes in ((-1, problem.keep_in), (1, problem.keep_out)):
        for shape in shapes:
            if isinstance(shape, Disc):
                inside = shape.radius - np.hypot(*(points - (shape.x, shape.y)).T)
            else:
                polygon = shapely.Polygon(shape.vertices)
                inside = shapely.distance(polygon.exterior, places)
                inside *= np.where(shapely.contains_xy(polygon, *points.T), 1, -1)
            depths.append((sign * inside).max())
    return max(depths)


def trial(seed):
    """Solve one field and check the answer every way."""
    (family, problem), faults = field_of(seed), []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            began = time.process_time()
            ours = answer(solve, problem)
            seconds, rivals = time.process_time() - began, {}
            thorough = not ours.proved or seed // len(FAMILIES) % THOROUGH == 0
            turned = answer(solve, turned_round(problem, seed), effort=0) if thorough else ours
            with suppress(SearchLimit, Infeasible):
                grid = fitted_grid(problem, cells=32 if ours.proved else 56, reach=3)
                rough = solve_discrete(problem, grid, max_labels=100_000)
                rivals["a grid path"] = rough.risk
                if thorough:
                    rivals["the grid's route"] = answer(solve_route, problem, rough).risk
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    if ours.path and (depth := trespass(problem, ours.path.points(10_000))) > TRESPASS:
        faults.append(f"it trespasses by {depth:.1e}")
    return judged(Outcome(seed, family, faults, seconds), ours, turned, rivals)


def main(count=1000, first=FRESH):
    """Run the campaign on every core and print its figures as Markdown."""
    with ProcessPoolExecutor() as pool:
        return report(pool.map(trial, range(first, first + count)), FAMILIES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
