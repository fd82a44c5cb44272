"""`riskpath exact`: the closed form for one radar."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from variational.cli import options
from variational.cli.failures import Command
from variational.cli.output import json_option, print_fields, print_json, print_read
from variational.cli.progress import progress

if TYPE_CHECKING:
    from variational.exact import ExactSolution


@click.command(cls=Command, short_help="Solve a one-radar problem to any number of digits.")
@options.field_options
@options.limit_option
@click.option("--digits", default=30, show_default=True, help="Significant digits.")
@options.output_option("Write points along the path as .csv.")
@options.points_option
@options.plot_option
@json_option
def exact_command(
    digits: int, output: Path | None, points: int, plot: Path | None, as_json: bool, **problem: Any
) -> None:
    """Print the closed form of the best path for one radar, with its risk and length.

    The problem comes from FILE (TOML or JSON) or from flags. Its numbers count as the nearest
    binary doubles, so 3.2 is 3.2000000000000001776...

    \b
    Example:
      riskpath exact field.toml --digits 50
    """
    given = options.problem_given(**problem)

    from variational import checks
    from variational.exact import solve_exact
    from variational.files import trajectories, writing

    checks.whole("--points", points, 2, trajectories.MAX_SAMPLES)
    writing.check_output(output, given.sources, (".csv",))
    writing.check_output(plot, given.sources, writing.FIGURE_SUFFIXES)
    with progress("solving"):
        truth = solve_exact(given.problem, digits=digits)
    if output:
        x, y = truth.points(points).T.tolist()
        writing.write_columns(output, {"x": x, "y": y})
    if plot:
        from variational.plots import plot_paths

        figure = plot_paths(given.problem, {"exact path": truth}, title=given.name or None)
        writing.save_figure(figure, plot)
    if as_json:
        print_json(_document(truth))
        return
    print_read()
    fields = [("problem", given.name)] if given.name else []
    fields += [("branch", truth.branch), ("formula", truth.formula)]
    fields += [(f"  {name}", str(value)) for name, value in truth.constants.items()]
    fields += [(name, str(value)) for name, value in _figures(truth).items()]
    print_fields(fields + [("wrote", str(path)) for path in (output, plot) if path])


def _figures(truth: ExactSolution) -> dict[str, Any]:
    return {"risk": truth.risk, "length": truth.length, "multiplier": truth.multiplier}


def _document(truth: ExactSolution) -> dict[str, Any]:
    """JSON readers round numbers to doubles, so every digit is given again as text."""

    def numbers(kind: type) -> dict[str, Any]:
        figures = {name: kind(value) for name, value in _figures(truth).items()}
        return figures | {"constants": {name: kind(c) for name, c in truth.constants.items()}}

    about = {"branch": truth.branch, "formula": truth.formula}
    return {**about, **numbers(float), "digits": truth.digits, "decimal": numbers(str)}
