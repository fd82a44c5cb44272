"""Solves seeded sums of hills and valleys, and tries to beat each answer or show it a saddle.

    python -m benchmarks.densities [COUNT [FIRST_SEED]]

The rivals are the MLSA's path on a fine grid, and the smooth path that it descends to. The test for
a saddle is Jacobi's equation along the answer, with SymPy's derivatives, which `solve` does not
use.
"""

import math
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import numpy as np
import sympy
from scipy.linalg import eigh, null_space

from benchmarks.campaign import Outcome, judged, report
from discrete import SearchLimit
from variational import Problem, fitted_grid, solve, solve_discrete, solve_route

# The published figures start here. Lower seeds were used in designing the search.
FRESH = 220_000
X, Y = sympy.symbols("x y")
# The second variation is taken over this many intervals. A path is a saddle if its least value is
# below this share of the part that bending alone would give.
INTERVALS, SADDLE = 400, -1e-3


def hills_and_valleys(rng):
    """1 to 10 bumps, round or long, from 0.03 to 0.6 wide, with a limit in half of the fields."""
    count, total, depths = int(rng.integers(1, 11)), sympy.S.One, []
    symmetric = rng.random() < 0.1
    for _ in range(count):
        a, b = rng.uniform((-1.2, -0.7), (1.2, 0.7)) * (1, not symmetric)
        wide, turn = 10 ** rng.uniform(-1.5, -0.2), rng.uniform(0, math.pi) * (not symmetric)
        long = wide * (10 ** rng.uniform(0, 1) if rng.random() < 0.4 else 1)
        u = (math.cos(turn) * (X - a) + math.sin(turn) * (Y - b)) / long
        v = (math.cos(turn) * (Y - b) - math.sin(turn) * (X - a)) / wide
        bump = sympy.exp(-(u**2) - v**2) if rng.random() < 0.8 else 1 / (1 + u**2 + v**2)
        if rng.random() < 0.6:
            total += 10 ** rng.uniform(-1, 1.5) * bump
        else:
            depths.append((rng.uniform(0.1, 0.9), bump))
    # Valleys may overlap, so together they are kept from reaching 0.
    scale = min(1, 0.95 / sum(depth for depth, _ in depths)) if depths else 1
    total -= sum(scale * depth * bump for depth, bump in depths)
    limit = 2 + 2 * 10 ** rng.uniform(-3, 0) if rng.random() < 0.5 else None
    return Problem((-1, 0), (1, 0), density=total, max_length=limit)


def second_variation(path):
    """The least ∫ F η′² + (F_nn − 2F_n²/F) η² ds over ∫ F η′² ds, keeping any active limit."""
    density = path.problem.density
    x, y = sympy.symbols("x y", real=True)
    forms = [
        density.diff(*by) if by else density for by in ((), (x,), (y,), (x, x), (x, y), (y, y))
    ]
    s = np.linspace(0, path.length, 2 * INTERVALS + 1)
    f, fx, fy, fxx, fxy, fyy = np.broadcast_arrays(
        *sympy.lambdify((x, y), forms, cse=True)(*path(s).T)
    )
    nx, ny, h = -np.sin(path.heading(s)), np.cos(path.heading(s)), 2 * s[1]
    f, slope = f + path.multiplier, fx * nx + fy * ny
    spring = (fxx * nx**2 + 2 * fxy * nx * ny + fyy * ny**2 - 2 * slope**2 / f)[2:-1:2] * h
    steps = np.diff(np.eye(INTERVALS + 1)[:, 1:-1], axis=0)
    bending = steps.T @ (f[1::2, None] / h * steps)
    free = null_space([(slope / f)[2:-1:2]]) if path.active else np.eye(INTERVALS - 1)
    both = (free.T @ matrix @ free for matrix in (bending + np.diag(spring), bending))
    return eigh(*both, eigvals_only=True, subset_by_index=(0, 0))[0]


def trial(seed):
    """Solve one field and check the answer every way."""
    problem, faults = hills_and_valleys(np.random.default_rng(seed)), []
    family = "no limit" if problem.max_length is None else "with a limit"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            began = time.process_time()
            path = solve(problem)
            seconds, rivals = time.process_time() - began, {}
            with suppress(SearchLimit):
                grid = fitted_grid(problem, cells=80, reach=4)
                rough = solve_discrete(problem, grid, max_labels=1_000_000)
                rivals = {
                    "a grid path": rough.risk,
                    "it, polished,": solve_route(problem, rough).risk,
                }
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    # Nothing is moved here, so no rounding is allowed for.
    if any(risk < path.lower_bound for risk in rivals.values()):
        faults.append("a rival is BELOW THE LOWER BOUND")
    if not rivals:
        faults.append("the grid met its cap on labels, so there was no rival")
    if (least := second_variation(path)) < SADDLE:
        faults.append(f"a saddle: the second variation is {least:.1e}")
    return judged(Outcome(seed, family, faults, seconds), path, path, rivals)


def main(count=500, first=FRESH):
    """Run the campaign on every core and print its figures as Markdown."""
    with ProcessPoolExecutor() as pool:
        return report(pool.map(trial, range(first, first + count)), ("no limit", "with a limit"))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
