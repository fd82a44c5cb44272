"""`riskpath derive`: the derivation, step by step."""

from __future__ import annotations

import re
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from variational.cli import options
from variational.cli.failures import Command
from variational.cli.output import json_option, print_json, print_text

_SUFFIXES = {".md": "markdown", ".tex": "latex"}
# Bounded, as Fraction("1e999999999") would compute the power.
_NUMBER = re.compile(r"[-+]?(\d{1,20}/\d{1,20}|(\d{1,20}\.?\d{0,20}|\.\d{1,20})(e[-+]?\d\d?)?)")
_NAME = re.compile(r"(?!(inf|nan)$)[A-Za-z]\w*")


def _number_or_name(_ctx: click.Context, _param: click.Parameter, text: str) -> Fraction | str:
    """Read a number or a name. Nothing typed here is ever evaluated."""
    if _NAME.fullmatch(text):
        return text
    if _NUMBER.fullmatch(text) and not re.search("/0+$", text):
        return Fraction(text)
    raise click.BadParameter(f"got {text!r}; give a number such as 4 or 5/2, or a symbol's name")


@click.command(cls=Command, short_help="Derive the equations of an optimal path, step by step.")
@click.option(
    "--radars",
    default="N",
    callback=_number_or_name,
    metavar="N",
    help="How many radars: a whole number, or a symbol's name [N].",
)
@click.option(
    "--exponent",
    default="n",
    callback=_number_or_name,
    metavar="n",
    help="A number such as 4, 2.5 or 5/2, or a symbol's name [n].",
)
@click.option(
    "--format",
    "style",
    type=click.Choice(["text", "markdown", "latex"], case_sensitive=False),
    help="How to write it [by the suffix of --output, else text].",
)
@click.option("--verify", is_flag=True, help="Prove every step symbolically first.")
@options.output_option("Write to this file instead of printing.")
@json_option
def derive_command(
    radars: Fraction | str,
    exponent: Fraction | str,
    style: str | None,
    verify: bool,
    output: Path | None,
    as_json: bool,
) -> None:
    """Derive the equations of an optimal path from the risk functional.

    With one radar the derivation goes on to the exact solutions. The LaTeX is a whole document.

    \b
    Examples:
      riskpath derive --radars 1 --exponent 2
      riskpath derive --radars N --exponent 5/2 --format latex -o derivation.tex
    """
    from variational import symbolic
    from variational.files.writing import check_output, write_text

    check_output(output)
    style = style or _SUFFIXES.get(output.suffix.lower() if output else "", "text")
    derivation = symbolic.derive(_argument(radars, "N"), _argument(exponent, "n"))
    if verify:
        try:
            derivation.verify()
        except symbolic.ProofError as error:
            raise click.ClickException(f"a step could not be proved: {error}") from error
        click.echo(f"Proved all {len(derivation.steps)} steps.", err=True)
    text = getattr(derivation, style)().rstrip("\n") + "\n"
    if output:
        write_text(output, text)
    if as_json:
        about = {"radars": str(derivation.radars), "exponent": str(derivation.exponent)}
        print_json({**about, "verified": verify, style: text})
    else:
        print_text(f"wrote {output}" if output else text)


def _argument(value: Fraction | str, usual: str) -> Any:
    import sympy

    if isinstance(value, str):
        return None if value == usual else sympy.Symbol(value, positive=True)
    return int(value) if value.denominator == 1 else sympy.Rational(value)
