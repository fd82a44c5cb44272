"""Families of random fields for the campaign. Each takes a NumPy generator.

The ends are (∓1, 0). All but the scattered fields are built so that the best route is hard to see.
"""

import cmath
import math

import numpy as np
import sympy

from variational import Disc, Polygon, Problem


def scattered(rng):
    """1 to 50 radars, exponents from 0.5 to 8, and a limit from 1.0001 to 5 chords, or none."""
    count = int(rng.integers(1, 51 if rng.random() < 0.5 else 13))
    places = rng.uniform((-1.3, -1), (1.3, 1), (count, 2))
    oddity = rng.random()
    if oddity < 0.05:
        places[0, 1] = 0
    elif oddity < 0.1:
        angle = rng.uniform(0, 2 * math.pi)
        places[0] = -1 + 2e-3 * math.cos(angle), 2e-3 * math.sin(angle)
    decades = rng.choice([0.3, 1, 6], p=[0.3, 0.55, 0.15])
    sigmas = 10 ** rng.uniform(-decades, decades, count)
    exponent = rng.choice([0.5, 1, 2, 2, 4, 8]) if rng.random() < 0.6 else rng.uniform(0.5, 8)
    exponents = rng.uniform(0.5, 8, count) if rng.random() < 0.1 else np.full(count, exponent)
    ratio = 1 + (10 ** rng.uniform(-4, 0) if rng.random() < 0.6 else rng.uniform(0, 4))
    limit = None if rng.random() < 0.15 else 2 * ratio
    return Problem((-1, 0), (1, 0), np.column_stack([places, sigmas, exponents]), max_length=limit)


def _problem(rng, z):
    """Radars at the complex places `z`, alike or nearly so, and perhaps turned end for end."""
    z = np.asarray(z) * rng.choice([-1, 1])
    sigmas = rng.uniform(1, rng.choice([1, 1.3, 3]), len(z))
    return Problem(
        (-1, 0),
        (1, 0),
        np.column_stack([z.real, z.imag, sigmas]),
        exponent=rng.choice([1, 2, 2, 3, 3, 4, 4, 5, 8]),
        max_length=None if rng.random() < 0.1 else 2 + 10 ** rng.uniform(-1, 0.8),
    )


def _turn(rng):
    return cmath.rect(1, rng.uniform(0, 2 * math.pi))


def _coil(rng, count, radius):
    along = np.linspace(0, 1, count)
    angles = 2 * math.pi * rng.uniform(1.2, 2.6) * rng.choice([-1, 1]) * along
    return radius * _turn(rng) * rng.uniform(0.2, 0.5) ** (1 - along) * np.exp(1j * angles)


def _ring(rng, count, radius):
    """A circle of radars with one or two missing."""
    z = radius * _turn(rng) * np.exp(2j * math.pi * np.arange(count) / count)
    return np.delete(z, rng.integers(0, count, 2))


def coils(rng):
    """A spiral of up to 2.6 turns round an end."""
    return _problem(rng, _coil(rng, rng.integers(25, 71), 10 ** rng.uniform(-3, -0.2)) - 1)


def rings(rng):
    """Up to three rings with doors, round an end or across the chord."""
    centre, radius = -1 if rng.random() < 0.75 else 0, 10 ** rng.uniform(-2.5, -0.1)
    radii = radius * rng.uniform(0.45, 0.7) ** np.arange(rng.integers(1, 4))
    return _problem(
        rng, centre + np.concatenate([_ring(rng, rng.integers(8, 21), r) for r in radii])
    )


def mazes(rng):
    """A square lattice with radars at its corners, and in the middle of about half its edges."""
    size = rng.integers(3, 6)
    i, j = np.indices((2 * size - 1, 2 * size - 1)).reshape(2, -1)
    kept = (i % 2 + j % 2 == 0) | ((i % 2 + j % 2 == 1) & (rng.random(len(i)) < 0.55))
    z = (i + 1j * j)[kept] / (size - 1) - (1 + 1j)
    shift = complex(*rng.uniform(-0.1, 0.1, 2))
    return _problem(
        rng, z * rng.uniform(0.5, 1.2) * (_turn(rng) if rng.random() < 0.5 else 1) + shift
    )


def walls(rng):
    """Up to three leaning walls across the chord, each with a few gaps a little wider."""
    parts = []
    for x in rng.uniform(-0.8, 0.8, rng.integers(1, 4)):
        steps = np.ones(rng.integers(8, 22))
        steps[rng.integers(0, len(steps), 3)] = rng.uniform(1, 2, 3)
        heights = (np.cumsum(steps) / steps.sum() - 0.52) * rng.uniform(1, 2.4)
        parts.append(x + heights * (1j + rng.uniform(-0.3, 0.3)))
    return _problem(rng, np.concatenate(parts))


def corridors(rng):
    """Two rows of radars on either side of a wave from end to end."""
    x = np.linspace(-1.1, 1.1, rng.integers(8, 26))
    middle = x + 1j * rng.uniform(0.05, 0.4) * np.sin(rng.integers(1, 4) * math.pi * (x + 1) / 2)
    ahead = np.gradient(middle)
    side = 1j * ahead / abs(ahead) * rng.uniform(0.05, 0.25)
    return _problem(rng, np.concatenate([middle + side, middle - side]))


def clusters(rng):
    """Clusters of clusters, each level a third to a thirtieth as wide as the last."""
    z, width = np.zeros(1), 0.5
    for _ in range(3):
        shape = (len(z), rng.integers(2, 5))
        z = (z[:, None] + width * (rng.normal(size=shape) + 1j * rng.normal(size=shape))).ravel()
        width *= 10 ** rng.uniform(-1.5, -0.5)
    return _problem(rng, z)


def fine_ends(rng):
    """A tiny ring, coil or cloud round each end, and a few radars between."""
    parts = [rng.uniform(-1, 1, (rng.integers(0, 6), 2)) @ (1, 1j)]
    for end in (-1, 1):
        count, radius = rng.integers(6, 20), 10 ** rng.uniform(-4, -1)
        cloud = radius * rng.normal(size=(count, 2)) @ (1, 1j)
        shapes = _ring(rng, count, radius), _coil(rng, count, radius), cloud
        parts.append(end + shapes[rng.integers(3)])
    return _problem(rng, np.concatenate(parts))


FAMILIES = {
    family.__name__: family
    for family in (scattered, coils, rings, mazes, walls, corridors, clusters, fine_ends)
}


def moved(problem, factor, shift, *, mirror=False):
    """The same problem after z → factor·z + shift, with L scaled to keep the risk."""

    def place(x, y):
        z = factor * complex(x, -y if mirror else y) + shift
        return z.real, z.imag

    def shape(old):
        if isinstance(old, Disc):
            return Disc(*place(old.x, old.y), old.radius * unit)
        return Polygon([place(*vertex) for vertex in old.vertices])

    unit = abs(factor)
    shapes = {name: map(shape, getattr(problem, name)) for name in ("keep_in", "keep_out")}
    radars = [(*place(x, y), s * unit ** (n - 1), n) for x, y, s, n in problem.radar_table]
    limit = None if problem.max_length is None else problem.max_length * unit
    density = problem.density
    if density is not None:  # the new point z was at (z − shift)/factor
        x, y = sympy.symbols("x y", real=True)
        a, b, dx, dy = (1 / factor).real, (1 / factor).imag, x - shift.real, y - shift.imag
        old = {x: a * dx - b * dy, y: (b * dx + a * dy) * (-1 if mirror else 1)}
        density = density.subs(old, simultaneous=True) / unit
    ends = place(*problem.start), place(*problem.end)
    return Problem(*ends, radars, max_length=limit, density=density, **shapes)
