"""Occupancy grids against an independent visibility graph, and maps and rasters with radars.

python -m benchmarks.maps [COUNT [FIRST]]
"""

import heapq
import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
import shapely
from scipy.ndimage import gaussian_filter, label

from benchmarks.campaign import Outcome, answer, cpu_timed, judged, report
from discrete import SearchLimit
from validation import check_path
from variational import InputWarning, Problem, Raster, fitted_grid, solve, solve_discrete

# The published figures start here. Lower seeds were used in designing the solver.
FRESH = 3_200_000
# A length is exact but for rounding.
EXACT = 1e-12


def blocks(rng, size):
    cells = np.zeros((size, size), dtype=bool)
    for _ in range(rng.integers(3, 3 + size // 2)):
        (i, j), (tall, wide) = rng.integers(size, size=2), rng.integers(1, 2 + size // 6, size=2)
        cells[i : i + tall, j : j + wide] = True
    return cells


def noise(rng, size):
    """Single cells, many of which touch at a corner alone."""
    return rng.random((size, size)) < min(rng.uniform(0.05, 0.35), 600 / size**2)


def caves(rng, size):
    heights = gaussian_filter(rng.normal(size=(size, size)), size / 20)
    return heights > np.quantile(heights, rng.uniform(0.55, 0.8))


def rooms(rng, size):
    """Walls one cell thick, with doors in most."""
    cells, side = np.zeros((size, size), dtype=bool), max(3, size // int(rng.integers(2, 10)))
    cells[::side] = cells[:, ::side] = True
    for i in range(0, size, side):
        for j in range(0, size, side):
            for view in (cells, cells.T):
                door = j + rng.integers(1, side)
                view[i, door : door + rng.integers(3)] = False
    return cells


def occupancy(rng, largest=256):
    """A grid, and the centres of two free cells that are joined, in cells."""
    size = int(rng.choice([8, 16, 32, 64, 128, largest]).clip(max=largest))
    cells = (blocks, noise, caves, rooms)[rng.integers(4)](rng, size)
    parts = label(~cells)[0]
    free = np.argwhere(parts == 1 + np.bincount(parts.ravel())[1:].argmax())
    if len(free) < 2:
        return occupancy(rng, largest)
    return cells, free[rng.choice(len(free), 2, replace=False), ::-1] + 0.5


def shortest_on(cells, ends):
    """A* over every jutting corner, with shapely's test of each segment, on whole numbers."""
    blocked = np.pad(cells, 1, constant_values=True)
    a, b, c, d = blocked[:-1, :-1], blocked[:-1, 1:], blocked[1:, :-1], blocked[1:, 1:]
    i, j = np.nonzero(~cells)
    room = shapely.coverage_union_all(shapely.box(j, i, j + 1, i + 1)).buffer(0)
    pinches = shapely.multipoints(np.argwhere((a == d) & (b == c) & (a != b))[:, ::-1])
    shapely.prepare([room, pinches])
    nodes = np.vstack([ends, np.argwhere(a.astype(int) + b + c + d == 1)[:, ::-1]])
    ahead, best = np.hypot(*(nodes - nodes[1]).T), np.full(len(nodes), math.inf)
    best[0], queue, done = 0, [(0.0, 0)], set()
    while (node := heapq.heappop(queue)[1]) != 1:
        if node in done:
            continue
        done.add(node)
        through = best[node] + np.hypot(*(nodes - nodes[node]).T)
        better = np.flatnonzero(through < best)
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(nodes[node], nodes[better]), 1))
        for k in better[shapely.covers(room, lines) & ~shapely.intersects(pinches, lines)]:
            best[k] = through[k]
            heapq.heappush(queue, (best[k] + ahead[k], k))
    return best[1]


def _placing(rng):
    origin = [(0, 0), (-3.2, 1.05), (500_000, 4_000_000)][rng.integers(3)]
    # Cells of 5 cm at a map's coordinates would be rounded by more than the usual tolerance.
    return np.array(origin), float(rng.choice([1, 30] if origin[0] > 0 else [1, 0.05, 30]))


def on_map(cells, ends, origin, step, **more):
    walls = Raster(np.pad(cells, 1, constant_values=True), origin - step, step)
    return Problem(*(origin + step * ends), keep_out=[walls], **more)


def _radars(rng, origin, step, size):
    places = origin + step * rng.uniform(0, size, (rng.integers(1, 9), 2))
    return [(*place, rng.uniform(0.5, 2) * (step * size / 4) ** 2) for place in places]


def _with_limit(rng, problem):
    least = solve(problem.replace(radars=(), density=1, keep_in=_data(problem))).length
    return problem.replace(max_length=[None, 1.05 * least, 1.4 * least][rng.integers(3)])


def _data(problem):
    costs = problem.density
    return [Raster(~np.isnan(costs.values), costs.origin, costs.step)] if costs else []


def grids(rng):
    return on_map(*occupancy(rng), *_placing(rng), density=1)


def maps_with_radars(rng):
    (cells, ends), (origin, step) = occupancy(rng, 64), _placing(rng)
    radars = _radars(rng, origin, step, len(cells))
    return _with_limit(rng, on_map(cells, ends, origin, step, radars=radars))


def costs(rng):
    """Smooth ground, rounded or cut into zones, perhaps with gaps in its data and with radars."""
    (cells, ends), (origin, step) = occupancy(rng, 64), _placing(rng)
    heights = gaussian_filter(rng.normal(size=cells.shape), len(cells) / rng.uniform(5, 25))
    values = np.exp(heights / heights.std() * rng.uniform(0.2, 1))
    values = [values, values.round(2) + 0.01, np.ceil(values)][rng.integers(3)]
    values[cells & (rng.random() < 0.4)] = np.nan
    radars = _radars(rng, origin, step, len(cells))[: rng.choice([0, 0, 3])]
    density = Raster(values, origin, step)
    return _with_limit(rng, Problem(*(origin + step * ends), radars, density=density))


FAMILIES = {family.__name__: family for family in (grids, maps_with_radars, costs)}


def field_of(seed):
    family = list(FAMILIES)[seed % len(FAMILIES)]
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return family, FAMILIES[family](np.random.default_rng(seed))


def _transposed(problem):
    """The same problem with x and y exchanged, and run backwards."""

    def turned(raster):
        return raster and Raster(raster.values.T, raster.origin[::-1], raster.step)

    with warnings.catch_warnings(action="ignore", category=InputWarning):
        return problem.replace(
            start=problem.end[::-1],
            end=problem.start[::-1],
            radars=[(radar.y, radar.x, radar.sigma) for radar in problem.radars],
            density=turned(problem.density),
            keep_out=[turned(shape) for shape in problem.keep_out],
        )


def _length_faults(seed, problem, path):
    rng = np.random.default_rng(seed)
    truth, (origin, step) = shortest_on(*occupancy(rng)), _placing(rng)
    allowed = EXACT + 64 * np.spacing(float(abs(origin).max())) / path.risk
    if abs(path.risk / (step * truth) - 1) > allowed or not path.proved:
        yield f"the length is {path.risk}, and not a proved {step * truth}"
    if not check_path(problem, path).passed:
        yield "its own path fails"


def trial(seed):
    """Solve one problem and check the answer."""
    family = list(FAMILIES)[seed % len(FAMILIES)]
    try:
        with warnings.catch_warnings(action="error"):
            (_, problem), building = cpu_timed(field_of, seed)
            ours, seconds = cpu_timed(answer, solve, problem)
            outcome = Outcome(seed, family, [], building + seconds)
            if family == "grids":
                outcome.faults.extend(_length_faults(seed, problem, ours.path))
                return judged(outcome, ours, ours, {})
            turned = answer(solve, _transposed(problem), effort=0)
            rivals, grid = {}, fitted_grid(problem, cells=30, reach=3)
            with suppress(SearchLimit):
                rivals["a grid path"] = solve_discrete(problem, grid, max_labels=100_000).risk
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    return judged(outcome, ours, turned, rivals)


def main(count=600, first=FRESH):
    """Run the campaign on every core."""
    with ProcessPoolExecutor() as pool:
        return report(pool.map(trial, range(first, first + count)), FAMILIES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
