"""The result of `solve_exact`."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from variational import checks
from variational.exact.precision import Real
from variational.exact.tracing import Curve
from variational.problem import Problem


@dataclass(frozen=True, eq=False)
class ExactSolution:
    """The best path for one radar, as `solve_exact` gives it. Its numbers are mpmath's.

    Attributes
    ----------
    problem : Problem
        What it solves.
    branch : str
        "inner", "crossing", "outer" or "circle" for n = 2, and "clairaut" (limit active) or
        "conformal" (limit slack) for other n. A straight path is "radial" if it points at the
        radar, and otherwise "segment".
    risk, length, multiplier : mpf
        R, l and λ.
    digits : int
        The significant digits to which every number is correct.
    formula : str
        The path in terms of `constants`. In it rho is the distance from the radar in the problem's
        units, and psi the angle from the x axis, which starts in (−π, π] and does not jump.
    constants : dict
        They do not depend on σ: they are those of σ = 1, with mu = multiplier/σ.
    kappa, a, C : mpf or None
        Three of those: the modulus, Clairaut's constant and the phase.
    boundaries : (mpf, mpf) or None
        For n = 2, the two limits at which the branch changes for these ends.

    Examples
    --------
    >>> from variational import solve_exact
    >>> problem = Problem((-0.25, 0.25), (1.75, 0.25), [(0, 0)], max_length=3.2)
    >>> truth = solve_exact(problem, digits=6)
    >>> print(truth.branch, truth.kappa)
    inner 0.7378
    """

    problem: Problem = field(repr=False)
    branch: str
    risk: Real
    length: Real
    multiplier: Real
    digits: int
    formula: str = field(repr=False)
    constants: dict[str, Real] = field(repr=False)
    boundaries: tuple[Real, Real] | None = field(repr=False)
    _curve: Curve | None = field(repr=False)

    @property
    def kappa(self) -> Real | None:
        """The modulus κ (libraries take m = κ²). None unless n = 2 and the path is curved."""
        return self.constants.get("kappa")

    @property
    def a(self) -> Real | None:
        """Clairaut's constant (ρ^(−n) + λ/σ) ρ² |dΨ/ds|. None if the path is straight."""
        return self.constants.get("a")

    @property
    def C(self) -> Real | None:
        """The phase in `formula`. None unless n = 2 and the path is curved."""
        return self.constants.get("C")

    def points(self, count: int = 200) -> NDArray[np.float64]:
        """Sample the path at equal steps of arc length.

        Parameters
        ----------
        count : int
            The number of points, from 2 to 10 million.

        Returns
        -------
        ndarray, shape (count, 2)
            The points, both ends included.
        """
        shares = np.linspace(0, 1, checks.whole("count", count, 2, checks.MAX_POINTS))[1:-1]
        start, end = np.array(self.problem.start), np.array(self.problem.end)
        if self._curve is None:
            return np.vstack([start, start + np.outer(shares, end - start), end])
        return np.vstack([start, self._curve.at(shares), end])

    def _repr_html_(self) -> str:
        from variational.display import table_html

        results = {"risk": self.risk, "length": self.length, "multiplier": self.multiplier}
        rows = {"branch": self.branch, "formula": self.formula, **self.constants, **results}
        return table_html(rows.items(), caption="Exact solution")
