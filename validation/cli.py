"""The `riskpath validate` command. It imports the solvers only when it runs."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import click

from variational.cli.failures import FAILED, Command
from variational.cli.options import density_option, problem_given
from variational.cli.output import (
    console,
    json_option,
    print_json,
    print_read,
    print_text,
    printable,
)
from variational.cli.verbose import verbose_option

if TYPE_CHECKING:
    from validation.outcome import Outcome, Table

DEFAULT_FIGURE = "comparison.png"

EXAMPLES = """\b
Examples:
  riskpath validate                              the report's example, three ways
  riskpath validate field.toml --figure f.pdf    your problem
  riskpath validate field.toml --path mine.csv   your path against the optimum
  riskpath validate suite.jsonl --paths p.jsonl  your planner on many problems
  riskpath validate --report out                 the report's numbers and figures

Exit status: 0 passed, 1 failed, 2 bad input.
"""


class _Command(Command):
    failure_fields = MappingProxyType({"passed": False})


@click.command(
    cls=_Command,
    epilog=EXAMPLES,
    short_help="Check a path of your own, or that the solvers agree.",
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.argument("file", required=False)
@click.option(
    "--path",
    metavar="FILE",
    help="Judge this polyline (a table of x and y, GeoJSON or WKT) instead of a grid's.",
)
@click.option(
    "--paths",
    metavar="FILE",
    help='Judge a planner: FILE has one problem on each line, and this {"id": ..., "path": ...}.',
)
@click.option("-j", "--jobs", type=click.IntRange(1), metavar="N", help="With --paths: processes.")
@density_option
@click.option(
    "--tolerance",
    type=float,
    metavar="SHARE",
    help="Excess risk that still passes.  [default: 0.01, which is 1%]",
)
@click.option(
    "--rounding",
    type=float,
    metavar="DISTANCE",
    help="With --path: how far rounding may have moved each vertex.  [default: 1e-6 of the "
    "distance from start to end]",
)
@click.option(
    "--max-arcs", type=int, metavar="N", help="Try no grid larger than this.  [default: 10000000]"
)
@click.option(
    "--effort",
    type=float,
    metavar="TIMES",
    help="Multiplies the work allowed for proving the optimum.  [default: 1]",
)
@click.option(
    "--figure",
    metavar="FILE",
    help=f"Save the figure here, as .png, .svg or .pdf.  [default: {DEFAULT_FIGURE} for the "
    "report's example, otherwise none]",
)
@click.option("--no-figure", is_flag=True, help="Save no figure.")
@click.option(
    "--report", metavar="DIR", help="Reproduce the report in DIR/report.md, with DIR/images."
)
@json_option
@verbose_option
@click.version_option(package_name="optimal-risk-path", message="%(package)s %(version)s")
def main(report: str | None, as_json: bool, **options: Any) -> None:
    """Check that grid search, boundary value problem (BVP) and closed form agree.

    FILE is a problem in TOML or JSON. Without one, the problem is the example of Zabarankin's
    report "Optimal Risk Path Algorithms" (2001). With --path, your own path is checked instead:
    is it feasible, and how far is its risk above the optimum?
    """
    given = {name: v for name, v in options.items() if v is not None and v is not False}
    _refuse_idle_options(given, report)
    run = _validate_planner if "paths" in given else _validate
    passed = run(as_json, **given) if report is None else _reproduce(report, as_json)
    if not passed:
        click.get_current_context().exit(FAILED)


def _refuse_idle_options(given: dict[str, Any], report: str | None) -> None:
    if report is not None and given:
        name = next(iter(given))
        shown = "FILE" if name == "file" else "--" + name.replace("_", "-")
        raise click.UsageError(f"--report reproduces the report as printed; leave out {shown}")
    if "paths" in given and "file" not in given:
        raise click.UsageError("--paths needs the FILE of problems, as riskpath suite writes it")
    for name in ("path", "density", "max_arcs") if "paths" in given else ():
        if name in given:
            raise click.UsageError(f"--paths takes no --{name.replace('_', '-')}; leave it out")
    if "jobs" in given and "paths" not in given:
        raise click.UsageError("--jobs applies to many paths; add --paths, or leave it out")
    if "rounding" in given and not given.keys() & {"path", "paths"}:
        raise click.UsageError("--rounding applies to your own path; add --path, or leave it out")
    if "density" in given and "file" not in given:
        raise click.UsageError("--density applies to your own problem; add its FILE")
    if "max_arcs" in given and "path" in given:
        raise click.UsageError("--path searches no grid; leave out --max-arcs")
    if "figure" in given and "no_figure" in given:
        raise click.UsageError("--figure and --no-figure contradict each other; keep one")


def _validate(
    as_json: bool,
    file: str | None = None,
    path: str | None = None,
    figure: str | None = None,
    no_figure: bool = False,
    density: str | None = None,
    **settings: Any,
) -> bool:
    from validation import check_path, compare
    from validation.example import EXAMPLE, compare_example, with_printed_risks
    from validation.samples import path_in
    from variational.files.writing import FIGURE_SUFFIXES, check_output

    problem, name, inputs = EXAMPLE, "The report's example", [path] if path else []
    if file is not None:
        loaded = problem_given(Path(file), None, (), density=density)
        problem, name = loaded.problem, loaded.name
        inputs += map(str, loaded.sources)
    elif path is None and figure is None and not no_figure:
        figure = DEFAULT_FIGURE
    check_output(figure, inputs, FIGURE_SUFFIXES)

    outcome: Outcome
    with _busy():
        if path is not None:
            outcome = check_path(problem, path_in(Path(path), problem), **settings)
            table = outcome.table()
        elif file is not None:
            outcome = compare(problem, **settings)
            table = outcome.table()
        else:
            outcome = compare_example(**settings)
            table = with_printed_risks(outcome)
    return _finish(outcome, table, name or str(file), name or None, as_json, figure)


def _validate_planner(
    as_json: bool,
    file: str,
    paths: str,
    figure: str | None = None,
    no_figure: bool = False,
    jobs: int = 1,
    **settings: Any,
) -> bool:
    from validation.path_files import PathFile
    from variational.batch.entries import input_files
    from variational.batch.workers import Workers
    from variational.files.writing import FIGURE_SUFFIXES, check_output

    given = PathFile(Path(paths))
    check_output(figure, [*input_files(Path(file)), *given.sources], FIGURE_SUFFIXES)
    with Workers(jobs) if jobs > 1 else nullcontext() as executor:
        outcome = given.report(Path(file), executor, **settings)
    return _finish(outcome, outcome.table(), paths, None, as_json, figure)


def _finish(
    outcome: Outcome,
    table: Table,
    heading: str,
    title: str | None,
    as_json: bool,
    figure: str | None,
) -> bool:
    """Show a result, and save any figure. Returns whether it passed."""
    from variational.files import save_figure

    try:
        if not as_json:
            _show(heading, outcome, table)
    finally:  # even if nothing reads the output any more
        if figure is not None:
            save_figure(outcome.plot(title=title), figure)
    if as_json:
        print_json(outcome.to_dict() | {"figure": figure})
    elif figure is not None:
        print_text(printable(f"Saved the figure as {figure}."))
    return outcome.passed


def _busy() -> AbstractContextManager[object]:
    """A spinner on a terminal, since a hard field can take a minute."""
    errors = console(stderr=True)
    return errors.status("Solving") if errors.is_terminal else nullcontext()


def _show(title: str, outcome: Outcome, table: Table) -> None:
    print_text(printable(title))
    print_read()
    console().print("", outcome.renderable(table))


def _reproduce(folder: str, as_json: bool) -> bool:
    from validation.reproduction import write_report

    with _busy():
        page, disagreements = write_report(folder)
    if as_json:
        print_json({"passed": not disagreements, "report": str(page), "reasons": disagreements})
    else:
        agreed = "Every number agrees with the report's, but for its misprint of C."
        lines = [f"FAILED  {line}" for line in disagreements] or [agreed]
        print_text(printable("\n".join([*lines, f"Wrote {page} and its images."])))
    return not disagreements
