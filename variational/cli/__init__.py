"""The `riskpath` command. Its modules import the solvers only when a command runs."""

import atexit
import gc

import click

from variational.cli.batch import batch_command
from variational.cli.derive import derive_command
from variational.cli.exact import exact_command
from variational.cli.solve import solve_command
from variational.cli.tradeoff import tradeoff_command


@click.group(
    commands=[solve_command, exact_command, tradeoff_command, derive_command, batch_command],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(package_name="optimal-risk-path", message="%(package)s %(version)s")
def main() -> None:
    """Find the plane path of least risk among radars, no longer than a limit.

    The risk is the integral, along the path, of the sum of sigma / distance^exponent over the
    radars. A problem is a TOML or JSON file:

    \b
        start = [-0.25, 0.25]
        end = [1.75, 0.25]
        max_length = 3.2
        exponent = 2
        radars = [{ x = 0, y = 0, sigma = 1 }]   # or "radars.csv"

    Exit status: 0 success, 1 a failed solve, 2 bad input. To check a path of your own, see
    riskpath-validate.
    """
    # SciPy and SymPy make a great many lasting objects. Sweeping them over and over while they
    # load, and once more at exit, would take a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
