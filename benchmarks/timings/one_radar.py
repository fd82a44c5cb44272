"""`solve_exact`: the headline figures of benchmarks/exact.py."""

from benchmarks.exact import TARGETS, measure
from benchmarks.timings.measure import Row, require
from tests.reference import rows


def slowest(settings):
    for kind, allowed in TARGETS.items():
        cases = [row for row in rows("one-radar") if (row["exponent"] == 2) == (kind == "n = 2")]
        seconds, _, right = zip(*(measure(row, settings.repeats) for row in cases), strict=True)
        require(all(right), f"solve_exact is wrong for {kind}")
        work = f"solve_exact to 30 digits, {kind}, slowest of {len(cases)} cases"
        yield Row(work, max(seconds), "Time allowed", allowed, at_most=1)
