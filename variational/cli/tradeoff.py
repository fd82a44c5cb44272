"""`riskpath tradeoff`: the least risk at each of several limits."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from variational.cli import options
from variational.cli.failures import Command
from variational.cli.output import (
    json_option,
    print_json,
    print_read,
    print_table,
    print_text,
    significant,
)
from variational.cli.progress import progress
from variational.cli.verbose import verbose_option

if TYPE_CHECKING:
    from variational.problem import Problem
    from variational.trajectory import Trajectory

FORMAT = "riskpath-tradeoff"
VERSION = 1
_MAX_LIMITS = 10_000
_STEPS = 20
_COLUMNS = ("max_length", "risk", "length", "multiplier", "route")


@click.command(cls=Command, short_help="Tabulate the least risk against the length limit.")
@options.field_options
@options.density_option
@click.option(
    "--from", "low", type=float, metavar="L", help="The first limit [a step above the chord]."
)
@click.option(
    "--to", "high", type=float, metavar="L", help="The last limit [the file's, else 3 chords]."
)
@click.option(
    "--steps", type=click.IntRange(2, _MAX_LIMITS), metavar="K", help=f"How many limits [{_STEPS}]."
)
@click.option(
    "--limits",
    type=options.Numbers("L1,L2,...", 1, _MAX_LIMITS),
    help="These limits, instead of a range.",
)
@options.tol_option
@options.effort_option
@options.output_option("Write the table as .csv or .json.")
@options.plot_option
@json_option
@verbose_option
def tradeoff_command(
    low: float | None,
    high: float | None,
    steps: int | None,
    limits: tuple[float, ...] | None,
    tol: float,
    effort: float,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    **problem: Any,
) -> None:
    """Solve one field at many limits, to show what extra length buys.

    The field comes from FILE (TOML or JSON) or from flags. Routes are numbered as they appear; a
    new number means that the path passes some radar on its other side.

    \b
    Examples:
      riskpath tradeoff field.toml --to 5 --plot curve.png
      riskpath tradeoff field.toml --limits 2.5,3,4 --json
    """
    if limits and (low, high, steps) != (None, None, None):
        raise click.UsageError("give either --limits, or a range with --from, --to and --steps")
    given = options.problem_given(**problem)

    from variational import solver
    from variational.display import standing
    from variational.files import documents, writing

    writing.check_output(output, given.sources, writing.DATA_SUFFIXES)
    writing.check_output(plot, given.sources, writing.FIGURE_SUFFIXES)
    limits = limits or _spaced(given.problem, low, high, steps or _STEPS)
    with progress("searching a grid"):
        curve = solver.tradeoff(given.problem, limits, tol=tol, effort=effort)
    rows = _rows(limits, curve)
    document = {"format": FORMAT, "version": VERSION, "curve": rows}
    if output and output.suffix.lower() == ".csv":
        writing.write_columns(output, {name: [row[name] for row in rows] for name in _COLUMNS})
    elif output:
        writing.write_text(output, documents.to_json(document, indent=2) + "\n")
    if plot:
        from variational.plots import plot_tradeoff

        writing.save_figure(plot_tradeoff(curve, title=given.name or None), plot)
    if as_json:
        print_json(document)
        return
    print_read()
    print_table(_COLUMNS, map(_cells, rows))
    for limit, best in zip(limits, curve, strict=True):
        if not best.proved:
            print_text(f"at {limit:.7g}, {standing(best, options.more_effort(effort))}")
    if all(best.proved for best in curve):
        print_text("all proved optimal")
    for path in filter(None, (output, plot)):
        print_text(f"wrote {path}")


def _cells(row: dict[str, Any]) -> list[str]:
    shown = {"risk": significant(row["risk"], max(row["error"], 1e-9))}
    return [shown.get(name, f"{row[name]:.7g}") for name in _COLUMNS]


def _spaced(
    problem: Problem, low: float | None, high: float | None, steps: int
) -> tuple[float, ...]:
    import numpy as np

    chord, own = problem._shortest[0], problem.max_length
    if high is None:
        high = own if own is not None and own > max(chord, low or 0) else 3 * chord
    if low is None:
        # Not the chord itself, where a radar in the way leaves no path at all.
        low = chord + (high - chord) / steps
    if not (math.isfinite(low) and math.isfinite(high) and low < high):
        raise click.UsageError(
            f"the limits would run from {low:g} to {high:g}; give a finite --to above --from"
        )
    return tuple(np.linspace(low, high, steps).tolist())


def _rows(limits: tuple[float, ...], curve: list[Trajectory]) -> list[dict[str, Any]]:
    from variational.files.trajectories import summary

    routes = list(dict.fromkeys(path.route_word for path in curve))
    return [
        {"max_length": limit, **summary(path), "route": routes.index(path.route_word) + 1}
        for limit, path in zip(limits, curve, strict=True)
    ]
