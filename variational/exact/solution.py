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
    """The best path for one radar. Its numbers are mpmath's, each correct to `digits` digits.

    `branch` is "inner", "crossing", "outer" or "circle" for n = 2, and "clairaut" (limit active)
    or "conformal" (limit slack) for other n. A straight path is "radial" if it points at the
    radar, and otherwise "segment".

    `formula` gives the path in terms of `constants`. In it rho is the distance from the radar in
    the problem's units, and psi the angle from the x axis, which starts in (−π, π] and does not
    jump. The constants do not depend on σ: they are those of σ = 1, with mu = multiplier/σ.

    `boundaries` holds, for n = 2, the two limits at which the branch changes for these ends.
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
        """Return a (count, 2) array of points equally spaced in arc length, ends included."""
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
