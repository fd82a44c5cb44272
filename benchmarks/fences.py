"""Solves seeded rows of 150 to 400 radars under a tight limit, and tries to beat each answer.

    python -m benchmarks.fences [COUNT [FIRST_SEED]]

The path must slip between neighbours many times, and has little length with which to choose where.
The rivals are those of `crowds`.
"""

import math
import sys

import numpy as np

from benchmarks import crowds
from variational import Problem

# The published figures start here. Lower seeds were used in designing the search.
FRESH = 430_000


def rings(rng, count):
    """Two to four rings about the middle of the chord, each with a door or two."""
    radii = np.linspace(0.3, 0.8, layers := int(rng.integers(2, 5)))
    parts, each = [], count // layers + 2
    for radius in radii:
        z = radius * np.exp(2j * math.pi * (np.arange(each) + rng.random()) / each)
        parts.append(np.delete(z, rng.integers(0, each, 2)) + rng.normal(0, 0.03, 2) @ [1, 1j])
    return np.concatenate(parts)


def corridors(rng, count):
    """Two rows on either side of a wave that is too long to follow."""
    x = np.linspace(-1.1, 1.1, (count + 1) // 2)
    middle = x + 1j * rng.uniform(0.08, 0.3) * np.sin(rng.uniform(5, 10) * x + rng.uniform(0, 7))
    ahead = np.gradient(middle)
    side = 1j * ahead / abs(ahead) * rng.uniform(0.04, 0.09)
    return np.concatenate([middle + side, middle - side]) + 1j * rng.normal(0, 0.03)


def walls(rng, count):
    """Three to eight leaning walls across the chord, with uneven gaps."""
    parts = []
    for x in (places := rng.uniform(-0.85, 0.85, rng.integers(3, 9))):
        steps = rng.uniform(1, 1.3, -(-count // len(places)))
        parts.append(x + (np.cumsum(steps) / steps.sum() - 0.5) * (1j + rng.uniform(-0.5, 0.5)))
    return np.concatenate(parts)


FAMILIES = {family.__name__: family for family in (rings, corridors, walls)}


def field_of(seed):
    """The name of a seed's family, and its problem."""
    rng, family = np.random.default_rng(seed), list(FAMILIES)[seed % len(FAMILIES)]
    z = FAMILIES[family](rng, int(150 * (400 / 150) ** rng.random()))
    return family, Problem(
        (-1, 0),
        (1, 0),
        np.column_stack([z.real, z.imag]),
        exponent=rng.choice([2, 3, 4, 6]),
        max_length=2 + 10 ** rng.uniform(-1.6, -0.8),
    )


def main(count=60, first=FRESH):
    """Run the campaign on every core."""
    return crowds.main(count, first, field_of, FAMILIES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
