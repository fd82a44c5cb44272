"""The reference problems in tests/cases, with their known optimal risks."""

import json
from pathlib import Path

from variational import Problem

CASES = Path(__file__).parent / "cases"


def rows(name):
    """The rows of "one-radar", "many-radars", "benchmark", "hard-routes" or "structured".

    The first has risks from 36-digit quadrature. The next two have the best risks known, confirmed
    with CasADi. The last two have fields in which a simpler search takes the wrong route, with the
    best risks known.
    """
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def problem_of(row):
    return Problem(
        row["start"],
        row["end"],
        row["radars"],
        exponent=row["exponent"],
        max_length=row["max_length"],
    )
