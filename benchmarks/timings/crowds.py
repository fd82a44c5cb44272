"""`solve` among thousands of radars: against an earlier release, and as their number grows."""

from statistics import median

from benchmarks import released
from benchmarks.timings.measure import GB, Row, isolated, peak_memory, require, require_close, timed
from benchmarks.timings.problems import EXAMPLE, crowd, polyline_totals
from variational import solve

# None of these had a part in the design.
SEEDS = range(100, 105)


def _checked(problem, repeats):
    """The seconds and the risk of a solve, whose path is integrated again by the report's (22)."""
    seconds, path = min((timed(solve, problem) for _ in range(repeats)), key=lambda run: run[0])
    coarse, fine = (polyline_totals(problem, path.points(k + 1)) for k in (4000, 8000))
    risk, length = (f + (f - c) / 3 for c, f in zip(coarse, fine, strict=True))  # errors go as 1/k²
    require_close("solve", path.risk, risk, 1e-6)
    require(length <= problem.max_length * (1 + 1e-7), f"solve gave a length of {length}")
    require(path.lower_bound <= risk and path.search_complete, "the search is not sound")
    return seconds, path.risk


def one_size(radars, repeats):
    """Each field's seconds and risk, and the process's peak memory."""
    solve(EXAMPLE)
    return [_checked(crowd(radars, seed), repeats) for seed in SEEDS], peak_memory()


def radars(settings):
    fewer = None
    for count, repeats in ((200, 3), (2000, 3), (20_000, 1)):
        results, memory = isolated("crowds.one_size", count, min(repeats, settings.repeats))
        seconds = median(each for each, _ in results)
        work = f"solve, {count:,} radars, median of {len(SEEDS)} fields"
        if fewer:
            yardstick = f"{count // 10:,} radars"
            yield Row(
                work, seconds, yardstick, fewer, at_most=12, memory=memory, memory_under=2 * GB
            )
        if count == 2000:
            yield Row(
                work, seconds, released.COMMIT, _before(count, results), faster=10, memory=memory
            )
        fewer = seconds


def _before(count, results):
    released.build()
    earlier = [released.solve_as_released(crowd(count, seed)) for seed in SEEDS]
    for (_, risk), (_, before) in zip(results, earlier, strict=True):
        require(risk <= before * (1 + 1e-8), f"solve gave {risk}, where it used to give {before}")
    return median(seconds for seconds, _ in earlier)
