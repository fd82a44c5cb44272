"""The problems that the page offers, and what it calls things in each."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import sympy

from validation.example import COARSE, EIGHT_RADARS, EXAMPLE, FIELDS, TWO_RADARS
from validation.explorer import classics
from validation.explorer.events import Value
from variational.problem import Problem
from variational.shapes import Disc

_x, _y = sympy.symbols("x y")


@dataclass(frozen=True, eq=False)
class Preset:
    """`quantity` is what ∫ L ds measures, and `formula` says so in TeX, under its `symbol`.

    The view holds the `landmarks` too. `settings` are what the controls begin with.
    """

    title: str
    problem: Problem
    story: str = (
        "A path from A to B gathers risk all the way, and more near a radar. Which gathers least?"
    )
    formula: str = r"\int \sum_i\,\dfrac{\sigma_i}{d_i^{\,n}}\,ds"
    quantity: str = "risk"
    symbol: str = "R"
    closed_form: classics.ClosedForm | None = None
    landmarks: tuple[complex, ...] = ()
    settings: Mapping[str, Value] = field(default_factory=dict)

    @classmethod
    def of(cls, title: str, problem: Problem) -> "Preset":
        """That of a user's own problem."""
        if problem.density is None:
            return cls(title, problem)
        story = "A path from A to B gathers risk at the rate $L$. Which gathers least?"
        return cls(title, problem, story, r"\int L(x, y)\,ds")


PRESETS = {
    "example": Preset("The report's example (Figures 3, 7, 8)", EXAMPLE),
    "figure-1": Preset("Figure 1: two radars, no limit", TWO_RADARS.replace(max_length=None)),
    "figure-2": Preset("Figure 2: two radars and a limit", TWO_RADARS),
    "figure-5": Preset("Figure 5: the small network", COARSE),
    **{f"figure-{n}": Preset(f"Figure {n}", problem) for n, problem in FIELDS.items()},
    "eight-radars": Preset("Eight radars", EIGHT_RADARS),
    "obstacles": Preset(
        "Obstacles", EXAMPLE.replace(keep_out=[Disc(0.2, 1.1, 0.3), Disc(1.3, 0.8, 0.2)])
    ),
    "brachistochrone": Preset(
        "The brachistochrone",
        Problem((0, 0), (2, -0.6), density=1 / sympy.sqrt(-2 * classics.GRAVITY * _y)),
        "A bead slides down a wire, with the speed of a fall from the height 0. Which shape of "
        "wire takes it from A to B soonest?",
        r"\int \dfrac{ds}{\sqrt{-2gy}}",
        "time",
        "T",
        classics.cycloid,
    ),
    "soap-film": Preset(
        "A soap film",
        Problem((-0.5, 1), (0.5, 1), density=2 * sympy.pi * _y),
        "Turn the curve about the $x$ axis, and it is a film between two rings. Which film has the "
        "least area? Pull the rings apart.",
        r"\int 2\pi y\,ds",
        "area",
        "S",
        classics.soap_film,
        (-0.8, 0.8),
    ),
    "chain": Preset(
        "A hanging chain",
        Problem((-1, 1), (1, 1.2), density=_y, max_length=2.4),
        "A chain hangs above a floor, in the shape of least potential energy. Its length is the "
        r"limit, and its tension is $y + \lambda$.",
        r"\int y\,ds",
        "energy",
        "U",
        classics.chain,
        (0,),
    ),
    "refraction": Preset(
        "Refraction",
        Problem((0, 1), (2, -1), density=sympy.Piecewise((1, _y >= 0), (classics.GLASS, True))),
        "Light passes from air, where $n = 1$, into glass, where $n = 1.5$. It takes the path of "
        "least optical length.",
        r"\int n\,ds",
        "optical length",
        "S",
        classics.snell,
    ),
    "hyperbolic-plane": Preset(
        "The hyperbolic plane",
        Problem((-1, 0.4), (1, 0.4), density=1 / _y),
        "On this map of the hyperbolic plane, a step counts for less the higher it is. Which way "
        "is shortest?",
        r"\int \dfrac{ds}{y}",
        "distance",
        "D",
        classics.half_plane,
        (0,),
    ),
    "hill": Preset(
        "A hill, where the chord is a saddle",
        Problem((-1, 0), (1, 0), density=1 + sympy.exp(-4 * (_x**2 + _y**2))),
        "Each step costs more on the hill. By symmetry the straight line solves the "
        "Euler–Lagrange equation. Is it the cheapest way?",
        r"\int \left(1 + e^{-4(x^2 + y^2)}\right) ds",
        "cost",
        "C",
        landmarks=(-0.6j, 0.6j),
        settings={"path": "straight", "width": 1.0},
    ),
}
