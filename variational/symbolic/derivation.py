"""`derive`, and the derivation that it returns."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import sympy
from sympy import Eq, Expr, Symbol

from variational.errors import ProblemError
from variational.symbolic import core, documents
from variational.symbolic.model import Model, checked_model
from variational.symbolic.step import Step
from variational.symbolic.steps import compute_steps
from variational.symbolic.symbols import differentiate, unfold


@dataclass(frozen=True, repr=False)
class Derivation:
    """The steps from the functional to the equations of an optimal path, as `derive` gives them.

    Attributes
    ----------
    steps : tuple of Step
        Every step, in order.
    equations : (sympy.Eq, sympy.Eq)
        The Euler–Lagrange system.
    L, radars, exponent : sympy.Expr
        The risk density, N and n.
    x, y, s, multiplier : sympy.Expr
        x(s), y(s), the arc length s and λ.

    Examples
    --------
    >>> derive(radars=2, exponent=4)
    <Derivation: radars 2, exponent 4, 18 steps>
    """

    _model: Model
    steps: tuple[Step, ...]

    @property
    def s(self) -> Symbol:
        """The arc length."""
        return core.s

    @property
    def x(self) -> Expr:
        """x(s)."""
        return core.x

    @property
    def y(self) -> Expr:
        """y(s)."""
        return core.y

    @property
    def multiplier(self) -> Symbol:
        """λ."""
        return core.multiplier

    @property
    def radars(self) -> Expr:
        """N, as a SymPy number or symbol."""
        return self._model.radars

    @property
    def exponent(self) -> Expr:
        """n, as a SymPy number or symbol."""
        return self._model.exponent

    @cached_property
    def L(self) -> Expr:
        """The risk density in x(s), y(s) and each radar's a[i], b[i] and sigma[i]."""
        return self._explicit(self.step("density").equations[0].rhs)

    @cached_property
    def equations(self) -> tuple[Eq, Eq]:
        """System (9) for `L`, with the derivatives carried out. A symbolic N leaves sums."""
        gradient = self.step("written-out").equations[:2]
        values = {eq.lhs: self._explicit(eq.rhs) for eq in gradient} | {core.L: self.L}
        first, second = (
            core.equation(differentiate(eq.lhs).xreplace(values), eq.rhs)
            for eq in self.step("system").equations
        )
        return first, second

    def _explicit(self, expr: Expr) -> Expr:
        """Write the distances in coordinates, and a sum over a known N term by term."""
        expr = self._model.as_given(expr)
        for distance in self.step("density").equations[1:]:
            expr = unfold(expr, distance)
        if not self.radars.is_Integer:
            return expr
        return expr.replace(
            sympy.Sum,
            lambda term, span: sympy.Add(
                *(term.xreplace({span[0]: index}) for index in sympy.Range(1, self.radars + 1))
            ),
        )

    def step(self, name: str) -> Step:
        """Look a step up.

        Parameters
        ----------
        name : str
            Its key, such as "heading".

        Returns
        -------
        Step
            That step.

        Raises
        ------
        ProblemError
            If there is none; the message lists the names.
        """
        for step in self.steps:
            if step.name == name:
                return step
        names = ", ".join(step.name for step in self.steps)
        raise ProblemError(f"this derivation has no step {name!r}; choose from {names}")

    def verify(self) -> bool:
        """Prove every derived equation, with its signs. Return True, or raise `ProofError`."""
        from variational.symbolic.proofs import prove

        prove(self._model, self.steps)
        return True

    def text(self) -> str:
        """The derivation for a terminal: Unicode, at most 79 columns wide."""
        return documents.text(self._model, self.steps)

    def markdown(self) -> str:
        """The derivation as Markdown, with formulas between dollar signs."""
        return documents.markdown(self._model, self.steps)

    def latex(self) -> str:
        """The derivation as a whole document for pdfLaTeX."""
        return documents.latex(self._model, self.steps)

    def __repr__(self) -> str:
        return (
            f"<Derivation: radars {self.radars}, exponent {self.exponent}, {len(self.steps)} steps>"
        )

    def __str__(self) -> str:
        return self.text()

    def _repr_markdown_(self) -> str:
        return self.markdown()


def derive(
    radars: int | Symbol | None = None,
    exponent: float | Fraction | Expr | None = None,
    *,
    density: Expr | None = None,
) -> Derivation:
    """Derive the equations of an optimal path for L = Σ σᵢ/dᵢⁿ + `density`.

    With one radar and no density the steps go on to the exact solutions.

    Parameters
    ----------
    radars : int or sympy.Symbol, optional
        N, from 0 to 1,000. None leaves it symbolic.
    exponent : number or sympy.Symbol, optional
        n. None leaves it symbolic, and a float becomes a fraction.
    density : sympy.Expr, optional
        An expression in x and y, which may have parameters and undefined functions, such as
        L(x, y). Give `radars=0` to have it alone.

    Returns
    -------
    Derivation
        The steps, which can be printed and verified.

    Raises
    ------
    ProblemError
        If an argument is none of these.

    Examples
    --------
    >>> derivation = derive(radars=2, exponent=4)
    >>> derivation.equations[0].rhs
    lambda*Derivative(x(s), (s, 2))
    >>> derivation.verify()
    True
    """
    model = checked_model(radars, exponent, density)
    return Derivation(model, compute_steps(model))
