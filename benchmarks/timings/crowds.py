"""`solve` among thousands of radars: against an earlier release, and as their number grows."""

from itertools import pairwise
from statistics import median

from benchmarks import released
from benchmarks.timings.measure import GB, Row, require, require_close, timed
from benchmarks.timings.problems import EXAMPLE, crowd, polyline_totals
from variational import solve

# None of these had a part in the design.
SEEDS = range(200, 205)
COUNTS = 20, 200, 2000, 20_000


def _checked(problem, **options):
    """The seconds and the risk of a solve, whose path is integrated again by the report's (22)."""
    seconds, path = timed(solve, problem, **options)
    coarse, fine = (polyline_totals(problem, path.points(k + 1)) for k in (4000, 8000))
    risk, length = (f + (f - c) / 3 for c, f in zip(coarse, fine, strict=True))  # errors go as 1/k²
    require_close("solve", path.risk, risk, 1e-6)
    require(length <= problem.max_length * (1 + 1e-7), f"solve gave a length of {length}")
    require(path.lower_bound <= risk and path.search_complete, "the search is not sound")
    return seconds, path


def _row(name, count, yardstick, pairs, **targets):
    """Each pair was timed together, so that both share any noise."""
    ours, theirs = map(median, zip(*pairs, strict=True))
    return Row(
        f"{name}, {count:,} radars, median of {len(pairs)} fields",
        ours,
        yardstick,
        theirs,
        **targets,
    )


def _against_a_tenth():
    runs = [{n: _checked(crowd(n, seed), effort=0)[0] for n in COUNTS} for seed in SEEDS]
    for fewer, count in pairwise(COUNTS):
        pairs, yardstick = [(run[count], run[fewer]) for run in runs], f"{fewer:,} radars"
        yield _row("The search alone", count, yardstick, pairs, at_most=12, memory_under=2 * GB)


def _against_released(count):
    pairs, beaten = [], []
    for problem in (crowd(count, seed) for seed in SEEDS):
        (ours, path), (theirs, before) = _checked(problem), released.solve_as_released(problem)
        require(path.lower_bound <= before, f"a path of risk {before} is below the lower bound")
        if path.risk > before * (1 + 1e-8):  # a miss, as the campaigns count it
            beaten.append(f"{path.risk / before - 1:.0e}")
        pairs.append((ours, theirs))
    yardstick = f"Commit {released.COMMIT}, lower in {len(beaten)} {' '.join(beaten)}"
    return _row("solve", count, yardstick, pairs, faster=10)


def radars(settings):
    released.build()
    solve(EXAMPLE)
    yield _against_released(2000)
    yield from _against_a_tenth()
