"""Families of the degenerate problems that people type. Each takes a NumPy generator.

All coordinates are whole numbers or halves, so that things touch, line up and tie exactly.
"""

from contextlib import suppress

import numpy as np

from benchmarks.visibility import Visibility
from variational import Disc, Polygon, Problem, ProblemError, solve


def _radars(rng, low, high, most=4):
    count = rng.integers(1, most + 1)
    return np.column_stack([rng.integers(low, high + 1, (count, 2)), rng.choice([1, 1, 2], count)])


def _shape(rng, size):
    """A box, a triangle, a diamond or a disc within about a square of that side."""
    x, y = rng.integers(0, size, 2).tolist()
    w, h = rng.integers(1, 4, 2).tolist()
    kind = rng.choice(["box", "box", "box", "triangle", "diamond", "disc"])
    if kind == "disc":
        return Disc(x, y, min(w, 2))
    if kind == "box":
        return Polygon.box(x, y, x + w, y + h)
    if kind == "diamond":
        return Polygon([(x - w, y), (x, y - h), (x + w, y), (x, y + h)])
    return Polygon([(x, y), (x + w, y + h * rng.choice([-1, 1])), (x + w, y)])


def _mirrored(shape):
    if isinstance(shape, Disc):
        return Disc(shape.x, -shape.y, shape.radius)
    return Polygon([(x, -y) for x, y in shape.vertices])


def _limited(rng, problem):
    """The problem with no limit, or with a whole number for one."""
    shortest = solve(problem.replace(radars=(), density=None)).length
    return problem.replace(max_length=rng.choice([None, np.ceil(shortest) + rng.integers(0, 5)]))


def _field(rng, radars):
    """Radars, or now and then the density 1."""
    if rng.random() < 0.25:
        return {"density": 1}
    return {"radars": radars, "exponent": rng.choice([1, 2, 2, 4])}


def whole_numbers(rng):
    """Up to eight radars on a small lattice, so some are on the chord or in line with an end."""
    ends = rng.integers(-3, 4, (2, 2))
    return _limited(rng, Problem(*ends, _radars(rng, -3, 3, 8), exponent=rng.choice([1, 2, 2, 4])))


def mirrors(rng):
    """Radars and obstacles that are symmetric about the chord, and so often meet on it."""
    radars, shapes = _radars(rng, 0, 4, 3), [_shape(rng, 4) for _ in range(rng.integers(0, 3))]
    field = _field(rng, np.vstack([radars, radars * (1, -1, 1)]))
    return _limited(
        rng, Problem((-2, 0), (7, 0), keep_out=[*shapes, *map(_mirrored, shapes)], **field)
    )


def occupancy(rng):
    """A square map with a quarter of its cells blocked. The ends are at centres or at corners."""
    size, inset = int(rng.integers(3, 8)), rng.choice([0.5, 0.5, 0, 1])
    cells = [
        Polygon.box(x, y, x + 1, y + 1) for x, y in np.argwhere(rng.random((size, size)) < 0.25)
    ]
    radars = _radars(rng, 0, 2 * size, 3) * (0.5, 0.5, 1)
    ends = (inset, inset), (size - inset, size - inset)
    fence = Polygon.box(0, 0, size, size)
    return _limited(rng, Problem(*ends, keep_in=fence, keep_out=cells, **_field(rng, radars)))


def touching(rng):
    """Two to five shapes close together, which share corners and edges; perhaps fenced."""
    shapes = [_shape(rng, 5) for _ in range(rng.integers(2, 6))]
    fence = rng.choice([None, None, Polygon.box(-1, -1, 7, 7), Disc(3, 3, 5)])
    ends = (-1, rng.integers(0, 6)), (rng.integers(4, 8), rng.integers(0, 6))
    field = _field(rng, _radars(rng, -1, 7))
    return _limited(rng, Problem(*ends, keep_in=fence, keep_out=shapes, **field))


def on_boundaries(rng):
    """The same with each radar at a corner, in the middle of an edge, or on a circle."""
    problem, places = touching(rng), []
    for shape in problem.keep_in + problem.keep_out:
        if isinstance(shape, Disc):
            places += [(shape.x + k * shape.radius, shape.y) for k in (-1, 1)]
        else:
            places += [*shape.vertices, *(shape.vertices + np.roll(shape.vertices, 1, axis=0)) / 2]
    return problem.replace(radars=rng.choice(places, rng.integers(1, 4)), density=None)


def taut(rng):
    """Any of those with shapes, under a limit at the shortest way or a hair above it."""
    problem = rng.choice([mirrors, occupancy, touching])(rng).replace(max_length=None)
    shortest = solve(problem.replace(radars=(), density=None)).length
    if all(isinstance(shape, Polygon) for shape in problem.keep_in + problem.keep_out):
        shortest = Visibility(problem).shortest()
    radars = _radars(rng, -2, 14) * (0.5, 0.5, 1) if problem.density is not None else problem.radars
    hair = 0 if rng.random() < 0.4 else 10.0 ** -rng.integers(3, 16)
    return problem.replace(radars=radars, density=None, max_length=shortest * (1 + hair))


FAMILIES = {
    family.__name__: family
    for family in (whole_numbers, mirrors, occupancy, touching, on_boundaries, taut)
}


def field_of(seed):
    """The name of a seed's family, and its first problem that is well posed."""
    rng, name = np.random.default_rng(seed), list(FAMILIES)[seed % len(FAMILIES)]
    while True:
        with suppress(ProblemError):  # an end is shut in, or on a radar
            if (problem := FAMILIES[name](rng)).chord:
                return name, problem
