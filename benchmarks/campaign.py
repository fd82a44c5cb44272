"""Solves seeded random fields and tries to beat each answer and its bound.

    python -m benchmarks.campaign [COUNT [FIRST_SEED]]

The rivals are the same problem reversed, mirrored and in other units; the MLSA's path on a grid,
which knows nothing of the cells; the smooth path in that one's route; and any closed form.
"""

import cmath
import math
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from benchmarks.fields import FAMILIES, moved
from discrete import SearchLimit
from variational import (
    ConvergenceError,
    NoOptimum,
    Problem,
    fitted_grid,
    solve,
    solve_discrete,
    solve_exact,
    solve_route,
)
from variational.field.frame import Frame
from variational.field.plane import as_rows
from variational.field.words import Rays

TOL = 1e-8
# Moving a problem rounds its coordinates, which changes a risk by up to this.
MOVED = 1e-10
# The published figures start here. Lower seeds were used in designing the search.
FRESH = 7_500_000
# Of this many seeds in a row, each structured family gets one.
PERIOD = 25
# Every unproved field is solved again turned round, and one in this many of the others.
TURNED = 4
# The rival grid of a proved field; and of an unproved one, finer than any that `solve` uses.
GRIDS = {True: {"cells": 40, "reach": 3}, False: {"cells": 68, "reach": 4}}


class Answer(NamedTuple):
    """A risk or an infimum. `path` is None if there is no optimum."""

    risk: float
    lower_bound: float
    proved: bool
    path: object = None


class Outcome(NamedTuple):
    """What became of one field. `faults` is empty if nothing beat or broke the answer."""

    seed: int
    family: str
    faults: list[str]
    seconds: float = 0.0
    proved: bool = False
    gap: float = math.inf  # how far above the optimum the risk could be
    search_missed: bool = False  # whether the search alone did worse
    beaten_by: float = 0.0  # the share by which the best rival is lower, if by over TOL


def field_of(seed):
    """The name of a seed's family, and its problem."""
    scattered, *structured = FAMILIES
    family = structured[seed % PERIOD] if seed % PERIOD < len(structured) else scattered
    return family, FAMILIES[family](np.random.default_rng(seed))


def answer(solver, *arguments, **options):
    try:
        path = solver(*arguments, **options)
    except NoOptimum as error:
        return Answer(error.infimum, error.lower_bound, error.proved)
    return Answer(path.risk, path.lower_bound, path.proved, path)


def cpu_timed(function, *arguments):
    """A call's result, and the CPU seconds that it took."""
    began = time.process_time()
    return function(*arguments), time.process_time() - began


def turned_round(problem, seed):
    rng = np.random.default_rng([seed, 1])
    factor = cmath.rect(10 ** rng.uniform(-3, 6), rng.uniform(0, 2 * math.pi))
    shift = abs(factor) * complex(*rng.uniform(-3, 3, 2))
    other = moved(problem, factor, shift, mirror=True)
    return other.replace(start=other.end, end=other.start)


def _independent_rivals(problem: Problem, path, proved):
    """Yield the name and the risk of paths that were found without the cells."""
    if len(problem.radars) == 1:
        try:
            yield "the closed form", float(solve_exact(problem, digits=18).risk)
        except NoOptimum as error:
            yield "the closed form", error.infimum
    with suppress(SearchLimit):
        rough = solve_discrete(problem, fitted_grid(problem, **GRIDS[proved]), max_labels=100_000)
        yield "a grid path", rough.risk
        frame = Frame.of(problem)
        word = Rays(frame.radars(problem.radar_table)).word(as_rows(frame.inward(rough.vertices)))
        if path is None or word != path.route_word:
            # That route may hold no smooth path within the limit.
            with suppress(ConvergenceError):
                try:
                    yield "the grid's route", solve_route(problem, rough.vertices).risk
                except NoOptimum as error:
                    yield "the grid's route", error.infimum


def trial(seed):
    """Solve one field and check the answer every way."""
    family, problem = field_of(seed)
    try:
        with warnings.catch_warnings(action="error"):
            ours, seconds = cpu_timed(answer, solve, problem)
            turned = ours
            if not ours.proved or seed // PERIOD % TURNED == 0:
                turned = answer(solve, turned_round(problem, seed), effort=0)
            rivals = dict(_independent_rivals(problem, ours.path, ours.proved))
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    return judged(Outcome(seed, family, [], seconds), ours, turned, rivals)


def judged(outcome, ours, turned, rivals):
    """The outcome, with what the turned problem's answer and the rivals' risks show.

    An answer that is marked unproved and is beaten is a miss, and no fault.
    """
    least, faults = min([turned.risk, *rivals.values()]), list(outcome.faults)
    beaten_by = 1 - least / ours.risk if least < ours.risk * (1 - TOL) else 0.0
    if beaten_by and ours.proved:
        faults.append(f"a PROVED risk is beaten by {beaten_by:.1e}")
    if min(ours.risk, least) < max(ours.lower_bound, turned.lower_bound) * (1 - MOVED):
        faults.append("a risk is BELOW A LOWER BOUND")
    return outcome._replace(
        faults=faults,
        proved=ours.proved,
        gap=ours.risk / ours.lower_bound - 1 if ours.lower_bound else math.inf,
        search_missed=turned.risk > ours.risk * (1 + TOL),
        beaten_by=beaten_by,
    )


def _percent(shares, quantiles):
    ranked = sorted(shares)
    return "; ".join(
        f"{100 * ranked[int(q * (len(ranked) - 1))]:.3g}%" for q in quantiles if ranked
    )


def _row(name, outcomes):
    gaps = [outcome.gap for outcome in outcomes if not outcome.proved]
    misses = [outcome.beaten_by for outcome in outcomes if outcome.beaten_by]
    seconds = np.percentile([outcome.seconds for outcome in outcomes], [50, 99, 100])
    cells = (
        name,
        f"{len(outcomes):,}",
        f"{1 - len(gaps) / len(outcomes):.1%}",
        f"{1 - sum(gap > 0.01 for gap in gaps) / len(outcomes):.1%}",
        _percent(gaps, (0.5, 0.9, 1)),
        "; ".join(f"{value:.2f}" for value in seconds),
        f"{len(misses)}: {_percent(misses, (0.5, 1))}" if misses else "0",
        str(sum(outcome.search_missed for outcome in outcomes)),
        str(sum(bool(outcome.faults) for outcome in outcomes)),
    )
    return f"| {' | '.join(cells)} |"


def report(results, families):
    """Print each fault as it comes, and then the figures as Markdown. Returns the exit status."""
    outcomes = []
    for outcome in results:
        outcomes.append(outcome)
        misses = [f"beaten by {outcome.beaten_by:.1e}"] if outcome.beaten_by else []
        for fault in outcome.faults + misses:
            print(f"seed {outcome.seed} ({outcome.family}): {fault}", flush=True)
        if len(outcomes) % 500 == 0:
            print(_row("so far", outcomes), file=sys.stderr, flush=True)
    print(
        "| Family | Fields | Proved | Within 1% | Gap if unproved: median; 90%; most "
        "| CPU seconds: median; 99%; most | Beaten: median; most | Missed at effort 0 | Faults |"
    )
    print("| --- " * 9 + "|")
    for family in families:
        if members := [outcome for outcome in outcomes if outcome.family == family]:
            print(_row(family, members))
    print(_row("all", outcomes))
    print("slowest seeds:", *(o.seed for o in sorted(outcomes, key=lambda o: -o.seconds)[:5]))
    return int(any(outcome.faults for outcome in outcomes))


def main(count=10_000, first=FRESH):
    """Run the campaign on every core."""
    with ProcessPoolExecutor() as pool:
        return report(pool.map(trial, range(first, first + count)), FAMILIES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
