"""The `riskpath` command. Its modules import the solvers only when a command runs."""

import click


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="optimal-risk-path", message="%(package)s %(version)s")
def main() -> None:
    """Find the plane path of least risk among radars, no longer than a limit."""
