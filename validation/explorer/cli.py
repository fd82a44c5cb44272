"""`riskpath explore`: the interactive page."""

import time
import webbrowser
from contextlib import suppress

import click

from variational.cli.failures import Command
from variational.cli.output import print_read

EXAMPLES = """\b
Examples:
  riskpath explore
  riskpath explore three-radars.toml --port 8000 --no-browser
  riskpath explore --lesson my-lesson.toml
"""


@click.command(
    cls=Command, epilog=EXAMPLES, short_help="Open a page of lessons, and drag the best path."
)
@click.argument("file", required=False)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port on this machine [any free one].",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--lesson",
    "lessons",
    multiple=True,
    metavar="FILE",
    help="Add a lesson of your own; may repeat.",
)
def explore_command(
    file: str | None, port: int, no_browser: bool, lessons: tuple[str, ...]
) -> None:
    """Serve a short course in the calculus of variations, and free play with any problem.

    FILE is a problem in TOML or JSON. The page works offline, and only this machine can reach it.
    Ctrl-C stops it.
    """
    from validation.explorer import explore
    from variational.files import read_problem

    problem = None if file is None else read_problem(file)
    with explore(problem, port=port, lessons=lessons) as explorer:
        click.echo(f"The explorer is at {explorer.url} (Ctrl-C stops it)")
        print_read()
        if not no_browser:
            webbrowser.open(explorer.url)
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(0.5)  # on Windows, a wait with no timeout ignores Ctrl-C
