"""The problems that the page offers: the report's figures, and the classics."""

import sympy

from validation.example import COARSE, EXAMPLE, FIELDS, TWO_RADARS
from variational.problem import Problem
from variational.shapes import Disc

_x, _y = sympy.symbols("x y")
_EIGHT = [
    *((-0.65, 0.12), (-0.45, -0.4), (-0.3, 0.6), (-0.05, -0.05)),
    *((0.15, -0.65), (0.3, 0.45), (0.55, -0.2), (0.75, 0.3)),
]
_HILL = 1 + 3 * sympy.exp(-4 * (_x**2 + _y**2)) / 5

PRESETS = {
    "The report's example (Figures 3, 7, 8)": EXAMPLE,
    "Figure 1: two radars, no limit": TWO_RADARS.replace(max_length=None),
    "Figure 2: two radars and a limit": TWO_RADARS,
    "Figure 5: the small network": COARSE,
    **{f"Figure {number}": problem for number, problem in FIELDS.items()},
    "Eight radars": Problem((-1, 0), (1, 0), _EIGHT, max_length=2.7),
    "Obstacles": EXAMPLE.replace(keep_out=[Disc(0.2, 1.1, 0.3), Disc(1.3, 0.8, 0.2)]),
    "Brachistochrone: L = 1/√−y": Problem((0, 0), (2, -0.6), density=1 / sympy.sqrt(-_y)),
    "Soap film: L = y": Problem((-0.5, 1), (0.5, 1), density=_y),
    "Refraction: L = 1.25 − 0.25 tanh 30y": Problem(
        (0, 1), (2, -1), density=(5 - sympy.tanh(30 * _y)) / 4
    ),
    "Hyperbolic plane: L = 1/y": Problem((-1, 0.4), (1, 0.4), density=1 / _y),
    "A hill, where the chord is a saddle": Problem((-1, 0), (1, 0), density=_HILL),
}
