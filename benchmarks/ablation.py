"""Takes each of the search's sources of routes out in turn, on the fields of `campaign`.

    python -m benchmarks.ablation [COUNT [FIRST_SEED]]

A source that never lowered a field's best risk is not needed there. So each field is solved once to
see which did, and again without each of those.
"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from pkgutil import resolve_name
from statistics import median
from unittest.mock import patch

from benchmarks.campaign import FRESH, TOL, answer, field_of
from variational import ConvergenceError, solve
from variational.search.pool import Pool

SOURCES = {
    "The best path at each λ": "variational.search.detours._try_cheapest",
    "The best within the limit": "variational.search.detours._try_within_limit",
    "Detours": "variational.search.detours._try_detours",
    "Freeing a snagged path": "variational.search.pool.Pool._unsnag",
}


@contextmanager
def watched():
    """A set that gathers the names of the sources that lower the best risk."""
    helped = set()

    def watching(name, source):
        def call(*arguments):
            pool = next(each for each in arguments if isinstance(each, Pool))
            before = pool.risk
            try:
                source(*arguments)
            finally:  # it may run out of work after it has helped
                if pool.risk < before:
                    helped.add(name)

        return call

    with ExitStack() as stack:
        for name, target in SOURCES.items():
            stack.enter_context(patch(target, watching(name, resolve_name(target))))
        yield helped


def losses(problem, risk, names):
    """For each of these sources, the share by which the risk rises without it."""
    found = {}
    for name in names:
        with patch(SOURCES[name], lambda *_: None):
            try:
                found[name] = answer(solve, problem).risk / risk - 1
            except ConvergenceError:
                found[name] = math.inf
    return found


def trial(seed):
    problem = field_of(seed)[1]
    with watched() as helped:
        risk = answer(solve, problem).risk
    return losses(problem, risk, helped)


def report(results):
    """Print the figures as Markdown."""
    print("| Source | Lowered the best so far | Worse without it | By: median; most | Failed |")
    print("| --- " * 5 + "|")
    for name in SOURCES:
        rises = [each[name] for each in results if name in each]
        worse = [100 * rise for rise in rises if TOL < rise < math.inf]
        sizes = f"{median(worse):.2g}%; {max(worse):.2g}%" if worse else ""
        print(f"| {name} | {len(rises):,} | {len(worse)} | {sizes} | {rises.count(math.inf)} |")


def main(count=10_000, first=FRESH):
    """Run on every core."""
    with ProcessPoolExecutor() as pool:
        report(list(pool.map(trial, range(first, first + count))))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
