"""The reference problems in tests/cases, with their known optimal risks."""

import json
from pathlib import Path

import sympy

from variational import Disc, Polygon, Problem

CASES = Path(__file__).parent / "cases"


def rows(name):
    """The rows of a file in tests/cases.

    "one-radar" has risks from 36-digit quadrature. "many-radars" and "benchmark" have the best
    risks known, confirmed with CasADi. "hard-routes" and "structured" have fields in which a
    simpler search takes the wrong route, with the best risks known. In "regions", "claims" and
    "corners", each row names its `source`.
    """
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def _shape(given):
    if "box" in given:
        return Polygon.box(*given["box"])
    return (
        Disc(*given["centre"], given["radius"]) if "centre" in given else Polygon(given["vertices"])
    )


def problem_of(row):
    return Problem(
        row["start"],
        row["end"],
        row["radars"],
        exponent=row["exponent"],
        max_length=row["max_length"],
        density=row.get("density") and sympy.sympify(row["density"]),
        **{name: map(_shape, row.get(name, ())) for name in ("keep_in", "keep_out")},
    )
