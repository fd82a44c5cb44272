"""Solves the degenerate problems that people type, and tries to catch a false bound.

    python -m benchmarks.degenerate [COUNT [FIRST_SEED]]

Each answer is held against an independent visibility graph, a grid path, and the same problem
turned round. It is also held between two versions that are not degenerate: one with its walls grown
and its limit cut, whose paths are feasible; and one with its walls shrunk and its limit raised.
"""

import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress

import shapely

from benchmarks.campaign import TOL, Outcome, answer, cpu_timed, report, turned_round
from benchmarks.typed import FAMILIES, field_of
from benchmarks.visibility import Visibility
from discrete import Infeasible, SearchLimit
from validation.trespass import worst_trespass
from variational import (
    ConvergenceError,
    Disc,
    Polygon,
    ProblemError,
    SearchWarning,
    fitted_grid,
    solve,
    solve_discrete,
)

# The published figures start here. Lower seeds were used in designing the solver.
FRESH = 950_000
# A rival's own rounding and quadrature may put it this share below a true bound.
NOISE = 1e-10
# How far the walls of the two versions are moved.
SHIFT = 0.0123
# The family of a problem that was rightly refused.
REFUSED = "refused"


def _with_walls_moved(problem, distance):
    """The problem with its walls grown by a distance, or shrunk if that is negative."""

    def moved(shape, by):
        if isinstance(shape, Disc):
            return Disc(shape.x, shape.y, shape.radius + by)
        return Polygon(shapely.Polygon(shape.vertices).buffer(by, join_style="mitre"))

    return problem.replace(
        keep_in=[moved(shape, -distance) for shape in problem.keep_in],
        keep_out=[moved(shape, distance) for shape in problem.keep_out],
        max_length=problem.max_length and problem.max_length - distance,
    )


def _others(problem, seed):
    """The answers to the three other versions, where they have one."""
    versions = {
        "turned round": lambda: turned_round(problem, seed),
        "the harder version": lambda: _with_walls_moved(problem, SHIFT),
        "the easier version": lambda: _with_walls_moved(problem, -SHIFT),
    }
    for name, version in versions.items():
        with suppress(ProblemError, ConvergenceError, SearchWarning):
            yield name, answer(solve, version(), effort=0)


def _doubt(found):
    """The share of an answer's risk that its error and the rounding of its limit leave open."""
    if (path := found.path) is None or not path.risk:
        return 0.0
    worth = path.multiplier * path.problem.rounding / path.risk
    return path.error + (worth if worth < math.inf else 0.0)


def _is_forced_onto_a_radar(problem):
    """Whether the limit is all but the shortest way, and every such way meets a radar."""
    graph, limit = Visibility(problem), problem.max_length or math.inf
    return limit < graph.shortest() * (1 + 1e-6) and graph.least_risk(math.inf) == math.inf


def _faults(problem, ours, seed):
    """Yield what is wrong with an answer."""
    others, graph = dict(_others(problem, seed)), Visibility(problem)
    limit = problem.max_length or math.inf
    feasible = {"the visibility graph": graph.least_risk(limit)}
    if "the harder version" in others:
        feasible["the harder version"] = others["the harder version"].risk
    with suppress(SearchLimit, Infeasible):
        rough = solve_discrete(problem, fitted_grid(problem, cells=24, reach=3), max_labels=100_000)
        if rough.length < limit * (1 - 1e-14):  # a grid is allowed the rounding of its sums
            feasible["a grid path"] = rough.risk
        if trespass := worst_trespass(problem, rough.vertices, 1e-9):
            yield f"the grid path's {trespass}"
    for name, risk in feasible.items():
        if risk < ours.lower_bound * (1 - NOISE):
            yield f"{name} is BELOW THE LOWER BOUND by {1 - risk / ours.lower_bound:.1e}"
        elif risk < ours.risk * (1 - TOL - _doubt(ours)):
            yield f"{name} is lower by {1 - risk / ours.risk:.1e}"
    if "the easier version" in others and others["the easier version"].lower_bound > ours.risk:
        yield "the risk is BELOW THE LOWER BOUND of the easier version"
    if turned := others.get("turned round"):
        # Turning a problem rounds its limit, which may be a hair above the shortest way.
        moved = NOISE + _doubt(ours) + _doubt(turned)
        if min(ours.risk, turned.risk) < max(ours.lower_bound, turned.lower_bound) * (1 - moved):
            yield "turned round, a risk is BELOW A LOWER BOUND"
        elif turned.risk < ours.risk * (1 - TOL - moved):
            yield f"turned round, it is lower by {1 - turned.risk / ours.risk:.1e}"
    if ours.path:
        if trespass := worst_trespass(problem, ours.path._polyline(20_000), 1e-6):
            yield str(trespass)
        polygons = not any(isinstance(s, Disc) for s in problem.keep_in + problem.keep_out)
        if polygons and ours.path.length < graph.shortest() * (1 - NOISE):
            yield "it is shorter than the visibility graph allows"


def trial(seed):
    """Solve one problem and check the answer every way."""
    family, problem = field_of(seed)
    try:
        with warnings.catch_warnings(action="error"):
            ours, seconds = cpu_timed(answer, solve, problem)
            faults = list(_faults(problem, ours, seed))
    except (ProblemError, ConvergenceError) as error:
        # That is to be refused, with an error that says so.
        right = "a radar" in str(error) and _is_forced_onto_a_radar(problem)
        return Outcome(seed, REFUSED, []) if right else Outcome(seed, family, [repr(error)])
    except Exception as error:
        return Outcome(seed, family, [repr(error)])
    gap = ours.risk / ours.lower_bound - 1 if ours.lower_bound else math.inf
    return Outcome(seed, family, faults, seconds, ours.proved, gap)


def main(count=2000, first=FRESH):
    """Run the campaign on every core and print its figures as Markdown."""
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(trial, range(first, first + count)))
    solved = [outcome for outcome in outcomes if outcome.family != REFUSED]
    print(f"{len(outcomes) - len(solved)} were rightly refused.")
    return report(solved, FAMILIES)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
