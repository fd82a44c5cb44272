"""Runs `compare` on every reference problem, and reports the failures and the median time.

    python -m benchmarks.compare_cases [--verbose]

Run it from the root of the checkout. It exits with 1 if any comparison fails.
"""

import statistics
import sys
import time

import click

from tests.reference import problem_of, rows
from validation import compare
from validation.findings import percent
from variational.cli.output import print_table

FILES = ("one-radar", "many-radars", "benchmark")


def timed(row, verbose):
    began = time.perf_counter()
    report = compare(problem_of(row))
    seconds = time.perf_counter() - began
    if verbose or not report.passed:
        print(f"{row['name']} ({seconds:.2f} s)\n{report}\n")
    return report, seconds


def summary(name, runs):
    reports, seconds = zip(*runs, strict=True)
    return (
        name,
        f"{sum(report.passed for report in reports)} of {len(reports)}",
        percent(max((report.excess or 0.0) for report in reports)),
        str(max(len(report.trials) for report in reports)),
        f"{statistics.median(seconds):.2f} s",
        f"{max(seconds):.2f} s",
    )


@click.command(help=__doc__)
@click.option("--verbose", is_flag=True, help="Print every comparison, not only those that fail.")
def main(verbose):
    compare(problem_of(rows(FILES[0])[0]))  # the equations are derived once per process
    runs = {name: [timed(row, verbose) for row in rows(name)] for name in FILES}
    runs["all"] = [run for name in FILES for run in runs[name]]
    headings = ("file", "passed", "worst excess", "most grids", "median time", "longest")
    print_table(headings, [summary(name, found) for name, found in runs.items()])
    sys.exit(not all(report.passed for report, _ in runs["all"]))


if __name__ == "__main__":
    main()
