"""`solve`: against CasADi, and as the number of radars grows."""

from statistics import median

from sympy.core.cache import clear_cache

from benchmarks.timings.measure import GB, Row, peak_memory, require, require_close, timed
from benchmarks.timings.problems import EXAMPLE, EXAMPLE_RISK, polyline_totals, random_field
from tests.reference import problem_of, rows
from variational import solve
from variational.bvp.equations import motion
from variational.field.derivatives import radar_jet

# CasADi is on the best route if its risk is this close: 30 intervals give no more near a radar.
SAME_ROUTE = 1e-3
# Its runs take seconds, so they get this share of the repeats.
LONG = 1 / 3


def _solve(problem, best_known, tolerance, **options):
    seconds, path = timed(solve, problem, **options)
    require_close("solve", path.risk, best_known, tolerance)
    return seconds


def fields(settings):
    cases = [(problem_of(row), float(row["risk"])) for row in rows("benchmark")]
    solve(EXAMPLE)  # our equations are built once, as CasADi's are
    ours = [min(_solve(*case, 1e-7) for _ in range(settings.repeats)) for case in cases]
    alone = [min(_solve(*case, 1e-7, effort=0) for _ in range(settings.repeats)) for case in cases]
    require(all(solve(problem).proved for problem, _ in cases), "a field was not proved")
    memory = peak_memory()  # before CasADi adds to it

    from benchmarks.timings.collocation import TEN_STARTS, Collocation

    peer, theirs, right = Collocation(radars=8, intervals=30, tolerance=1e-8), [], 0
    for problem, best_known in cases:
        repeats = max(1, round(LONG * settings.repeats))
        seconds, risk = min(timed(peer.least_risk, problem, TEN_STARTS) for _ in range(repeats))
        theirs.append(seconds)
        right += abs(risk - best_known) < SAME_ROUTE * best_known
    for name, times, target in (("solve with its proof", ours, 8), ("The search alone", alone, 0)):
        yield Row(
            f"{name}, median of {len(cases)} fields",
            median(times),
            f"CasADi, 10 starts, {right} on the best route",
            median(theirs),
            faster=target,
            ratio=median(their / our for their, our in zip(theirs, times, strict=True)),
            memory=memory,
        )


def example(settings):
    def afresh():
        motion.cache_clear()
        radar_jet.cache_clear()
        clear_cache()
        return _solve(EXAMPLE, EXAMPLE_RISK, 1e-9, tol=1e-9)

    first = min(afresh() for _ in range(settings.repeats))
    later = min(_solve(EXAMPLE, EXAMPLE_RISK, 1e-9, tol=1e-9) for _ in range(settings.repeats))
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
    yield Row("… with deriving the equations", first, peer, theirs, faster=0, memory=memory)


def _solve_unknown(problem, repeats, effort=0):
    """Time a field with no known optimum, and integrate the path's risk and length again."""
    seconds, path = min(
        (timed(solve, problem, effort=effort) for _ in range(repeats)), key=lambda run: run[0]
    )
    coarse, fine = (polyline_totals(problem, path.points(k + 1)) for k in (8000, 16000))
    risk, length = (f + (f - c) / 3 for c, f in zip(coarse, fine, strict=True))  # errors go as 1/k²
    require_close("solve", path.risk, risk, 1e-6)
    require(length <= problem.max_length * (1 + 1e-7), f"solve gave a length of {length}")
    return seconds


def radars(settings):
    solve(EXAMPLE)
    few, many = (
        median(_solve_unknown(random_field(count, seed), settings.repeats) for seed in range(9))
        for count in (20, 200)
    )
    yield Row(
        "The search alone, 200 radars, median of 9 fields", many, "With 20 radars", few, at_most=10
    )
    most = _solve_unknown(random_field(2000, 0), 1, effort=1)
    yield Row("solve, 2,000 radars", most, "With 20 radars", few, memory_under=GB)
