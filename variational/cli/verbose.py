"""`-v`: shows the solver's log on standard error."""

import sys

import click

from variational.cli.output import printable

VERBOSE = "riskpath.verbose"  # a key of click's context


def _show_log(ctx: click.Context, _param: click.Parameter, count: int) -> None:
    if count:
        from variational.log import listening

        ctx.meta[VERBOSE] = True
        ctx.with_resource(listening(count, say))


def say(line: str) -> None:
    """Print one line of the log."""
    click.echo(printable(line), file=sys.stderr, err=True)


_HELP = "Log each stage of the solve; -vv adds detail."
verbose_option = click.option(
    "-v", "--verbose", count=True, expose_value=False, callback=_show_log, help=_HELP
)
# A batch solves in other processes, which send their logs back with their results.
relayed_verbose_option = click.option("-v", "--verbose", count=True, help=_HELP)
