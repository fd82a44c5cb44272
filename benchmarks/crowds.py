"""Solves seeded fields of hundreds of radars, and tries to beat each answer.

    python -m benchmarks.crowds [COUNT [FIRST_SEED]]

The rivals are the same problem turned round, and the slower searches of two earlier releases.
"""

import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from benchmarks import released
from benchmarks.campaign import Outcome, answer, cpu_timed, judged, report, turned_round
from variational import Problem, solve

# The published figures start here. Lower seeds were used in designing the search.
FRESH = 320_000
FAMILIES = ("even", "tight", "patchy", "lattices", "walls")


def field_of(seed):
    """The name of a seed's family, and a problem with 160 to 1,000 radars."""
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    count = int(160 * 6.25 ** rng.random())
    limit = 2 + 10 ** (rng.uniform(-2.3, -1) if family == "tight" else rng.uniform(-1, 0.3))
    z = np.sqrt(rng.random(count)) * np.exp(2j * np.pi * rng.random(count))
    if family == "patchy":
        centres = rng.integers(12, size=count)
        z = z[centres] + z * 10 ** rng.uniform(-1.7, -0.3, 12)[centres]
    elif family == "lattices":
        side = int(count**0.5) + 1
        z = (np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j].T @ [1, 1j]).ravel()
        z = z + rng.normal(size=(len(z), 2)) @ [1, 1j] * 10 ** rng.uniform(-2, -0.5) / side
        z *= np.exp(2j * np.pi * rng.random())
    elif family == "walls":
        walls = rng.integers(5, size=count)
        z = rng.uniform(-0.7, 0.7, 5)[walls] + 1j * rng.uniform(-1, 1, count) + 0.01 * z
    height = max(np.sqrt(limit**2 / 4 - 1), 0.5)
    sigma = 10 ** (rng.choice([0, 0.3, 0.3, 2]) * rng.uniform(-1, 1, len(z)))
    radars = np.column_stack([limit / 2 * z.real, height * z.imag, sigma])
    exponent = rng.choice([1, 2, 2, 2, 3, 4])
    return family, Problem((-1, 0), (1, 0), radars, exponent=exponent, max_length=limit)


def trial(seed, field_of=field_of, commits=released.COMMITS):
    """Solve one field and hold the answer against its rivals."""
    family, problem = field_of(seed)
    try:
        with warnings.catch_warnings(action="error"):
            ours, seconds = cpu_timed(answer, solve, problem)
            turned = answer(solve, turned_round(problem, seed), effort=0)
        rivals = {each: released.solve_as_released(problem, each)[1] for each in commits}
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    return judged(Outcome(seed, family, [], seconds), ours, turned, rivals)


def main(count=100, first=FRESH, field_of=field_of, families=FAMILIES, commits=released.COMMITS):
    """Run the campaign on every core."""
    for commit in commits:
        released.build(commit)
    each = partial(trial, field_of=field_of, commits=commits)
    with ProcessPoolExecutor() as pool:
        return report(pool.map(each, range(first, first + count)), families)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
