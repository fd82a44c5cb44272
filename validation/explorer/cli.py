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
"""


@click.command(
    cls=Command, epilog=EXAMPLES, short_help="Open a page on which the best path follows the mouse."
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
def explore_command(file: str | None, port: int, no_browser: bool) -> None:
    """Serve a page on which to drag radars, vary a path, shoot at the end, or draw a rival.

    FILE is a problem in TOML or JSON. The page works offline, and only this machine can reach it.
    Ctrl-C stops it.
    """
    from validation.explorer import explore
    from variational.files import read_problem

    with explore(None if file is None else read_problem(file), port=port) as explorer:
        click.echo(f"The explorer is at {explorer.url} (Ctrl-C stops it)")
        print_read()
        if not no_browser:
            webbrowser.open(explorer.url)
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(0.5)  # on Windows, a wait with no timeout ignores Ctrl-C
