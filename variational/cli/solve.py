"""`riskpath solve`: the best smooth path."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from variational.cli import options
from variational.cli.failures import Command
from variational.cli.output import json_option, print_fields, print_json, print_read, significant
from variational.cli.progress import progress
from variational.cli.verbose import verbose_option

if TYPE_CHECKING:
    from variational.trajectory import Trajectory


@click.command(cls=Command, short_help="Find the best smooth path among any radars.")
@options.field_options
@options.density_option
@options.limit_option
@options.tol_option
@options.effort_option
@click.option("--alternatives", is_flag=True, help="Also show the next best routes.")
@options.output_option("Write the trajectory as .csv or .json.")
@options.points_option
@options.plot_option
@json_option
@verbose_option
def solve_command(
    tol: float,
    effort: float,
    alternatives: bool,
    output: Path | None,
    points: int,
    plot: Path | None,
    as_json: bool,
    **problem: Any,
) -> None:
    """Find the smooth path of least risk, with no first guess.

    The problem comes from FILE (TOML or JSON), from flags, or from both: a flag replaces the
    file's value.

    \b
    Examples:
      riskpath solve field.toml -o path.csv --plot path.png
      riskpath solve --start -1,0 --end 1,0 --radar 0,0.2 --max-length 3
    """
    given = options.problem_given(**problem)

    from variational import checks, solver
    from variational.files import trajectories, writing

    checks.whole("--points", points, 2, trajectories.MAX_SAMPLES)
    writing.check_output(output, given.sources, writing.DATA_SUFFIXES)
    writing.check_output(plot, given.sources, writing.FIGURE_SUFFIXES)
    with progress("searching a grid"):
        best = solver.solve(given.problem, tol=tol, effort=effort)
        others = best.alternatives if alternatives else ()
    routes = {f"route {rank}": other for rank, other in enumerate(others, 2)}
    if output:
        trajectories.write_trajectory(output, best, points=points)
    if plot:
        from variational.plots import plot_paths

        paths = {"best path": best, **routes}
        writing.save_figure(plot_paths(given.problem, paths, title=given.name or None), plot)
    if as_json:
        listed = {"alternatives": list(map(trajectories.summary, others))} if alternatives else {}
        print_json(trajectories.summary(best) | listed)
        return
    print_read()
    fields = [("problem", given.name)] if given.name else []
    fields += _fields(best, effort)
    fields += [
        (name, f"risk {significant(r.risk, r.error)}, length {r.length:.7g}")
        for name, r in routes.items()
    ]
    if alternatives and not others:
        fields.append(("routes", "no other route came near"))
    print_fields(fields + [("wrote", str(path)) for path in (output, plot) if path])


def _fields(path: Trajectory, effort: float) -> list[tuple[str, str]]:
    from variational.display import MAX_CONTACTS, standing, touching

    limit = path.problem.max_length
    state = "no limit" if limit is None else f"within the limit of {limit:.9g}"
    error = f"  (relative error about {path.error:.0e})" if path.error else ""
    return [
        ("risk", significant(path.risk, path.error) + error),
        (
            "length",
            f"{path.length:.9g}  (at the limit)"
            if path.active
            else f"{path.length:.7g}  ({state})",
        ),
        ("multiplier", f"{path.multiplier:.6g}  (risk saved per unit of extra length)"),
        *(("touches", touching(contact)) for contact in path.contacts[:MAX_CONTACTS]),
        ("optimum", standing(path, options.more_effort(effort))),
    ]
