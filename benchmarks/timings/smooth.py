"""`solve` against CasADi, on two cores, and in the check of a long path."""

import os
from statistics import median

from benchmarks.campaign import field_of
from benchmarks.densities import X, Y
from benchmarks.timings.measure import Row, isolated, peak_memory, require, require_close, timed
from benchmarks.timings.problems import EXAMPLE, EXAMPLE_RISK
from tests.reference import problem_of, rows
from variational import Disc, Polygon, solve

# CasADi is on the best route if its risk is this close: 30 intervals give no more near a radar.
SAME_ROUTE = 1e-3
# Its runs take seconds, so they get this share of the repeats.
LONG = 1 / 3
# The seed of a field of the campaign whose proof takes a few seconds.
LONG_PROOF = 0


def _solve(problem, best_known, tolerance, **options):
    seconds, path = timed(solve, problem, **options)
    require_close("solve", path.risk, best_known, tolerance)
    return seconds


def _as_density(problem):
    terms = (sigma / ((X - a) ** 2 + (Y - b) ** 2) for a, b, sigma, _ in problem.radar_table)
    return problem.replace(radars=(), density=sum(terms))


def _among_shapes(problem):
    return problem.replace(keep_in=Polygon.box(-1.05, -0.5, 1.05, 0.5), keep_out=Disc(0, 0, 0.2))


def _with_shapes(problem, least, **options):
    seconds, path = timed(solve, _among_shapes(problem), **options)
    require(path.risk >= least * (1 - 1e-7), "shapes lowered a risk")
    return seconds


def _median_ratio(tops, bottoms):
    return median(top / bottom for top, bottom in zip(tops, bottoms, strict=True))


def fields(settings):
    cases = [(problem_of(row), float(row["risk"])) for row in rows("benchmark")]
    formulas = [(_as_density(problem), risk) for problem, risk in cases]

    def times(trial, cases, *arguments, **options):
        repeats = range(settings.repeats)
        return [min(trial(*case, *arguments, **options) for _ in repeats) for case in cases]

    ours, alone = times(_solve, cases, 1e-7), times(_solve, cases, 1e-7, effort=0)
    written_out, fenced = times(_solve, formulas, 1e-7, effort=0), times(_with_shapes, cases)
    require(all(solve(problem).proved for problem, _ in cases), "a field was not proved")
    memory = peak_memory()  # before CasADi adds to it

    from benchmarks.timings.collocation import TEN_STARTS, Collocation

    peer, theirs, right = Collocation(radars=8, intervals=30, tolerance=1e-8), [], 0
    for problem, best_known in cases:
        repeats = max(1, round(LONG * settings.repeats))
        seconds, risk = min(timed(peer.least_risk, problem, TEN_STARTS) for _ in range(repeats))
        theirs.append(seconds)
        right += abs(risk - best_known) < SAME_ROUTE * best_known
    for name, own, target in (
        ("solve with its proof", ours, 20),
        ("The search alone", alone, 20),
        ("The search, with the radars as a density", written_out, 3),
    ):
        yield Row(
            f"{name}, median of {len(cases)} fields",
            median(own),
            f"CasADi, 10 starts, {right} on the best route",
            median(theirs),
            faster=target,
            ratio=_median_ratio(theirs, own),
            memory=memory,
        )
    yield Row(
        "solve with its proof, in a box and round a disc",
        median(fenced),
        "Without them",
        median(ours),
        at_most=5,
        ratio=_median_ratio(fenced, ours),
        memory=memory,
    )


def first_solve():
    return _solve(EXAMPLE, EXAMPLE_RISK, 1e-9, tol=1e-9)


def example(settings):
    first = min(isolated("smooth.first_solve") for _ in range(settings.repeats))
    later = min(first_solve() for _ in range(settings.repeats))
    memory = peak_memory()

    from benchmarks.timings.collocation import Collocation

    def error(intervals):
        risk = Collocation(1, intervals, tolerance=1e-10).least_risk(EXAMPLE, [(1, 0.6)])
        return abs(risk / EXAMPLE_RISK - 1)

    # CasADi is given, for free, the fewest intervals that are as accurate.
    intervals = next((count for count in range(4, 100, 2) if error(count) <= 1e-9), None)
    require(intervals, "CasADi did not reach 1e-9")
    theirs = min(timed(error, intervals)[0] for _ in range(settings.repeats))
    peer = f"CasADi, build and solve, {intervals} intervals"
    yield Row("solve, report's example to 1e-9", later, peer, theirs, faster=3, memory=memory)
    yield Row("… as a process's first", first, peer, theirs, faster=1, memory=memory)


def long_proof(cores):
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])
    solve(EXAMPLE)
    seconds, path = timed(solve, field_of(LONG_PROOF)[1], effort=10)
    require(path.proved, "the long proof did not end")
    return seconds, (path.risk, path.lower_bound)


def two_cores(settings):
    repeats = max(1, round(LONG * settings.repeats))
    runs = [[isolated("smooth.long_proof", cores) for cores in (1, 2)] for _ in range(repeats)]
    (one, alone), (two, shared) = map(min, zip(*runs, strict=True))
    require(alone == shared, "the result depends on the number of cores")
    yield Row("A long proof, two cores", two, "One core", one, faster=1.5)


def verdict(settings):
    from validation import check_path

    vertices = solve(EXAMPLE).points(1_000_000)
    checking, checked = timed(check_path, EXAMPLE, vertices)
    describing, document = timed(checked.to_dict)
    require(document["passed"], "the optimum's own points did not pass")
    require_close("check_path", checked.risk, EXAMPLE_RISK, 1e-8)
    work = f"check_path(…).to_dict(), {len(vertices):,} vertices"
    yield Row(work, checking + describing, "check_path alone", checking, at_most=2)
