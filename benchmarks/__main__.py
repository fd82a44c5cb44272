"""Times the package beside its peers, on one thread, and checks every answer that it times.

Each group of rows runs in a fresh process. The exit status is 1 if an answer is wrong or a group
fails; a missed target is only marked, as a busy machine can cause one. Peak memory is that
of our largest process so far in the group, Python and its libraries included.
"""

import argparse
import os
import platform
import sys
import traceback
from importlib.metadata import version

from rich import box
from rich.console import Console
from rich.table import Table

from benchmarks.timings.measure import Settings, isolated

# Name: the function in benchmarks.timings that yields the group's rows, and what they compare.
GROUPS = {
    "search": ("search.report", "the search on the report's example, against SciPy's Dijkstra"),
    "gap": ("search.gap", "the same on fields with a duality gap"),
    "search-peers": ("search.peers", "the search against cspy and scipy.optimize.milp (minutes)"),
    "search-radars": ("search.radars", "the search as the number of radars grows"),
    "subset-sum": ("search.subset_sum", "the search as its labels grow tenfold"),
    "scaling": ("search.scaling", "the search on one and on ten million arcs"),
    "fields": ("smooth.fields", "solve on twenty fields, against CasADi with ten starts"),
    "example": ("smooth.example", "solve on the report's example, against CasADi"),
    "radars": ("crowds.radars", "solve with 20 to 20,000 radars, and as released (minutes)"),
    "maps": ("maps.shapes", "a warehouse, and maps as their vertices grow tenfold"),
    "rasters": ("maps.rasters", "solve on rasters, against closed forms and scikit-image"),
    "two-cores": ("smooth.two_cores", "a long proof on two cores, against one"),
    "verdict": ("smooth.verdict", "check_path and its to_dict, on a million vertices"),
    "exact": ("one_radar.slowest", "solve_exact at 30 digits, against its time limits"),
    "commands": ("commands.start_up", "riskpath --help and riskpath solve, against bare imports"),
    "batch": ("commands.batch", "riskpath batch on two cores, against one"),
}


def parse_arguments():
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description=__doc__,
        epilog="groups:\n" + "\n".join(f"  {name:15}{text}" for name, (_, text) in GROUPS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("groups", nargs="*", metavar="GROUP", help="the groups to run [all]")
    parser.add_argument("--repeats", type=int, default=7, help="keep the best of this many [7]")
    parser.add_argument("--cap", type=float, default=120, help="seconds for a slow peer [120]")
    parser.add_argument("--markdown", action="store_true", help="print the table as Markdown")
    arguments = parser.parse_args()
    for name in arguments.groups:
        if name not in GROUPS:
            parser.error(f"there is no group {name!r}; choose from {', '.join(GROUPS)}")
    if arguments.repeats < 1 or not arguments.cap > 0:
        parser.error("--repeats and --cap must be above 0")
    return arguments


def show(rows, markdown):
    headers = ("Work", "Ours", "Yardstick", "Its figure", "Ratio", "Target", "Peak memory")
    table = Table(*headers, box=box.MARKDOWN if markdown else box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*row.cells())
    console = Console(markup=False, width=None if sys.stdout.isatty() and not markdown else 220)
    console.print(table)
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "sympy"))
    print(f"Python {platform.python_version()}, {libraries}; {platform.machine()}, ", end="")
    print(f"{os.cpu_count()} cores")


def main():
    arguments = parse_arguments()
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    os.environ["VECLIB_MAXIMUM_THREADS"] = "1"
    settings, rows, failed = Settings(arguments.repeats, arguments.cap), [], []
    for name in arguments.groups or GROUPS:
        function, text = GROUPS[name]
        print(f"Timing {text}", file=sys.stderr)
        try:
            rows += isolated(function, settings)
        except Exception:  # one failure should not cost the other groups' rows
            traceback.print_exc()
            failed.append(name)
    show(rows, arguments.markdown)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
