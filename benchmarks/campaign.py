"""Solves seeded random fields and tries to beat each answer.

    python -m benchmarks.campaign [COUNT [FIRST_SEED]]

Each answer is held against the reversed problem, the mirrored problem in other units, a much finer
grid, a search with far more effort, and a solution to a much tighter tolerance.
"""

import cmath
import math
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from typing import NamedTuple
from unittest import mock

import numpy as np

from discrete import SearchLimit
from variational import (
    NoOptimum,
    Problem,
    Trajectory,
    fitted_grid,
    routes,
    solve,
    solve_discrete,
    solve_exact,
)

THOROUGH = routes.Effort(
    cells=64,
    cells_per_root=8,
    reach=4,
    risk_margin=0.08,
    length_margin=0.25,
    routes_per_node=12,
    breadth=600,
    leaders=8,
)
TOL = 1e-8


class Outcome(NamedTuple):
    """What became of one field. `faults` is empty if nothing beat or broke the answer."""

    seed: int
    kind: str
    seconds: float
    honesty: float  # the true error over the estimate
    disagreement: float
    fine_grid: bool
    faults: list[str]


def random_field(seed: int) -> Problem:
    """1 to 50 radars, exponents from 0.5 to 8, and a limit from 1.0001 to 5 chords, or none."""
    rng = np.random.default_rng(seed)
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


def moved(problem: Problem, factor: complex, shift: complex, *, mirror: bool = False) -> Problem:
    """The same problem after z → factor·z + shift, with each σ scaled to keep the risk."""

    def place(x: float, y: float) -> tuple[float, float]:
        z = factor * complex(x, -y if mirror else y) + shift
        return z.real, z.imag

    unit = abs(factor)
    radars = [(*place(x, y), s * unit ** (n - 1), n) for x, y, s, n in problem.radar_table]
    limit = None if problem.max_length is None else problem.max_length * unit
    return Problem(place(*problem.start), place(*problem.end), radars, max_length=limit)


def _answer(problem: Problem, tol: float = TOL) -> tuple[float, Trajectory | None]:
    try:
        path = solve(problem, tol=tol)
    except NoOptimum as error:
        return error.infimum, None
    return path.risk, path


def _rivals(problem: Problem, seed: int) -> dict[str, float]:
    rng = np.random.default_rng([seed, 1])
    factor = cmath.rect(10 ** rng.uniform(-3, 6), rng.uniform(0, 2 * math.pi))
    shift = abs(factor) * complex(*rng.uniform(-10, 10, 2))
    rivals = {
        "reversed": _answer(problem.replace(start=problem.end, end=problem.start))[0],
        "mirrored": _answer(moved(problem, factor, shift, mirror=True))[0],
    }
    with mock.patch.object(routes, "EFFORT", THOROUGH):
        rivals["thorough"] = _answer(problem)[0]
    return rivals


def _true_risk(problem: Problem, path: Trajectory) -> float:
    if len(problem.radars) == 1:
        return float(solve_exact(problem, digits=18).risk)
    return solve(problem, tol=max(1e-12, min(path.error / 100, 1e-11), _floor(problem))).risk


def _floor(problem: Problem) -> float:
    """The tolerance that rounding allows when a radar is close to an end."""
    nearest = min(math.dist((r.x, r.y), end) for r in problem.radars for end in ((-1, 0), (1, 0)))
    return 2e-14 / nearest


def trial(seed: int) -> Outcome:
    """Solve one field and check the answer every way."""
    problem, faults = random_field(seed), []
    kind, seconds, honesty, disagreement, fine_grid = "failed", 0.0, 0.0, 0.0, False
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            began = time.process_time()
            risk, path = _answer(problem)
            seconds = time.process_time() - began
            kind = "no optimum" if path is None else "active" if path.active else "slack"
            for name, rival in _rivals(problem, seed).items():
                disagreement = max(disagreement, abs(rival / risk - 1))
                if abs(rival / risk - 1) > TOL:
                    faults.append(f"{name} differs by {rival / risk - 1:.1e}")
            with suppress(SearchLimit):
                grid = fitted_grid(problem, cells=96, reach=5)
                rough, fine_grid = solve_discrete(problem, grid, max_labels=1_000_000), True
                if rough.risk < risk * (1 - TOL):
                    faults.append(f"a fine grid is lower by {1 - rough.risk / risk:.1e}")
            if path is not None:
                honesty = abs(risk / _true_risk(problem, path) - 1) / path.error
                if honesty > 10:
                    faults.append(f"the true error is {honesty:.0f} times the estimate")
    except Exception as error:
        faults.append(repr(error))
    return Outcome(seed, kind, seconds, honesty, disagreement, fine_grid, faults)


def main(count: int = 1000, first: int = 0) -> int:
    """Run the campaign on every core and print its figures."""
    outcomes = []
    with ProcessPoolExecutor() as pool:
        for outcome in pool.map(trial, range(first, first + count)):
            outcomes.append(outcome)
            for fault in outcome.faults:
                print(f"seed {outcome.seed}: {fault}", flush=True)
    kinds = [outcome.kind for outcome in outcomes]
    median, slow, slowest = np.percentile([outcome.seconds for outcome in outcomes], [50, 99, 100])
    faulty = sum(bool(outcome.faults) for outcome in outcomes)
    print(", ".join(f"{kinds.count(kind)} {kind}" for kind in sorted(set(kinds))))
    print(f"CPU seconds a field: median {median:.3f}, 99% {slow:.2f}, most {slowest:.2f}")
    print(f"largest disagreement with a rival: {max(o.disagreement for o in outcomes):.1e}")
    print(f"largest true error over its estimate: {max(o.honesty for o in outcomes):.1e}")
    print(f"fine grids searched to the end: {sum(o.fine_grid for o in outcomes)}")
    print(f"{faulty} of {count} fields with a fault")
    return int(faulty > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
