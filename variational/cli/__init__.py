"""The `riskpath` command. Its modules import the solvers only when a command runs."""

import atexit
import gc
from typing import TYPE_CHECKING

import click

from variational.cli.batch import batch_command
from variational.cli.derive import derive_command
from variational.cli.exact import exact_command
from variational.cli.solve import solve_command
from variational.cli.tradeoff import tradeoff_command

if TYPE_CHECKING:
    from importlib.metadata import EntryPoints


class _Commands(click.Group):
    """Our own commands, and those that packages above this one add as entry points."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted({*self.commands, *_added().names})

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.commands and cmd_name in (added := _added()).names:
            self.add_command(added[cmd_name].load(), cmd_name)
        return self.commands.get(cmd_name)


def _added() -> "EntryPoints":
    from importlib.metadata import entry_points

    return entry_points(group="riskpath.commands")


@click.group(
    cls=_Commands,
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

    Exit status: 0 success, 1 a failed solve, 2 bad input.
    """
    # SciPy and SymPy make a great many lasting objects. Sweeping them over and over while they
    # load, and once more at exit, would take a fifth of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
