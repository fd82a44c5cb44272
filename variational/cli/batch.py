"""`riskpath batch`: many problems, from one JSON Lines file to another."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from variational.cli import options
from variational.cli.failures import FAILED, Command
from variational.cli.output import console, json_option, print_json, print_read, printable
from variational.cli.verbose import relayed_verbose_option, say

if TYPE_CHECKING:
    from variational.batch.records import Options
    from variational.batch.run import Tally

# Failures beyond this many are left to the output, so that the terminal is not flooded.
_FAILURES_SHOWN = 10


@click.command(cls=Command, short_help="Solve many problems in parallel; resumes if stopped.")
@click.argument("file", type=options.FILE)
@options.output_option("Write the results here, or resume them; else to standard output.")
@click.option("--overwrite", is_flag=True, help="Discard the output's results and start again.")
@click.option(
    "-j", "--jobs", type=click.IntRange(1, 1024), metavar="N", help="Worker processes [all cores]."
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler instead.")
@options.tol_option
@options.effort_option
@click.option("--points", default=0, metavar="K", help="Add K samples of each path to its result.")
@json_option
@relayed_verbose_option
def batch_command(
    file: Path,
    output: Path | None,
    overwrite: bool,
    jobs: int | None,
    scheduler: str | None,
    tol: float,
    effort: float,
    points: int,
    as_json: bool,
    verbose: int,
) -> None:
    """Solve every problem in FILE, which has one JSON object on each line.

    There is one line of results for each problem, in order. A problem that fails is reported in
    its place, and makes the exit status 1. After an interruption, the same command resumes.

    \b
    A line of FILE:
      {"start": [-1, 0], "end": [1, 0], "radars": [[0, 0.2, 1]], "max_length": 3}
    Example:
      riskpath batch problems.jsonl -o results.jsonl
    """
    if jobs is not None and scheduler is not None:
        raise click.UsageError("give --jobs for local workers or --scheduler for Dask, not both")
    if as_json and output is None:
        raise click.UsageError("--json prints a summary, so the results need --output FILE")
    if output is None and sys.stdout is None:
        raise click.UsageError("standard output is closed, so the results need --output FILE")

    from variational import checks
    from variational.batch.records import Options
    from variational.files.trajectories import MAX_SAMPLES

    if points:
        checks.whole("--points", points, 2, MAX_SAMPLES)
    settings = Options(checks.tolerance(tol), points, checks.effort(effort))
    tally = _run(file, output, overwrite, jobs, scheduler, settings, verbose)
    if as_json:
        print_json(asdict(tally))
    else:
        print_read(stderr=True)
        click.echo(printable(_summary(tally, output)), err=True)
    if tally.failed:
        click.get_current_context().exit(FAILED)


def _run(
    file: Path,
    output: Path | None,
    overwrite: bool,
    jobs: int | None,
    scheduler: str | None,
    settings: Options,
    verbose: int,
) -> Tally:
    from variational.batch import entries, journal, run
    from variational.files.writing import check_output

    total, tally = entries.count_entries(file), run.Tally()
    check_output(output, entries.input_files(file) if overwrite else [file])
    with ExitStack() as stack:
        executor, window = stack.enter_context(run.open_executor(jobs, scheduler))
        waiting = entries.read_entries(file)
        if output is None:
            stream = sys.stdout.buffer
        else:
            stream = stack.enter_context(journal.open_journal(output, overwrite=overwrite))
            for record in journal.replay(output, stream, waiting, settings):
                tally.add(record)
                tally.resumed += 1
        # A bar would be drawn over results that go to the same terminal.
        show = output is not None or not sys.stdout.isatty()
        advance = stack.enter_context(_progress(total, tally.resumed, show))
        records = run.solve_entries(waiting, settings, executor, window, stream, verbose)
        for record, log in stack.enter_context(closing(records)):
            for line in log:
                say(f"line {record['line']}: {line}")
            tally.add(record)
            advance()
            if "failure" in record and tally.failed <= _FAILURES_SHOWN:
                message = record["failure"]["message"].removeprefix(f"line {record['line']}: ")
                say(f"{file}, line {record['line']}: {message}")
    return tally


@contextmanager
def _progress(total: int | None, done: int, show: bool) -> Iterator[Callable[[], None]]:
    if not (show and sys.stderr and sys.stderr.isatty()):
        yield lambda: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (BarColumn(), MofNCompleteColumn(), TimeRemainingColumn(elapsed_when_finished=True))
    screen = console(stderr=True)
    with Progress(*columns, console=screen, refresh_per_second=4, redirect_stdout=False) as bar:
        task = bar.add_task("", total=total, completed=done)
        yield lambda: bar.advance(task)


def _summary(tally: Tally, output: Path | None) -> str:
    text = f"{tally.solved:,} solved, {tally.failed:,} failed"
    if tally.resumed:
        text += f" ({tally.resumed:,} from an earlier run)"
    if tally.unproved:
        text += f"; {tally.unproved:,} not proved optimal, which a higher --effort may mend"
    if tally.incomplete:
        text += f"; in {tally.incomplete:,} a cap cut the search for routes short"
    return f"{text}; the results are in {output}" if output else text
