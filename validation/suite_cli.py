"""`riskpath suite`: problems with known optima, for a planner in any language."""

from pathlib import Path

import click

from variational.cli.failures import Command
from variational.cli.options import output_option


@click.command(cls=Command, short_help="Write problems whose optima are known, to test a planner.")
@click.argument("name")
@output_option("Write to this file instead of printing.")
def suite_command(name: str, output: Path | None) -> None:
    """Write a suite as a batch file: one problem on each line, with an id and what it tests.

    NAME is one-radar, radars, obstacles or classics. Have your planner write one line
    {"id": ..., "path": [[x, y], ...]} for each, and judge them with validate.

    \b
    Example:
      riskpath suite radars -o suite.jsonl
      riskpath validate suite.jsonl --paths paths.jsonl
    """
    from validation.suites import cases_of
    from variational.files.documents import to_json
    from variational.files.writing import check_output, write_text

    check_output(output)
    lines = [to_json({"id": c.id, "comment": c.comment, **c.problem}) for c in cases_of(name)]
    if output is None:
        click.echo("\n".join(lines))
    else:
        write_text(output, "\n".join(lines) + "\n")
        click.echo(f"wrote {len(lines)} problems to {output}")
