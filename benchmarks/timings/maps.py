"""Maps as their vertices grow, and rasters against closed forms and scikit-image."""

import math
from itertools import count, pairwise
from statistics import median

import numpy as np
import shapely

from benchmarks.timings.measure import Row, best_of, require, require_close, timed
from validation import check_path
from variational import Disc, Polygon, Problem, Raster, solve

# None of these had a part in the design.
SEEDS = range(300, 305)
# A problem that is a hair different is new to every cache.
_HAIRS = (1e-9 * k for k in count())


def warehouse(seed):
    """150 racks in a hall, and eight radars."""
    rng = np.random.default_rng(seed)
    corners = [(2 + 4 * i, 2 + 3 * j) for i in range(15) for j in range(10)]
    racks = [shapely.box(x, y, x + 3, y + rng.uniform(1, 1.6)) for x, y in corners]
    radars = np.column_stack([rng.uniform((0, 0), (63, 33), (8, 2)), rng.uniform(0.5, 2, 8)])
    hall = shapely.box(0, 0, 63, 33)
    return Problem((1, 1), (62, 32), radars, keep_in=hall, keep_out=racks, max_length=85)


def star(vertices, inner=0.5):
    turns = np.arange(vertices)
    z = np.where(turns % 2, inner, 1) * np.exp(2j * np.pi * turns / vertices)
    return Polygon(np.column_stack([z.real, z.imag]))


def _round(vertices, inner):
    problem = Problem((-2, next(_HAIRS)), (2, 0), density=1, keep_out=star(vertices, inner))
    require_close("solve", solve(problem).risk, 2 * math.sqrt(3) + math.pi / 3, 1e-3)


def _untouched(vertices):
    free = Problem((-2, 3 + next(_HAIRS)), (2, 3), [(0, 2.8)], max_length=4.6)
    fenced = free.replace(keep_out=star(vertices, 1))
    require_close("solve", solve(fenced).risk, solve(free).risk, 1e-8)


def _scattered(vertices, shape):
    side, rng = round(math.sqrt(vertices / 4)), np.random.default_rng(SEEDS[0])
    centres = np.argwhere(np.ones((side, side))) + rng.uniform(0.25, 0.75, (side**2, 2))
    obstacles = [shape(x, y, 0.2) for x, y in centres.tolist()]
    path = solve(Problem((next(_HAIRS), 0), (side, side), density=1, keep_out=obstacles))
    require(path.proved and path.risk < 1.05 * path.problem.chord, "the path is not the shortest")


def _square(x, y, half):
    return shapely.box(x - half, y - half, x + half, y + half)


GROWING = {
    "Round a regular polygon": lambda vertices: _round(vertices, 1),
    "Round a star": lambda vertices: _round(vertices, 0.5),
    "A radar, and a polygon that is never touched": _untouched,
    "Among scattered squares": lambda vertices: _scattered(vertices, _square),
    "Among as many discs": lambda vertices: _scattered(vertices, Disc),
}


def shapes(settings):
    solve(warehouse(0))
    times = []
    for seed in SEEDS:
        seconds, path = timed(lambda seed=seed: solve(warehouse(seed)))
        require(check_path(path.problem, path).passed, "the path is not feasible")
        times.append(seconds)
    yield Row(f"150 obstacles and 8 radars, median of {len(times)} fields", median(times))
    for name, work in GROWING.items():
        # Shapely takes the square of the vertices over long spikes.
        sizes = (500, 5000, 50_000)[: 2 if "star" in name else 3]
        seconds = [min(timed(work, size)[0] for _ in range(1 + (size < 1e4))) for size in sizes]
        for (fewer, theirs), (size, ours) in pairwise(zip(sizes, seconds, strict=True)):
            yield Row(f"{name}, {size:,} vertices", ours, f"{fewer:,}", theirs, at_most=15)


# L, the raster's corner and side, the ends, and the least risk.
CLOSED_FORMS = {
    "1/y": (lambda x, y: 1 / y, (-1.5, 0.5), 3, (-1, 1), (1, 1), math.acosh(3)),
    "The sphere": (
        lambda x, y: 2 / (1 + x**2 + y**2),
        *((-1.5, -1.5), 3, (-0.5, 0.5), (0.8, 0.1)),
        2 * math.asin(math.sqrt(1.85 / (1.5 * 1.65))),
    ),
    # ∫ |z| |dz| is a length in the plane of z²/2.
    "The distance from a point": (
        np.hypot,
        (0.5, -1.5),
        3,
        (2, -1),
        (1, 0.7),
        abs(2.49 - 5.4j) / 2,
    ),
}


def sampled(name, cells):
    """The problem of a closed form on so many cells a side, and its least risk."""
    density, origin, side, start, end, risk = CLOSED_FORMS[name]
    x, y = np.meshgrid(*np.add.outer(origin, (np.arange(cells) + 0.5) * side / cells))
    return Problem(start, end, density=Raster(density(x, y), origin, side / cells)), risk


def order_of(name, sizes=(12, 16, 24, 32, 48, 64)):
    """The slope of the risk's error against the step, and the errors."""
    cases = [sampled(name, cells) for cells in sizes]
    errors = [abs(solve(problem, tol=1e-12, effort=0).risk / risk - 1) for problem, risk in cases]
    return -np.polyfit(np.log(sizes), np.log(errors), 1)[0], errors


def rasters(settings):
    from skimage.graph import route_through_array

    for name in CLOSED_FORMS:
        order, errors = order_of(name)
        work = f"{name}: the error on 64² cells, of order {order:.1f}"
        yield Row(work, errors[-1], "16² cells", errors[1], faster=4**4, unit="error")

    # Its paths join the centres of cells.
    step, (first, last) = 3 / 1001, np.array([(166, 166), (166, 834)])
    x, y = np.meshgrid(*np.add.outer((-1.5, 0.5), (np.arange(1001) + 0.5) * step))
    start, end = ((x[i, j], y[i, j]) for i, j in (first, last))
    truth, risks = math.acosh(1 + math.dist(start, end) ** 2 / (2 * start[1] * end[1])), {}

    def ours():
        costs = Raster((1 + next(_HAIRS) * 1e-6) / y, (-1.5, 0.5), step)
        risks["ours"] = solve(Problem(start, end, density=costs), effort=0).risk

    def theirs():
        risks["theirs"] = step * route_through_array(1 / y, first, last)[1]

    seconds = best_of(settings.repeats, *(lambda run=run: timed(run)[0] for run in (ours, theirs)))
    errors = [max(abs(risks[name] / truth - 1), 1e-16) for name in ("ours", "theirs")]
    work, peer = "A raster of 1001² at effort 0", "scikit-image's route_through_array"
    yield Row(f"{work}, from the array", seconds[0], peer, seconds[1], at_most=3)
    yield Row(f"{work}: the error", errors[0], peer, errors[1], faster=1000, unit="error")
