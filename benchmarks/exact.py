"""Times `solve_exact` at 30 digits on every one-radar reference case, and checks each answer.

    python benchmarks/exact.py [--repeats 3]

The exit status is 1 if an answer is wrong or the slowest case of a kind misses its target.
"""

import argparse
import json
import statistics
import sys
import time
from pathlib import Path

import mpmath

from variational import Problem, solve_exact

CASES = Path(__file__).parents[1] / "tests" / "cases" / "one-radar.json"
TARGETS = {"n = 2": 0.3, "other n": 2.0}  # seconds


def measure(row, repeats):
    """Return the median seconds to solve, the seconds for 500 points, and whether it is right."""
    options = {key: row[key] for key in ("exponent", "max_length")}
    problem = Problem(row["start"], row["end"], row["radars"], **options)
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        truth = solve_exact(problem, digits=30)
        times.append(time.perf_counter() - began)
    began = time.perf_counter()
    truth.points(500)
    tracing = time.perf_counter() - began
    # The reference has 22 digits; a finer run vouches for the rest.
    finer = solve_exact(problem, digits=40)
    with mpmath.workdps(50):
        right = (
            abs(truth.risk / mpmath.mpf(row["risk"]) - 1) < 1e-18
            and abs(truth.risk / finer.risk - 1) < 1e-30
            and abs(truth.multiplier / finer.multiplier - 1) < 1e-30
            and truth.branch == row.get("branch", "clairaut")
        )
    if not right:
        print(f"WRONG: {row['name']} gave {truth}")
    return statistics.median(times), tracing, right


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--repeats", type=int, default=3, help="take the median of this many [3]")
    repeats = max(parser.parse_args().repeats, 1)
    results = {kind: [] for kind in TARGETS}
    for row in json.loads(CASES.read_text(encoding="utf-8")):
        results["n = 2" if row["exponent"] == 2 else "other n"].append(measure(row, repeats))
    print(f"mpmath {mpmath.__version__}, {mpmath.libmp.BACKEND} integers, 30 digits\n")
    print("| Exponent | Cases | Median | Slowest | Target | Slowest `points(500)` | Verdict |")
    print("| --- " * 7 + "|")
    verdicts = []
    for kind, target in TARGETS.items():
        times, tracings, rights = zip(*results[kind], strict=True)
        verdicts.append("wrong" if not all(rights) else "met" if max(times) < target else "missed")
        print(
            f"| {kind} | {len(times)} | {statistics.median(times):.3f} s | {max(times):.3f} s "
            f"| {target:g} s | {max(tracings):.3f} s | {verdicts[-1]} |"
        )
    return 0 if set(verdicts) == {"met"} else 1


if __name__ == "__main__":
    sys.exit(main())
