"""Solves seeded fields with radars, a density, shapes and an active limit all at once.

    python -m benchmarks.mixed [COUNT [FIRST_SEED]]

The rivals are the MLSA's path on a grid, and the smooth path that it descends to. The answer's own
risk is measured again along its points, and trespass by shapely on the shapes as given.
"""

import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
import sympy

from benchmarks import regions
from benchmarks.campaign import TOL, Outcome, cpu_timed, judged, report
from benchmarks.densities import X, Y, hills_and_valleys
from discrete import Infeasible, SearchLimit
from variational import (
    ConvergenceError,
    fitted_grid,
    path_risk,
    solve,
    solve_discrete,
    solve_route,
)

# The published figures start here. Lower seeds were used in designing the solver.
FRESH = 1_400_000
# A solve has stalled if it takes this many seconds.
STALL = 20
# Trespass is judged at so many points. The path's own chords have its risk to within this share.
POINTS, CHORD_ERROR = 4000, 2e-3


def _line(rng):
    """The distance past a straight line near the chord."""
    a, b, turn = rng.uniform((-0.8, -0.5, 0), (0.8, 0.5, 2 * math.pi))
    return math.cos(turn) * (X - a) + math.sin(turn) * (Y - b)


def _distance(rng):
    a, b = rng.uniform((-0.9, -0.7), (0.9, 0.7))
    return sympy.sqrt((X - a) ** 2 + (Y - b) ** 2)


def hills(rng):
    return hills_and_valleys(rng).density


def zones(rng):
    """A jump at each of up to three half-planes and discs, where the first that holds counts."""
    insides = (
        _line(rng) > 0 if rng.random() < 0.5 else _distance(rng) < rng.uniform(0.1, 0.6)
        for _ in range(rng.integers(1, 4))
    )
    return sympy.Piecewise(*((10 ** rng.uniform(-0.6, 0.6), each) for each in insides), (1, True))


def kinks(rng):
    """A valley or a ridge with a sharp edge, or the nearest of some sensors."""
    slope = 10 ** rng.uniform(-0.5, 1)
    return [
        1 + slope * abs(_line(rng)),
        1 + slope / (1 + 3 * abs(_line(rng))),
        sympy.Max(*(1 / (0.1 + _distance(rng) ** 2) for _ in range(rng.integers(2, 5)))),
    ][rng.integers(3)]


FAMILIES = {"hills": hills, "zones": zones, "kinks": kinks}


def field_of(seed):
    """The name of a seed's family, and a field of `regions` with a density and a limit added.

    The limit is up to 30% above the shortest way, which nearly always makes it active.
    """
    rng, family = np.random.default_rng([seed, 2]), list(FAMILIES)[seed % len(FAMILIES)]
    problem = regions.field_of(seed)[1]
    shortest = solve(problem.replace(radars=(), max_length=None)).length
    return family, problem.replace(
        density=10 ** rng.uniform(0, 1.5) * FAMILIES[family](rng),
        max_length=shortest * (1 + 10 ** rng.uniform(-2.5, -0.5)),
    )


def _rivals(problem):
    rivals = {}
    with suppress(SearchLimit, Infeasible, ConvergenceError):
        rough = solve_discrete(problem, fitted_grid(problem, cells=16, reach=3), max_labels=50_000)
        rivals["a grid path"] = rough.risk
        rivals["the grid's route"] = solve_route(problem, rough).risk
    return rivals


def _faults(problem, path):
    """Yield what is wrong with an answer."""
    if (depth := regions.trespass(problem, path.points(POINTS))) > regions.TRESPASS:
        yield f"it trespasses by {depth:.1e}"
    if path.length > problem.max_length * (1 + TOL):
        yield "it is too long"
    if path_risk(problem.replace(keep_in=(), keep_out=()), path) < path.risk * (1 - CHORD_ERROR):
        yield "its own points have less risk"


def trial(seed):
    """Solve one field and check the answer every way."""
    family, problem = field_of(seed)
    try:
        with warnings.catch_warnings(action="error"):
            path, seconds = cpu_timed(solve, problem)
            faults = [*_faults(problem, path), *["it stalled"] * (seconds > STALL)]
            rivals = _rivals(problem)
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    return judged(Outcome(seed, family, faults, seconds), path, path, rivals)


def main(count=2000, first=FRESH):
    """Run the campaign on every core and print its figures as Markdown."""
    with ProcessPoolExecutor() as pool:
        return report(pool.map(trial, range(first, first + count)), FAMILIES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
